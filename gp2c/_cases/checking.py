"""Runs a case, and says how it goes wrong."""

from __future__ import annotations

import warnings
from collections.abc import Iterator

from gp2_runtime._errors import Error, GraphError, LimitExceeded, ProgramFailed, RunError

from .._diagnostics import CompileError
from .._graph import Graph
from .._program import Program, compile
from .differences import describe_differences
from .reading import Case, Run, Section

_ERRORS: dict[str, type[Error]] = {
    "refused": CompileError,
    "bad-host": GraphError,
    "fail": ProgramFailed,
    "run-error": RunError,
}


def check_case(
    case: Case, *, optimize: bool = True, seed: int = 0, timeout: float | None = None
) -> Iterator[tuple[int, str]]:
    """Each way in which the case goes wrong, with its line."""
    assert case.program is not None
    file = case.program.file
    try:
        program = compile(
            file.read_bytes() if file else case.program.text,
            name=str(file or "prog.gp2"),
            reflect_roots=case.reflect_roots,
            optimize=optimize and "-O0" not in case.flags,
        )
    except (CompileError, OSError) as error:
        if fault := _judge_error(error, [case.refusal] if case.refusal else []):
            yield case.program.line, fault
        return
    if case.refusal:
        yield case.refusal.line, "expected the program to be refused, but it compiles"
    for run in case.runs:
        if fault := _judge_run(program, run, seed, timeout):
            yield run.host.line, fault


def _judge_run(program: Program, run: Run, seed: int, timeout: float | None) -> str:
    """What is wrong with its outcome, if anything."""
    try:
        graphs = [_read_graph(each) for each in run.outcomes if each.kind == "graph"]
    except (GraphError, OSError) as error:
        return f"an expected graph cannot be read:\n{error}"
    try:
        result = program.run(_read_graph(run.host), seed=seed, timeout=timeout)
    except (Error, OSError) as error:
        return _judge_error(error, run.outcomes)
    if not graphs:
        return f"{_expected(run.outcomes)}, but found a graph"
    printed = Graph.parse(str(result))  # A case is about what a user gets to see.
    return "" if any(map(printed.is_isomorphic, graphs)) else describe_differences(result, graphs)


def _read_graph(section: Section) -> Graph:
    if section.file is None:
        return Graph.parse(section.text, "host.txt")
    with warnings.catch_warnings(action="ignore"):  # What was guessed is no fault of the case.
        return Graph.read(section.file)


def _judge_error(error: Exception, outcomes: list[Section]) -> str:
    if any(_is_expected(error, each) for each in outcomes):
        return ""
    found = f"the program fails: {error}" if isinstance(error, ProgramFailed) else error
    return f"{_expected(outcomes)}, but found\n{found}"


def _is_expected(error: Exception, outcome: Section) -> bool:
    """The words under an error must be in its message. A time limit is never what is meant."""
    is_kind = isinstance(error, _ERRORS.get(outcome.kind, ())) and type(error) is not LimitExceeded
    return is_kind and all(word in str(error) for word in outcome.text.split())


def _expected(outcomes: list[Section]) -> str:
    names = dict.fromkeys(map(_name, outcomes))
    return f"expected {' or '.join(names) or 'the program to compile'}"


def _name(outcome: Section) -> str:
    if outcome.kind == "graph":
        return "a graph"
    words = outcome.text.split()
    return f"`{outcome.kind}` with {words}" if words else f"`{outcome.kind}`"
