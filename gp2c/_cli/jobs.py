"""A run from a file to a file. Host syntax goes in and out of the machine without a `Graph`."""

import argparse
from collections.abc import Callable

from gp2_runtime._command.command import protect_remarks
from gp2_runtime._command.files import Write
from gp2_runtime._text.machine import TextMachine
from gp2c._core import flags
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
        self, engine: Engine, destination: Destination, notify: Notify, profiles: bool = False
    ) -> None:
        self.engine, self.destination, self.notify = engine, destination, notify
        self.profiler = None
        if profiles:
            from gp2c._tools.observe.profiler import Profiler  # Slow to import.

            self.profiler = Profiler(engine.observed)
        self.machine = self.profiler.machine if self.profiler else engine.loaded.machine()
        self.host: Graph | None = None  # Only if the output needs its attributes.
        self._load: Callable[[TextMachine], None]  # `read` sets it.

    def read(self, path: str, args: argparse.Namespace) -> None:
        file = graph_options.open_graph(path, args)
        is_to_host, host = self.destination.format_of(file.format or "csv") == "host", None
        if file.is_bare_host and is_to_host and not args.set:
            protect_remarks(path, self.destination.path)
            self._load = file.load_host
        else:
            label = self.engine.labeller(flags.settings(args))
            host = self.engine.host(Graph._of(*file.read(self.notify, True, label)))
            (nodes, edges), origin = host._parts
            if is_to_host:
                self.engine.checked_host(host)  # Now, as host syntax may rename the nodes.
                rows = self.destination.host_rows((nodes, edges), origin, self.notify)
                self._load = lambda machine: machine.load(*rows)
            else:
                self.host = host
                self._load = lambda machine: machine.load(nodes.values(), edges)
        self._load(self.machine)
        # A GP 2 graph is taken as it is, so this is no error, as it is for an imported one.
        if not self.engine.needs.signature and (host is None or host._origin.graph.is_encoded):
            kinds = ((node.mark, node.root) for node in self.machine.nodes)
            if cause := lack_of_marks(self.engine.needs, kinds):
                options = Option("marks"), Option("roots")
                self.notify(Message(cause, "{} and {} give those", *options))

    def reload(self) -> None:
        """Put the host in a new machine, from the engine's present build."""
        self.machine.close()
        self.machine = self.engine.loaded.machine()
        self._load(self.machine)

    def write(self, write: Write) -> None:
        if self.host is None:
            self.destination.write_host(self.machine, write)
        else:
            result = with_rows(self.host, *self.machine.dump())
            self.destination.write(*result._parts, write, self.notify)
