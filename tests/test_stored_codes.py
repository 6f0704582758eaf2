"""The store: its index against the codes that it builds, and these against their words."""

import lzma
import pickle
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import pytest
from reference import (
    NAMED_FOUR,
    ROOT,
    assert_corrects_at_full_radius,
    assert_is_numbered,
    distribution,
    long,
)
from sage.all import GF, gaussian_binomial, identity_matrix

from sage_subspace import Grassmannian, SubspaceCode, read_code, write_code
from sage_subspace import subspace_bounds as bounds
from sage_subspace import subspace_codes as sc
from sage_subspace.algebra.packed import packed_field
from sage_subspace.store import entries as store

ENTRIES = list(store.entries("codes").values())
FOLDER = Path(store.__file__).parent / "codes"

#: The long tests list a code, or its added words, up to so many words and subspaces to hash.
MOST_WORDS, MOST_PARTS = 25 * 10**6, 7 * 10**8


def each_entry(is_quick):
    return pytest.mark.parametrize(
        "entry",
        [entry if is_quick(entry) else long(entry) for entry in ENTRIES],
        ids=lambda entry: entry.file_name,
    )


def built(entry):
    return store.stored_code(packed_field(entry.q), entry.parameters)


def test_the_store_is_small_and_has_no_stray_file():
    files = list(FOLDER.glob("*.xz"))
    assert {path.name for path in files} == {entry.file_name for entry in ENTRIES}
    assert sum(path.stat().st_size for path in [*files, FOLDER / "index.json"]) <= 5 * 10**6


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-9], lambda data: b"", lambda data: lzma.compress(b"short")]
)
def test_a_damaged_file_is_named(damage):
    entry = store.entries("codes")[2, 6, 3, 4]
    with pytest.raises(OSError, match="q2_n6_d4_k3.xz is missing or damaged .* install"):
        store.code_of(packed_field(2), entry, damage((FOLDER / entry.file_name).read_bytes()))


def test_lower_loads_no_code(monkeypatch):
    monkeypatch.setattr(store, "code_of", None)
    store.stored_code.cache_clear()
    for entry in ENTRIES:
        assert entry.k is None or bounds.lower(entry.q, entry.n, entry.k, d=entry.d) == entry.size


@each_entry(lambda entry: True)
def test_the_index_has_the_size_of_the_code(entry):
    q, n, k, d = entry.parameters
    C = built(entry)
    assert C.cardinality() == entry.size == bounds.lower(q, n, k, d=d) <= bounds.upper(q, n, k, d=d)
    assert (C.ambient_dimension(), C.designed_distance(), C.origin()) == (n, d, entry.full_origin)
    assert k is None or [*C.dimension_distribution()] == [k]


@each_entry(lambda entry: entry.size < 10**6 or entry.name == "Steiner system")
def test_a_stored_code_is_a_real_code(entry):
    C = sc.largest(entry.q, entry.n, entry.k, d=entry.d)
    assert_is_numbered(C)
    assert_corrects_at_full_radius(C, [C[0], C[-1], C[-20], C.random_element()])


@each_entry(lambda entry: entry.size < 10**5)
def test_a_stored_code_verifies(entry):
    q, n, k, d = entry.parameters
    C, parts = built(entry), 1 if k is None else gaussian_binomial(k, k - d // 2 + 1, q)
    most = min(MOST_WORDS, MOST_PARTS // parts)
    if entry.size <= most:
        report = C.verify()
        assert report and report.size == entry.size
        return
    # The certificate has the base and its distance from the added words, and these by their group.
    certificate = C.certify()
    assert certificate and certificate.size == entry.size
    added = C.added_words()
    if added.cardinality() <= most:
        report = added.verify()
        assert report and report.size == entry.size - C.base_code().cardinality()
    else:
        report = quotient_at(added, n - 1).verify(d)
        assert report and report.size > 1000


def quotient_at(code, coordinate):
    """The words through the point of a unit vector, modulo that point. That keeps distances."""
    S, n, k = code.packed_field, code.n, code.codebook.k
    projection = S.units([j for j in range(n) if j != coordinate], n).transpose()
    words = S.array(n - 1, k)
    for part in code.codebook.added:
        words.extend(part.through_points(S.units([coordinate], n), 1).run().images(projection))
    return SubspaceCode.from_array(S, words.select(range(len(words)), k - 1))


def test_a_quotient_shows_two_words_that_are_too_close():
    one, nothing = identity_matrix(GF(2), 6), SubspaceCode([], F=2, n=6)
    C = sc.CompletedCode(nothing, [(one[[1, 2, 0, 3, 4, 5]], [one[[0, 4, 5]], one[[0, 1, 3]]])])
    assert quotient_at(C, 5).verify().size == 3 and not quotient_at(C, 5).verify(4)


@pytest.mark.long
def test_an_origin_of_this_release_gives_its_code_again(tmp_path):
    command = [sys.executable, ROOT / "tools" / "find_codes.py", tmp_path, "--replay", "2,13,6,4"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0 and "repeats" in result.stdout


@pytest.mark.parametrize(
    "q, n, k, d, least",
    [(2, 13, 3, 4, 1597245), (2, 10, 3, 4, 22165), (2, 9, 4, 4, 38969), (2, 10, 4, 4, 312985)]
    + [(2, 11, 4, 4, 2510029), (2, 12, 4, 4, 20162851), (2, 11, 5, 4, 18941014)]
    + [(3, 7, 3, 4, 6977), (3, 9, 4, 4, 14628175), (2, 11, 5, 6, 263538), (2, 12, 5, 6, 2108963)]
    + [(2, 13, 5, 6, 16874371), (2, 17, 4, 6, 68706109), (2, 15, 5, 8, 1052737)]
    + [
        (2, 13, 6, 8, 2097471),
        (2, 14, 6, 8, 16779252),
        (2, 15, 6, 8, 134240313),
        (2, 16, 7, 10, 134218203),
    ]
    + [(2, 10, 4, 6, 4173), (2, 11, 4, 6, 16717), (2, 12, 4, 6, 66890), (2, 13, 4, 6, 268160)]
    + [(2, 6, None, 3, 108), (2, 6, None, 4, 77), (2, 7, None, 4, 334), (2, 7, None, 5, 34)]
    + [(2, 8, None, 3, 6751), (2, 8, None, 4, 5071), (2, 8, None, 5, 263), (2, 8, None, 6, 257)]
    + [(2, 7, None, 3, 666), (2, 8, 4, 4, 5069), (2, 9, 3, 4, 6016), (2, 13, 4, 4, 161574113)]
    + [(2, 8, 3, 4, 1354), (2, 17, 5, 8, 16844106), (2, 18, 5, 8, 67377024)],
)
def test_sizes_that_are_reached(q, n, k, d, least):
    assert sc.largest(q, n, k, d=d).cardinality() >= least


@pytest.mark.parametrize("q, n", [*((2, n) for n in range(10, 20)), (3, 11), (3, 12), (4, 11)])
def test_the_bound_around_a_lifted_mrd_code_is_attained(q, n):
    assert bounds.lower(q, n, 5, d=6) == bounds.containing_lifted_mrd(q, n, 5, d=6)


def test_the_solids_of_length_nine_attain_the_bound_around_a_lifted_mrd_code():
    assert sc.largest(2, 9, 4, d=4).cardinality() == bounds.containing_lifted_mrd(2, 9, 4, d=4)


def test_stored_codes_are_ingredients():
    assert bounds.lower(2, 16, 3, d=4) > 1597245 * 2**6
    C = sc.largest(2, 16, 13, d=4)
    assert "Steiner" in C.recipe() and C.certify()
    assert_corrects_at_full_radius(C, [C[0], C[-1], C.random_element()])


@pytest.mark.parametrize(
    "q, n, k, d",
    [(2, 9, 4, 4), (2, 13, 3, 4), (2, 16, 13, 4), (2, 19, 4, 6), (3, 7, 3, 4), (3, 11, 3, 4)],
)
def test_the_polynomial_of_a_code_with_stored_words_holds_for_its_field(q, n, k, d):
    C = sc.largest(q, n, k, d=d)
    with pytest.warns(UserWarning, match=f"q = {q}"):
        assert C.cardinality_polynomial()(q) == C.cardinality()


def test_a_copy_of_a_stored_code_is_small_and_is_only_a_claim(tmp_path):
    C = sc.largest(2, 13, 3, d=4)
    write_code(C, path := tmp_path / "steiner.json")
    assert path.stat().st_size < 2000
    for copy in read_code(path), pickle.loads(pickle.dumps(C)):
        assert copy == C and copy[10**6] == C[10**6] and not copy._proved
        assert copy.minimum_distance() == 4


def check(path, *parameters):
    """Run the checker in a Python that cannot import us."""
    command = [sys.executable, "-I", "-S", ROOT / "examples" / "check_code.py", path]
    return subprocess.run([*command, *map(str, parameters)], capture_output=True, text=True)


@pytest.mark.parametrize("F, q, n, k", [(2, 2, 6, 3), (3, 3, 5, 2), (NAMED_FOUR, 4, 5, 3)])
def test_the_checker_accepts_the_true_distance_and_no_more(F, q, n, k, tmp_path):
    G, path = Grassmannian(F, n, k), tmp_path / "words.txt"
    codes = [SubspaceCode([G.random_element() for _ in range(size)]) for size in (2, 12)]
    for C in [*codes, SubspaceCode(sc.largest(F, n, k, d=4).list()[-40:])]:
        write_code(C, path, format="integers")
        d = min(distribution(C))
        assert check(path, q, n, d).stdout.startswith(f"{len(C)} subspaces")
        assert "FAILED" in check(path, q, n, d + 1).stderr


@pytest.mark.parametrize("text", ["1 2\n3 1\n", "1 2\n4 4\n", "1 2\n4\n", "1 2\n4 24\n", ""])
def test_the_checker_rejects_repeated_and_malformed_words(text, tmp_path):
    (path := tmp_path / "words.txt").write_text(text)
    result = check(path, 2, 4, 2)
    assert result.returncode == 1 and "FAILED" in result.stderr


@pytest.mark.parametrize("n, k", [(8, 3), (8, 4), (9, 3), long(9, 4)])
def test_the_checker_confirms_a_code_above_the_cited_value(n, k, tmp_path):
    C = sc.largest(2, n, k, d=4)
    write_code(C, path := tmp_path / "words.txt", format="integers")
    assert int(check(path, 2, n, 4).stdout.split()[0]) == len(C) > bounds.cited(2, n, k, d=4).lower


@pytest.mark.parametrize("n", [7, long(8)])
def test_all_pairs_of_a_mixed_code_above_the_cited_value(n):
    """Each word is the set of its vectors, as a bit mask. Nothing of the kernel compares them."""
    masks = []
    for U in sc.largest(2, n, None, d=3):
        vectors = [0]
        for row in U.matrix():
            vectors += [v ^ sum(int(x) << j for j, x in enumerate(row)) for v in vectors]
        masks.append(sum(1 << v for v in set(vectors)))
    assert len(masks) > bounds.cited(2, n, None, d=3).lower
    # The subspace distance is the logarithm of |U| |V| / |U & V|^2.
    for U, V in combinations(masks, 2):
        assert U.bit_count() * V.bit_count() >= 8 * (U & V).bit_count() ** 2
