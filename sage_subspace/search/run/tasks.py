"""Doing a task: this is the function that executors run. It needs no Sage."""

from __future__ import annotations

from collections.abc import Sequence
from threading import Event

from sage_subspace.search.records import (
    Attempt,
    Choice,
    Clock,
    Outcome,
    Reduction,
    Task,
)
from sage_subspace.search.solvers import colouring, dispatch
from sage_subspace.search.systems.keys import ColouringTask
from sage_subspace.support.machine import version


def outcome_of(reduction: Reduction, choice: Choice, was_cut: bool) -> Outcome:
    """Return what a solver's choice means. A bound holds only if no orbit is missing."""
    system = reduction.system
    bound = system.bound if choice.bound is None else choice.bound
    orbits, columns = reduction.orbits(choice.columns), len(system.weights)
    return Outcome(
        orbits, columns, bound if system.is_complete else None, choice.remark, was_cut, version()
    )


def _solved(task: Task, clock: Clock) -> Outcome:
    reduction, choice = task.reduction(clock), Choice()
    system, merit = reduction.system, reduction.system.relation.merit
    is_hopeless = system.bound == 0
    if system.bound is not None and task.promising is not None:
        is_hopeless |= merit(system.bound) < merit(task.promising)
    if not is_hopeless:

        def report(columns: Sequence[int]) -> None:
            task.report(reduction.orbits(columns))

        attempt = Attempt(task.seed, reduction.start, reduction.steps, task.enough, clock, report)
        choice = dispatch.solve(system, attempt)
    return outcome_of(reduction, choice, clock.has_rung)


def _coloured(task: ColouringTask, clock: Clock) -> Outcome:
    own = task.colouring()
    colouring.solve(own.search, own.steps, own.is_done, clock, lambda: task.report(own.orbits()))
    # Other words than colours may fit too, so the number of keys bounds colourings only.
    bound = len(own.keys) * own.action.order
    return Outcome(own.orbits(), len(own.keys), bound, "", clock.has_rung, version())


def run(task: Task, stop: Event | None = None) -> Outcome:
    """Do a task."""
    clock = Clock(task.seconds, stop)
    return _coloured(task, clock) if isinstance(task, ColouringTask) else _solved(task, clock)
