"""Exact solvers for the system of one group: CP-SAT, and GLPK through Sage.

A bound is a theorem, so it comes only from what a solver reports, and never from the clock: a
solver that stops early may have run out of time by a clock of its own.
"""

from __future__ import annotations

import math
import re
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import wait
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from typing import NamedTuple, TypeAlias, TypeVar

from sage.numerical.backends.generic_backend import GenericBackend, get_solver
from sage.numerical.mip import MIPSolverException, MixedIntegerLinearProgram

from sage_subspace.search.records import Choice, Clock, Relation, System, ignore
from sage_subspace.support.machine import cores
from sage_subspace.support.threads import in_thread

T = TypeVar("T")

#: The share of the time that building a model may take. A solver needs several times as long to
#: load and simplify the model, and hardly looks at its clock meanwhile.
BUILDING_SHARE = 0.25

#: The seconds for which CP-SAT is waited for, once it has been told to stop.
STOPPING = 1.0

#: The longest time limit that GLPK takes, in seconds: it counts milliseconds in 31 bits.
GLPK_MOST_SECONDS = 2e6

#: The number of this type of variable in Sage's backends.
BINARY = 0

#: What Sage's exception says when GLPK has proved a program, or its relaxation, infeasible.
GLPK_INFEASIBLE = re.compile("has no (primal )?feasible solution")

#: Added to a bound in floating point before it is rounded down.
TOLERANCE = 1e-4


#: A row of a system: its columns, each with its entry.
Row: TypeAlias = list[tuple[int, int]]

#: Is given the columns of a solution, now and then, in the thread of the caller.
Listener: TypeAlias = Callable[[Sequence[int]], None]


class _Verdict(NamedTuple):
    """The columns that a solver chose, its bound on their merit, and whether Ctrl-C stopped it.

    The *merit* is the weight; for a covering, minus the weight. Without a solution it is ``-inf``.
    """

    chosen: Sequence[int] = ()
    bound: float = math.inf
    interrupted: bool = False


def solver_name(solver: str) -> str:
    """Return ``"local"``, ``"cp-sat"`` or ``"milp"`` for a user's choice."""
    if solver not in ("local", "exact", "cp-sat", "milp"):
        raise ValueError(f"solver must be 'local', 'exact', 'cp-sat' or 'milp', not {solver!r}")
    if solver in ("local", "milp"):
        return solver
    if find_spec("ortools"):
        return "cp-sat"
    if solver == "cp-sat":
        raise ImportError("CP-SAT needs OR-Tools: install sage_subspace with the extra [search]")
    return "milp"


def _until(deadline: float, items: Iterable[T]) -> Iterator[T]:
    """Yield the items, and raise ``TimeoutError`` once the monotonic clock is past a deadline."""
    for item in items:
        if time.monotonic() > deadline:
            raise TimeoutError
        yield item


def rows_of(system: System, deadline: float = math.inf) -> list[Row]:
    """Return the rows of a system. A graph gets one for each edge."""
    columns = _until(deadline, range(len(system.weights)))
    if (graph := system.graph) is not None:
        return [[(u, 1), (v, 1)] for v in columns for u in graph.earlier_neighbours(v)]
    result: list[Row] = [[] for _ in range(system.rows)]
    for i in columns:
        for at in range(system.offsets[i], system.offsets[i + 1]):
            result[system.members[at]].append((i, system.counts[at] if system.counts else 1))
    return result


def _limits(system: System) -> tuple[int | None, int | None]:
    """Return the least and the most that the sum in a row may be."""
    least = None if system.relation is Relation.AT_MOST else system.index
    return least, None if system.relation is Relation.AT_LEAST else system.index


def _merits(system: System) -> list[int]:
    return [int(system.relation.merit(weight)) for weight in system.weights]


def linear_program(system: System, solver: str | None) -> MixedIntegerLinearProgram:
    """Return the program with a binary variable for each column."""
    is_covering = system.relation is Relation.AT_LEAST
    program = MixedIntegerLinearProgram(maximization=not is_covering, solver=solver)
    x, (least, most) = program.default_variable(), _limits(system)
    for i in range(len(system.weights)):
        program.set_binary(x[i])
    program.set_objective(program.sum(weight * x[i] for i, weight in enumerate(system.weights)))
    for row in rows_of(system):
        if row:
            program.add_constraint(program.sum(c * x[i] for i, c in row), min=least, max=most)
        elif least:
            raise ValueError("no admissible orbit covers one of the rows, so there is no solution")
    return program


def _relaxation(system: System, deadline: float) -> GenericBackend:
    """Return the program with variables from 0 to 1, in a bare backend, which is in no cycle."""
    glpk = get_solver(solver="GLPK")
    glpk.set_sense(+1)
    for merit in _until(deadline, _merits(system)):
        glpk.add_variable(lower_bound=0, upper_bound=1, obj=merit)
    for row in _until(deadline, filter(None, rows_of(system, deadline))):
        glpk.add_linear_constraint(row, *_limits(system))
    return glpk


def _run_glpk(glpk: GenericBackend, seconds: float) -> None:
    glpk.solver_parameter("timelimit", min(max(seconds, 0.001), GLPK_MOST_SECONDS))
    glpk.solve()


def _time_of_the_relaxation(glpk: GenericBackend, seconds: float) -> float:
    """Return the time that GLPK spends on the relaxation, before it starts its clock anew."""
    began = time.monotonic()
    _run_glpk(glpk, seconds)
    return time.monotonic() - began


def _is_infeasible(status: MIPSolverException) -> bool:
    return bool(GLPK_INFEASIBLE.search(str(status)))


def _by_milp(
    system: System, known: Sequence[int], built_by: float, deadline: float, report: Listener
) -> _Verdict:
    """Ask GLPK for a better solution, again and again, until it says that there is none.

    Sage returns from ``solve`` in the same way after a proof and after a time-out, but it does
    pass on the status "infeasible". So that is the only proof of optimality that is taken.
    """
    glpk, merits = _relaxation(system, built_by), _merits(system)
    step, chosen = math.gcd(*merits), list(known)
    merit = sum(merits[i] for i in chosen) if chosen else -math.inf
    try:
        overhead = _time_of_the_relaxation(glpk, (deadline - time.monotonic()) / 2)
    except MIPSolverException as status:
        return _Verdict(bound=-math.inf if _is_infeasible(status) else math.inf)
    for i in range(glpk.ncols()):
        glpk.set_variable_type(i, BINARY)
    in_steps = [(i, own // step) for i, own in enumerate(merits)]
    try:
        while (seconds := deadline - overhead - time.monotonic()) > 0:
            if chosen:
                glpk.add_linear_constraint(in_steps, merit // step + 1, None)
            _run_glpk(glpk, seconds)
            found = [i for i in range(glpk.ncols()) if glpk.get_variable_value(i) > 0.5]
            if not found or sum(merits[i] for i in found) <= merit:
                break
            chosen, merit = found, sum(merits[i] for i in found)
            report(chosen)
    except MIPSolverException as status:
        if _is_infeasible(status):
            return _Verdict(chosen, merit)
    except KeyboardInterrupt:
        return _Verdict(chosen, interrupted=True)
    # The largest bound of an open branch. Sage reports zero until the first branch is made, and
    # one that allows nothing better is not GLPK's word either.
    open_branches = glpk.best_known_objective_bound()
    is_stated = open_branches != 0 and open_branches >= merit + step
    return _Verdict(chosen, open_branches if is_stated else math.inf)


def _by_cp_sat(
    system: System, known: Sequence[int], built_by: float, deadline: float, report: Listener
) -> _Verdict:
    cp_model, hint = import_module("ortools.sat.python.cp_model"), set(known)
    model, solver, (least, most) = cp_model.CpModel(), cp_model.CpSolver(), _limits(system)
    x = [model.new_bool_var("") for _ in _until(built_by, system.weights)]
    for row in _until(built_by, rows_of(system, built_by)):
        if (least, most) == (None, 1):
            model.add_at_most_one(x[i] for i, _ in row)
        else:
            total = cp_model.LinearExpr.weighted_sum([x[i] for i, _ in row], [c for _, c in row])
            model.add_linear_constraint(total, least or 0, most or cp_model.INT32_MAX)
    for i, variable in _until(built_by, enumerate(x if hint else ())):
        model.add_hint(variable, i in hint)
    model.maximize(cp_model.LinearExpr.weighted_sum(x, _merits(system)))
    solver.parameters.max_time_in_seconds = max(deadline - time.monotonic(), 0)
    solver.parameters.num_workers = cores()
    found: list[list[int]] = []

    class Collector(cp_model.CpSolverSolutionCallback):  # type: ignore[name-defined,misc]
        def on_solution_callback(self) -> None:
            found.append([i for i, variable in enumerate(x) if self.value(variable)])

    # CP-SAT's own handler of Ctrl-C would not give Sage's back, so it runs in a thread without.
    solver.parameters.catch_sigint_signal = False
    solving = in_thread(solver.solve, model, Collector())
    interrupted, clock = False, Clock(math.inf)
    try:
        while not solving.done() and time.monotonic() < deadline:
            wait([solving], 0.1)
            if found and clock.is_report_due():
                report(found[-1])
    except KeyboardInterrupt:
        interrupted = True
    given_up = time.monotonic() + STOPPING
    while not solving.done() and time.monotonic() < given_up:
        solver.stop_search()
        wait([solving], 0.05)
    status = solving.result() if solving.done() else None
    if status == cp_model.INFEASIBLE:
        return _Verdict((), -math.inf, interrupted)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return _Verdict(found[-1] if found else (), interrupted=interrupted)
    chosen = [i for i, variable in enumerate(x) if solver.value(variable)]
    return _Verdict(chosen, solver.best_objective_bound, interrupted)


def solve(
    system: System, known: Sequence[int], solver: str, deadline: float, report: Listener = ignore
) -> tuple[Choice, bool]:
    """Return a solution no worse than a known one, which may be none, with a proved bound.

    The second result says whether Ctrl-C stopped the solver. If there is no time to build a model,
    this returns early, with the bound that counting gives.
    """
    verdict, merit = _Verdict(), system.relation.merit
    if system.bound == system.weight(known) or system.bound == 0:
        return Choice(known), False
    built_by = time.monotonic() + BUILDING_SHARE * (deadline - time.monotonic())
    with suppress(TimeoutError):
        method = _by_cp_sat if solver == "cp-sat" else _by_milp
        verdict = method(system, known, built_by, deadline, report)
    chosen = max(known, verdict.chosen, key=lambda columns: merit(system.weight(columns)))
    remark = "by CP-SAT" if solver == "cp-sat" else "by GLPK, which rests on floating point"
    if verdict.bound == -math.inf and not chosen:
        return Choice((), 0, remark), verdict.interrupted
    bound = min(verdict.bound, math.inf if system.bound is None else merit(system.bound))
    # A bound below a solution in hand can only be a numerical fault.
    if not math.isfinite(bound) or bound + TOLERANCE < merit(system.weight(chosen)):
        return Choice(chosen), verdict.interrupted
    # Every weight is a multiple of the common divisor of those of the columns.
    step = math.gcd(*system.weights)
    return Choice(
        chosen, abs(math.floor(bound + TOLERANCE) // step * step), remark
    ), verdict.interrupted
