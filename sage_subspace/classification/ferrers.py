"""All linear codes of one dimension and distance on a Ferrers diagram, row by row.

Without its top row, a code of distance d has the same dimension and the distance d - 1. So all
codes on a diagram arise from those on a rectangle at its bottom, by putting the rows back one at a
time. An isometry of the rectangle extends to the whole diagram, so one code from each class is
enough.

For the rows [6, 4, 4, 4, 4], d = 3 and the dimension 12, the rectangle holds an MRD code. Its dual
is the spread set of a semifield of order 16.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from sage_subspace.algebra.counting import gaussian, mrd_dimension
from sage_subspace.algebra.packed import PackedField
from sage_subspace.classification.rank_codes import classify
from sage_subspace.rank_metric.ferrers.blueprints import Rows
from sage_subspace.rank_metric.ferrers.top_rows import TopRows
from sage_subspace.rank_metric.matrix_codes import MatrixCode
from sage_subspace.support.types import Limit
from sage_subspace.support.work import afford, roughly, tracked

#: The nanoseconds for a subspace K. Most are ruled out together with many others.
SUBSPACE = 1000


class Exhaustion:
    """The list of all codes of one dimension on a diagram, with the counts of what was tried."""

    def __init__(self, S: PackedField, dimension: int, limit: Limit) -> None:
        self.packed_field, self.dimension, self.limit = S, dimension, limit
        #: For each code below the top row, its spaces K by their numbers of words of low rank.
        self.kernels: list[Counter[int]] = []

    def _on_rectangle(self, rows: Rows, d: int) -> Iterator[MatrixCode]:
        if self.dimension <= mrd_dimension(len(rows), rows[0], d):
            F = self.packed_field.field
            classes = classify(F, len(rows), rows[0], self.dimension, d=d, limit=self.limit)
            yield from (C.matrix_code for C in tracked("classes", classes, len(classes)))

    def codes(self, rows: Rows, d: int, is_whole: bool = True) -> Iterator[MatrixCode]:
        """Yield a code from each isometry class at least.

        On the whole diagram one code is enough, so there the top row uses all its extra dots.
        """
        if rows[0] == rows[-1]:
            yield from self._on_rectangle(rows, d)
            return
        if d == 1:
            raise ValueError("the method needs rows of one length below the first d - 1")
        extra, k = rows[0] - rows[1], self.dimension
        subspaces = gaussian(k, min(extra, k), self.packed_field.q)
        afford(f"trying {roughly(subspaces)} subcodes", SUBSPACE * subspaces, self.limit)
        for lower in self.codes(rows[1:], d - 1, is_whole=False):
            counts = Counter[int]()
            if is_whole:
                self.kernels.append(counts)
            for used in [extra] if is_whole else range(min(extra, k) + 1):
                top_rows = TopRows(lower, d, used)
                for K in top_rows.kernels():
                    counts[sum(words.nrows for _, words in top_rows.low_words(K))] += 1
                    for code in top_rows.codes(K):
                        yield code.top_right(len(rows), rows[0])

    def account(self, d: int) -> str:
        """Say what has been tried for the top row."""
        spaces = [counts.total() for counts in self.kernels]
        shares = f" ({' + '.join(map(str, spaces))})" if 1 < len(spaces) < 10 else ""
        text = f"{len(spaces)} codes on the lower rows have {sum(spaces)}{shares} spaces K"
        if len(low := set().union(*self.kernels)) == 1:
            text += f", each with {low.pop()} words of rank {d - 1}"
        return text
