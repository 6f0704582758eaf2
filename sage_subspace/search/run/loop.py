"""Running the lanes of a strategy, so that the result does not depend on the timing.

Each lane has one task under way. The outcomes are taken in the order in which the tasks would end
if each took just its planned duration, however they arrive. A lane chooses its next task at the
moment when its outcome is taken. So the tasks depend only on the seed and on the number of lanes,
and a shorter run does the first tasks of a longer one. A *step* is one task.

The checkpoint does not wait for that order. It also takes what the tasks under way have reported.
"""

from __future__ import annotations

import heapq
import time
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from sage_subspace.search.records import Orbits, Outcome
from sage_subspace.search.run import tasks
from sage_subspace.search.run.strategy import Lane, OneGroup, Proposal, Strategy, size_of
from sage_subspace.support.work import progress
from sage_subspace.support.workers import Job, Workers

#: A task that is told to end still packs the candidates that it has listed. It is waited for so
#: many seconds, and so large a share of the time that the run has had, up to the most seconds.
GRACE, GRACE_SHARE, MOST_GRACE = 1, 0.25, 10

#: The seconds between two looks at the executor, and between two checkpoints.
REVIEW_EVERY = 10

#: A better result is saved at once, unless the last one was saved less than so many seconds ago.
SAVING_PAUSE = 1


class _UnderWay(NamedTuple):
    planned_end: int
    number: int
    lane: Lane
    proposal: Proposal
    #: The latest orbits that the task has reported or returned, if there are any.
    latest: deque[Orbits]


class Loop:
    """``save`` writes the checkpoint. ``kept`` objects are added to the size that is shown."""

    def __init__(
        self, strategy: Strategy, workers: Workers, kept: int, save: Callable[[], None]
    ) -> None:
        self.strategy, self.workers, self._kept, self._save = strategy, workers, kept, save
        #: The tasks started, and the steps that give the best orbits again, if any number does.
        self.steps = 0
        self.steps_to_the_best: int | None = 0
        self.outcomes, self.was_interrupted = 0, False
        self._under_way: list[_UnderWay] = []
        self._arrived: dict[int, tuple[Job, Outcome]] = {}
        self._planned_now, self._is_repeatable, self._has_improved = 0, True, False
        self._saved = time.monotonic()
        self._counting_bound: list[int | None] = []

    def is_over(self) -> bool:
        return self.strategy.is_finished or self.strategy.has_enough()

    def best_known(self) -> tuple[tuple[Orbits, ...], str]:
        """Return the best orbits and the kind of their group, even if their turn has not come."""
        strategy = self.strategy
        known = [(strategy.best, strategy.kind)]
        for running in self._under_way:
            task, kind = running.proposal.task, running.proposal.group.kind
            # A copy, for the task may report at any moment.
            known += [(strategy.added_by(task, orbits), kind) for orbits in running.latest.copy()]
        return max(known, key=lambda pair: strategy.merit(size_of(pair[0])))

    def _start(self, lane: Lane, outcome: Outcome | None, steps: float, deadline: float) -> None:
        """Start the next task of a lane, if it has one and there are steps and time left."""
        if self.is_over() or self.steps >= steps or time.monotonic() > deadline:
            return
        try:
            proposal = next(lane) if outcome is None else lane.send(outcome)
        except (StopIteration, TimeoutError):
            return
        end, latest = self._planned_now + proposal.duration, deque[Orbits](maxlen=1)
        heapq.heappush(self._under_way, _UnderWay(end, self.steps, lane, proposal, latest))
        task = replace(proposal.task, seconds=deadline - time.monotonic(), report=latest.append)
        self.workers.submit(self.steps, task)
        self.steps += 1

    def _receive(self, results: Iterable[tuple[Job, Outcome]]) -> None:
        for job, outcome in results:
            self._arrived[job.label] = job, outcome
            job.task.report(outcome.orbits)

    def _save_if_due(self) -> None:
        if time.monotonic() > self._saved + (SAVING_PAUSE if self._has_improved else REVIEW_EVERY):
            self._save()
            self._saved, self._has_improved = time.monotonic(), False

    def _pause(self, deadline: float) -> None:
        if time.monotonic() > deadline:
            raise TimeoutError
        self._receive(self.workers.results(0))
        self._save_if_due()

    def _with_a_bound_of_ours(self, job: Job, outcome: Outcome) -> Outcome:
        """A worker's bound has no witness. So count here, and prove a better bound again."""
        if not self._counting_bound:
            self._counting_bound.append(tasks.run(replace(job.task, effort=0, start=())).bound)
        return outcome if outcome.bound == self._counting_bound[0] else tasks.run(job.task)

    def _take(self) -> tuple[Lane, Outcome | None]:
        """Take the outcome that is due, which at the very end may be missing."""
        self._planned_now, number, lane, proposal, _ = heapq.heappop(self._under_way)
        if number not in self._arrived:
            self._is_repeatable = False
            return lane, None
        job, outcome = self._arrived.pop(number)
        has_one_group = isinstance(self.strategy, OneGroup)
        if has_one_group and not job.local and outcome.bound is not None:
            outcome = self._with_a_bound_of_ours(job, outcome)
        self.outcomes += 1
        self._is_repeatable &= not outcome.was_cut
        if self.strategy.take(proposal, outcome):
            self.steps_to_the_best = number + 1 if self._is_repeatable else None
            self._has_improved = True
            if not (job.local or has_one_group):
                self.strategy.bound = None
        return lane, outcome

    def _loop(self, lanes: int, steps: float, deadline: float) -> None:
        self.strategy.pause = partial(self._pause, deadline)
        for _ in range(lanes):
            self._start(self.strategy.lane(), None, steps, deadline)
        reviewed = time.monotonic()
        with progress("searching", None, bar_format="{desc} [{elapsed}]") as bar:
            while self._under_way and not self.is_over() and (now := time.monotonic()) < deadline:
                if self._under_way[0].number in self._arrived:
                    self._start(*self._take(), steps, deadline)
                else:
                    self._receive(self.workers.results(min(deadline - now, 0.2)))
                self._save_if_due()
                if now > reviewed + REVIEW_EVERY:
                    self.workers.count()  # This notices a scheduler that has gone silent.
                    reviewed = now
                bar.desc = f"best: {self._kept + self.strategy.size} after {self.outcomes} steps"
                bar.update()

    def go(self, lanes: int, steps: float, deadline: float) -> None:
        """Run until the steps or the time are spent, the strategy is done, or Ctrl-C."""
        began = time.monotonic()
        try:
            self._loop(lanes, steps, deadline)
        except KeyboardInterrupt:
            self._is_repeatable, self.was_interrupted = False, True
        finally:
            is_over = self.is_over()
            grace = min(GRACE + GRACE_SHARE * (time.monotonic() - began), MOST_GRACE)
            self._receive(self.workers.finish(0 if is_over else grace))
            while self._under_way and not is_over:
                self._take()
            self._under_way.clear()
