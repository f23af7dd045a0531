"""Files of test cases for GP 2 programs: reading them, and checking each case.

The manual gives their format, under "Testing programs".
"""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from gp2_runtime._errors import Error, GraphError, LimitExceeded, ProgramFailed, RunError
from gp2_runtime._host.labels import format_label

from ._diagnostics import CompileError, Report, Source, Span
from ._graph import Graph
from ._program import compile

_ERRORS: dict[str, type[Error]] = {
    "refused": CompileError,
    "bad-host": GraphError,
    "fail": ProgramFailed,
    "run-error": RunError,
}
_WITH_FILES = ("program", "host", "graph")
_FLAGS = ("-m", "--reflect-roots", "-O0")
_HEADING = re.compile(r"^(===|---)(?:[ \t]+(.*))?(?:\n|\Z)", re.MULTILINE)
_MAX_DIFFERENCES = 10


class Section(NamedTuple):
    kind: str
    text: str
    line: int
    file: Path | None = None  # That stands for the text.

    def graph(self) -> Graph:
        return Graph.read(self.file) if self.file else Graph.parse(self.text, "host.txt")


class Run(NamedTuple):
    host: Section
    outcomes: list[Section]  # Any one of them is right.


@dataclass
class Case:
    name: str
    flags: list[str]
    line: int
    program: Section | None = None
    refusal: Section | None = None
    runs: list[Run] = field(default_factory=list)

    @property
    def reflect_roots(self) -> bool:
        return "-m" in self.flags or "--reflect-roots" in self.flags


def read_cases(source: Source, folder: str | os.PathLike[str]) -> list[Case]:
    """Or raise CompileError. The files that they name are relative to the folder."""
    report, cases, line = Report(source), [], 1
    headings = list(_HEADING.finditer(source.text))
    places: list[tuple[Case, Span]] = []
    for at, heading in enumerate(headings):
        line += source.text.count("\n", headings[at - 1].start() if at else 0, heading.start())
        span, (word, _, rest) = Span(*heading.span()), (heading[2] or "").strip().partition(" ")
        text = source.text[
            span.end : headings[at + 1].start() if headings[at + 1 : at + 2] else None
        ]
        if heading[1] == "===":
            cases.append(Case(word, rest.split(), line))
            places.append((cases[-1], span))
            for flag in set(rest.split()).difference(_FLAGS):
                report.error(
                    span, f"there is no flag `{flag}`", f"a case takes {', '.join(_FLAGS)}"
                )
        elif not cases:
            report.error(span, "a case starts with `=== NAME`")
        elif fault := _add(
            cases[-1], Section(word, text, line, Path(folder, rest.strip()) if rest else None)
        ):
            report.error(
                span,
                fault,
                report.suggest(word, [*_WITH_FILES, *_ERRORS])
                * (word not in (*_WITH_FILES, *_ERRORS)),
            )
    for case, span in places:
        if (
            not case.program
            or not (case.refusal or case.runs)
            or not all(it.outcomes for it in case.runs)
        ):
            report.error(span, "a case needs a program, and `refused` or else hosts with outcomes")
    if not cases:
        report.error(Span(0, 0), "there is no case here; one starts with `=== NAME`")
    report.raise_errors()
    return cases


def _add(case: Case, section: Section) -> str:
    """Return what is wrong with the section, if anything."""
    if section.kind not in (*_WITH_FILES, *_ERRORS):
        return f"there is no section `{section.kind}`"
    if section.file and (
        section.kind not in _WITH_FILES or re.sub(r"//.*", "", section.text).strip()
    ):
        return "only `program`, `host` and `graph` can name a file, in the place of a text"
    if (section.kind == "program") == (case.program is not None):
        return "a case has one `program`, which comes first"
    if section.kind == "program":
        case.program = section
    elif case.refusal or (section.kind == "refused" and case.runs):
        return "a program that is refused has no hosts"
    elif section.kind == "refused":
        case.refusal = section
    elif section.kind == "host":
        case.runs.append(Run(section, []))
    elif case.runs:
        case.runs[-1].outcomes.append(section)
    else:
        return "an outcome follows its `host`"
    return ""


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
        if not (case.refusal and _is_expected(error, case.refusal)):
            yield case.program.line, _mismatch(error, [case.refusal] if case.refusal else [])
        return
    if case.refusal:
        yield case.refusal.line, "expected the program to be refused, but it compiles"
    for host, outcomes in case.runs:
        try:
            graphs = [each.graph() for each in outcomes if each.kind == "graph"]
        except (GraphError, OSError) as error:
            yield host.line, f"an expected graph cannot be read:\n{error}"
            continue
        try:
            result = program.run(host.graph(), seed=seed, timeout=timeout)
        except (Error, OSError) as error:
            if not any(_is_expected(error, each) for each in outcomes):
                yield host.line, _mismatch(error, outcomes)
        else:
            if not any(map(Graph.parse(str(result)).is_isomorphic, graphs)):
                yield host.line, _wrong_graph(result, graphs, outcomes)


def _is_expected(error: Exception, outcome: Section) -> bool:
    """The words under an error must be in its message. A time limit is never what is meant."""
    is_kind = isinstance(error, _ERRORS.get(outcome.kind, ())) and type(error) is not LimitExceeded
    return is_kind and all(word in str(error) for word in outcome.text.split())


def _expected(outcomes: list[Section]) -> str:
    names = (
        (
            "a graph"
            if it.kind == "graph"
            else f"`{it.kind}`" + f" with {it.text.split()}" * bool(it.text.split())
        )
        for it in outcomes
    )
    return f"expected {' or '.join(dict.fromkeys(names)) or 'the program to compile'}"


def _mismatch(error: Exception, outcomes: list[Section]) -> str:
    found = f"the program fails: {error}" if isinstance(error, ProgramFailed) else error
    return f"{_expected(outcomes)}, but found\n{found}"


def _wrong_graph(result: Graph, graphs: list[Graph], outcomes: list[Section]) -> str:
    if not graphs:
        return f"{_expected(outcomes)}, but found a graph"
    differences = min((_differences(result, graph) for graph in graphs), key=len)
    more = len(differences) - _MAX_DIFFERENCES
    lines = [
        "the result is not "
        + (
            f"one of the {len(graphs)} graphs; against the nearest:"
            if graphs[1:]
            else "the expected graph:"
        ),
        *(
            differences[:_MAX_DIFFERENCES]
            or ["it has the same nodes and edges, but they are joined differently"]
        ),
        *[f"and {more} more"] * (more > 0),
    ]
    return "\n".join(
        lines + [f"found {result}".rstrip()] * (len(result) + len(result._edges) <= 40)
    )


def _differences(found: Graph, wanted: Graph) -> list[str]:
    """Identifiers do not count, so items are told by labels. Edges to a wrong node are left out."""
    (nodes, edges), (wanted_nodes, wanted_edges) = _inventory(found), _inventory(wanted)
    ours, theirs = (nodes, wanted_nodes) if nodes != wanted_nodes else (edges, wanted_edges)
    return [
        f"{word} {item}" + f", {count} times" * (count > 1)
        for word, items in (("missing:", theirs - ours), ("extra:  ", ours - theirs))
        for item, count in items.items()
    ]


def _inventory(graph: Graph) -> tuple[Counter[str], Counter[str]]:
    nodes = {
        key: f"({'(R) ' * root}{format_label(label, mark)})"
        for key, label, mark, root in graph._nodes.values()
    }
    edges = (
        f"edge {format_label(label, mark)} from {nodes[source]}"
        f" to {'itself' if source == target else nodes[target]}"
        for _, source, target, label, mark in graph._edges
    )
    return Counter(f"node {node}" for node in nodes.values()), Counter(edges)
