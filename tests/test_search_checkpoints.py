"""A run that is killed has lost only its last seconds, whatever its tasks were doing."""

import json
from concurrent.futures import Future
from dataclasses import replace
from functools import partial

import pytest
from reference import invertible
from sage.all import GF, matrix
from test_search import search, singer

from sage_subspace import subspace_codes as sc
from sage_subspace import subspace_designs
from sage_subspace.search import records
from sage_subspace.search.run import loop, tasks
from sage_subspace.search.solvers import colouring, exact
from sage_subspace.search.systems import keys
from sage_subspace.support import checkpoints


@pytest.fixture(autouse=True)
def short_slices(monkeypatch):
    """Otherwise a small colouring is over before it first looks at the clock."""
    monkeypatch.setattr(colouring, "SLICE", 1000)


class Killed(Exception):
    pass


def killed(run, folder, **options):
    """Return the first checkpoint after the tasks have started. The run ends as that is written."""
    written = []

    def write(path, content):
        written.append(content)
        if len(written) > 1:
            raise Killed

    with pytest.MonkeyPatch.context() as patch, pytest.raises(Killed):
        patch.setattr(records, "REPORT_EVERY", 0)
        patch.setattr(loop, "REVIEW_EVERY", 0)
        patch.setattr(checkpoints, "write", write)
        run(checkpoint=folder / "unwritten.json", seed=1, **options)
    return written[-1]


def saved(content, folder):
    (path := folder / "killed.json").write_text(json.dumps(content))
    return path


class Unending:
    """Runs each task at once. The first ``lost`` of them never return."""

    def __init__(self, lost, may_report=True):
        self.lost, self.may_report, self.sizes = lost, may_report, []

    def submit(self, run, task):
        outcome, future = run(task if self.may_report else unheard(task)), Future()
        self.sizes.append(outcome.orbits.size)
        if len(self.sizes) > self.lost:
            future.set_result(outcome)
        return future


def unheard(task):
    return replace(task, report=records.ignore)


def colour_greedily(**options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("sage_subspace.search.run.colourings.MOST_NEIGHBOURS", 0)
        patch.setattr(keys, "Exchanging", None)
        return sc.extend(sc.LiftedMRDCode(2, 11, 4, d=6), group=[], **options)


#: A search for each solver that reports, and the number of words that it keeps.
SEARCHES = {
    "tabu search": (partial(search, 2, 6, 3, d=4, group=[]), 0),
    "walk": (partial(sc.extend, sc.LiftedMRDCode(2, 8, 4, d=4), group=[]), 4096),
    "exchanges": (partial(sc.extend, sc.LiftedMRDCode(2, 10, 4, d=6), group=[]), 4096),
    "odd q": (partial(sc.extend, sc.LiftedMRDCode(3, 10, 4, d=6), group=[]), 3**12),
    "q = 4": (partial(search, 4, 5, 2, d=4, group=[]), 0),
    "greedy": (colour_greedily, 16384),
    "covering": (partial(subspace_designs.search_covering, 2, 5, 3, t=2, group=[]), 0),
}


@pytest.mark.parametrize("name", SEARCHES)
def test_a_task_that_never_ends_reaches_the_checkpoint(name, tmp_path):
    run, kept = SEARCHES[name]
    content = killed(run, tmp_path, executor=Unending(1), steps=1)
    assert run(steps=0, checkpoint=saved(content, tmp_path)).cardinality() == content["size"] > kept


@pytest.mark.parametrize("name", SEARCHES)
def test_reports_do_not_change_the_result(name, monkeypatch):
    run, _ = SEARCHES[name]
    quiet = run(steps=1, seed=1)
    monkeypatch.setattr(records, "REPORT_EVERY", 0)
    assert run(steps=1, seed=1) == quiet


def test_an_outcome_that_waits_for_its_turn_reaches_the_checkpoint(tmp_path):
    executor = Unending(1, may_report=False)
    content = killed(SEARCHES["tabu search"][0], tmp_path, executor=executor, steps=2)
    assert content["size"] == executor.sizes[1] > 0


def test_the_run_goes_on_while_a_lane_lists_its_keys(tmp_path, monkeypatch):
    """All planes are keys here. To find their orbits takes a minute, in several hundred batches."""
    run = partial(sc.extend, sc.LiftedMRDCode(2, 18, 5, d=6))
    assert killed(run, tmp_path, steps=1)["steps"] == 0
    # The time is up at the first pause.
    pause = loop.Loop._pause
    monkeypatch.setattr(loop.Loop, "_pause", lambda self, deadline: pause(self, 0))
    assert run(steps=1).cardinality() == 2**39


def test_a_covering_is_not_reported_as_a_design(monkeypatch):
    monkeypatch.setattr(records, "REPORT_EVERY", 0)
    reports, run = [], tasks.run
    monkeypatch.setattr(
        tasks, "run", lambda task, stop: run(replace(task, report=reports.append), stop)
    )
    with pytest.raises(TimeoutError):
        subspace_designs.search_design(2, 6, 3, t=2, index=3, group=[], steps=1)
    assert not reports


@pytest.mark.parametrize("solver", ["milp", "cp-sat"])
def test_an_exact_solver_reports_its_solutions(solver, monkeypatch):
    if solver == "cp-sat":
        pytest.importorskip("ortools")
    monkeypatch.setattr(records, "REPORT_EVERY", 0)
    problem, reports = sc.KramerMesnerProblem(2, 7, 3, d=4, group=singer(2, 7)), []
    exact.solve(problem._system, (), solver, float("inf"), reports.append)
    assert problem.code(reports[-1]).verify(4).size == 254


def groups_in(path):
    return [tuple(map(str, group)) for group in json.loads(path.read_text())["groups"]]


def test_groups_outlast_a_run_that_is_killed_before_it_tries_them(tmp_path):
    search(2, 6, 3, d=4, steps=20, seed=1, checkpoint=(path := tmp_path / "search.json"))
    before = set(groups_in(path))
    search(2, 6, 3, d=4, steps=0, checkpoint=path)
    assert set(groups_in(path)) >= before and len(before) > 3


@pytest.mark.parametrize("is_dual", [False, True])
def test_the_groups_of_an_extension_are_tried_again(is_dual, tmp_path, capsys):
    base = sc.LiftedMRDCode(2, 9, 4, d=4) * invertible(GF(2), 9)
    base, path = base.dual_code() if is_dual else base, tmp_path / "extend.json"
    sc.extend(base, steps=3, seed=1, checkpoint=path)
    content = json.loads(path.read_text())
    assert content["groups"]
    # A group that moves the special space is passed over. So would all be, in other coordinates.
    cycle = matrix.identity(GF(2), 9)[[*range(1, 9), 0]]
    content["groups"].insert(0, [[[sum(int(x) << j for j, x in enumerate(r)) for r in cycle], 0]])
    content |= {"stages": [], "size": base.codebook.size}
    sc.extend(base, steps=2, checkpoint=saved(content, tmp_path), verbose=True)
    assert "group from a checkpoint" in capsys.readouterr().out
