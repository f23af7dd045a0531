"""Pictures of graphs and rules in the paper's notation, private. Graphviz lays them out."""

from __future__ import annotations

from gp2_runtime._graph import Graph
from gp2c._compiler.check.model import Program

from .graphviz import PICTURE_FORMATS, has_graphviz, render
from .notation import draw_graph
from .rules import draw_rules

__all__ = [
    "PICTURE_FORMATS",
    "draw_graph",
    "draw_rules",
    "has_graphviz",
    "notebook_graph",
    "notebook_program",
    "render",
]

_NOTEBOOK_ITEMS = 500  # A notebook shows a larger graph by its repr.


def notebook_graph(graph: Graph) -> str | None:
    if not has_graphviz() or len(graph) + len(graph._edges) > _NOTEBOOK_ITEMS:
        return None
    return render(draw_graph(graph), "svg").decode()


def notebook_program(program: Program) -> str | None:
    if not has_graphviz():
        return None
    dot = draw_rules(program, program.relevant_rules, with_commands=True)
    return render(dot, "svg").decode()
