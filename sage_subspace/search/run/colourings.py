r"""The strategy of an extension by colouring: which keys are coloured, under which groups.

The keys are the words of a *short code* in the special space S. A group of that code acts on S and,
if it is cyclic, on the first k coordinates too. An *attempt* colours the regular orbits of such a
group. The keys of short orbits, and those that got no colour, are handed down to a subgroup, and at
last are coloured singly. A group makes the work smaller by its order, but may allow no full
colouring, so attempts start from several groups. Later ones go on from the best colouring.
"""

from __future__ import annotations

import sys
from collections.abc import Generator, Iterator
from itertools import cycle
from math import gcd
from typing import NamedTuple

from sage_subspace.algebra.packed import PackedField
from sage_subspace.codes.code import SubspaceCode
from sage_subspace.kernel.action import Action, GroupTooLarge, to_bytes
from sage_subspace.kernel.words import WordArray
from sage_subspace.search.groups import blocks
from sage_subspace.search.groups.group import Group
from sage_subspace.search.records import Generators, Orbits, Outcome, Space, element
from sage_subspace.search.run.strategy import Lane, Proposal, Strategy
from sage_subspace.search.systems import keys as colouring
from sage_subspace.search.systems.candidates import in_special_space, orbit_representatives
from sage_subspace.search.systems.covers import MOST_PARTS, MOST_TAKEN, slowness
from sage_subspace.search.systems.frame import stages_of
from sage_subspace.search.systems.keys import ColouringTask, without_colour
from sage_subspace.search.systems.unlisted import contains, split, words_of
from sage_subspace.support.types import PackedArray

#: The most keys of one task. Further ones are left without a colour.
MOST_KEYS = 1 << 21

#: A smaller group than the first is tried only if it has at most so many orbits of keys.
FEW_KEYS = 200_000

#: A colouring is greedy if a key has more neighbours than this. It gives a key up after so many
#: steps, so that the task can look at its clock.
MOST_NEIGHBOURS, GREEDY_PATIENCE = 50_000, 1 << 22

#: The steps of a move with exchanges, for each neighbour of its key; and the most effort of a task.
MOVE, MOST_EFFORT = 8, 16

#: A stage ends when a task colours fewer than one in so many of the remaining keys.
SLOW = 2


class Keys(NamedTuple):
    """A group, and one key from each of some orbits."""

    generators: Generators
    representatives: WordArray


def can_be_coloured(space: Space) -> bool:
    """Return whether words may meet, and the kernel can number those through a hyperplane."""
    n, k, j, q = space.n, space.k, space.j, space.q
    return j > 1 and q ** (k - j + 2) <= MOST_PARTS and q ** (n - k + 1) < 2**62


def _first_words(code: SubspaceCode) -> PackedArray:
    words = code.packed_field.array(code.n, code.codebook.k)
    for batch in code.codebook.batches():
        if len(words) >= MOST_KEYS:
            break
        words.extend(batch)
    return words


class Colourings(Strategy):
    """Colours the words of a short code, under its own groups or under a prescribed one.

    The rows of a colour above its key have their pivots before the blank task's ``reach``.
    """

    blank: ColouringTask

    def __init__(
        self,
        S: PackedField,
        blank: ColouringTask,
        seed: int,
        short: SubspaceCode,
        prescribed: Generators | None,
    ) -> None:
        super().__init__(blank, seed)
        self.packed_field, self.space, self.short, self.prescribed = (
            S,
            blank.space,
            short,
            prescribed,
        )
        n, k = self.space.n, self.space.k
        self._special, self._delta = blocks.Block(S, n, k, n - k), short.codebook.k
        self._is_everything = short.codebook.size == self.space.number(n - k, self._delta)
        self._subgroups: dict[Generators, list[Group]] = {}
        self._own = [] if self._is_everything else [*self._own_keys()]
        self._choices = [prescribed] if prescribed is not None else self._first_groups()
        self._attempts, number = 0, self.space.number
        self._neighbours = short.codebook.size * number(self._delta, 1) ** 2 // number(n - k, 1)
        self._is_greedy = self._neighbours > max(MOST_NEIGHBOURS, number(k, self.space.j))
        self._later = cycle([True, True, False])

    def _turned(self, generators: Generators) -> Generators:
        return blocks.turned(self.packed_field, self.space, generators, self.blank.reach)

    def _own_keys(self) -> Iterator[Keys]:
        """Yield the orbits that the short code knows of, and then its other words."""
        base, stages = stages_of(self.short)
        # Several groups would no longer contain each other if each were turned in its own way.
        may_turn = self.prescribed is None and sum(bool(matrices) for matrices, _ in stages) == 1
        for matrices, words in stages:
            generators = tuple(element(self._special.placed(A)) for A in matrices)
            try:
                generators = self._turned(generators) if may_turn else generators
                keys, _ = self.blank.action(generators).representatives(
                    in_special_space(self.space, words)
                )
            except GroupTooLarge:
                base = self.short
                break
            yield Keys(generators, keys)
        if base is not None:
            yield Keys((), in_special_space(self.space, _first_words(base)))

    def _smaller(self, generators: Generators) -> list[Group]:
        if generators not in self._subgroups:
            self._subgroups[generators] = Group(self.space, generators).subgroups_by_powers()
        return self._subgroups[generators]

    def _first_groups(self) -> list[Generators]:
        """Return the groups from which attempts start: a large one, the trivial one, the others."""
        size, q = self.short.codebook.size, self.packed_field.q
        if self._is_everything:
            # A scalar on S would fix every key. The Frobenius map fixes some, so it comes last.
            choices = [
                (size // choice.order > FEW_KEYS, f > 1, -choice.order, choice)
                for order, f, choice in blocks.singer_normalizers(self._special)
                if gcd(order, q - 1) == 1
            ]
            choices.sort(key=lambda rated: rated[:3])
            few = [choice for is_many, _, _, choice in choices if not is_many]
            few[1:] = sorted(few[1:], key=lambda choice: choice.order > 1)
            return [self._turned(choice.generators()) for choice in few or [choices[0][-1]]]
        first = self._own[0].generators
        smaller = [Group(self.space, ()), *self._smaller(first)]
        few_keys = [group.generators for group in smaller if size // group.order <= FEW_KEYS]
        return [*dict.fromkeys([first, *few_keys])]

    def _keys(self, generators: Generators) -> list[Keys]:
        """Return all keys: under this group as far as it is known to fix them."""
        action = self.blank.action(generators)
        if self._is_everything:
            keys = orbit_representatives(self.space, generators, self._delta, MOST_KEYS, self.pause)
            return [Keys(generators, keys)]
        result: dict[Generators, WordArray] = {}
        for own, keys in self._own:
            group = self.blank.action(own)
            if self.prescribed is not None or contains(self.space, group, generators):
                own, keys = generators, self._split(keys, group, action)
            result.setdefault(own, WordArray(keys.field, keys.n, keys.k)).extend(keys)
        return [
            Keys(own, self.blank.action(own).representatives(keys)[0])
            for own, keys in result.items()
        ]

    @staticmethod
    def _split(keys: WordArray, group: Action, subgroup: Action) -> WordArray:
        kept = min(len(keys), 1 + MOST_KEYS * subgroup.order // group.order)
        return split(keys.select(range(kept), keys.k), group, subgroup)

    def suits_the_group(self) -> bool:
        """Return whether the prescribed group fixes the short code, with regular orbits only."""
        assert self.prescribed is not None
        action, ((_, keys),) = self.blank.action(self.prescribed), self._keys(self.prescribed)
        size = len(keys) * action.order
        return (
            action.order == 1
            or size == sum(action.representatives(keys)[1]) == self.short.codebook.size
        )

    def _opens_greedily(self, keys: Keys, done: list[Orbits]) -> bool:
        """Return whether one move for each key would outlast a task, and a table is quicker."""
        space, count = self.space, len(keys.representatives)
        move, parts = MOVE * self._neighbours, space.number(space.k, space.j)
        fixed = sum(len(orbits.words) for orbits in (*self.blank.fixed, *done))
        return (
            count * move * slowness(space) > colouring.STEPS
            and parts * (count + fixed // space.bytes_of(space.k)) <= MOST_TAKEN
            and parts < move
        )

    def _tasks(
        self, keys: Keys, patience: int, done: list[Orbits], start: tuple[Orbits, ...], effort: int
    ) -> Generator[Proposal, Outcome, Orbits]:
        """Colour regular orbits in one way, for as long as tasks gain much.

        Any gain will do if only greedy tasks are feasible, or if all words are exchanged singly.
        """
        orbits, data = Orbits(keys.generators, b"", 0), to_bytes(keys.representatives)
        may_go_on = self._is_greedy if patience else not (keys.generators or done)
        while True:
            group = Group(self.space, keys.generators, "group of a colouring")
            outcome = yield self.proposal(group, effort, done, start, keys=data, patience=patience)
            gain = len(outcome.orbits.words) - len(orbits.words)
            left = len(data) * self.space.k // self._delta - len(outcome.orbits.words)
            is_slow = orbits.size and SLOW * gain < left and not may_go_on
            if outcome.is_optimal or gain <= 0 or is_slow:
                return outcome.orbits
            orbits, effort = outcome.orbits, min(2 * effort, MOST_EFFORT)
            start = (orbits,)

    def _colour(
        self, keys: Keys, done: list[Orbits], start: tuple[Orbits, ...], effort: int
    ) -> Generator[Proposal, Outcome, Orbits]:
        """Colour regular orbits: greedily, with exchanges, or in both ways in turn."""
        if self._is_greedy:
            return (yield from self._tasks(keys, GREEDY_PATIENCE, done, start, effort))
        if not start and self._opens_greedily(keys, done):
            # A key that has cost as much as a move is left to the exchanges.
            patience = MOVE * self._neighbours
            orbits = yield from self._tasks(keys, patience, done, start, effort)
            if len(words_of(self.space, orbits)) == len(keys.representatives):
                return orbits
            start = (orbits,)
        return (yield from self._tasks(keys, 0, done, start, effort))

    def _attempt(self, first: Generators, start: tuple[Orbits, ...], effort: int) -> Lane:
        waiting, done = self._keys(first), list[Orbits]()
        # The table of a greedy colouring holds the parts of all representatives.
        room = MOST_TAKEN // self.space.number(self.space.k, self.space.j)
        room = room if self._is_greedy else sys.maxsize
        while waiting and room:
            generators, keys = waiting.pop(0)
            action = self.blank.action(generators)
            lengths = action.representatives(keys)[1]
            regular = [i for i, length in enumerate(lengths) if length == action.order]
            if kept := regular[:room]:
                chosen, room = Keys(generators, keys.select(kept, keys.k)), room - len(kept)
                orbits = yield from self._colour(chosen, done, () if done else start, effort)
                keys = without_colour(keys, words_of(self.space, orbits))
                if orbits.size:
                    done.append(orbits)
            if len(keys) and self.prescribed is None and (smaller := self._smaller(generators)):
                below = smaller[0].generators
                waiting.append(Keys(below, self._split(keys, action, self.blank.action(below))))

    def take(self, proposal: Proposal, outcome: Outcome) -> bool:
        # The bound of a task holds for colourings only.
        is_larger = super().take(proposal, outcome._replace(bound=None))
        self.is_finished = self.size >= self.short.codebook.size
        return is_larger

    def begin_with(self, stages: tuple[Orbits, ...], kind: str) -> None:
        super().begin_with(stages, kind)
        self.is_finished = self.size >= self.short.codebook.size
        if stages and self.prescribed is None:
            self._choices.insert(0, stages[0].generators)

    def lane(self) -> Lane:
        while not self.is_finished:
            attempt, self._attempts = self._attempts, self._attempts + 1
            rounds, position = divmod(attempt, len(self._choices))
            first, start = self._choices[position], self.best if attempt == 0 else ()
            if rounds and self.best and next(self._later):
                # Single words can all be exchanged, so they are the best way to go on.
                singly = () in self._choices and self.random.getrandbits(1)
                first, start = () if singly else self.best[0].generators, self.best
            yield from self._attempt(first, start, min(2**rounds, MOST_EFFORT))
