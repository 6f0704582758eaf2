r"""
Solving `M x = \lambda` in zeros and ones

There are three answers: a solution, none after a complete search, or undecided. Three methods are
tried, the cheapest first.

1. Backtracking in integers settles a system of few columns.
2. Row weighting looks for a covering that is exact. That suits large systems with many solutions.
3. Wassermann's lattice method. :mod:`._reduction` turns the integer solutions into a coset of a
   reduced lattice, and :mod:`sage_subspace.kernel.lattice` goes through its vectors with entries
   `\pm 1`. Both compute with floating point, so a proof that there is none rests on that.

REFERENCES: [Was1998]_
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count
from random import Random
from tempfile import TemporaryFile

from sage_subspace.kernel.lattice import Enumeration
from sage_subspace.search.records import Attempt, Choice, Clock, Relation, System, ignore
from sage_subspace.search.solvers import _reduction, covering

#: Backtracking is tried for up to so many columns, and is given up after so many nodes.
FEW_COLUMNS, MOST_NODES = 64, 2000

#: The lattice method gets so many times the steps of an attempt, which are meant for local search.
LATTICE_SHARE = 128

#: It is used if these steps are at least the fourth power of the number of columns, divided by
#: this. That is about the work of the reduction.
REDUCTION_SPEED = 5

#: The block size of BKZ. Larger ones take longer than they save in all but very long searches.
BLOCK_SIZE = 20

#: The steps between two looks at the clock, and the seconds between two during the reduction.
SLICE, PAUSE = 2_000_000, 0.02

BY_BACKTRACKING = "by a complete search in integers"
BY_THE_LATTICE = "by a complete search of a lattice, which rests on floating point"


def _columns(system: System) -> list[list[int]]:
    """Return the columns in full."""
    result = [[0] * system.rows for _ in system.weights]
    for i, column in enumerate(result):
        for at in range(system.offsets[i], system.offsets[i + 1]):
            column[system.members[at]] = system.counts[at]
    return result


def _is_solution(system: System, chosen: Sequence[int]) -> bool:
    sums = [0] * system.rows
    for i in chosen:
        for at in range(system.offsets[i], system.offsets[i + 1]):
            sums[system.members[at]] += system.counts[at]
    return all(total == system.index for total in sums)


def by_backtracking(system: System, most_nodes: int) -> Choice:
    """Take each column or leave it, for as long as every row can still reach the index."""
    columns = _columns(system)
    # A node has the next column, the chosen ones, and for each row what it lacks, and by how much
    # the remaining columns exceed that. Taking a column lowers the first, leaving it the second.
    spare = [sum(column[r] for column in columns) - system.index for r in range(system.rows)]
    stack: list[tuple[int, list[int], list[int], list[int]]]
    stack = [(0, [], [system.index] * system.rows, spare)] if min(spare) >= 0 else []
    for _ in range(most_nodes):
        if not stack:
            return Choice((), 0, BY_BACKTRACKING)
        i, chosen, lack, spare = stack.pop()
        if not any(lack):
            return Choice(chosen)
        if min(if_left := [a - b for a, b in zip(spare, columns[i])]) >= 0:
            stack.append((i + 1, chosen, lack, if_left))
        if min(if_taken := [a - b for a, b in zip(lack, columns[i])]) >= 0:
            stack.append((i + 1, [*chosen, i], if_taken, spare))
    return Choice()


def _start_the_reduction(columns: list[list[int]], index: int) -> subprocess.Popen[str]:
    with TemporaryFile("w+") as request:
        json.dump([columns, index, BLOCK_SIZE], request)
        request.seek(0)
        return subprocess.Popen(
            [sys.executable, _reduction.__file__],
            stdin=request,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
            # Ctrl-C is for the search, which then ends this process.
            start_new_session=True,
        )


def _coset(columns: list[list[int]], index: int, clock: Clock) -> _reduction.Coset | None:
    """Return :func:`._reduction.coset` from another process, or raise ``TimeoutError``."""
    with _start_the_reduction(columns, index) as process:
        try:
            while not clock.rings():
                with suppress(subprocess.TimeoutExpired):
                    answer, errors = process.communicate(timeout=PAUSE)
                    if process.returncode:
                        raise RuntimeError(f"the lattice reduction by fpylll failed: {errors}")
                    return json.loads(answer)
        finally:
            process.kill()
    raise TimeoutError


def _enumerated(basis: list[list[int]], origin: list[int], steps: int, clock: Clock) -> Enumeration:
    """Return a search that has settled the question, or else an unfinished one.

    The complete search takes turns with searches that allow 0, 1, 2, ... discrepancies. These find
    a solution sooner if there are many, and the complete one proves that there is none.
    """
    complete, allowances = Enumeration(basis, origin, sys.maxsize // 2), count()
    limited = Enumeration(basis, origin, next(allowances))
    while not complete.finished and 2 * complete.work < steps and not clock.rings():
        complete.search(min(SLICE, steps // 2 + 1))
        limited.search(min(SLICE, steps // 2 + 1))
        if limited.solution is not None:
            return limited
        if limited.finished:
            limited = Enumeration(basis, origin, next(allowances))
    return complete


def by_the_lattice(system: System, seed: int, steps: int, clock: Clock) -> Choice:
    """Reduce and enumerate. The seed orders the columns, and so gives another reduced basis."""
    columns, order = _columns(system), list(range(len(system.weights)))
    Random(seed).shuffle(order)
    try:
        coset = _coset([columns[i] for i in order], system.index, clock)
    except TimeoutError:
        return Choice()
    if coset is None:
        return Choice((), 0, BY_THE_LATTICE)
    search = _enumerated(*coset, steps, clock)
    if search.solution is not None:
        return Choice(sorted(i for i, sign in zip(order, search.solution) if sign == 1))
    return Choice((), 0, BY_THE_LATTICE) if search.finished and search.is_complete else Choice()


def solve(system: System, attempt: Attempt) -> Choice:
    """Return a solution; or none, with the bound 0 if it is proved that there is none."""
    columns, steps = len(system.weights), LATTICE_SHARE * attempt.steps
    if columns <= FEW_COLUMNS:
        choice = by_backtracking(system, MOST_NODES)
        if choice.columns or choice.bound == 0:
            return choice
    # In the system of a design, no covering is lighter than a solution. A heavier one is not
    # worth a report, for it is no design.
    relaxed = replace(system, relation=Relation.AT_LEAST)
    choice = covering.solve(relaxed, attempt._replace(enough=system.bound or 1, report=ignore))
    if choice.bound == 0 or _is_solution(system, choice.columns):
        return choice
    if columns**4 > REDUCTION_SPEED * steps:
        return Choice()
    return by_the_lattice(system, attempt.seed, steps, attempt.clock)
