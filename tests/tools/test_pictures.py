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
from gp2c._pictures import draw_graph, graphviz, render
from gp2c._pictures.tikz import tex
from tests.support.files import HOSTS

from .test_tools import IS_DAG, texts


def has_tikz():
    tools = all(map(shutil.which, ["pdflatex", "pdftotext", "kpsewhich"]))
    return tools and subprocess.run(["kpsewhich", "tikz.sty"], capture_output=True).returncode == 0


needs_latex = pytest.mark.skipif(not has_tikz(), reason="needs pdflatex, TikZ and pdftotext")


def typeset(name):
    """The text of each page."""
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "-no-shell-escape", name]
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
    (page,) = typeset("figure")
    assert "Main = " in page
    cli("draw", IS_DAG, "--rule", "loop", "-o", "loop.tex")
    body = "\\begin{document}Before \\input{loop}\n\n\\input{loop} after\\end{document}"
    Path("paper.tex").write_text("\\documentclass{article}\\usepackage{tikz}" + body)
    (page,) = typeset("paper")
    assert page.count("loop(x,z:list)") == 2 and "after" in page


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
    assert wanted <= set(texts(render(dot, "svg")))
    figure = render(dot, "tex").decode()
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
