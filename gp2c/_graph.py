"""The public Graph: the runtime's, with the formats and pictures that only gp2c itself has."""

from __future__ import annotations

import os
import warnings
from typing import Self

from gp2_runtime import _graph
from gp2_runtime._run.files import replace_file

from ._draw import notebook_graph
from ._formats import Destination, GraphFile, InputFile, ReadOptions
from ._reference import isomorphic


class Graph(_graph.Graph):
    """A GP 2 host graph. Nodes have hashable keys; nodes and edges keep their order."""

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        *,
        format: str | None = None,
        mark: str | None = None,
        label: str | None = None,
        scale: int | None = None,
        header: bool | None = None,
        ends: tuple[str, str] | None = None,
        separator: str | None = None,
    ) -> Self:
        """Read a file in any format. What the command line notes is a warning here.

        The keywords are its options, with `format` for `--from`.
        """
        options = ReadOptions(format, mark, label, scale, header, ends, separator)
        notes = _Notes()
        with open(path, "rb") as file:
            opened = InputFile(file.read(), os.fsdecode(path))
        found, graph = GraphFile(opened, options, notes).graph(), cls()
        graph._nodes, graph._edges = found._nodes, found._edges
        if label not in (None, "none", "id"):
            graph._names = label, *graph._names[1:]
        notes.warn()
        return graph

    def write(self, path: str | os.PathLike[str], *, format: str | None = None) -> None:
        """Write a file atomically, in the format of its extension or else in host syntax."""
        destination = Destination(os.fsdecode(path), format, notes := _Notes())
        replace_file(path, lambda write: destination.write_graph(self, write))
        if destination.format != "host":  # That renames as `str` does, without a word.
            notes.warn()

    def is_isomorphic(self, other: _graph.Graph) -> bool:
        """Are the graphs the same but for their keys? Labels, marks and roots count."""
        _graph.require_graph(other)
        return isomorphic(self, other)

    def _repr_svg_(self) -> str | None:
        """Show a picture in Jupyter, where Graphviz is installed."""
        return notebook_graph(self)


class _Notes(list[str]):
    def __call__(self, message: str, severity: str = "note") -> None:
        self.append(message)

    def warn(self) -> None:
        for message in self:
            warnings.warn(message, stacklevel=3)
