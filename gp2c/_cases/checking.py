"""Runs a case, and says how it goes wrong."""

import os
import re
import warnings
from collections.abc import Iterator

from gp2_runtime._command.command import describe_error
from gp2_runtime._errors import Error, GraphError, LimitExceeded, ProgramFailed, RunError
from gp2c._compiler.diagnostics import CompileError, Source
from gp2c._compiler.options import Options
from gp2c._compiler.sources import Sources
from gp2c._core.engine import Engine
from gp2c._graph import Graph
from gp2c._verifier.exploration import Exploration
from gp2c._verifier.space.states import DEFAULT_MAX_STATES

from .differences import describe_differences, shown
from .reading import Case, Section, Trial

_PROGRAM, _HOST = "prog.gp2", "host.txt"  # The file names of inline texts in messages.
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
    section = case.program
    assert section is not None
    try:
        if section.file:
            main, folder = Source.read(section.file), None
        else:
            main, folder = Source.of(section.text, _PROGRAM), os.path.dirname(case.file)
        sources = Sources.gather(main, folder, ignore_signature="--ignore-signature" in case.flags)
        options = Options(optimize and "-O0" not in case.flags, case.reflect_roots)
        program = Engine(sources, options)
        program.loaded  # noqa: B018 (this compiles it)
    except (CompileError, OSError) as error:
        if fault := _judge_error(error, [case.refusal] if case.refusal else []):
            yield section.heading.line, _placed(fault, section)
        return
    if case.refusal:
        yield case.refusal.heading.line, "expected the program to be refused, but it compiles"
    for run in case.runs:
        if fault := _judge_run(program, case, run, seed, timeout):
            yield run.host.heading.line, fault


def _judge_run(program: Engine, case: Case, run: Trial, seed: int, timeout: float | None) -> str:
    """What is wrong with the run's outcome, or "" if it is as expected."""
    graphs = []
    for section in (each for each in run.outcomes if each.kind == "graph"):
        try:
            graphs.append(_read_graph(section))
        except (GraphError, OSError) as error:
            message = f"an expected graph cannot be read:\n{describe_error(error)}"
            return _placed(message, section)
    try:
        host = _read_graph(run.host)
        if "--all-runs" in case.flags or "--unique" in case.flags:
            found = program.explorer(host, DEFAULT_MAX_STATES).explore()
            if "--unique" in case.flags and (endings := len(found.results) + found.can_fail) > 1:
                return f"expected all runs to end alike, but they end in {endings:,} ways"
            return _judge_all_runs(found, run, graphs)
        return _judge_result(program.run(host, seed=seed, timeout=timeout), run, graphs)
    except (Error, OSError) as error:
        return _placed(_judge_error(error, run.outcomes), run.host)


def _judge_all_runs(found: Exploration, run: Trial, graphs: list[Graph]) -> str:
    for each in found.runs:
        if each.ending == "result":
            fault = _judge_result(each.graph, run, graphs)
        elif each.ending == "loop":
            fault = each.message
        else:
            error = ProgramFailed if each.ending == "failure" else RunError
            fault = _judge_error(error(each.message), run.outcomes)
        if fault:
            return f"{fault}\nin this run:\n{str(each) or '(no step)'}"
    return (
        "" if found.complete else f"the search of all runs was cut off at {found.states:,} states"
    )


def _judge_result(result: Graph, run: Trial, graphs: list[Graph]) -> str:
    if any(each.kind == "succeeds" for each in run.outcomes):
        return ""
    if not graphs:
        return "\n".join([f"{_expected(run.outcomes)}, but found a graph", *shown(result)])
    printed = Graph.parse(str(result))  # A case is about what a user gets to see.
    return "" if any(map(printed.is_isomorphic, graphs)) else describe_differences(result, graphs)


def _placed(message: str, section: Section) -> str:
    """Turn the places in a section's text into places in the file of cases."""
    heading = section.heading
    return re.sub(
        rf"(?m)^(?:{re.escape(_PROGRAM)}|{re.escape(_HOST)}):(\d+):",
        lambda at: at[0] if section.file else f"{heading.source.name}:{heading.line + int(at[1])}:",
        message,
    )


def _read_graph(section: Section) -> Graph:
    if section.file is None:
        return Graph.parse(section.text, _HOST)
    with warnings.catch_warnings(action="ignore"):  # A note is no fault of the case.
        return Graph.read(section.file)


def _judge_error(error: Exception, outcomes: list[Section]) -> str:
    if any(_is_expected(error, each) for each in outcomes):
        return ""
    found = str(error) if isinstance(error, CompileError) else describe_error(error)
    if isinstance(error, ProgramFailed):
        found = f"the program fails: {error}"
    return f"{_expected(outcomes)}, but found\n{found}"


def _is_expected(error: Exception, outcome: Section) -> bool:
    """The words under an error must be in its message. A time limit is never what is meant."""
    is_kind = isinstance(error, _ERRORS.get(outcome.kind, ())) and type(error) is not LimitExceeded
    return is_kind and all(word in str(error) for word in outcome.words)


def _expected(outcomes: list[Section]) -> str:
    names = dict.fromkeys(map(_name, outcomes))
    return f"expected {' or '.join(names) or 'the program to compile'}"


def _name(outcome: Section) -> str:
    if outcome.kind in ("graph", "succeeds"):
        return "a graph"
    words = " ".join(outcome.words)
    return f"`{outcome.kind}` with the words `{words}`" if words else f"`{outcome.kind}`"
