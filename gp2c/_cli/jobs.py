"""A run from a file to a file. Host syntax goes in and out of the machine without a `Graph`."""

from __future__ import annotations

import argparse

from gp2_runtime._command.command import protect_remarks
from gp2_runtime._command.files import Write
from gp2_runtime._text.machine import TextMachine
from gp2c._core.engine import Engine
from gp2c._core.suitability import lack_of_marks
from gp2c._graph import Graph
from gp2c._graphs.files.writing import Destination
from gp2c._graphs.rows import with_rows
from gp2c._messages import Message, Notify, Option

from . import graph_options


class Job:
    """Call `read`, drive the machine, and then call `write`."""

    def __init__(
        self, engine: Engine, machine: TextMachine, destination: Destination, notify: Notify
    ) -> None:
        self.engine, self.machine = engine, machine
        self.destination, self.notify = destination, notify
        self.host: Graph | None = None  # Only if the output needs its attributes.

    def read(self, path: str, args: argparse.Namespace) -> None:
        file, machine = graph_options.open_graph(path, args), self.machine
        is_to_host, is_encoded = self.destination.format_of(file.format or "csv") == "host", True
        if file.is_bare_host and is_to_host:
            protect_remarks(path, self.destination.path)
            file.load_host(machine)
        else:
            host = self.engine.host(Graph._of(*file.read(self.notify, with_origin=True)))
            (nodes, edges), origin = host._parts
            is_encoded = origin.graph.is_encoded
            if is_to_host:
                self.destination.load_host((nodes, edges), origin, machine, self.notify)
            else:
                self.host = host
                machine.load(nodes.values(), edges)
        # A GP 2 graph is taken as it is, so this is no error, as it is for an imported one.
        if is_encoded:
            kinds = ((node.mark, node.root) for node in machine.nodes)
            if cause := lack_of_marks(self.engine.needs, kinds):
                self.notify(
                    Message(cause, "{} and {} give those", Option("marks"), Option("roots"))
                )

    def write(self, write: Write) -> None:
        if self.host is None:
            self.destination.write_host(self.machine, write)
        else:
            result = with_rows(self.host, *self.machine.dump())
            self.destination.write(*result._parts, write, self.notify)
