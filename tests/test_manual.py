"""The computed pages of the manual, its reference, and the files that name the release."""

import inspect
import re
import shlex
import subprocess
import sys
from html import unescape
from importlib import import_module
from io import StringIO
from pkgutil import resolve_name

import pytest
from reference import ROOT
from test_package import public_classes, public_names

import sage_subspace
from sage_subspace import subspace_codes, subspace_designs
from sage_subspace.cli import main
from sage_subspace.store.entries import FOLDER, entries
from sage_subspace.support.internals import is_internal

DOC = ROOT / "doc"


def extension(name):
    pytest.importorskip("sphinx")
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(DOC / "_ext")
        return import_module(name)


@pytest.fixture(scope="module")
def table():
    return extension("code_table")


@pytest.fixture(scope="module")
def results():
    return extension("results")


def shown(entry, label):
    """Return the value and the remark that the page has in one row of an entry."""
    row = re.search(rf"<span>{label}</span><span><b>(.*?)</b> <small>(.*?)</small>", entry.html())
    return row[1], unescape(row[2])


def built(entry):
    (line,) = re.findall("<code>(.*?)</code>", entry.html())
    return eval(line, {"subspace_codes": subspace_codes, "subspace_designs": subspace_designs})


@pytest.mark.parametrize("q, n", [(2, 6), (2, 9), (3, 7), (4, 8), (5, 6)])
def test_the_line_of_an_entry_builds_a_code_of_the_size_shown(table, q, n):
    squares = table.codes(q, n)
    assert len(squares) == (n // 2) * (n // 2 - 1) // 2
    for (k, d), entry in squares.items():
        code = built(entry)
        word = code.encode(0)
        assert str(code.cardinality()) == shown(entry, "lower")[0]
        assert (word.degree(), code.designed_distance(), word.dimension()) == (n, d, k)
        assert word.matrix().base_ring().order() == q
        assert shown(entry, "lower")[1] and not shown(entry, "upper")[1].endswith("from")


def test_the_entries_of_mixed_codes_and_of_coverings(table):
    mixed = table.CodeEntry(2, 6, None, 3)
    report = built(mixed).verify()
    assert (str(report.size), report.minimum_distance) == (shown(mixed, "lower")[0], 3)
    for (_, t), entry in table.coverings(2, 6).items():
        code = built(entry)
        assert code.is_covering(t) and str(code.cardinality()) == shown(entry, "upper")[0]


def test_an_entry_gives_its_reasons_and_the_cited_value(table):
    entry = table.CodeEntry(2, 7, 3, 4)
    assert shown(entry, "upper") == ("381", "the Johnson II bound, from A(6, 4; 2) ≤ 21")
    value, source = shown(entry, "cited")
    assert value == "333 to 381" and source.endswith("arXiv:1708.06224")


def test_each_square_is_in_its_row_and_column_and_links_to_its_entry(table):
    html = table.grid("k", "d", table.codes(2, 8))
    head, *rows = re.findall("<tr>(.*?)</tr>", html)
    distances = re.findall(r"d = (\d+)", head)
    assert (distances, len(rows)) == (["4", "6", "8"], 3)
    for k, row in enumerate(rows, 2):
        for d, square in zip(distances, re.findall("<td.*?</td>", row), strict=True):
            anchor = f"n8-d{d}-k{k}"
            assert (
                (f'href="#{anchor}"' in square) == (f'id="{anchor}"' in html) == (int(d) <= 2 * k)
            )


@pytest.mark.parametrize("number", [10**9 - 1, 10**9, 10**9 + 1, 10**12 - 1, 5**80, 1203 * 10**9])
def test_an_abridged_bound_is_still_a_bound(table, number):
    def value(html):
        long = re.fullmatch(r"(\d+)\.(\d{3})·10<sup>(\d+)</sup>", html)
        return int(long[1] + long[2]) * 10 ** (int(long[3]) - 3) if long else int(html)

    below, above = (value(table.abridged(number, up)) for up in (False, True))
    assert below <= number <= above and 1000 * (above - below) <= number


@pytest.mark.parametrize(
    "kind, parameters, marks",
    [
        ("CodeEntry", (2, 6, 2, 4), ["optimal"]),
        ("CodeEntry", (2, 6, 3, 4), ["optimal-cited"]),
        ("CodeEntry", (2, 12, 4, 4), []),
        ("CodeEntry", (2, 11, 5, 6), ["lifted"]),
        ("CodeEntry", (2, 9, 4, 4), ["improves", "lifted"]),
        ("CoveringEntry", (2, 7, 3, 2), ["improves"]),
        ("CoveringEntry", (2, 5, 3, 2), ["optimal-cited"]),
        ("CoveringEntry", (2, 6, 4, 2), ["optimal"]),
    ],
)
def test_the_marks(table, kind, parameters, marks):
    assert re.findall('class="mark (.*?)"', getattr(table, kind)(*parameters).html()) == marks


@pytest.fixture(scope="module")
def compared(results):
    """The comparisons by the arguments that export their objects."""
    return {x.subject.export: x for x in results.comparisons()}


@pytest.mark.parametrize(
    "export, change, verdict",
    [
        ("2 6 3 -d 4", {}, "equal"),
        ("2 6 3 -d 4", {"lower": 76}, "better"),
        ("2 6 3 -d 4", {"lower": 78}, "worse"),
        ("2 5 3 --covering 2", {"upper": 28}, "better"),
        ("2 5 3 --covering 2", {"upper": 26}, "worse"),
    ],
)
def test_a_larger_code_and_a_smaller_covering_are_better(compared, export, change, verdict):
    x = compared[export]
    assert x._replace(record=x.record._replace(**change)).verdict == verdict


@pytest.mark.parametrize(
    "export, impostor",
    [
        ("2 8 3 -d 6", "2 6 3 -d 4"),
        ("2 6 3 --covering 2", "2 6 3 -d 4"),
        ("2 6 3 -d 4 --equidistant", "2 6 3 -d 4"),
        ("2 6 --flags -d 12", "2 5 --flags -d 4"),
    ],
)
def test_the_page_refuses_an_object_without_its_property(results, compared, export, impostor):
    assert compared[export].holds()
    with pytest.raises(ValueError, match="fails its check"):
        results.card(compared[export]._replace(code=compared[impostor].code))


def test_the_page_lists_every_stored_object(results):
    shelves = [x.name for x in FOLDER.iterdir() if x.joinpath("index.json").is_file()]
    sizes = re.findall(r"</td><td>(\d+)</td>", results.stored())
    assert sorted(map(int, sizes)) == sorted(x.size for s in shelves for x in entries(s).values())


@pytest.mark.long
def test_the_two_commands_of_each_result(results, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for x in results.with_verdict("better"):
        commands = re.search("<pre>(.*)</pre>", results.card(x), re.S)[1].splitlines()
        export, check = (shlex.split(command)[1:] for command in commands)
        assert main(export) == 0
        run = subprocess.run([sys.executable, "-I", *check], capture_output=True, text=True)
        assert run.returncode == 0 and run.stdout.startswith(f"{x.size} "), run.stdout


def test_the_results_in_the_readme(compared):
    exports = ["2 8 4 -d 4", "2 9 4 -d 4", "2 8 3 -d 4", "2 9 3 -d 4", "2 7 -d 3"]
    exports += ["2 8 4 -d 6 --equidistant", "2 6 --flags -d 12", "2 7 3 --covering 2"]
    rows = re.findall(r"\| (\d+) \| (\d+) \|", (ROOT / "README.md").read_text("utf-8"))
    for export, row in zip(exports, rows, strict=True):
        x = compared[export]
        assert (str(x.size), str(x.cited_size), x.verdict) == (*row, "better")


@pytest.fixture(scope="module")
def documented(tmp_path_factory):
    """The classes, functions and methods that the pages of the reference describe."""
    pytest.importorskip("sphinx-mathjax-offline")
    from sphinx.application import Sphinx
    from sphinx.util.docutils import docutils_namespace, patch_docutils

    folder = tmp_path_factory.mktemp("reference")
    settings = {"root_doc": "reference", "include_patterns": ["reference.rst", "reference/**"]}
    with patch_docutils(DOC), docutils_namespace():
        app = Sphinx(DOC, DOC, folder, folder, "dummy", settings, status=None, warning=StringIO())
        app.builder.read()
    kinds = "class", "exception", "function", "method"
    objects = app.env.get_domain("py").objects
    return {name: resolve_name(name) for name, x in objects.items() if x.objtype in kinds}


def test_the_reference_has_every_public_name(documented):
    assert [x for x in public_names() if x not in documented.values()] == []


def test_the_reference_has_every_public_method(documented):
    def is_described(cls, name):
        """A method counts as described where the one that it overrides is."""
        return any(getattr(base, name, None) in documented.values() for base in cls.__mro__)

    # Of the classes for a family of one's own, the reference has what such a family needs.
    in_part = {getattr(sage_subspace.families, name) for name in ("Codebook", "PackedField")}
    missing = {
        method.__qualname__
        for cls in public_classes() - in_part
        for name, method in inspect.getmembers(cls, inspect.isfunction)
        if method.__module__.startswith("sage_subspace") and not name.startswith("_")
        if not is_internal(name) and not is_described(cls, name)
    }
    assert sorted(missing) == []


def test_the_reference_has_no_internal_method(documented):
    members = [name.split(".")[-2:] for name in documented]
    assert [(cls, name) for cls, name in members if not cls.islower() and is_internal(name)] == []


def test_the_citation_and_the_changelog_name_this_release():
    version = sage_subspace.__version__
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
    assert re.findall("^## (.*)", (ROOT / "CHANGELOG.md").read_text("utf-8"), re.M)[0] == version
