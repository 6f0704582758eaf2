"""Local search by row weighting: light coverings, and heavy packings of an index above 1."""

from __future__ import annotations

from sage_subspace.kernel.covering import Covering, MultiplePacking, NoCovering
from sage_subspace.search.records import Attempt, Choice, Relation, System

#: The steps between two looks at the clock and at the best weight: about a millisecond.
SLICE = 250_000

#: Row weighting takes so many times the steps of a tabu search. Its prices must grow before it
#: finds any structure, and with fewer steps the trials of good and of bad groups end alike.
PATIENCE = 2


def solve(system: System, attempt: Attempt) -> Choice:
    """Complete the start greedily, and improve on it. So even without time, there is a solution."""
    kind = MultiplePacking if system.relation is Relation.AT_MOST else Covering
    arrays = system.weights, system.offsets, system.members, system.counts
    try:
        search = kind(*arrays, system.rows, system.index, attempt.seed)
    except NoCovering:
        return Choice(bound=0)
    search.insert(attempt.start)
    merit, stop = system.relation.merit, search.work + PATIENCE * attempt.steps
    enough = merit(attempt.enough)
    if system.bound is not None:
        enough = min(enough, merit(system.bound))
    while search.work < stop and merit(search.best_total) < enough and not attempt.clock.rings():
        search.search(min(SLICE, stop - search.work))
        if attempt.clock.is_report_due():
            attempt.report(search.best())
    return Choice(search.best())
