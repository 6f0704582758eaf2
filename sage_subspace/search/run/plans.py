"""From a problem to its tasks: the kind of system, the strategy, and the groups that suit it.

A *plan* also converts between the orbits that tasks exchange and the user's coordinates.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

from sage_subspace.search.groups import blocks
from sage_subspace.search.groups.group import MOST_ORDER, Group
from sage_subspace.search.problems.base import Problem
from sage_subspace.search.records import Generators, Orbits, OrbitUnion, Task
from sage_subspace.search.run.evolution import Evolution, Habitat, Pace
from sage_subspace.search.run.strategy import OneGroup, Strategy
from sage_subspace.search.systems import listed

#: The pace where a trial takes milliseconds.
BRISK = Pace((60, 20, 0, 20), longer_effort=8, most_effort=64, descent_effort=8, patience=0.02)

#: A descent starts from a good result, so its group may leave so many times more orbits.
MORE_WITH_A_START = 16


def orders_leaving(objects: int, fewest: int, most: int) -> range:
    """Return the orders of the groups that leave between about so many orbits."""
    least = min(max(objects // most, 1), MOST_ORDER // 8)
    return range(least, min(max(objects // fewest, 8 * least), MOST_ORDER) + 1)


class Plan:
    """``blank`` is a task without a group. ``group`` is the prescribed one, as the tasks see it."""

    blank: Task
    group: Group | None

    def lanes(self, workers: int, is_local: bool) -> int:
        """Return how many tasks to keep under way on some workers."""
        raise NotImplementedError

    def strategy(self, seed: int, is_exact: bool) -> Strategy:
        raise NotImplementedError

    def stages(self, unions: Sequence[OrbitUnion]) -> tuple[Orbits, ...]:
        """Return unions of orbits as the tasks exchange them."""
        raise NotImplementedError

    def union(self, orbits: Orbits) -> OrbitUnion:
        raise NotImplementedError

    def usable(self, groups: Sequence[Generators]) -> Iterator[Generators]:
        """Yield those of some groups that the tasks can use, as the tasks see them."""
        yield from groups

    def close(self) -> None:
        """Drop what is kept between tasks."""


class ListedPlan(Plan):
    """All objects are listed."""

    blank: listed.ListedTask

    def __init__(self, problem: Problem, group: Generators | None, goal: int, tasks: int) -> None:
        self.problem, question = problem, problem.question
        self.orders = orders_leaving(question.objects, *problem.orbit_range)
        self.trivial = Group(
            question.ambient, (), "trivial group", min(4 * self.orders.stop, MOST_ORDER)
        )
        self.group = None if group is None else self.trivial.beside(group, "prescribed group")
        least_order = self.orders.start if self.group is None else self.group.order
        listed.require_memory(question, least_order, tasks)
        self.blank = listed.ListedTask(question=question, enough=goal - problem.kept)
        self.ceiling = problem.ceiling()
        if problem.kept:
            self.blank = replace(self.blank, allowed=self.listing.mask(problem.admits))

    @cached_property
    def listing(self) -> listed.Listing:
        return listed.listing_of(self.problem.question)

    def lanes(self, workers: int, is_local: bool) -> int:
        # Tasks are short, so the next ones are chosen while these run.
        return 2 * workers

    def _founders(self) -> Iterator[tuple[Group, int]]:
        S, n = self.problem.packed_field, self.problem.n
        sketches = [sketch for _, sketch in blocks.on_the_space_or_a_hyperplane(S, n)]
        for sketch in sorted(sketches, key=lambda sketch: -sketch.order):
            if sketch.order >= self.orders.start:
                kind = f"subgroup of order {sketch.order} of a Singer normaliser"
                yield self.trivial.beside(sketch.generators(), kind), 1

    def _habitat(self) -> Habitat:
        problem, trivial, S = self.problem, self.trivial, self.problem.packed_field
        if self.ceiling is not None:
            founder = trivial.beside(self.ceiling, "group of the given code")
            return Habitat(BRISK, trivial, iter([(founder, 1)]), range(1, self.orders.stop))
        return Habitat(
            BRISK,
            trivial,
            self._founders(),
            self.orders,
            lowest=max(self.orders.start // MORE_WITH_A_START, 1),
            draw=partial(blocks.random_group, S, trivial),
            above=partial(Group.extension, semilinear=S.degree > 1),
            symmetries=lambda orbits: problem.symmetries(self.union(orbits).objects),
        )

    def strategy(self, seed: int, is_exact: bool) -> Strategy:
        relation, group = self.problem.question.relation, self.group
        if group is None and self.problem.question.objects <= self.problem.orbit_range[0]:
            group = self.trivial
        if group is not None:
            return OneGroup(self.blank, seed, relation, group, self.problem.most_effort)
        return Evolution(self.blank, seed, relation, self._habitat())

    def stages(self, unions: Sequence[OrbitUnion]) -> tuple[Orbits, ...]:
        stages = [self.listing.orbits(union) for union in unions if len(union.objects)]
        if not stages:
            return ()
        generators = stages[0].generators if len(stages) == 1 else ()
        orbits = Orbits(generators, b"".join(x.words for x in stages), sum(x.size for x in stages))
        if self.group is not None:
            orbits = orbits._replace(generators=self.group.generators)
            if self.listing.orbits(self.union(orbits)).size != orbits.size:
                raise ValueError("the group does not fix the start")
        return (orbits,)

    def union(self, orbits: Orbits) -> OrbitUnion:
        return self.listing.union(orbits)

    def close(self) -> None:
        listed.release_memory()
