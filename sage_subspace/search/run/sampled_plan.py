"""The plan for a search that lists only the words that can join a code, or colours keys."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

from sage_subspace.codes.code import SubspaceCode
from sage_subspace.kernel.action import to_bytes
from sage_subspace.search.groups import blocks
from sage_subspace.search.groups.group import MOST_ORDER, Group
from sage_subspace.search.problems.base import Completion
from sage_subspace.search.records import Generators, Orbits, OrbitUnion, Relation
from sage_subspace.search.run.colourings import Colourings, can_be_coloured
from sage_subspace.search.run.evolution import OPENING, Evolution, Habitat, Pace
from sage_subspace.search.run.plans import Plan, orders_leaving
from sage_subspace.search.run.strategy import OneGroup, Strategy
from sage_subspace.search.systems import nested
from sage_subspace.search.systems.candidates import in_special_space
from sage_subspace.search.systems.covers import MOST_PARTS, MOST_TAKEN
from sage_subspace.search.systems.frame import Frame, space_of
from sage_subspace.search.systems.keys import ColouringTask
from sage_subspace.search.systems.sampled import SampledTask, most_candidates
from sage_subspace.support.costs import search as costs
from sage_subspace.support.machine import memory_budget
from sage_subspace.support.work import FixedLimit, WorkRefused, roughly

#: The paces: in a large Grassmannian; and beside a given code, where the good groups are known.
SURVEYING = Pace((55, 20, 5, 20), longer_effort=8, most_effort=16, descent_effort=8, patience=0.1)
COMPLETING = Pace(
    (35, 25, 20, 20),
    longer_effort=2,
    most_effort=16,
    descent_effort=3,
    patience=math.inf,
    goes_on=True,
)

#: Of the founders that do not open the search, only those are tried whose candidates are at most so
#: many times more than a task of that effort holds.
MOST_EXCESS, FOUNDING_EFFORT = 2, 3

#: In a large Grassmannian, a new group leaves between so many orbits.
SURVEYED_ORBITS = 400, 20_000

#: Beside a lifted MRD code with further words, so many candidates are sifted for those that fit.
#: With more, and d > k, the words of a short code are coloured instead.
SIFTABLE = 30_000_000


class SampledPlan(Plan):
    """Only the words that can join a code are listed; or else the keys of a colouring."""

    blank: SampledTask

    def __init__(self, completion: Completion, group: Generators | None, goal: int) -> None:
        code, k, d = completion.code, completion.k, completion.d
        self.completion, self.packed_field = completion, code.packed_field
        self.space = space_of(code.packed_field, code.n, k, d)
        # A user's group need not keep the colours away from a second lifted MRD code.
        self.remaining_keys = self._remaining_keys() if group is None else None
        seen = code if self.remaining_keys is None else nested.without_the_second(code, k, d)
        self.frame = frame = Frame(seen, k, d)
        self.group = None
        if group is not None and self.space.j:
            self.group = Group(self.space, frame.group(group), "prescribed group")
        if frame.anchor:
            goal = int(min(goal, completion.bound_beside_a_lifted_code()))
        enough = goal - code.codebook.size
        self.blank = SampledTask(
            space=self.space, anchor=frame.anchor, fixed=frame.others, enough=enough
        )

    def _remaining_keys(self) -> SubspaceCode | None:
        """Return the keys that a second lifted MRD code leaves, which the tasks need not see."""
        code, k, d = self.completion.code, self.completion.k, self.completion.d
        if not can_be_coloured(self.space) or not nested.has_two_lifted_codes(code, k, d):
            return None
        short = self.completion.short_code()
        return None if short is None else nested.remaining_keys(short, 2 * (d - k))

    def lanes(self, workers: int, is_local: bool) -> int:
        return max(min(workers, memory_budget() // costs.TASK_BYTES), 1) if is_local else workers

    def stages(self, unions: Sequence[OrbitUnion]) -> tuple[Orbits, ...]:
        return tuple(self.frame.orbits(union) for union in unions if len(union.objects))

    def union(self, orbits: Orbits) -> OrbitUnion:
        return self.frame.union(orbits)

    def usable(self, groups: Sequence[Generators]) -> Iterator[Generators]:
        for generators in groups:
            with suppress(ValueError):  # It is semilinear, moves S, or is too large to list.
                yield self.frame.group(generators)

    def _colourings(self, seed: int, keys: SubspaceCode, reach: int) -> Colourings:
        own = self.blank
        blank = ColouringTask(
            space=own.space, anchor=own.anchor, fixed=own.fixed, enough=own.enough, reach=reach
        )
        group = None if self.group is None else self.group.generators
        return Colourings(self.packed_field, blank, seed, keys, group)

    def _colouring(self, seed: int) -> Strategy | None:
        """Return the strategy for ``d > k`` beside a lifted MRD code, where it applies."""
        space, d, is_given = self.space, self.completion.d, self.completion.is_short_code_given
        k, j = space.k, space.j
        if self.remaining_keys is not None:
            return self._colourings(seed, self.remaining_keys, reach=d // 2)
        # Beside further words, few keys of a short code are free. A walk finds whatever fits.
        if self.blank.fixed and not is_given and self._candidates() <= SIFTABLE:
            return None
        is_spread = j == 1 and self.group is None and not self.blank.fixed
        short = self.completion.short_code() if is_spread or can_be_coloured(space) else None
        if short is None:
            return None
        if is_spread:
            # Words must be disjoint: the short code itself is the best that can be added.
            words = in_special_space(space, short.codebook.array(FixedLimit()))
            strategy = Strategy(self.blank, seed)
            strategy.begin_with((Orbits((), to_bytes(words), len(words)),), "trivial group")
            return strategy
        colourings = self._colourings(seed, short, reach=k)
        if self.group is None or colourings.suits_the_group():
            return colourings
        if is_given:
            raise ValueError("the group must fix the short code, and have regular orbits on it")
        return None

    def _candidates(self) -> int:
        """The words that meet S in just d/2 dimensions are nearly all the candidates."""
        space, delta = self.space, self.completion.d // 2
        if not self.blank.anchor:
            return space.number(space.n, space.k)
        maps = space.q ** ((space.k - delta) * (space.n - space.k - delta))
        return space.number(space.n - space.k, delta) * space.number(space.k, delta) * maps

    def _excess(self, order: int, effort: int, repeats: int = 1) -> int:
        """Return how many tasks the candidates of a group would fill."""
        most = most_candidates(self.space, self.blank.anchor, order, effort)
        return -(-self._candidates() * repeats // (order * most))

    def _founders(self) -> Iterator[tuple[Group, int]]:
        """Yield the largest of the promising groups whose candidates all fit in a task, first."""
        S, space = self.packed_field, self.space
        if self.blank.anchor:
            sketches = [(x, 1) for x in blocks.fixing_the_special_space(S, space.n, space.k)]
        else:
            # An orbit is listed once for each point of a word and each element that fixes a point.
            points = space.number(space.k, 1)
            sketches = [(x, points * f) for f, x in blocks.on_the_space_or_a_hyperplane(S, space.n)]
        rated = [
            (self._excess(x.order, FOUNDING_EFFORT, repeats), x, repeats) for x, repeats in sketches
        ]
        rated.sort(key=lambda item: (item[0].bit_length(), item[1].doubt, -item[1].order))
        for i, (excess, sketch, repeats) in enumerate(rated):
            if i < OPENING or excess <= MOST_EXCESS:
                group = Group(space, sketch.generators(), "group on blocks")
                # Counting so many elements would take as long as a task.
                group.order = sketch.order
                yield group, min(self._excess(sketch.order, 1, repeats), FOUNDING_EFFORT)

    def _habitat(self) -> Habitat:
        S, space, trivial = self.packed_field, self.space, Group(self.space, (), "trivial group")
        if self.blank.fixed:
            # Only a group that fixes the words of the code is likely to have orbits that fit.
            known = dict.fromkeys([*(orbits.generators for orbits in self.blank.fixed), ()])
            founders = iter([(Group(space, g, "group of the given code"), 1) for g in known])
            return Habitat(COMPLETING, trivial, founders, range(1, MOST_ORDER))
        lowest = 1
        while self._excess(lowest, COMPLETING.most_effort) > MOST_EXCESS and lowest < MOST_ORDER:
            lowest += 1 + lowest // 8
        if self.blank.anchor:
            orders = range(lowest, max(MOST_ORDER, 2 * lowest))
            return Habitat(COMPLETING, trivial, self._founders(), orders, lowest)
        return Habitat(
            SURVEYING,
            trivial,
            self._founders(),
            orders_leaving(self._candidates(), *SURVEYED_ORBITS),
            lowest,
            draw=partial(blocks.random_group, S, trivial),
            above=partial(Group.extension, semilinear=False),
        )

    def _require_room(self) -> None:
        space = self.space
        parts, cells = space.number(space.k, space.j), math.comb(space.n, space.k)
        taken = parts * sum(len(x.words) for x in self.blank.fixed) // space.bytes_of(space.k)
        if max(parts, cells) > MOST_PARTS or taken > MOST_TAKEN:
            raise WorkRefused(
                f"the problem is too large: it has {roughly(cells)} Schubert cells, a word has "
                f"{roughly(parts)} subspaces of dimension {space.j}, and {roughly(taken)} of those "
                "would have to be stored for the words of the code"
            )

    def strategy(self, seed: int, is_exact: bool) -> Strategy:
        if self.blank.enough <= 0 or self.space.j == 0:
            return Strategy(self.blank, seed)
        may_colour = self.blank.anchor and self.completion.d > self.space.k
        if self.completion.is_short_code_given and (is_exact or not may_colour):
            raise ValueError(
                "a short code is for d > k beside a lifted MRD code, and no exact solver"
            )
        # An exact solver needs the candidates, unless the tasks do not see the whole code.
        if may_colour and (not is_exact or self.remaining_keys is not None):
            if colouring := self._colouring(seed):
                return colouring
        self._require_room()
        if self.group is not None:
            return OneGroup(self.blank, seed, Relation.AT_MOST, self.group, COMPLETING.most_effort)
        return Evolution(self.blank, seed, Relation.AT_MOST, self._habitat())
