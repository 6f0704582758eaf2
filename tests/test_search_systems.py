"""The systems of the search and their solvers, against orbits that are listed word by word."""

from array import array
from collections import Counter
from dataclasses import replace
from itertools import accumulate, combinations
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sage_subspace.algebra.packed import packed_field
from sage_subspace.kernel.action import from_bytes, to_bytes
from sage_subspace.kernel.candidates import Cover
from sage_subspace.kernel.incidence import Pattern
from sage_subspace.kernel.packing import Sets, Tabu, Walk
from sage_subspace.search.groups import blocks as groups
from sage_subspace.search.records import Element, Space, element
from sage_subspace.search.systems.candidates import Candidates, orbit_representatives
from sage_subspace.search.systems.unlisted import action_of, split

SPACES = [
    Space(2, (0, 1), 5, 2, 1),
    Space(2, (0, 1), 6, 3, 2),
    Space(3, (0, 1), 4, 2, 1),
    Space(2, (1, 1, 1), 4, 2, 1),
    Space(5, (0, 1), 4, 2, 2),
]
GROUPS = pytest.mark.parametrize(
    "space, anchored, seed", [(s, a, seed) for s in SPACES for a in (0, 1) for seed in range(4)]
)


def random_group(space, anchor, seed):
    """One matrix that fixes the last coordinates; for odd seeds, its square or its cube."""
    random, q, n = Random(seed), space.q, space.n
    while True:
        rows = [random.randrange(q**n) for _ in range(n)]
        A = space.matrix([x if i < anchor else x - x % q**anchor for i, x in enumerate(rows)])
        if A.rank() == n:
            return (element([A, A * A, A, A * A * A][seed]),)


def listed_orbits(space, generators, words):
    orbits, seen = [], set()
    for W in words:
        if W not in seen:
            orbit = space.array([W.integers()])
            orbit.close(space.matrices(generators), 10**6)
            orbits.append(frozenset(orbit))
            seen |= orbits[-1]
    return orbits


@GROUPS
def test_canonical_forms_name_the_orbits(space, anchored, seed):
    generators = random_group(space, anchored * space.k, seed)
    action = action_of(space, anchored * space.k, generators)
    words, forms = space.subspaces(space.n, space.k), set()
    orbits = listed_orbits(space, generators, words)
    for orbit in orbits:
        named = {W: action.form(W) for W in orbit}
        ((form, length),) = {(form, length) for form, _, length in named.values()}
        assert length == len(orbit) and set(action.orbit(form)) == orbit
        assert all((W * action[mover]).echelon() == form for W, (_, mover, _) in named.items())
        forms.add(form)
    assert len(forms) == len(orbits)
    firsts, lengths = action.representatives(words)
    assert list(lengths) == [*map(len, orbits)]
    assert list(from_bytes(words.field, space.n, space.k, to_bytes(firsts))) == list(firsts)
    # Any other group, be it no subgroup, gets a word of each of its orbits that meets these.
    for other in generators, (), random_group(space, anchored * space.k, (seed + 1) % 4):
        some = split(firsts.select([len(firsts) // 2], space.k), action, action_of(space, 0, other))
        expected = listed_orbits(space, other, orbits[len(firsts) // 2])
        assert Counter(listed_orbits(space, other, some)) == Counter(expected)
        assert len(some) == len(expected)


@GROUPS
def test_the_parts_of_orbits_are_counted_once(space, anchored, seed):
    generators = random_group(space, anchored * space.k, seed)
    action, words = (
        action_of(space, anchored * space.k, generators),
        space.subspaces(space.n, space.k),
    )
    pattern, forms = Pattern(space.subspaces(space.k, space.j)), replace(space, k=space.j).array([])
    parts, total = replace(space, k=space.j).array([]), 0
    for i in Random(seed).sample(range(len(words)), 6):
        some = words.select([i], space.k)
        total += action.collect_parts(some, pattern, forms)
        some.close(space.matrices(generators), 10**6)
        pattern.tally(some, parts)
        assert total == len(parts)


@pytest.mark.parametrize("q, n", [(2, 1), (2, 2), (2, 8), (3, 5), (4, 4), (9, 3)])
def test_a_group_on_blocks_fixes_its_blocks(q, n):
    S, random = packed_field(q), Random(1)
    for _ in range(30):
        shape = groups.random_shape(n, random)
        assert sum(shape) == n and min(shape) > 0
        for rows, _ in groups.on_blocks(S, n, shape, random):
            for first, m in zip(accumulate(shape, initial=0), shape):
                block = S.units(range(first, first + m), n)
                assert (block * S.from_integers(n, rows)).echelon() == block


@GROUPS
@pytest.mark.parametrize("aliases", [0, 20, 10**6])
def test_the_candidates_are_the_admissible_orbits_that_fit(space, anchored, seed, aliases):
    n, k, j, anchor = space.n, space.k, space.j, anchored * space.k
    generators, small = random_group(space, anchor, seed), list(space.subspaces(k, j))
    special = space.matrix([space.q**i for i in range(anchor, n)])
    words = [W for W in space.subspaces(n, k) if W.meet_dimension(special) > k - j]
    orbits = listed_orbits(space, generators, words)
    parts = {orbit: [T * W for W in orbit for T in small] for orbit in orbits}
    taken = set(parts[orbits[0]])
    expected = {
        frozenset(own): len(orbit)
        for orbit, own in parts.items()
        if len(set(own)) == len(own) and taken.isdisjoint(own)
    }
    action = action_of(space, anchor, generators)
    cover = Cover(action, Pattern(space.subspaces(k, j)), aliases, None)
    cover.take(space.array([words[0].integers()]))
    candidates = Candidates(space, anchor, generators)
    for batch in candidates.batches(candidates.size, Random(0)):
        cover.offer(batch)
    weights, offsets, members, _, covered = cover.packing_problem()
    ours = [frozenset(parts[frozenset(action.orbit(W))]) for W in cover.words]
    assert dict(zip(ours, weights, strict=True)) == expected and len(ours) == len(expected)
    assert covered == len(frozenset().union(*ours))
    sets = [set(members[a:b]) for a, b in zip(offsets, offsets[1:])]
    for a, b in combinations(range(min(len(ours), 30)), 2):
        assert sets[a].isdisjoint(sets[b]) == ours[a].isdisjoint(ours[b])


def test_a_sample_has_about_the_wanted_size():
    candidates = Candidates(space := Space(2, (0, 1), 8, 3, 2), 0, ())
    sample = [W for batch in candidates.batches(5000, Random(1)) for W in batch]
    assert candidates.size == space.number(8, 3) == 97155
    assert 4500 < len(sample) == len(set(sample)) < 5500
    assert all(W == W.echelon() and W.nrows == 3 for W in sample)


def test_intersections_that_are_too_many_to_list_are_drawn(monkeypatch):
    space = Space(2, (0, 1), 8, 3, 2)
    singer = (Element((1, 2, 4, 16, 32, 64, 128, 8 + 32)),)
    action = action_of(space, 3, singer)

    def orbits(candidates):
        batches = candidates.batches(candidates.size, Random(1))
        return {action.form(W)[0] for batch in batches for W in batch}

    listed = Candidates(space, 3, singer)
    monkeypatch.setattr("sage_subspace.search.systems.candidates.MOST_LISTED", 0)
    drawn = Candidates(space, 3, singer)
    assert listed.are_all and not drawn.are_all and action.order == 31
    assert orbits(drawn) <= orbits(listed) and len(orbits(drawn)) > 0.9 * len(orbits(listed))


@pytest.mark.parametrize("seed", range(4))
def test_the_orbits_of_keys(seed):
    space = Space(2, (0, 1), 8, 3, 2)
    generators, plane = random_group(space, 3, seed), replace(space, k=2)
    keys = [W for W in space.subspaces(8, 2) if W.pivots()[0] >= 3]
    ours = orbit_representatives(space, generators, 2, 10**6, lambda: None)
    expected = listed_orbits(plane, generators, keys)
    assert set(listed_orbits(plane, generators, ours)) == set(expected)
    assert len(ours) == len(expected)


@pytest.mark.parametrize("kind", [Tabu, Walk])
@given(
    st.lists(
        st.tuples(st.integers(1, 5), st.sets(st.integers(0, 9), min_size=1, max_size=4)), max_size=9
    ),
    st.integers(0, 2**32),
)
def test_the_local_searches_find_the_heaviest_packing(kind, problem, seed):
    def weight(chosen):
        members = [x for i in chosen for x in problem[i][1]]
        return sum(problem[i][0] for i in chosen) if len(set(members)) == len(members) else -1

    weights = array("i", [w for w, _ in problem])
    offsets = array("q", accumulate((len(s) for _, s in problem), initial=0))
    sets = Sets(weights, offsets, array("i", [x for _, s in problem for x in s]), 10)
    search = Walk(sets, seed) if kind is Walk else Tabu(sets.graph(), weights, seed)
    search.fill()
    search.search(200_000, *[2] * (kind is Walk))
    subsets = (c for size in range(10) for c in combinations(range(len(problem)), size))
    assert weight(search.best()) == search.best_total == max(map(weight, subsets))


@pytest.mark.parametrize("rows", [[1, 1], [2, 1], [1, 0], [1, 16]])
def test_bytes_that_are_no_word_are_refused(rows):
    data = b"".join(x.to_bytes(8, "little") for x in rows)
    with pytest.raises(ValueError, match="echelon"):
        from_bytes(SPACES[0].matrix([1]).field, 4, 2, data)
