"""Flag codes, against brute force from the definitions."""

import json
import pickle
import re
from collections import Counter
from itertools import combinations, product

import numpy
import pytest
from reference import (
    LARGE,
    NAMED_FOUR,
    ODD_NINE,
    ROOT,
    SHARED,
    distance,
    invertible,
    long,
    needs_shared,
)
from sage.all import (
    GF,
    GL,
    Graph,
    Infinity,
    TestSuite,
    companion_matrix,
    identity_matrix,
    matrix,
    randrange,
    sample,
)
from sage.coding.decoder import DecodingError
from sage.coding.encoder import EncodingError

from sage_subspace import FlagCode, FlagVariety, GammaL, OperatorChannel, WorkRefused, flag_codes
from sage_subspace.flags import closest
from sage_subspace.store.entries import entries
from sage_subspace.store.flags import best_offer

TestSuite.__test__ = False


def distances(C):
    """The distance of each pair of messages, by Sage's ranks."""
    words = [[U.matrix() for U in f] for f in C]
    pairs = combinations(range(len(words)), 2)
    return {(i, j): sum(map(distance, words[i], words[j])) for i, j in pairs}


def greedy(V, d, size):
    flags = []
    for _ in range(40 * size):
        f = V.random_element()
        if len(flags) < size and all(f.distance(g) >= d for g in flags):
            flags.append(f)
    return flags


def types(n):
    return [t for length in range(1, n) for t in combinations(range(1, n), length)]


@pytest.fixture(params=["hashing", "comparing"])
def method(request, monkeypatch):
    cost = 0 if request.param == "hashing" else None
    monkeypatch.setattr(closest.FlagTable, "_hashing_cost", lambda *_: cost)


@pytest.mark.parametrize(
    "F, n, type",
    [(2, 4, None), (2, 5, None), (2, 6, [1, 3, 4]), (2, 5, [2]), (3, 4, None), (4, 4, [1, 3])]
    + [(4, 4, None), (ODD_NINE, 3, None)],
    ids=str,
)
def test_the_minimum_distance(F, n, type, method):
    V = FlagVariety(F, n, type)
    for d in range(2, V.diameter() + 1, 2):
        flags = greedy(V, d, 8)
        # A last flag that is close to one other only, which is not the first.
        near = (f for f in greedy(V, 2, 30) if f not in flags and f.distance(flags[0]) >= d)
        C = FlagCode([*flags, *[f for f, _ in zip(near, [0])]])
        expected, report = distances(C), C.verify()
        least = min(expected.values())
        assert report and report.size == len(C)
        assert report.minimum_distance == least == expected[report.closest_messages]
        assert report.closest_pair == tuple(map(C.encode, report.closest_messages))
        assert FlagCode(C).minimum_distance("injection") == least // 2
        assert C.distance_distribution() == Counter(expected.values())
        assert C.verify(d=least) and not FlagCode(C, d=least + 2).verify()


@pytest.mark.parametrize("F, n, type", [(2, 5, None), (3, 4, None), (2, 6, [2, 3, 5])])
def test_a_partial_flag_is_shared_exactly_below_its_vector(F, n, type):
    V = FlagVariety(F, n, type)
    first = V.first()
    others = {first.distance_vector(f, "injection"): f for f in V[:: 1 + len(V) // 3000]}
    vectors = [v for level in closest.possible_vectors(n, V.dimensions) for v in level]
    A = invertible(V.base_field(), n)
    for actual, f in others.items():
        table = closest.FlagTable(V, [(first * A).packed, (f * A).packed])
        for v in vectors:
            assert (table._sharing(v) == (0, 1)) == all(a <= b for a, b in zip(actual, v))


@needs_shared
@pytest.mark.parametrize("n, d, size", [(5, 4, 3120), (6, 12, 378)])
def test_the_codes_of_the_prototype(n, d, size):
    found = json.loads((SHARED / "found.json").read_text())[f"flags_n{n}_d{d}"]

    def matrices(key):
        return [matrix(GF(2), [[x >> j & 1 for j in range(n)] for x in M]) for M in found[key]]

    C = flag_codes.OrbitCode(matrices("representatives"), matrices("generators"))
    assert (C.cardinality(), C.minimum_distance()) == (size, d)
    assert FlagCode(C).verify().minimum_distance == d


def test_what_a_code_can_do():
    V = FlagVariety(NAMED_FOUR, 4, [1, 2])
    flags = greedy(V, 4, 9)
    C = FlagCode(flags + flags[:2], d=4)
    TestSuite(C).run(raise_on_failure=True)
    assert list(C) == flags and [C.unencode(C.encode(i)) for i in range(9)] == list(range(9))
    assert C == FlagCode(flags[::-1]) == FlagCode(map(list, flags)) != FlagCode(flags[1:])
    assert C == FlagCode(f.matrix() for f in flags) and hash(C) == hash(FlagCode(flags[::-1]))
    assert C.encoder() == FlagCode(flags).encoder() != FlagCode(flags[::-1]).encoder()
    again = pickle.loads(pickle.dumps(C))
    assert list(again) == flags and again.designed_distance() == 4
    assert pickle.loads(pickle.dumps(C.decoder())) == C.decoder()
    assert [set(P) for P in C.projected_codes()] == [{f[i] for f in flags} for i in range(2)]
    assert list(C.dual_code()) == [f.dual() for f in flags]
    outside = next(f for f in V if f not in flags)
    assert outside not in C and "flag" not in C and C(3) == C(flags[3]) == flags[3]
    with pytest.raises(EncodingError):
        C.unencode(outside)
    with pytest.raises(ValueError, match="out of range"):
        C.encode(9)


def test_codes_of_fewer_than_two_flags():
    empty, one = FlagCode([], F=3, n=3), FlagCode([FlagVariety(3, 3).last()])
    for C in empty, one, FlagCode(FlagVariety(2, 1)), flag_codes.OptimumDistanceCode(2, 1):
        assert C.verify() and C.minimum_distance() == Infinity and C.distance_distribution() == {}
        assert pickle.loads(pickle.dumps(C)) == C and C.is_isometric(C)
    assert empty.automorphism_group().order() == GL(3, 3).order()
    assert one.automorphism_group().order() == 2**3 * 3**3
    assert one.decode_to_code([[], []]) == one[0]
    with pytest.raises(DecodingError):
        empty.decode_to_code([[], []])


def test_a_bad_flag_is_named():
    f, g = FlagVariety(2, 3).first(), FlagVariety(2, 3).last()
    with pytest.raises(ValueError, match="flag 2: the subspaces are not nested"):
        FlagCode([f, g, [f[0], g[1]]])
    with pytest.raises(ValueError, match="flag 1: .* have 2 subspaces, not 1"):
        FlagCode([f, FlagVariety(2, 3, [1]).first()])
    with pytest.raises(TypeError, match="single flag"):
        FlagCode(f)


@pytest.mark.parametrize(
    "make",
    [
        lambda: flag_codes.OptimumDistanceCode(2, 3),
        lambda: flag_codes.OptimumDistanceCode(3, 3),
        lambda: flag_codes.OptimumDistanceCode(4, 3),
        lambda: flag_codes.OptimumDistanceCode(2, 4, [1, 2]),
        lambda: flag_codes.OptimumDistanceCode(2, 4, [2, 3]),
        lambda: FlagCode(greedy(FlagVariety(3, 3), 4, 6)),
        lambda: FlagCode(greedy(FlagVariety(2, 4, [1, 3]), 2, 6)),
        long(lambda: flag_codes.OptimumDistanceCode(2, 4)),
    ],
)
def test_every_received_list_is_decoded_or_refused(make):
    C = make()
    flags, radius = list(C), (min(distances(C).values()) - 1) // 2
    assert C.decoder().decoding_radius() == radius
    spaces = list(C.geometry)
    terms = [{R: [f[i].distance(R) for f in flags] for R in spaces} for i in range(len(C.type()))]
    everything = list(product(spaces, repeat=len(terms)))
    for received in everything if len(everything) < 5000 else sample(everything, 50_000):
        errors = [*map(sum, zip(*(table[R] for table, R in zip(terms, received))))]
        if min(errors) <= radius:
            assert C.decode_to_code(received) == flags[errors.index(min(errors))]
        else:
            with pytest.raises(DecodingError):
                C.decode_to_code(received)
    assert C.decode_to_code(received, radius=99).distance(received) == min(errors)


@pytest.mark.parametrize("F, n", [(2, 2), (2, 3), (2, 4), (2, 5), (2, 6), (3, 4), (3, 5), (4, 4)])
def test_optimum_distance_codes_of_every_type(F, n):
    for type in types(n):
        C, V = flag_codes.OptimumDistanceCode(F, n, type), FlagVariety(F, n, type)
        flags = [V(list(f)) for f in C]
        assert len(set(flags)) == C.cardinality() > 1
        assert {f.distance(g) for f, g in combinations(flags, 2)} == {C.minimum_distance()}
        assert C.minimum_distance() == sum(2 * min(k, n - k) for k in type)
        assert [C.unencode(f) for f in flags] == list(range(len(flags)))
        assert [set(P) for P in C.projected_codes()] == [*map(set, zip(*flags))]
        assert C.cardinality() == flag_codes.upper_bound(F, n, type, d=V.diameter())
        assert all((f in C) == (f in flags) for f in V[:40])


@pytest.mark.parametrize("F", [2, 3, 4, 5, ODD_NINE], ids=str)
def test_the_sizes_of_optimum_distance_codes_of_full_flags(F):
    q = FlagVariety(F, 1).base_field().order()
    sizes = [flag_codes.OptimumDistanceCode(F, n).cardinality() for n in range(2, 12)]
    expected = [q ** ((n + 1) // 2) + 1 for n in range(2, 12)]
    assert sizes == [q + 1, q**2 + q + 1, *expected[2:]]
    assert flag_codes.OptimumDistanceCode(F, 4).verify().minimum_distance == 8


@pytest.mark.parametrize(
    "F, n, type",
    [(2, 7, None), (2, 8, [1, 3, 5, 6]), (3, 9, None), (4, 11, [2, 8, 9]), (ODD_NINE, 7, None)]
    + [(LARGE, 5, None), (2, 64, None), (2, 65, None), (2, 23, [5, 19])],
    ids=str,
)
def test_an_optimum_distance_code_decodes_when_one_shot_is_left(F, n, type):
    C = flag_codes.OptimumDistanceCode(F, n, type)
    dimensions, size = C.type(), C.cardinality()
    assert pickle.loads(pickle.dumps(C)) == C
    assert pickle.loads(pickle.dumps(C.projected_codes()[-1])) == C.projected_codes()[-1]
    for shot in sample(range(len(dimensions)), min(len(dimensions), 6)):
        i = [0, size - 1, randrange(size)][shot % 3]
        # The errors are one short of half the distance, and only this shot is within its radius.
        errors = [min(k, n - k) - (j == shot) for j, k in enumerate(dimensions)]
        erasures = [randrange(count + 1) for count in errors]
        insertions = [count - lost for count, lost in zip(errors, erasures)]
        received = OperatorChannel(C.ambient_space(), erasures, insertions)(C.encode(i))
        assert C.decode_to_message(received) == i
    # The middle shots of another codeword mislead their own decoders only.
    f, g = C.encode(1), C.encode(size // 2)
    mixed = [g[j] if j == len(f) // 2 else f[j] for j in range(len(f))]
    if 2 * f.distance(mixed) < C.minimum_distance():
        assert C.decode_to_code(mixed) == f


@pytest.mark.parametrize("q, n, type", [(2, 4, None), (3, 3, None), (4, 3, None), (2, 5, [2, 3])])
def test_orbit_codes(q, n, type, method):
    V = FlagVariety(q, n, type)
    A = invertible(GF(q), n)
    starts = [V.random_element() for _ in range(2)]
    C = flag_codes.OrbitCode([*starts, starts[0] * A], A)
    assert set(C) == {f * A**i for f in starts for i in range(A.multiplicative_order())}
    assert C.minimum_distance() == min(distances(C).values())
    assert C.group().order() == A.multiplicative_order()
    assert C == flag_codes.OrbitCode(C.orbit_representatives(), C.group())
    assert list(pickle.loads(pickle.dumps(C))) == list(C)
    assert flag_codes.OrbitCode(list(starts[0]), GL(n, q)) == FlagCode(V)


def test_a_hopeless_orbit_is_refused():
    singer = companion_matrix(GF(2**40).modulus(), format="bottom")
    with pytest.raises(WorkRefused):
        flag_codes.OrbitCode(FlagVariety(2, 40, [1, 2]).first(), singer)
    with pytest.raises(WorkRefused):
        flag_codes.OptimumDistanceCode(2, 100).verify()


def test_a_hopeless_group_is_refused_before_the_flags_are_listed(monkeypatch):
    C = flag_codes.OptimumDistanceCode(257, 3)
    monkeypatch.setattr(type(C), "_listing", None)
    with pytest.raises(WorkRefused, match="points on words"):
        C.automorphism_group()
    with pytest.raises(WorkRefused, match="points on words"):
        C.isometry(C)


def codes_on_few_subspaces(V, count):
    """Codes in which the same subspaces can be chained in several ways."""
    first = V.first()
    close = [f for f in V if f.distance(first) <= 4]
    return [FlagCode(sample(close, size)) for size in sample(range(2, 12), count)]


@pytest.mark.parametrize("q, n, type", [(2, 3, None), long(3, 3, None), long(2, 4, [1, 2])])
def test_groups_and_isometries(q, n, type):
    V = FlagVariety(q, n, type)
    position = {f: i for i, f in enumerate(V)}
    generators = [[position[f * A] for f in V] for A in GL(n, q).gens()]
    for C in [*codes_on_few_subspaces(V, 4), FlagCode(V[1:]), FlagCode(greedy(V, 4, 4))]:
        orbit = [frozenset(position[f] for f in C)]
        seen = set(orbit)
        for member in orbit:
            images = {frozenset(g[i] for i in member) for g in generators} - seen
            seen |= images
            orbit += images
        G = C.automorphism_group()
        assert G.order() * len(orbit) == GL(n, q).order() and all(C * g == C for g in G.gens())
        assert G.subgroup(G.gens()).order() == G.order()
        D = C * invertible(GF(q), n)
        assert C * C.isometry(D) == D
        for f in sample([f for f in V if f not in C], 1) * 3:
            E = FlagCode([*sample(list(C), len(C) - 1), f])
            assert C.is_isometric(E) == (frozenset(position[f] for f in E) in seen)


def test_the_group_is_smaller_than_that_of_the_subspaces():
    V = FlagVariety(2, 3)
    assert FlagCode(V[1:]).automorphism_group().order() == 8
    assert identity_matrix(GF(2), 3)[::-1] not in FlagCode(V[1:]).automorphism_group()


@pytest.mark.parametrize("complemented", [False, True])
def test_semilinear_isometries(complemented):
    # The complement has the same symmetries, but all subspaces, so it goes through the graph.
    V, frobenius = FlagVariety(4, 3), GammaL(3, 4)(identity_matrix(3), 1)
    flags = list(V)
    position = {f: i for i, f in enumerate(flags)}
    generators = [[position[f * A] for f in flags] for A in GL(3, 4).gens()]
    answers = set()
    for size in 2, 3, 4, 4:
        chosen = greedy(V, 4, size)
        orbit = [frozenset(position[f] for f in chosen)]
        seen = set(orbit)
        for member in orbit:
            images = {frozenset(g[i] for i in member) for g in generators} - seen
            seen |= images
            orbit += images
        is_linear = frozenset(position[f * frobenius] for f in chosen) in seen
        answers.add(is_linear)
        C = FlagCode([f for f in flags if f not in chosen] if complemented else chosen)
        D = C * frobenius * invertible(GF(4), 3)
        assert C * C.isometry(D, semilinear=True) == D
        assert C.is_isometric(D) == is_linear and (not is_linear or C * C.isometry(D) == D)
        order = GL(3, 4).order() // len(orbit)
        assert C.automorphism_group().order() == order
        assert C.automorphism_group(semilinear=True).order() == order * (1 + is_linear)
    assert answers == {False, True}


@pytest.mark.parametrize("q, n, type", [(2, 3, None), (3, 3, None), (2, 4, [1, 2]), (2, 4, [2])])
def test_the_upper_bound_holds_for_a_largest_clique(q, n, type):
    flags = list(FlagVariety(q, n, type))
    for d in range(2, 10, 2):
        graph = Graph([range(len(flags)), lambda i, j, d=d: flags[i].distance(flags[j]) >= d])
        if d == 2 or graph.density() < 0.85:
            assert flag_codes.upper_bound(q, n, type, d=d) == graph.clique_number()


def test_the_upper_bound():
    assert [flag_codes.upper_bound(2, 4, d=d) for d in (2, 4, 6, 8, 10)] == [315, 105, 15, 5, 1]
    assert flag_codes.upper_bound(2, 5, d=4) == 3255
    assert flag_codes.upper_bound(2, 6, d=12) == 567
    assert flag_codes.upper_bound(2, 7, [3], d=4) == 381
    assert flag_codes.upper_bound(2, 1200, [1], d=2) == 2**1200 - 1
    with pytest.raises(ValueError, match="odd"):
        flag_codes.upper_bound(2, 4, d=3)


def point_sets(C):
    """The vectors in each subspace of each binary flag, as the bits of a number."""
    rows = numpy.array([f.packed.integers() for f in C], dtype=numpy.uint64)
    span, result = numpy.zeros((len(rows), 1), dtype=numpy.uint64), []
    for i in range(rows.shape[1]):
        span = numpy.hstack([span, span ^ rows[:, [i]]])
        result.append(numpy.bitwise_or.reduce(numpy.uint64(1) << span, axis=1))
    return numpy.array(result).T


def stored():
    for parameters, entry in entries("flags").items():
        yield long(parameters) if entry.size > 5000 else pytest.param(parameters)


@pytest.mark.parametrize("parameters", list(stored()), ids=str)
def test_the_stored_codes(parameters):
    (q, n, type, d), entry = parameters, entries("flags")[parameters]
    C = flag_codes.largest(q, n, type, d=d)
    assert len(C) == entry.size <= flag_codes.upper_bound(q, n, type, d=d)
    assert C.verify().minimum_distance == d
    if q == 2:
        # Independently, by counting common vectors: a few of the orbits against all flags.
        sets = point_sets(C)
        ones = numpy.array([x.bit_count() for x in range(1 << 16)], dtype=numpy.uint8)
        for f in C.orbit_representatives()[:: 1 + len(C) // 20_000]:
            shared = numpy.ascontiguousarray(sets & sets[int(C.unencode(f))]).view(numpy.uint16)
            counts = ones[shared].reshape(len(C), n - 1, 4).sum(axis=2)
            found = numpy.sort(2 * (sum(type) - numpy.log2(counts).round().sum(axis=1)))
            assert found[0] == 0 and found[1] >= d


def test_the_table_of_the_manual():
    rows = re.findall(r"^(\d) +(\d) +(.*)", (ROOT / "doc" / "flags.rst").read_text("utf-8"), re.M)
    assert len(rows) == 4
    for q, n, cells in rows:
        V = FlagVariety(int(q), int(n))
        for d, cell in zip(range(4, 20, 2), re.split("  +", cells)):
            bounds = {best_offer(V, d).size, flag_codes.upper_bound(int(q), int(n), d=d)}
            assert cell == ", ".join(map(str, sorted(bounds)))


@pytest.mark.parametrize("F, n", [(2, 4), (2, 5), (NAMED_FOUR, 4)], ids=str)
def test_the_largest_code_has_its_distance(F, n):
    for type in types(n)[:-1]:
        V, sizes = FlagVariety(F, n, type), []
        assert flag_codes.largest(F, n, type, d=2).cardinality() == V.cardinality()
        for d in range(4, V.diameter() + 3, 2):
            C = flag_codes.largest(F, n, type, d=d)
            assert C.ambient_space() is V and C.verify(d=d)
            assert len(C) <= flag_codes.upper_bound(F, n, type, d=d)
            sizes.append(len(C))
        assert sizes == sorted(sizes, reverse=True) and sizes[-1] == 1


def test_the_largest_code_at_the_ends():
    whole = flag_codes.largest(2, 4, d=2)
    assert whole == FlagCode(FlagVariety(2, 4)) == pickle.loads(pickle.dumps(whole))
    assert whole.verify().minimum_distance == 2
    huge = flag_codes.largest(2, 64, d=2)
    assert huge.unencode(huge.encode(2**999)) == 2**999
    assert flag_codes.largest(2, 64, d=2000).cardinality() == 2**32 + 1
    assert flag_codes.largest(2, 6, [3], d=4).cardinality() == 77
