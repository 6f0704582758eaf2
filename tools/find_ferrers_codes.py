"""Search for the Ferrers-diagram codes that the package lacks, and enter them into its store.

    python tools/find_ferrers_codes.py 2 --box 7 --seconds 1
    python tools/find_ferrers_codes.py 2 --diagram 4 7,7,3,3,3,3 --seconds 10

An optimal code on one diagram gives one on another if that has a dot more and the same bound, or a
dot less and a lower bound. The open cases are tried in that order, so the irreducible ones come
first, and a success settles all that follow from it. Entries that others make needless are dropped.

New entries belong to the edition LATEST. Raise that number first if it has been released.
"""

import argparse
import json
from graphlib import TopologicalSorter
from itertools import combinations_with_replacement
from pathlib import Path
from random import Random
from time import process_time

from sage_subspace.algebra.packed import packed_field
from sage_subspace.classification.ferrers import Exhaustion
from sage_subspace.geometry.charts import dot_positions
from sage_subspace.rank_metric.ferrers import editions, stored
from sage_subspace.rank_metric.ferrers.blueprints import bound, conjugate, trimmed
from sage_subspace.rank_metric.ferrers.search import Search, visit_cost
from sage_subspace.rank_metric.matrix_codes import GeneratedMatrixCode
from sage_subspace.rank_metric.weights.rank_weights import least_rank

#: A case is skipped if its time is not enough for so many visits.
FEWEST_VISITS = 10


def cases_in_box(side):
    """Return the pairs of a diagram and a distance with a positive bound."""
    lengths = combinations_with_replacement(range(side, -1, -1), side)
    return [(r, d) for r in map(trimmed, lengths) for d in range(2, side + 1) if bound(r, d)]


def upright(rows):
    return max(rows, conjugate(rows))


def sources(rows, d):
    """Yield the cases, one dot away, whose optimal codes give one on this diagram."""
    for i in range(len(rows) + 1):
        for change in 1, -1:
            other = [*rows, 0]
            other[i] += change
            if other == sorted(other, reverse=True) and other[-1] >= 0:
                if bound(trimmed(other), d) == bound(rows, d) + (change > 0):
                    yield upright(trimmed(other)), d


def known(S, rows, d):
    """Return the dimension at hand, in the worse of the two orientations."""
    views = rows, conjugate(rows)
    return min(editions.blueprint_of(S, view, d, editions.LATEST).dimension for view in views)


def forget():
    stored.punctured_codes.cache_clear()
    editions._improved.cache_clear()


def enter(S, rows, d, dimension, generator):
    """Keep a code, after computing its distance anew."""
    code = GeneratedMatrixCode(S, len(rows), rows[0], generator)
    if code.dimension != dimension or least_rank(code, None) < d:
        raise RuntimeError(f"the search returned a false code on {rows}")
    basis = code.generator.columns(dot_positions(rows, rows[0])).integers()
    stored.entries().append(stored.Entry(S.q, d, list(rows), editions.LATEST, basis))
    forget()


def search(S, rows, d, dimension, seconds, random):
    """Enter a code if one is found in time."""
    if FEWEST_VISITS * visit_cost(S.q, rows, dimension) > seconds * 10**9:
        return False
    deadline = process_time() + seconds
    for found in Search(S, rows, d, dimension, random).steps():
        if found is not None:
            enter(S, rows, d, dimension, found.generator)
            return True
        if process_time() > deadline:
            return False


def search_exactly(S, rows, d):
    """Enter a code that meets the bound, if there is one."""
    dimension = bound(rows, d)
    if found := next(Exhaustion(S, dimension, None).codes(rows, d), None):
        enter(S, rows, d, dimension, found.generator)


def drop_needless(S):
    """Remove each entry of the unreleased edition that follows from the others."""
    entries = stored.entries()
    for entry in [e for e in entries if (e.q, e.edition) == (S.q, editions.LATEST)]:
        place = entries.index(entry)
        entries.pop(place)
        forget()
        if known(S, tuple(entry.rows), entry.d) < len(entry.basis):
            entries.insert(place, entry)
    forget()


def save():
    lines = ",\n".join(json.dumps(entry._asdict()) for entry in stored.entries())
    Path(str(stored.FILE)).write_text(f"[\n{lines}\n]\n")


def open_cases(S, cases):
    """Return the cases below the bound, each after those from which it follows."""
    missed = {(r, d) for r, d in cases if r == upright(r) and known(S, r, d) < bound(r, d)}
    graph = {case: sorted(missed.intersection(sources(*case))) for case in sorted(missed)}
    return {case: graph[case] for case in TopologicalSorter(graph).static_order()}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("q", type=int)
    parser.add_argument("--box", type=int, default=0, help="try the diagrams inside this square")
    parser.add_argument("--diagram", nargs=2, action="append", default=[], metavar=("D", "ROWS"))
    parser.add_argument("--seconds", type=float, default=1, help="of CPU time for each case")
    parser.add_argument("--irreducible", action="store_true", help="try no other cases")
    parser.add_argument("--easiest", action="store_true", help="only cases that settle no other")
    parser.add_argument("--exact", action="store_true", help="try all codes on each --diagram")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    S, random = packed_field(options.q), Random(options.seed)
    if S.degree > 1 and S.q != 4:
        parser.error("the store holds codes over prime fields and GF(4)")
    given = [(upright(tuple(map(int, r.split(",")))), int(d)) for d, r in options.diagram]
    cases = cases_in_box(options.box) + given
    if options.exact:
        for rows, d in given:
            search_exactly(S, rows, d)
    missed = open_cases(S, cases)
    settle_others = {source for before in missed.values() for source in before}
    for (rows, d), before in missed.items():
        if options.irreducible and before or options.easiest and (rows, d) in settle_others:
            continue
        if known(S, rows, d) < bound(rows, d):
            if search(S, rows, d, bound(rows, d), options.seconds, random):
                print(f"found d = {d}, dimension {bound(rows, d)} on {list(rows)}", flush=True)
                save()
    # Where the bound stays out of reach, a diagram that was asked for gets what can be had.
    for rows, d in given:
        while (k := known(S, rows, d) + 1) < bound(rows, d):
            if not search(S, rows, d, k, options.seconds, random):
                break
    drop_needless(S)
    save()
    print(f"{len(missed)} cases were open, and {len(open_cases(S, cases))} are now")


if __name__ == "__main__":
    main()
