"""What Jupyter shows of gp2c's objects. `notebook.html.j2` has a macro for each kind."""

import functools
import warnings

from gp2_runtime._graph import Graph
from gp2c._compiler.check.model import Program
from gp2c._compiler.emit.render import template
from gp2c._graphs.rows import rows_of

from .graphs import Placing, draw_graph
from .graphviz import HOW_TO_INSTALL, has_graphviz, image_url, run_graphviz
from .rules import draw_program

MOST_SHOWN = 8  # Of many matches or results.
_MOST_ITEMS = 500  # A larger graph is not drawn.


def graph_svg(graph: Graph) -> str | None:
    return run_graphviz([draw_graph(graph)], "svg").decode() if _can_draw(graph) else None


def program_svg(program: Program) -> str | None:
    return run_graphviz([draw_program(program)], "svg").decode() if _can_draw(Graph()) else None


def as_html(macro: str, *arguments: object) -> str:
    names = {"picture_of": graph_url, "size_of": _size, "SHOWN": MOST_SHOWN}
    macros = template("notebook.html.j2").make_module(names)
    return str(getattr(macros, macro)(*arguments))


def graph_url(graph: Graph, match: Placing | None = None) -> str | None:
    return image_url(draw_graph(graph, match)) if _can_draw(graph) else None


def _size(graph: Graph) -> int:
    return len(graph) + len(rows_of(graph)[1])


def _can_draw(graph: Graph) -> bool:
    if not has_graphviz():
        warn_of_missing_graphviz()
    return has_graphviz() and _size(graph) <= _MOST_ITEMS


@functools.cache  # So that it is said once.
def warn_of_missing_graphviz() -> None:
    warnings.warn_explicit(f"pictures need Graphviz: {HOW_TO_INSTALL}", UserWarning, "gp2c", 0)
