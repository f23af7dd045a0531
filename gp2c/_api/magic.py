"""The IPython extension: the cell magic `%%gp2`, and tracebacks without gp2c's own frames."""

import keyword
import traceback
from types import FrameType, TracebackType
from typing import Any

from IPython.core.error import UsageError
from IPython.display import display

from gp2_runtime._command.files import print_message
from gp2_runtime._errors import Error
from gp2c._graph import Graph
from gp2c._tools.editor.document import starts_like_a_host

from .program import compile

_FLAGS = {"-m", "--reflect-roots", "-O0", "-O1", "--native", "--ignore-signature"}


def install(shell: Any) -> None:
    def gp2(line: str, cell: str) -> None:
        """%%gp2 NAME [-m] [-O0] [--native]

        Compile the cell's GP 2 program into the variable NAME, and draw its rules. A cell that
        holds a host graph gives a Graph.
        """
        names = [word for word in line.split() if word not in _FLAGS]
        if len(names) != 1 or not names[0].isidentifier() or keyword.iskeyword(names[0]):
            raise UsageError("expected `%%gp2 NAME`, and perhaps -m, -O0 or --native")
        shell.user_ns[names[0]] = value = _read(f"<{names[0]}>", cell, set(line.split()))
        display(value)  # type: ignore[no-untyped-call]

    def render_traceback(error: Error) -> list[str]:
        frames = list(traceback.walk_tb(error.__traceback__))[1:]  # The first is IPython's.
        if any(frame.f_code is gp2.__code__ for frame, _ in frames):
            return [str(error)]
        kept = None
        for frame, line in reversed(frames):
            kept = kept if _is_ours(frame) else TracebackType(kept, frame, frame.f_lasti, line)
        error.__suppress_context__ = True
        return list(shell.InteractiveTB.structured_traceback(type(error), error, kept, tb_offset=0))

    shell.register_magic_function(gp2, "cell")
    Error._render_traceback_ = render_traceback  # type: ignore[attr-defined]  # IPython's hook.


def _read(name: str, cell: str, flags: set[str]) -> object:
    text = "\n" + cell  # So that lines have the numbers that the cell shows.
    if starts_like_a_host(text):
        return Graph.parse(text, name)
    program = compile(
        text,
        name=name,
        reflect_roots=not flags.isdisjoint(["-m", "--reflect-roots"]),
        optimize="-O0" not in flags,
        native="--native" in flags,
        ignore_signature="--ignore-signature" in flags,
    )
    for warning in program.warnings:
        print_message(str(warning))
    return program


def _is_ours(frame: FrameType) -> bool:
    package = str(frame.f_globals.get("__name__")).partition(".")[0]
    return package in ("gp2c", "gp2_runtime") or frame.f_code.co_filename.startswith("<gp2c")
