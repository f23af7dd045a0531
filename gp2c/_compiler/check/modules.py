"""Parses the files that a program imports, names them, and reports missing ones and cycles."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from ..diagnostics import CompileError, Report, Source
from ..sources import Sources
from ..syntax import tree
from ..syntax.parser import check_size, parse


@dataclass(eq=False)
class Module:
    """One file of a program."""

    source: Source
    prefix: str  # Qualifies its names. It is the shortest chain of imports to it, such as `A.B.`.
    declarations: Sequence[tree.Declaration] | None  # None if the file has a syntax error.
    imports: dict[tree.Import, Module] = field(default_factory=dict)


def list_modules(
    report: Report, sources: Sources, declarations: Sequence[tree.Declaration]
) -> list[Module]:
    """List the program's files breadth first. `declarations` are those of the main file."""
    if len(sources.files) > 1:
        check_size(report, sources.files.values())
        report.raise_errors()
    modules = [Module(sources.main, "", declarations)]
    by_path = {"": modules[0]}
    for module in modules:
        for each in module.declarations or ():
            if not isinstance(each, tree.Import):
                continue
            link = module.source.import_path, each.path.text
            if link not in sources.links:
                reason = sources.failures[link]
                report.error(each.path.span, f"`{each.path.text}` cannot be imported: {reason}")
                continue
            path = sources.links[link]
            if path not in by_path:
                source, prefix = sources.files[path], f"{module.prefix}{each.name.text}."
                by_path[path] = Module(source, prefix, _declarations(report, source))
                modules.append(by_path[path])
            module.imports[each] = by_path[path]
    _check_cycles(report, modules)
    return modules


def _declarations(report: Report, source: Source) -> Sequence[tree.Declaration] | None:
    try:
        return _parse(source)
    except CompileError as error:
        report.include(error.diagnostics)
        return None


@functools.lru_cache(maxsize=32)  # An editor checks the importer again after each keystroke.
def _parse(source: Source) -> Sequence[tree.Declaration]:
    return parse(Report(source))


def _check_cycles(report: Report, modules: list[Module]) -> None:
    try:
        TopologicalSorter({each: each.imports.values() for each in modules}).prepare()
    except CycleError as error:
        cycle: list[Module] = error.args[1][:0:-1]
        first = cycle.index(min(cycle, key=modules.index))
        cycle = [*cycle[first:], *cycle[: first + 1]]
        closing = next(it for it, module in cycle[-2].imports.items() if module is cycle[-1])
        chain = " imports ".join(each.source.name for each in cycle)
        report.error(closing.path.span, f"imports cannot form a cycle: {chain}")
