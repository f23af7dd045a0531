"""`%%gp2`, and how values show themselves."""

import html
import re
import sys

import pytest

import gp2c
from gp2c._pictures import notebook
from tests.support.files import EXAMPLES

RED = "r(x: list) [ (1, x) | ] => [ (1, x # red) | ] interface = {1}"


@pytest.fixture
def run_cell(monkeypatch, tmp_path):
    from IPython.core.interactiveshell import InteractiveShell  # Only the extra `dev` has it.
    from IPython.utils.capture import capture_output

    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # The shell replaces it.
    shell = InteractiveShell.instance(colors="nocolor")

    def run(text):
        with capture_output() as captured:
            captured.success = shell.run_cell(text).success
        return captured

    run("%load_ext gp2c")
    run.names = shell.user_ns
    yield run
    InteractiveShell.clear_instance()


@pytest.mark.slow
def test_a_cell_gives_a_program_with_its_picture_and_warnings(run_cell):
    done = run_cell(f"%%gp2 red -m\nMain = r\n{RED.replace('x:', 'x, y:')}")
    assert done.success and done.stderr.startswith("<red>:3:6: warning: variable `y`")
    assert "r(x,y:list)" in done.outputs[0].data["image/svg+xml"]
    run_cell("%%gp2 host\n// A root.\n[ (a(R), 1) (b, 2) | ]")
    assert run_cell.names["red"].run(run_cell.names["host"]).nodes["b"].mark == "red"
    for line in "%%gp2", "%%gp2 class":
        assert "expected `%%gp2 NAME`" in run_cell(f"{line}\nMain = skip").stderr


@pytest.mark.slow
def test_errors_come_without_gp2cs_frames(run_cell):
    done = run_cell("%%gp2 p\nMain = nothing")
    assert not done.success and "p" not in run_cell.names
    assert done.stdout.startswith("<p>:2:8: error: there is no rule `nothing` here")
    run_cell("%%gp2 p\nMain = fail")
    done = run_cell("import gp2c\ndef mine(): p.run(gp2c.Graph())\nmine()")
    assert "in mine()" in done.stdout and "ProgramFailed: `fail` was reached" in done.stdout
    assert not re.search(r"\.py\b|<gp2c", done.stdout)


def values():
    graph = gp2c.Graph()
    graph.add_node("<i>", "<b>")
    graph.add_node("other")
    program = gp2c.compile(f"Main = [r] or (r; r; r)\n{RED}")
    found = program.explore(graph)
    return {
        "trace": (program.trace(graph), "<iframe sandbox"),
        "shortest run's trace": (program.trace(found.runs[-1]), "does not apply"),
        "matches": (program.matches("r", graph), "node 1 -> other"),
        "match": (next(program.matches("r", graph)), 'node 1 -> <i>, x = "<b>"'),
        "step": (next(program.steps(graph)), "after r at node 1"),
        "why": (program.why(graph, "r"), "rule r has 2 matches"),
        "exploration": (found, "4 states"),
        "probabilities": (program.probabilities(graph), "1/4"),
        "tally": (program.tally(graph, 10), "failure"),
        "verification": (program.verify(1, labels=["<b>"], unique=True), "counterexample"),
    }


def test_values_show_themselves_and_labels_stay_text():
    for name, (value, words) in values().items():
        page = value._repr_html_()
        assert words in html.unescape(page) and "data:image/svg+xml" in page, name
        assert "<i>" not in page and '<b>"' not in page and "<b>&#34;" not in page, name


def test_showing_matches_does_not_use_them_up():
    matches = values()["matches"][0]
    matches._repr_html_()
    assert len(list(matches)) == 2


def test_a_missing_graphviz_is_named_once(monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    notebook.warn_of_missing_graphviz.cache_clear()
    with pytest.warns(match="pip install pygraphviz") as caught:
        pages = [value._repr_html_() for value, _ in values().values()]
    assert len(caught) == 1 and not any("<img" in page for page in pages)


def test_a_trace_as_a_file(tmp_path):
    trace = values()["trace"][0]
    trace.write(tmp_path / "run.txt")
    assert (tmp_path / "run.txt").read_text() == f"{trace}\n" and "1 apply r" in str(trace)


@pytest.mark.slow
def test_the_example_notebook(tmp_path, monkeypatch):
    import nbformat
    from nbclient import NotebookClient

    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    book = NotebookClient(nbformat.read(EXAMPLES / "tour.ipynb", 4), timeout=120).execute()
    cells = [cell for cell in book.cells if cell.cell_type == "code"][1:]
    assert all({"text/html", "image/svg+xml"} & cell.outputs[0].data.keys() for cell in cells)
    assert "counterexample" in str(cells[6].outputs) and "passed on 238" in str(cells[7].outputs)
