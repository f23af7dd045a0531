"""Reads a file of cases."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from gp2c._compiler import shipped
from gp2c._compiler.diagnostics import Report, Source, Span

_WITH_FILES = ("program", "host", "graph")
_KINDS = (*_WITH_FILES, "succeeds", "refused", "bad-host", "fail", "run-error")
_FLAGS = ("-m", "--reflect-roots", "-O0", "-O1", "--ignore-signature", "--all-runs", "--unique")
_HEADING = re.compile(r"^(?:===|---)(?:[ \t].*)?(?:\n|\Z)", re.MULTILINE)


class Section(NamedTuple):
    """A line `--- KIND [FILE]` with the text under it, or a line `=== NAME [FLAGS]`."""

    kind: str
    rest: str  # The rest of the line.
    text: str
    heading: Span
    file: Path | None  # If set, the section's text is in this file.

    @property
    def words(self) -> list[str]:
        """The words of the text, without comment lines."""
        return re.sub(r"(?m)^\s*//.*", "", self.text).split()


class Trial(NamedTuple):
    host: Section
    outcomes: list[Section]  # Any one of them is right.


@dataclass
class Case:
    name: str
    flags: list[str]
    file: str  # The name of the file that holds the case.
    program: Section | None = None
    refusal: Section | None = None
    runs: list[Trial] = field(default_factory=list)

    @property
    def reflect_roots(self) -> bool:
        return "-m" in self.flags or "--reflect-roots" in self.flags


def read_cases(source: Source, folder: str | os.PathLike[str]) -> list[Case]:
    """Read the cases, or raise CompileError. Files that they name are relative to `folder`."""
    report = Report(source)
    groups: list[list[Section]] = []
    for section in _sections(source, folder):
        if section.heading.text.startswith("===") or not groups:
            groups.append([])
        groups[-1].append(section)
    cases = [_read_case(report, *group) for group in groups]
    if not cases:
        report.error(source.whole, "there is no case here; one starts with `=== NAME`")
    report.raise_errors()
    return cases


def _sections(source: Source, folder: str | os.PathLike[str]) -> Iterator[Section]:
    headings = [Span(source, *found.span()) for found in _HEADING.finditer(source.text)]
    starts = [*(heading.start for heading in headings), len(source.text)]
    for heading, end in zip(headings, starts[1:], strict=True):
        kind, _, rest = map(str.strip, heading.text[3:].strip().partition(" "))
        file = Path("" if rest.startswith(shipped.PREFIX) else folder, rest) if rest else None
        yield Section(kind, rest, source.text[heading.end : end], heading, file)


def _read_case(report: Report, head: Section, *sections: Section) -> Case:
    """Read one case. Only its first faulty section is reported, as others may follow from it."""
    case = Case(head.kind, head.rest.split(), report.source.name)
    if not head.heading.text.startswith("==="):
        report.error(head.heading, "a case starts with `=== NAME`")
        return case
    for flag in sorted(set(case.flags).difference(_FLAGS)):
        hint = f"a name is one word, and the flags are {', '.join(_FLAGS)}"
        report.error(head.heading, f"there is no flag `{flag}`", hint)
    for section in sections:
        if fault := _add(case, section):
            hint = "" if section.kind in _KINDS else report.suggest(section.kind, _KINDS)
            report.error(section.heading, fault, hint)
            return case
    has_outcomes = case.runs and all(run.outcomes for run in case.runs)
    if not (case.refusal or has_outcomes):  # `_add` allows neither without a program.
        fault = "a case needs a program, and `refused` or else hosts with outcomes"
        report.error(head.heading, fault)
    return case


def _add(case: Case, section: Section) -> str:
    """Add a section to the case, or return what is wrong with it."""
    if section.kind not in _KINDS:
        return f"there is no section `{section.kind}`"
    if section.kind == "succeeds" and (section.file or section.words):
        return "`succeeds` takes any result, so nothing follows it; `graph` asks for a certain one"
    if section.file and section.kind not in _WITH_FILES:
        return f"the words that `{section.kind}` asks for go on the lines below it"
    if section.file and section.words:
        return "a section names a file in the place of a text, so it cannot have both"
    if (section.kind == "program") == (case.program is not None):
        return "a case has one `program`, which comes first"
    if section.kind == "program":
        case.program = section
    elif case.refusal or (section.kind == "refused" and case.runs):
        return "a program that is refused has no hosts"
    elif section.kind == "refused":
        case.refusal = section
    elif section.kind == "host":
        case.runs.append(Trial(section, []))
    elif case.runs:
        case.runs[-1].outcomes.append(section)
    else:
        return "an outcome follows its `host`"
    return ""
