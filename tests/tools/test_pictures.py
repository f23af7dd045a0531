"""TikZ figures, single rules, the places of names, and PyGraphviz in the place of dot."""

import math
import re
import shutil
import string
import subprocess
from pathlib import Path

import pytest

import gp2c
from benchmarks import models
from gp2c._pictures import graphviz
from gp2c._pictures.graphs import draw_graph
from gp2c._pictures.paper import Paper
from gp2c._pictures.tikz import tex
from tests.support.files import HOSTS

from .test_tools import IS_DAG, texts


def has_tikz():
    tools = all(map(shutil.which, ["pdflatex", "pdftotext", "kpsewhich"]))
    return tools and subprocess.run(["kpsewhich", "tikz.sty"], capture_output=True).returncode == 0


needs_latex = pytest.mark.skipif(not has_tikz(), reason="needs pdflatex, TikZ and pdftotext")


def typeset(name, engine="pdflatex"):
    """The text of each page."""
    command = [engine, "-halt-on-error", "-interaction=batchmode", "-no-shell-escape", name]
    assert subprocess.run(command, capture_output=True).returncode == 0, Path(
        f"{name}.log"
    ).read_text("latin-1")[-1500:]
    return subprocess.check_output(["pdftotext", f"{name}.pdf", "-"], text=True).split("\f")[:-1]


def test_one_rule(cli):
    assert cli("draw", IS_DAG, "--rule", "move", "-o", "a.svg").status == 0
    drawn = texts(Path("a.svg").read_bytes())
    assert "move(x,y,z:list)" in drawn and not any("init" in text for text in drawn)
    assert "the rules are init" in cli("draw", IS_DAG, "--rule", "mov").err
    assert cli("draw", HOSTS / "dag.host", "--rule", "move").status == 2


@needs_latex
def test_a_figure_alone_and_in_a_paper(cli):
    cli("draw", IS_DAG, "-o", "figure.tex")
    figure = Path("figure.tex").read_text()
    assert all(it in figure for it in ("root, red node", "any node", "dashed]", "\\Rightarrow"))
    assert "Main = " in typeset("figure")[0]
    cli("draw", IS_DAG, "--rule", "loop", "-o", "loop.tex")
    body = "\\begin{document}Before \\input{loop}\n\n\\input{loop} after\\end{document}"
    Path("paper.tex").write_text("\\documentclass{article}\\usepackage{tikz}" + body)
    (page,) = typeset("paper")
    assert page.count("loop(x,z:list)") == 2 and "after" in page


COUNT = """Main = up!; if mark then fail
up(n: int) [ (1, n) | ] => [ (1, n + 1) | ] interface = {1} where n < 40
mark(x: list) [ (1, x) (2, "o") | (e, 1, 2, "ñ<a>") ] => [ (1, x # red) (2, "o") | ]
interface = {1, 2}"""


@pytest.fixture
def count(cli):
    Path("p.gp2").write_text(COUNT, "utf-8")
    Path("h.host").write_text('[ (a, 0) (b, "o") | (0, a, b, "ñ<a>") ]', "utf-8")
    return "p.gp2", "h.host"


def test_a_run_as_a_figure_has_each_graph_with_the_next_match(count, cli):
    Path("p.gp2").write_text(COUNT.replace("40", "2").replace("then", "then mark;"), "utf-8")
    assert cli("trace", *count, "-o", "run.svg").status == 1
    drawn = texts(Path("run.svg").read_bytes())
    assert [it for it in drawn if it.isdigit()] == ["0", "1", "2", "2"]
    assert [it for it in drawn if it in ("up", "mark", "fail")] == ["up", "up", "mark", "fail"]
    cli("trace", *count, "-o", "run.tex")
    figure = Path("run.tex").read_text()
    assert re.findall(r"matched, .*\((g\w+)\) at", figure) == ["g0n0", "g1n0", "g2n0", "g2n1"]
    assert re.findall(r"matched\] \((g\w+)\)", figure) == ["g2n0"]
    gp2c.load("p.gp2").trace(gp2c.Graph.read("h.host")).write("same.tex")
    assert Path("same.tex").read_text() == figure


def test_a_run_too_long_for_a_figure_is_refused_and_a_shorter_one_goes_on(count, cli):
    Path("p.gp2").write_text(COUNT.replace("40", "4000"), "utf-8")
    assert "500 of this run's graphs" in cli("trace", *count, "-o", "run.tex").err
    assert not Path("run.tex").exists()
    cli("trace", *count, "-o", "run.svg", "--max-steps", 3)
    assert texts(Path("run.svg").read_bytes())[-1] == "…"


@needs_latex
@pytest.mark.slow
@pytest.mark.parametrize("engine", ["pdflatex", "lualatex"])
def test_a_long_figure_breaks_over_pages_alone_and_under_spanish_babel(engine, count, cli):
    cli("trace", *count, "-o", "run.tex", "--width", "8cm")
    start = "\\documentclass{article}\\usepackage[spanish]{babel}\\usepackage{tikz}"
    Path("paper.tex").write_text(start + "\\begin{document}\\input{run} <<fin>>\\end{document}")
    for name in "run", "paper":
        pages = typeset(name, engine)
        assert len(pages) > 1 and "".join(pages).count("<a>") == 41
        assert "Overfull" not in Path(f"{name}.log").read_text("latin-1")
    assert "«fin»" in pages[-1] or engine == "pdflatex"  # Its default font has no guillemets.
    width = re.search(
        r"Page size: *([\d.]+)", subprocess.check_output(["pdfinfo", "run.pdf"], text=True)
    )
    assert 6 < (float(width[1]) - 8) / 72 * 2.54 <= 8


def test_a_picture_takes_a_width_and_leaves_out_imports(cli):
    cli("draw", "lib:bridges", "-o", "own.svg", "--width", "50 mm")
    cli("draw", "lib:bridges", "-o", "all.svg", "--imports")
    assert 130 < int(re.search(r'width="(\d+)pt', Path("own.svg").read_text())[1]) <= 142
    for name, has_imports in ("own.svg", False), ("all.svg", True):
        drawn = texts(Path(name).read_bytes())
        assert any(it.startswith("is_bridge(") for it in drawn)
        assert any(it.startswith("Search.start(") for it in drawn) == has_imports
    assert "in cm, mm, in or pt" in cli("draw", IS_DAG, "--width", "12").err


ODD = [
    r"\input{/no/file}\end{document}%$&#^~",
    "a--b<<c>>,,d]{[",
    "&amp;\\l\\N<b>",
    "αΩλ中😀\x07ðžé̥",
    "x" * 3000,
]


@needs_latex
@pytest.mark.parametrize("kind", ["gp2", "host"])
def test_any_label_is_set_as_text(kind, cli):
    nodes = " ".join(f'({at}, "{text}")' for at, text in enumerate(ODD))
    graph = f'[ {nodes} | (0, 0, 0, "{ODD[0]}") (1, 0, 1, "{ODD[3]}" # dashed) ]'
    rule = f'Main = r // {ODD[3]}\nr() {graph} => [ | ] interface = {{}} where "{ODD[4]}" = "%"'
    Path(f"a.{kind}").write_text(rule if kind == "gp2" else graph, "utf-8")
    assert cli("draw", f"a.{kind}", "-o", "a.tex").status == 0
    (page,) = typeset("a")
    assert all(f'"{text}"' in page for text in ODD[:3]) and "U+4E2D" in page


@pytest.mark.parametrize("engine", ["dot", "pygraphviz"])
def test_any_name_and_label_stays_text(engine, monkeypatch):
    if engine == "pygraphviz":
        monkeypatch.setenv("PATH", "")
    words = [
        *string.punctuation,
        "]]",
        "]]>",
        "<!--",
        "<b>",
        "&amp;",
        "&#93;",
        "\\N",
        "\\l",
        "\\\\",
    ]
    graph = gp2c.Graph()
    for word in words:
        label = word.replace('"', "")
        graph.add_node(word, label)
        graph.add_edge(word, word, label=f"e{label}")
    wanted = {*words, *(f'"{start}{it}"' for it in words if it != '"' for start in ("", "e"))}
    dot = draw_graph(graph)
    assert wanted <= set(texts(Paper("svg").render(dot)))
    figure = Paper("tex").render(dot).decode()
    assert [it for it in wanted if f"{tex(it)}}};" not in figure] == []


@needs_latex
def test_a_figure_too_large_for_tex_is_shrunk(cli):
    graph = gp2c.Graph()
    for at in range(30):
        graph.add_node(at, "x" * 190)
    for at in range(29):
        graph.add_edge(at, at + 1)
    graph.write("a.host")
    cli("draw", "a.host", "-o", "a.tex")
    assert len(typeset("a")) == 1


def test_no_name_lies_on_an_arrowhead():
    dot = draw_graph(gp2c.Graph.parse(models.start_graph("lights", 3)))
    names = list(map(graphviz.point, re.findall(r'xlp="(.*?)"', dot)))
    tips = list(map(graphviz.point, re.findall(r'pos="e,(\S*)', dot)))
    assert (len(names), len(tips)) == (8, 24)
    assert min(math.dist(name, tip) for name in names for tip in tips) > 9


def test_many_unconnected_nodes_stand_in_a_grid():
    """Graphviz's usual packing would take half a minute."""
    graph = gp2c.Graph()
    for at in range(40 * 40):
        graph.add_node(at)
    (layout,) = graphviz.lay_out([draw_graph(graph)])
    assert len({round(y) for _, y in layout.centres.values()}) == 40


@pytest.mark.parametrize("suffix", ["svg", "png", "pdf", "tex"])
def test_pygraphviz_stands_in_for_dot(suffix, cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    for file in IS_DAG, HOSTS / "roads.host":
        assert cli("draw", file, "-o", f"a.{suffix}").status == 0
        assert Path(f"a.{suffix}").stat().st_size > 2000
    assert suffix != "svg" or "7" in texts(Path("a.svg").read_bytes())
