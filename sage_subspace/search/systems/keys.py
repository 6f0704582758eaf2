"""A task that gives a word to each of some subspaces B of the special space.

For ``d > k``, two words that meet S in ``d/2`` dimensions are too close unless those intersections
have distance ``2(d - k)``. So the intersections, the *keys*, are best taken from a largest code of
that distance in S. The kernel's module ``colouring`` describes the moves.
"""

from __future__ import annotations

from dataclasses import dataclass

from sage_subspace.kernel.action import Pencils, from_bytes, to_bytes
from sage_subspace.kernel.colouring import Colouring, GreedyColouring
from sage_subspace.kernel.incidence import Pattern
from sage_subspace.kernel.words import WordArray
from sage_subspace.search.records import Orbits
from sage_subspace.search.systems.covers import LISTING, Obstacles, part_cost, slowness
from sage_subspace.search.systems.unlisted import UnlistedTask, contains, split, words_of

#: The steps of a colouring with exchanges at effort 1: at most, and for each key.
STEPS, STEPS_A_KEY = 20_000_000, 200_000

#: A greedy task looks up so many parts more for each part of the words that it starts from.
GREEDY_GROWTH = 16


def without_colour(keys: WordArray, colours: WordArray) -> WordArray:
    """Return the keys that are not the last rows of a colour."""
    last_rows = range(colours.k - keys.k, colours.k)
    coloured = {keys.index(W.rows(last_rows)) for W in colours}
    return keys.select([i for i in range(len(keys)) if i not in coloured], keys.k)


@dataclass(frozen=True, kw_only=True)
class ColouringTask(UnlistedTask):
    """Colour regular orbits of keys. Fixed words are first closed under the task's group."""

    keys: bytes = b""
    #: The column before which the rows of a colour above its key have their pivots.
    reach: int = 0
    #: If this is not 0, the task is greedy: it looks parts up in a table, at most so many for a
    #: key, instead of looking at neighbours and exchanging words.
    patience: int = 0

    def colouring(self) -> Greedy | Exchanging:
        return Greedy(self) if self.patience else Exchanging(self)


class _Begun:
    """The keys of a task, the colours that it starts from, and how many colours are enough."""

    def __init__(self, task: ColouringTask) -> None:
        space, action = task.space, task.action(task.generators)
        self.task, self.action, self.enough = task, action, -(-task.enough // action.order)
        self.keys = keys = from_bytes(space.field, space.n, space.k - space.j + 1, task.keys)
        # Each word of the start is moved so that it meets S in one of the keys.
        words, self.start = task.starting_words(action), space.array([])
        movers = {form: mover for form, mover, _ in map(action.form, keys if len(words) else ())}
        for W in words:
            form, mover, _ = action.form(W.rows(range(words.k - keys.k, words.k)))
            meets_in_no_more = W.pivots()[words.k - keys.k - 1] < task.anchor
            if form in movers and meets_in_no_more:
                self.start.append((W * action[action.quotient(mover, movers[form])]).echelon())

    def _orbits_of(self, *colours: WordArray) -> Orbits:
        size = sum(map(len, colours)) * self.action.order
        return Orbits(self.task.generators, b"".join(map(to_bytes, colours)), size)


class Exchanging(_Begun):
    """A colouring that may exchange every colour, and its steps."""

    def __init__(self, task: ColouringTask) -> None:
        super().__init__(task)
        space, action, keys, fixed = task.space, self.action, self.keys, []
        for orbits in task.fixed:
            words, group = words_of(space, orbits), task.action(orbits.generators)
            if not contains(space, group, task.generators):
                words, group = split(words, group, action), action
            fixed.append(Pencils(group, words, words))
        points = Pattern(space.subspaces(keys.k, 1))
        self.search = Colouring(action, keys, points, fixed, self.start, task.reach, task.seed)
        self.steps = task.effort * min(STEPS // slowness(space), STEPS_A_KEY * len(keys))

    def is_done(self) -> bool:
        return self.search.uncoloured_count() <= max(len(self.keys) - self.enough, 0)

    def orbits(self) -> Orbits:
        return self._orbits_of(self.search.words())


class Greedy(_Begun):
    """A colouring that tries each key without a colour once, and its steps."""

    def __init__(self, task: ColouringTask) -> None:
        super().__init__(task)
        space, self._left = task.space, without_colour(self.keys, self.start)
        pattern = Pattern(space.subspaces(space.k, space.j))
        cover = Obstacles(task, self.action, pattern).cover
        cover.take(self.start)
        wider = Pattern(space.subspaces(self.keys.k + 1, space.j))
        self.search = GreedyColouring(
            cover, self._left, wider, task.reach, task.patience, task.seed
        )
        # A task takes in all earlier words, so it does a good deal more work than that.
        self.steps = task.effort * LISTING // part_cost(space, task.anchor, self.action.order)
        self.steps += GREEDY_GROWTH * pattern.count * len(self.start)

    def is_done(self) -> bool:
        coloured = len(self.start) + len(self.search.colours)
        return self.search.tried == len(self._left) or coloured >= self.enough

    def orbits(self) -> Orbits:
        return self._orbits_of(self.start, self.search.colours)
