r"""The candidates of a sampled task: a word of each orbit, or a random share of them.

Beside a lifted MRD code, a candidate meets the special space S in a space B of dimension
``b >= d/2``. It projects onto a space A in the first k coordinates, and is the graph of a linear
map from A to S/B. In its echelon form, that map is the block of dots above S. A group that fixes S
permutes the pairs (A, B), so one pair from each orbit, with all maps, reaches every orbit of words.

Beside any other code, every orbit has a word through the base point of some orbit of points.

Where the group is too small for either to help, the Schubert cells are run through.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import combinations
from random import Random
from typing import NamedTuple

from sage_subspace.kernel.action import Action
from sage_subspace.kernel.candidates import Sampler
from sage_subspace.kernel.words import WordArray
from sage_subspace.search.records import Element, Generators, Space
from sage_subspace.search.systems.unlisted import action_of
from sage_subspace.support.types import PackedArray, PackedMatrix

#: The most subspaces that are listed in order to find their orbits, and the most pairs (A, B).
MOST_LISTED, MOST_PAIRS = 1 << 20, 1 << 17

#: The words in one batch, and in the sample that tells what share of the candidates fits.
BATCH, PILOT = 1 << 13, 1 << 13

#: In a sample, even the smallest kind of candidate gets one place in so many.
LEAST_SHARE = 16


#: So many random words for each orbit miss only one orbit in fifty.
DRAWS_AN_ORBIT = 4


class Source(NamedTuple):
    """The fillings of some echelon forms, as for a ``Sampler``, in each of some bases."""

    templates: WordArray
    top: int
    left: int
    bases: tuple[PackedMatrix | None, ...] = (None,)
    #: About how often at least each orbit is listed.
    repeats: int = 1

    def size(self) -> int:
        return Sampler(self.templates, self.top, self.left, 1, 0).size() * len(self.bases)

    def useful(self) -> int:
        """Return how many random words reach nearly all orbits."""
        return min(self.size(), DRAWS_AN_ORBIT * self.size() // self.repeats + 1)

    def batches(self, wanted: int, random: Random, length: int = BATCH) -> Iterator[WordArray]:
        """List about so many of the words, or all, in batches of at most a length."""
        # A step is uniform from 1 to the gap, so its mean is (gap + 1)/2.
        size = self.size()
        gap = 1 if wanted >= size else max(2, (4 * size - wanted) // (2 * max(wanted, 1)))
        for basis in self.bases:
            sampler = Sampler(self.templates, self.top, self.left, gap, random.getrandbits(63))
            while len(batch := sampler.take(min(length, BATCH))):
                yield batch if basis is None else batch.images(basis)


def _cells(space: Space, pivot_sets: Iterable[tuple[int, ...]]) -> Source:
    q = space.q
    return Source(space.array(tuple(q**j for j in pivots) for pivots in pivot_sets), space.n, 0)


def _cells_meeting(space: Space, b: int) -> Source:
    """Return the Schubert cells of the words that meet S in exactly b dimensions."""
    n, k = space.n, space.k
    tops, bottoms = combinations(range(k), k - b), [*combinations(range(k, n), b)]
    return _cells(space, (top + bottom for top in tops for bottom in bottoms))


def in_special_space(space: Space, subspaces: PackedArray) -> WordArray:
    """Return subspaces of GF(q)^(n - k) as subspaces of S."""
    assert isinstance(subspaces, WordArray)
    return subspaces.images(space.matrix([space.q**j for j in range(space.k, space.n)]))


def _on_special_space(space: Space, generators: Generators) -> Action:
    """Return the action of a group on S, as a space of its own."""
    k = space.k
    blocks = tuple(Element(tuple(row // space.q**k for row in g.rows[k:])) for g in generators)
    return action_of(replace(space, n=space.n - k), 0, blocks)


def _meeting(space: Space, generators: Generators, on_special: Action, b: int) -> Source:
    """Return words that reach every orbit that meets S in exactly b dimensions."""
    n, k, q = space.n, space.k, space.q
    cells = _cells_meeting(space, b)
    if not generators:
        return cells
    if space.number(n - k, b) > MOST_LISTED:
        return cells._replace(repeats=on_special.order)
    bottoms = in_special_space(space, on_special.representatives(space.subspaces(n - k, b))[0])
    if len(bottoms) * space.number(k, b) > MOST_PAIRS:
        return cells
    tops = [tuple(A.integers()) for A in space.subspaces(k, k - b)]
    pairs = space.array(top + tuple(B.integers()) for B in bottoms for top in tops)
    # On the pairs, written as the spaces A + B, a matrix acts by its two diagonal blocks.
    blocks = tuple(Element((*(row % q**k for row in g.rows[:k]), *g.rows[k:])) for g in generators)
    return Source(action_of(space, k, blocks).representatives(pairs)[0], k, k)


def _anywhere(space: Space, action: Action) -> Source:
    """Return words that reach every orbit of k-spaces."""
    n, k, q = space.n, space.k, space.q
    everything = _cells(space, combinations(range(n), k))
    if action.order == 1 or space.number(n, 1) > MOST_LISTED:
        return everything
    points, _ = action.representatives(space.subspaces(n, 1))
    if len(points) * space.number(n - 1, k - 1) >= space.number(n, k):
        return everything
    # These cells hold the words through the last unit vector, which each basis takes to a point.
    through = _cells(space, ((*pivots, n - 1) for pivots in combinations(range(n - 1), k - 1)))
    bases = [space.matrix([q**j for j in range(n) if j not in P.pivots()]).stack(P) for P in points]
    return through._replace(bases=tuple(bases))


def orbit_representatives(
    space: Space, generators: Generators, b: int, most: int, pause: Callable[[], None]
) -> WordArray:
    """Return a b-subspace of S from each orbit of a group that fixes S, or from about so many.

    That may take minutes, so ``pause`` is called after each batch.
    """
    special, action = replace(space, n=space.n - space.k, k=b), _on_special_space(space, generators)
    source, forms, result = _anywhere(special, action), special.array([]), special.array([])
    for batch in source.batches(source.size(), Random(0)):
        action.collect(batch, forms, result)
        if len(result) >= most:
            break
        pause()
    return in_special_space(space, result)


class Candidates:
    """Words that reach every orbit of a group that may join the code."""

    def __init__(self, space: Space, anchor: int, generators: Generators) -> None:
        if anchor:
            meets = range(space.k - space.j + 1, space.k + 1)
            on_special = _on_special_space(space, generators)
            self.sources = [_meeting(space, generators, on_special, b) for b in meets]
        else:
            self.sources = [_anywhere(space, action_of(space, 0, generators))]
        #: The number of words worth listing, and whether those are sure to reach every orbit.
        self.size = sum(source.useful() for source in self.sources)
        self.are_all = self.size == sum(source.size() for source in self.sources)

    def batches(self, wanted: int, random: Random, length: int = BATCH) -> Iterator[WordArray]:
        """List about so many, or all. The small kinds have parts of their own, so get more."""
        for source in self.sources:
            share = max(wanted * source.useful() // self.size, wanted // LEAST_SHARE, 1)
            yield from source.batches(min(share, source.useful()), random, length)

    def one_in(self, fitting: Callable[[WordArray], WordArray], random: Random) -> int:
        """Estimate among how many candidates one passes a filter."""
        seen = passed = 0
        for words in self.batches(PILOT, random):
            seen, passed = seen + len(words), passed + len(fitting(words))
        return (seen + 1) // (passed + 1)
