"""The conjecture that the Etzion-Silberstein bound is always met, decided for one diagram."""

from __future__ import annotations

from collections.abc import Sequence

from sage_subspace.algebra.packed import packed_field
from sage_subspace.classification.ferrers import Exhaustion
from sage_subspace.geometry.ferrers import FerrersDiagram
from sage_subspace.rank_metric.ferrers.code import FerrersDiagramCode
from sage_subspace.support.arguments import integer
from sage_subspace.support.types import Limit
from sage_subspace.theorems._terms import Claim
from sage_subspace.theorems.verdicts import Verdict, statement


@statement(
    "ES, Conjecture 1; refuted by Prajapati, arXiv:2608.08478",
    "A conjecture: every Ferrers diagram carries a linear code that meets the dimension bound.",
    FerrersDiagram.dimension_bound,
)
def etzion_silberstein_conjecture(
    claim: Claim, q: int = 2, rows: Sequence[int] = (6, 4, 4, 4, 4), d: int = 3, limit: Limit = None
) -> Verdict:
    S, D, d = packed_field(q), FerrersDiagram(rows), integer("d", d, 1)
    if (dimension := int(claim(D, d))) == 0:
        return Verdict("checked", "by the zero code")
    exhaustion = Exhaustion(S, dimension, limit)
    for code in exhaustion.codes(tuple(map(int, D)), d):
        # The constructor computes the distance anew.
        C = FerrersDiagramCode(S.field, D, d=d, basis=map(S.unpack, code.basis()))
        return Verdict("checked", f"by a {C}")
    scope = f"at {D!r}, with no code of dimension {dimension} and distance {d} over GF({S.q})"
    if exhaustion.kernels:
        scope += f": {exhaustion.account(d)}, and no K has a top row"
    return Verdict("refuted", scope, D)
