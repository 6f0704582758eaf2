"""The searches that found the stored codes, and those that gained nothing.

    python tools/find_codes.py FOLDER [--times N] [--seed N] [--parallel N] [CELL ...]
    python tools/find_codes.py FOLDER --replay [CELL ...]

A cell is ``q,n,d,k``, where k may be None. By default all of ``RUNS`` are searched, which takes
some hours. ``--times`` multiplies the steps. Each code that is at least as large as ``largest`` is
written into the folder, from which ``store_codes.py`` takes it. A colouring needs the short code in
the store, so store those before the cells with d > k are searched. With ``--resume``, each cell
keeps a checkpoint in the folder, and a second call goes on from it.

``--replay`` takes the steps and the seed from the origin of each code that this release has stored,
and fails unless they give that code again. For an earlier code, run the script of its release.
"""

import argparse
import ast
import re
import sys
import time
from pathlib import Path

from sage.all import GF, block_diagonal_matrix, matrix, vector

import sage_subspace
from sage_subspace import subspace_bounds, subspace_codes, write_code
from sage_subspace.store.entries import entries

#: For each q, d, k, the steps for each length n.
STEPS = {
    # From nothing, with a list of all subspaces as far as that goes.
    (2, 4, 3): {8: 6000, 9: 2000, 10: 230, 11: 120, 12: 8, 14: 12},
    (3, 4, 3): {6: 1200, 7: 4},
    (4, 4, 3): {6: 300},
    # Plateau walks beside a lifted MRD code, but from nothing for q = 2, n = 8.
    (2, 4, 4): {8: 1500, 9: 100, 10: 12, 11: 7, 12: 1, 13: 2},
    (2, 4, 5): {11: 6, 12: 4},
    (3, 4, 4): {9: 5, 10: 2},
    (4, 4, 4): {9: 3},
    (5, 4, 4): {9: 1},
    # Colourings.
    (2, 6, 4): dict.fromkeys(range(9, 18), 16),
    (2, 6, 5): {11: 14, 12: 4, 13: 4, 14: 8, 15: 8, 16: 8, 17: 12, 18: 12, 19: 16},
    (2, 8, 5): dict.fromkeys(range(15, 20), 16),
    (2, 8, 6): {13: 12, 14: 24, 15: 6, 16: 12, 17: 12, 18: 3, 19: 3},
    (2, 10, 7): {15: 8, 16: 20, 17: 20, 18: 8, 19: 8},
    (3, 6, 4): {10: 9, 11: 9},
    (4, 6, 4): {10: 6, 11: 3},
    (5, 6, 4): {10: 10},
    (3, 6, 5): {11: 12, 12: 12},
    (4, 6, 5): {11: 12},
    (5, 6, 5): {11: 3},
    (3, 8, 5): {15: 9, 16: 9},
    (4, 8, 5): {15: 9},
    (3, 8, 6): {13: 12, 14: 2},
    (4, 8, 6): {13: 2},
    # Mixed dimension.
    (2, 3, None): {6: 1500, 7: 4000, 8: 200},
    (2, 4, None): {7: 300},
    (2, 5, None): {8: 100},
}
RUNS = {(q, n, d, k): steps for (q, d, k), row in STEPS.items() for n, steps in row.items()}

#: Cells whose best code improves that of a search from nothing, with the seed and steps of that.
STARTS = {(2, 7, 3, None): {"seed": 4, "steps": 336}}

#: For each d, k, the least n from which a second lifted MRD code takes most keys of a colouring.
NESTED = {(8, 5): 15, (8, 6): 16, (10, 7): 19}

#: Cells that are too short for that, in which another cell takes half of those keys.
HALVED = {(2, 15, 8, 6), (3, 14, 8, 6), (2, 18, 10, 7)}


def singer_normalizer(n):
    """Return the generators of a Singer cycle of GF(2)^n and of its Frobenius map."""
    F = GF(2**n)
    maps = lambda x: F.gen() * x, lambda x: x**2
    return [matrix([vector(f(F.gen() ** i)) for i in range(n)]) for f in maps]


def two_cells(q, n, d, k, second):
    """Return a lifted MRD code with the cell of a second identifying vector."""
    skeleton = [vector.ljust(n, "0") for vector in ("1" * k, second)]
    return subspace_codes.MultilevelCode(q, n, k, d=d, skeleton=skeleton)


def of_mixed_dimension(n, d, **options):
    """Search short lengths from nothing. For n = 8, add words to a code of solids."""
    if n < 8:
        return subspace_codes.search(2, n, None, d=d, from_scratch=True, **options)
    if d == 3:
        return subspace_codes.extend(subspace_codes.largest(2, 8, 4, d=4), d=3, **options)
    return subspace_codes.extend(subspace_codes.LiftedMRDCode(2, 8, 4, d=6), d=d, **options)


def find(q, n, d, k, **options):
    cell, delta = (q, n, d, k), d // 2
    if cell in STARTS:
        start = subspace_codes.search(q, n, k, d=d, from_scratch=True, **STARTS[cell])
        return subspace_codes.improve(start, from_scratch=True, **options)
    if k is None:
        return of_mixed_dimension(n, d, **options)
    if cell == (3, 7, 4, 3):
        return subspace_codes.improve(subspace_codes.ExpurgatedCode(3, 7), group=[], **options)
    if (q, d, k) == (2, 4, 3) and n >= 12:
        options["group"] = singer_normalizer(n)
    if (d, k) == (4, 3) or cell == (2, 8, 4, 4):
        return subspace_codes.search(q, n, k, d=d, from_scratch=True, **options)
    short_cell = q, n - k, 2 * (d - k), delta
    if cell in HALVED:
        options["short_code"] = completed(*short_cell).added_words()
        base = two_cells(*cell, "1" * (k - delta) + "0" * delta + "1" * delta)
        return subspace_codes.extend(base, group=[], **options)
    if n >= NESTED.get((d, k), n + 1):
        # In these two cells the largest short code has no lifted MRD code.
        if cell == (2, 18, 8, 6):
            options["short_code"] = completed(*short_cell)
        if cell == (2, 19, 8, 6):
            # Under the larger groups that extend would choose, few orbits of colours are codes.
            short = subspace_codes.LiftedMRDCode(2, 13, 4, d=4)
            A = block_diagonal_matrix(singer_normalizer(4)[0], singer_normalizer(9)[0])
            options["short_code"] = subspace_codes.extend(short, group=A, steps=1, seed=1)
        return subspace_codes.extend(two_cells(*cell, "0" * delta + "1" * k), **options)
    return subspace_codes.extend(subspace_codes.LiftedMRDCode(q, n, k, d=d), **options)


def completed(q, n, d, k):
    """Return a completion of a lifted MRD code: the stored one, or else that of its run."""
    if (q, n, k, d) in entries("codes"):
        return subspace_codes.largest(q, n, k, d=d)
    lifted = subspace_codes.LiftedMRDCode(q, n, k, d=d)
    return subspace_codes.extend(lifted, steps=RUNS.get((q, n, d, k), 8), seed=1, parallel=1)


def search(cell, given):
    q, n, d, k = cell
    steps, began = round(RUNS.get(cell, 4) * given.times), time.process_time()
    checkpoint = given.folder / f"{q}-{n}-{d}-{k}.checkpoint" if given.resume else None
    C = find(*cell, steps=steps, seed=given.seed, parallel=given.parallel, checkpoint=checkpoint)
    size, before = C.cardinality(), subspace_bounds.lower(q, n, k, d=d)
    if size >= before:
        write_code(C, given.folder / f"{q}-{n}-{d}-{k}-{size}.json")
    seconds = time.process_time() - began
    print(f"{C}: {size - before:+} words in {steps} steps, {seconds:.0f} s of CPU; {C.origin()}")


def replay(entry):
    """Return whether an origin gives its code again; only those of this release must."""
    q, n, k, d = entry.parameters
    options = {a: int(b) for a, b in re.findall(r"(steps|seed|parallel)=(\d+)", entry.origin)}
    if "steps" not in options or entry.release != sage_subspace.__version__:
        print(f"{entry.file_name}: has no steps of this release")
        return True
    is_same = find(q, n, d, k, **options) == subspace_codes.largest(q, n, k, d=d)
    print(f"{entry.file_name}: {'repeats' if is_same else 'DIFFERS'}")
    return is_same


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("cells", nargs="*", type=ast.literal_eval)
    parser.add_argument("--times", type=float, default=1)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--parallel", type=int, default=1)
    parser.add_argument("--resume", action="store_true")
    parser.add_argument("--replay", action="store_true")
    given = parser.parse_intermixed_args()
    sys.stdout.reconfigure(line_buffering=True)
    if given.replay:
        stored = entries("codes")
        chosen = [stored[q, n, k, d] for q, n, d, k in given.cells] or stored.values()
        sys.exit(not all([replay(entry) for entry in chosen]))
    for cell in given.cells or RUNS:
        search(cell, given)


if __name__ == "__main__":
    main()
