"""gp2c compiles the graph programming language GP 2 to Python.

    program = gp2c.load("is-dag.gp2")
    result = program.run(gp2c.Graph.parse("[ (0, empty # grey) | ]"))

The names in `__all__` are the public interface. Every submodule is private.
"""

from gp2_runtime._errors import (
    Diagnostic,
    Error,
    GraphError,
    LimitExceeded,
    ProgramFailed,
    RunError,
)

from ._diagnostics import CompileError
from ._graph import Graph
from ._program import Program, compile, load
from ._reference import Distribution, Exploration

__all__ = [
    "CompileError",
    "Diagnostic",
    "Distribution",
    "Error",
    "Exploration",
    "Graph",
    "GraphError",
    "LimitExceeded",
    "Program",
    "ProgramFailed",
    "RunError",
    "compile",
    "load",
]
