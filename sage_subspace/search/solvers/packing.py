"""Local search for a heavy packing of index 1: columns of which no two share a row, or clash."""

from __future__ import annotations

from sage_subspace.kernel.packing import Sets, Tabu, Walk
from sage_subspace.search.records import Attempt, Choice, System

#: The steps between two looks at the clock: a few milliseconds.
SLICE = 4_000_000

#: A move of the tabu search scans all columns, so it is used up to so many.
MOST_SCANNED = 1 << 14

#: A plateau walk accepts a loss once in so many moves, at first; and if it has a start. It has at
#: least so many slices.
KICK, KICK_FROM_A_START, LEAST_SLICES = 10, 300, 64


def _searcher(system: System, seed: int) -> Tabu | Walk:
    if system.graph is not None:
        return Tabu(system.graph, system.weights, seed)
    sets = Sets(system.weights, system.offsets, system.members, system.rows)
    return (
        Tabu(sets.graph(), system.weights, seed) if sets.count <= MOST_SCANNED else Walk(sets, seed)
    )


def solve(system: System, attempt: Attempt) -> Choice:
    """Begin with the start, and fill it up. So even without time, no column can be added.

    A large system gets the plateau walk. That accepts losses often at first and ever more seldom,
    as in simulated annealing. From a start it seldom accepts any, or the start would be forgotten.
    """
    search, steps = _searcher(system, attempt.seed), attempt.steps
    search.insert(attempt.start)
    search.fill()
    enough = attempt.enough if system.bound is None else min(attempt.enough, system.bound)
    before, kick = search.work, KICK_FROM_A_START if attempt.start else KICK
    while (left := steps + before - search.work) > 0:
        if search.best_total >= enough or attempt.clock.rings():
            break
        if isinstance(search, Walk):
            search.search(min(SLICE, steps // LEAST_SLICES + 1), kick * steps**2 // left**2 % 2**63)
        else:
            search.search(min(SLICE, left))
        if attempt.clock.is_report_due():
            attempt.report(search.best())
    return Choice(search.best())
