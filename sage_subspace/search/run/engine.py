"""One run of the engine: from a problem and the options to a checked result."""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Sequence
from typing import Any

from sage.misc.prandom import randrange

from sage_subspace.search.groups.group import Group, without_scalars
from sage_subspace.search.problems.base import AtHand, Finding, Problem
from sage_subspace.search.records import Attempt, Choice, Clock, Orbits, Outcome, Task
from sage_subspace.search.run import tasks
from sage_subspace.search.run.checkpoint import Checkpoint, State
from sage_subspace.search.run.evolution import Evolution
from sage_subspace.search.run.loop import Loop
from sage_subspace.search.run.options import DEFAULT_PARALLEL, Options
from sage_subspace.search.run.plans import ListedPlan, Plan
from sage_subspace.search.run.sampled_plan import SampledPlan
from sage_subspace.search.run.strategy import OneGroup, Strategy, Trial, size_of
from sage_subspace.search.solvers import dispatch, exact
from sage_subspace.support.arguments import integer
from sage_subspace.support.tables import Table
from sage_subspace.support.workers import Workers

#: The most seconds of local search before an exact solver starts: with a given group, and without.
HEAD_START, CHOOSING_A_GROUP = 0.5, 600

#: So many of the best groups are shown.
SHOWN_GROUPS = 10


class Run:
    """The options are checked as a run is made. No work is done before :meth:`result`."""

    plan: Plan
    strategy: Strategy

    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem, self.merit = problem, problem.question.relation.merit
        self.began, self.solver = time.monotonic(), exact.solver_name(options.solver)
        self.deadline = self.began + options.seconds()
        self.steps = math.inf if options.steps is None else integer("steps", options.steps)
        self.seed = randrange(10**9) if options.seed is None else integer("seed", options.seed)
        self.options = options._replace(seed=self.seed)
        self.lanes = None if options.parallel is None else integer("parallel", options.parallel, 1)
        self.workers = Workers(options.executor, tasks.run, self._check, check_local=False)
        self.goal, self.group, self.file = problem.bound(), None, None
        if options.target is not None:
            self.goal = min(self.goal, integer("target", options.target), key=self.merit)
        if options.group is not None:
            self.group = without_scalars(problem.question.ambient, problem.group(options.group))
        if options.checkpoint is not None:
            self.file = Checkpoint(options.checkpoint, problem, self.group)
        #: The steps of the runs that wrote the checkpoint.
        self.earlier = 0

    def _finding(self, stages: Sequence[Orbits]) -> Finding:
        size = self.problem.kept + size_of(stages)
        return Finding([*map(self.plan.union, stages)], size)

    def _check(self, task: Task, outcome: Outcome) -> None:
        """Raise an exception unless the outcome from an executor is a solution, or is empty."""
        if outcome.orbits.generators != task.generators:
            raise ValueError("it has another group than its task")
        if outcome.orbits.size <= 0 and (outcome.orbits.size or outcome.orbits.words):
            raise ValueError(f"it has the size {outcome.orbits.size}")
        if outcome.orbits.size:
            self.problem.result(self._finding(self.strategy.added_by(task, outcome.orbits)))

    def _state(self) -> State:
        stages, kind = self.loop.best_known()
        finding, steps = self._finding(stages), self.earlier + self.loop.steps
        groups = [self.plan.union(Orbits(g, b"", 0)) for g in self.strategy.groups_to_keep()]
        return State(finding.unions, finding.size, steps, kind, [x.generators for x in groups])

    def _save(self) -> None:
        """Write the checkpoint. A full disk must not cost the result that is in memory."""
        try:
            if self.file:
                self.file.save(self._state())
        except OSError as error:
            warnings.warn(f"the checkpoint could not be written: {error}", stacklevel=1)

    def _resume(self, state: State) -> None:
        """Take in a checkpoint. Its solution is checked, not trusted."""
        assert self.file is not None
        try:
            stages = self.plan.stages(state.unions)
            if stages or state.size != self.problem.kept:
                self.problem.result(self._finding(stages)._replace(size=state.size))
        except ValueError as error:
            raise ValueError(
                f"the checkpoint {self.file.path} is damaged, or is that of another code: {error}"
            ) from None
        self.strategy.begin_with(stages, state.kind)
        self.strategy.try_first(self.plan.usable(state.groups), "group from a checkpoint")

    def _prepare(self, at_hand: AtHand | None) -> None:
        problem, start, state = self.problem, self.options.start, self.file and self.file.load()
        self.earlier = state.steps if state else 0
        # With the seed of the first run, the same tasks would be done again.
        self.strategy = self.plan.strategy(self.seed + (self.earlier << 64), self.solver != "local")
        if start is not None:
            self.strategy.begin_with(
                self.plan.stages(problem.unions_of(start)), "group of the start"
            )
        if state:
            self._resume(state)
        if at_hand and start is None and isinstance(self.plan, ListedPlan):
            stages = self.plan.stages(problem.unions_of(at_hand.build()))
            self.strategy.begin_with(stages, "the best at hand")
        self.loop = Loop(self.strategy, self.workers, problem.kept, self._save)
        if self.file:
            self.file.save(self._state())

    def _solve_exactly(self) -> None:
        """Give the group of the best orbits to an exact solver."""
        strategy, clock = self.strategy, Clock(math.inf)
        if isinstance(strategy, OneGroup):
            group = strategy.group
        else:
            generators = strategy.best[0].generators if strategy.best else ()
            group = Group(self.problem.question.ambient, generators, strategy.kind)
        proposal = strategy.proposal(group, 1, start=strategy.best[:1])
        reduction = proposal.task.reduction(clock)

        def take(choice: Choice) -> Outcome:
            outcome = tasks.outcome_of(reduction, choice, was_cut=True)
            strategy.take(proposal, outcome)
            return outcome

        def report(columns: Sequence[int]) -> None:
            take(Choice(columns))
            self._save()

        # No task may have ended yet, so the start is first filled up.
        self.loop.steps_to_the_best = None
        known = dispatch.solve(reduction.system, Attempt(0, reduction.start, 0, self.goal, clock))
        report(known.columns)
        choice, self.loop.was_interrupted = exact.solve(
            reduction.system, known.columns, self.solver, self.deadline, report
        )
        outcome = take(choice)
        if strategy.best == (outcome.orbits,):
            strategy.bound, strategy.remark = outcome.bound, outcome.remark
        self.loop.outcomes += 1
        strategy.is_finished |= outcome.is_optimal

    def _search(self, lanes: int) -> None:
        loop, deadline = self.loop, self.deadline
        if self.solver != "local" and self.options.steps is None:
            most = CHOOSING_A_GROUP if self.group is None else HEAD_START
            deadline = self.began + min((deadline - self.began) / 2, most)
        loop.go(lanes, self.steps, deadline)
        if self.solver != "local" and not loop.was_interrupted and self._is_open():
            try:
                self._solve_exactly()
            except KeyboardInterrupt:
                loop.was_interrupted = True
            self._save()
            # An exact solver that had no time to build its model leaves that time to the tasks.
            if not loop.was_interrupted:
                loop.go(lanes, self.steps, self.deadline)
        self._save()

    def _is_open(self) -> bool:
        """Return whether there is a system in which an exact solver has something to settle."""
        return isinstance(self.strategy, OneGroup | Evolution) and not self.loop.is_over()

    def _keywords(self, lanes: int) -> str:
        """Return the options that find the best orbits again."""
        options, steps = self.options._replace(parallel=lanes), self.loop.steps_to_the_best
        if self.earlier or self.solver != "local":
            steps = None
        if steps is None and options.steps is not None:
            # The given steps would not repeat a run that was cut short, or that resumed.
            options = options._replace(
                steps=None, time_limit=math.ceil(time.monotonic() - self.began)
            )
        return options.keywords(steps)

    def _table(self) -> Table:
        strategy, trials = self.strategy, self.strategy.trials()
        if strategy.best and (not trials or trials[0].size != strategy.size):
            group = Group(self.problem.question.ambient, strategy.best[0].generators, strategy.kind)
            trials.insert(0, Trial(group, strategy.columns, strategy.size))
        rows = []
        for group, columns, size in trials[:SHOWN_GROUPS]:
            counted = Group(group.ambient, group.generators)
            order = f"> {counted.most}" if counted.is_large else counted.order
            rows.append([order, columns or "", self.problem.kept + size, group.kind])
        return Table(["order", "admissible orbits", "size", "group"], rows)

    def _best(self, lanes: int, at_hand: AtHand | None) -> Any:
        problem, strategy, start = self.problem, self.strategy, self.options.start
        keywords, size = self._keywords(lanes), problem.kept + strategy.size
        if at_hand and self.merit(at_hand.size) > self.merit(size):
            return problem.adopted(at_hand.build(), problem.origin(keywords, "the best at hand"))
        if start is not None and isinstance(self.plan, SampledPlan) and size <= start.cardinality():
            return problem.adopted(start, problem.origin(keywords, "the start"))
        if not (self.loop.outcomes or size or strategy.is_finished):
            warnings.warn("no task of the search has finished; give it more time", stacklevel=5)
        finding = self._finding(strategy.best)
        if not strategy.best and isinstance(strategy, OneGroup):
            finding = self._finding([Orbits(strategy.group.generators, b"", 0)])
        origin = problem.origin(keywords, strategy.kind)
        return problem.result(
            finding._replace(origin=origin, bound=strategy.bound, remark=strategy.remark)
        )

    def result(self) -> Any:
        problem, options, at_hand = self.problem, self.options, None
        if self.group is None and not options.from_scratch:
            at_hand = problem.at_hand()
        if at_hand and self.merit(at_hand.size) >= self.merit(self.goal):
            if options.start is None and self.file is None:
                origin = problem.origin(options.keywords(None), "the best at hand")
                return problem.adopted(at_hand.build(), origin)
        is_local, workers = options.executor is None, self.workers.count()
        if problem.completion is not None:
            self.plan = SampledPlan(problem.completion, self.group, self.goal)
        else:
            self.plan = ListedPlan(problem, self.group, self.goal, workers if is_local else 1)
        lanes = self.lanes or (
            self.plan.lanes(workers, is_local) if options.steps is None else DEFAULT_PARALLEL
        )
        try:
            self._prepare(at_hand)
            self._search(lanes)
            if options.verbose:
                print(self._table())
            return self._best(lanes, at_hand)
        finally:
            self.plan.close()


def solve(problem: Problem, options: Options) -> Any:
    """Return the best solution that a search finds, as the problem has checked it."""
    return Run(problem, options).result()
