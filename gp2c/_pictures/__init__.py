"""Pictures of graphs and rules in the paper's notation, private.

`graphs` and `rules` write DOT in the `notation`, `graphviz` lays that out and renders it, and
`tikz` turns a layout into LaTeX. `paper` chooses among the formats, and `notebook` has what Jupyter
shows.
"""

from .graphs import draw_graph
from .graphviz import has_graphviz
from .paper import Paper, picture_format
from .rules import draw_program, draw_rules

__all__ = ["Paper", "draw_graph", "draw_program", "draw_rules", "has_graphviz", "picture_format"]
