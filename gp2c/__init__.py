"""gp2c compiles the graph programming language GP 2 to Python.

    program = gp2c.load("is-dag.gp2")
    result = program.run(gp2c.Graph.parse("[ (0, empty # grey) | ]"))

The names in `__all__` are the public interface. Every submodule is private.
"""

from gp2_runtime import __version__

from . import _stored

__all__ = [
    "CompileError",
    "Diagnostic",
    "Distribution",
    "Error",
    "Explanation",
    "Exploration",
    "Graph",
    "GraphError",
    "LimitExceeded",
    "Match",
    "Program",
    "ProgramFailed",
    "Proof",
    "Run",
    "RunError",
    "Step",
    "Trace",
    "Verdict",
    "Verification",
    "__version__",
    "compile",
    "load",
]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from gp2_runtime._errors import (
        Diagnostic,
        Error,
        GraphError,
        LimitExceeded,
        ProgramFailed,
        RunError,
    )

    from ._api.program import Program, compile, load
    from ._compiler.diagnostics import CompileError
    from ._graph import Graph
    from ._prover.verdicts import Proof, Verdict
    from ._tools.observe.traces import Trace
    from ._verifier.chances import Distribution
    from ._verifier.exploration import Exploration
    from ._verifier.reasons.explanations import Explanation
    from ._verifier.runs.results import Match, Run, Step
    from ._verifier.scope.verification import Verification
else:

    def __getattr__(name: str) -> object:
        """Import the interface at its first use, so that the command can catch an early Ctrl-C."""
        if name not in (*__all__, "_recompile", "_unpickle"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from gp2_runtime import _errors

        from ._api import program
        from ._compiler import diagnostics

        home = next(it for it in (_errors, diagnostics, program) if hasattr(it, name))
        return globals().setdefault(name, getattr(home, name))

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


def load_ipython_extension(shell: object) -> None:
    """IPython calls this for `%load_ext gp2c`."""
    from ._api.magic import install

    install(shell)


_stored.register_moved_modules()
