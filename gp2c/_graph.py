"""The public Graph: the runtime's, with the pictures that only the compiler can draw."""

from __future__ import annotations

from gp2_runtime import _graph

from ._draw import notebook_graph


class Graph(_graph.Graph):
    """A GP 2 host graph. Nodes have hashable keys; nodes and edges keep their order."""

    def _repr_svg_(self) -> str | None:
        """Show a picture in Jupyter, where Graphviz is installed."""
        return notebook_graph(self)
