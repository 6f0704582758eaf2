"""The exact method for Ferrers-diagram codes, and the counterexamples that it finds."""

from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import set_random_seed

from sage_subspace import FerrersDiagram, RankMetricCode, WorkRefused, rank_codes, theorems
from sage_subspace.algebra.packed import packed_field
from sage_subspace.classification.ferrers import Exhaustion
from sage_subspace.geometry.charts import all_subspaces
from sage_subspace.rank_metric.ferrers.search import search_ferrers
from sage_subspace.rank_metric.ferrers.top_rows import TopRows
from sage_subspace.rank_metric.matrix_codes import GeneratedMatrixCode

conjecture = theorems.etzion_silberstein_conjecture


def least_rank(code):
    return min(code.word(x).rank() for x in code.packed_field.projective_points(code.dimension))


def as_code(code):
    return RankMetricCode([code.packed_field.unpack(A) for A in code.basis()])


@settings(max_examples=25)
@given(
    st.sampled_from(
        [(2, 2, 3, 4, 0), (2, 2, 2, 4, 1), (2, 3, 3, 4, 0), (3, 2, 2, 3, 0), (4, 2, 2, 2, 0)]
    ),
    st.integers(0, 2**32),
)
def test_every_top_row_is_found(shape, seed):
    """Each good top row arises once, up to adding lower rows and the columns of the extra dots."""
    set_random_seed(seed)
    (q, height, width, k, extra), S = shape, packed_field(shape[0])
    U = GeneratedMatrixCode(S, height, width, S.random_independent(k, height * width))
    d, lower = least_rank(U) + 1, U.top_right(height, width + extra).generator
    top_rows = TopRows(U, d, extra)
    found = [code for K in top_rows.kernels() for code in top_rows.codes(K)]
    assert all(code.dimension == k and least_rank(code) == d for code in found)
    assert len({code.generator for code in found}) == len(found)
    good, messages = 0, list(S.projective_points(k))
    for values in product(range(q ** (width + extra)), repeat=k):
        top = S.from_integers(width + extra, values)
        if top.columns(range(extra)).rank() == extra:
            generator = top.augment(lower)
            good += all(
                (x * generator).reshape(height + 1, width + extra).rank() >= d for x in messages
            )
    # With one extra dot, its column can be scaled, and added to each of the others.
    expected = 0
    for K in top_rows.kernels():
        words = [U.word(K.rows([i])) for i in range(K.nrows)]
        lower_rows = words[0].augment(*words[1:]).rank()
        expected += len(list(top_rows.codes(K))) * q**lower_rows * ((q - 1) * q**width) ** extra
    assert good == expected


@pytest.mark.parametrize("q, k, extra", [(2, 6, 2), (2, 6, 3), (3, 4, 2)])
def test_the_kernels_are_those_of_the_definition(q, k, extra):
    S = packed_field(q)
    mrd = rank_codes.GabidulinCode(q, 3, 3, d=2).matrix_code
    U = GeneratedMatrixCode(S, 3, 3, mrd.generator.rows(range(k)))

    def passes(K):
        words = (U.word(x * K).echelon() for x in S.projective_points(K.nrows))
        row_spaces = [W for W in words if W.nrows == 2]
        return len(row_spaces) == len(set(row_spaces))

    found = list(TopRows(U, 3, extra).kernels())
    assert len(found) == len(set(found))
    assert set(found) == set(filter(passes, all_subspaces(S, k, k - extra))) != set()


def test_the_counterexample_of_prajapati():
    verdict = conjecture()
    assert verdict.status == "refuted" and "Prajapati" in verdict.source
    assert verdict.counterexample == FerrersDiagram([6, 4, 4, 4, 4])
    assert "3 codes on the lower rows have 70 (70 + 0 + 0) spaces K, each with 105" in verdict.scope
    first = rank_codes.classify(2, 4, 4, 12, d=2)[0]
    assert first.dual_code().left_idealizer().dimension() == 4, "the 70 belong to the field"
    assert rank_codes.FerrersDiagramCode(2, verdict.counterexample, d=3).dimension() == 11


@pytest.mark.parametrize(
    "q, rows, d",
    [
        (2, [7, 4, 4, 4, 4], 3),
        (2, [5, 3, 3, 3], 3),
        (3, [5, 3, 3, 3], 3),
        (2, [7, 4, 4, 4, 4], 4),
        (2, [7, 5, 4, 4, 4], 4),
        (2, [4, 4, 4], 3),
        (2, [2, 1], 3),
    ],
)
def test_the_same_program_finds_the_codes_that_exist(q, rows, d):
    assert conjecture(q=q, rows=rows, d=d).status == "checked"


@pytest.mark.parametrize(
    "rows, d", [([5, 3, 3, 3], 3), ([4, 3, 3], 3), ([3, 2, 2], 2), ([3, 3], 2)]
)
def test_it_finds_no_code_beyond_the_bound(rows, d):
    assert not conjecture(rows=rows, d=d, claim=lambda D, d: D.dimension_bound(d) + 1)


def test_what_is_out_of_reach_is_refused():
    with pytest.raises(WorkRefused):
        conjecture(q=3)
    with pytest.raises(ValueError, match="rows of one length"):
        conjecture(rows=[5, 4, 3, 2], d=2)


@pytest.mark.long
def test_a_second_counterexample():
    verdict = conjecture(rows=[6, 5, 4, 4, 4], d=4)
    assert verdict.status == "refuted" and "821 codes" in verdict.scope
    assert rank_codes.FerrersDiagramCode(2, verdict.counterexample, d=4).dimension() == 7


@pytest.mark.long
def test_the_codes_that_annealing_finds_on_the_lower_rows_are_in_the_list():
    rows = (5, 4, 4, 4)
    codes = Exhaustion(packed_field(2), 8, None).codes(rows, 3, is_whole=False)
    listed = {as_code(code).canonical_form() for code in codes}
    for seed in range(40):
        C = search_ferrers(
            2, rows, d=3, dimension=8, seed=seed, time_limit=10**4, from_scratch=True
        )
        assert C.canonical_form() in listed
