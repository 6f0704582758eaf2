"""What all strategies share: they propose tasks, and keep the best orbits.

A strategy runs in several *lanes*. Each is a generator that yields a proposal and is sent its
outcome. Nothing here affects correctness.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import replace
from random import Random
from typing import Any, NamedTuple, TypeAlias

from sage_subspace.search.groups.group import Group
from sage_subspace.search.records import Generators, Orbits, Outcome, Relation, Task


class Proposal(NamedTuple):
    """A task, its group, and about how many steps it takes."""

    task: Task
    group: Group
    duration: int


Lane: TypeAlias = Generator[Proposal, Outcome, None]


class Trial(NamedTuple):
    """A line in the table of the groups that were tried."""

    group: Group
    columns: int
    size: int


def size_of(stages: Sequence[Orbits]) -> int:
    return sum(orbits.size for orbits in stages)


class Strategy:
    """Keeps the best orbits. ``blank`` holds what all tasks have in common. This one has none."""

    def __init__(self, blank: Task, seed: int, relation: Relation = Relation.AT_MOST) -> None:
        self.blank, self.random, self.merit = blank, Random(seed), relation.merit
        #: The best orbits, the kind of their first group, and what is proved about that group.
        self.best: tuple[Orbits, ...] = ()
        self.kind, self.remark = "trivial group", ""
        self.bound: int | None = None
        self.columns = 0
        #: Whether no further task can do better.
        self.is_finished = False
        #: A lane that prepares a task for long calls this often. The run then sees to its
        #: checkpoint, or raises ``TimeoutError`` if its time is up.
        self.pause: Callable[[], None] = lambda: None

    @property
    def size(self) -> int:
        """The number of objects in the best orbits."""
        return size_of(self.best)

    def has_enough(self) -> bool:
        return self.merit(self.size) >= self.merit(self.blank.enough) or self.blank.enough <= 0

    def added_by(self, task: Task, found: Orbits) -> tuple[Orbits, ...]:
        """Return the orbits that a task found, after the earlier ones that it builds on."""
        stages = (*task.fixed[len(self.blank.fixed) :], found)
        return tuple(orbits for orbits in stages if orbits.size)

    def _record(self, stages: tuple[Orbits, ...], kind: str) -> bool:
        is_better = self.merit(size_of(stages)) > self.merit(self.size)
        if is_better:
            self.best, self.kind, self.bound, self.remark = stages, kind, None, ""
        return is_better

    def take(self, proposal: Proposal, outcome: Outcome) -> bool:
        """Take in an outcome, and return whether its orbits are the best so far."""
        is_better = self._record(self.added_by(proposal.task, outcome.orbits), proposal.group.kind)
        if is_better and len(self.best) == 1:
            self.bound, self.remark, self.columns = outcome.bound, outcome.remark, outcome.columns
        return is_better

    def begin_with(self, stages: tuple[Orbits, ...], kind: str) -> None:
        """Take in orbits that no task has found, before the first lane starts."""
        self._record(stages, kind)

    def proposal(
        self,
        group: Group,
        effort: int,
        done: Sequence[Orbits] = (),
        start: Sequence[Orbits] = (),
        **fields: Any,
    ) -> Proposal:
        """Return a task with a new seed, on top of some added orbits."""
        task = replace(
            self.blank,
            generators=group.generators,
            fixed=(*self.blank.fixed, *done),
            start=tuple(start),
            seed=self.random.getrandbits(63),
            effort=effort,
            enough=self.blank.enough - size_of(done),
            **fields,
        )
        return Proposal(task, group, task.duration(lambda: group.order))

    def trials(self) -> list[Trial]:
        """Return the groups that were tried, the best first."""
        return []

    def try_first(self, groups: Iterable[Generators], kind: str) -> None:
        """Take in the groups of an earlier run, if this strategy chooses among such."""

    def groups_to_keep(self) -> list[Generators]:
        """Return what a later run should try first."""
        return []

    def lane(self) -> Lane:
        yield from ()


class OneGroup(Strategy):
    """Tries a prescribed group with ever more effort, and with another seed each time."""

    def __init__(
        self, blank: Task, seed: int, relation: Relation, group: Group, most_effort: int
    ) -> None:
        super().__init__(blank, seed, relation)
        self.group, self.kind, self._most_effort = group, group.kind, most_effort
        self._tries = 0

    def _record(self, stages: tuple[Orbits, ...], kind: str) -> bool:
        # A bound for the one group stays true.
        proved = self.bound, self.remark
        is_better = super()._record(stages, self.group.kind)
        self.bound, self.remark = proved
        return is_better

    def take(self, proposal: Proposal, outcome: Outcome) -> bool:
        is_better = self._record(self.added_by(proposal.task, outcome.orbits), "")
        if outcome.bound is not None:
            if self.bound is None or self.merit(outcome.bound) < self.merit(self.bound):
                self.bound, self.remark = outcome.bound, outcome.remark
        self.columns, self.is_finished = outcome.columns, self.bound == self.size
        return is_better

    def trials(self) -> list[Trial]:
        return [Trial(self.group, self.columns, self.size)]

    def lane(self) -> Lane:
        while not self.is_finished:
            tries, self._tries = self._tries, self._tries + 1
            # Every third try forgets the solution in hand, which may be a dead end.
            start = () if tries % 3 == 2 else self.best
            yield self.proposal(
                self.group, min(2 ** min(tries, 30), self._most_effort), start=start
            )
