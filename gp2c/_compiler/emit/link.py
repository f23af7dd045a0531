"""Joins a program's code and the runtime into one module.

A static module holds those definitions of the runtime's real source that it can reach. The
program's own `Node` and `Edge` take the place of the runtime's. To start quickly, it imports
nothing that only annotations need, and defines the library only after it has acted as a command.
"""

from __future__ import annotations

import functools
import sys
from collections import defaultdict
from collections.abc import Iterable, Mapping
from importlib import resources
from importlib.util import resolve_name
from typing import Literal

from gp2_runtime import __version__, shared

from ..check.needs import needs_of
from ..plan import Plan
from ..signature import without_comments
from .definitions import (
    Definition,
    Import,
    ParsedModule,
    Uses,
    join,
    kept_text,
    parse_source,
    reach,
)
from .render import Code, template

Link = Literal["static", "shared"]

_NATIVE = {
    "gp2_runtime._core.words": "gp2_runtime._native.words",
    "gp2_runtime._text.scanner": "gp2_runtime._native.scanner",
    "gp2_runtime._text.writer": "gp2_runtime._native.writer",
}
_DECORATORS = {
    # The garbage collector need not follow items, as `close` cuts their cycles.
    **dict.fromkeys(["Node", "Edge"], "@mypyc_attr(acyclic=True)\n"),
    # mypyc's own classes cannot extend tuple or str. It leaves a class with a decorator alone.
    **dict.fromkeys(["LongValue", "LongList", "LongString"], "@ordinary\n"),
}
_COMPILED_AWAY = ("mypy_extensions", "typing")  # A native build never imports these.
# What module.py.j2 uses, as a command and as a library, and what a native build must have.
_COMMAND = Uses({"State", "best_machine", "command_line"})
_ERRORS = {"Error", "GraphError", "LimitExceeded", "ProgramFailed", "RunError"}
_LIBRARY = Uses(
    {*_COMMAND.names, *_ERRORS, "Graph", "require_directed", "run_graph"},
    attributes={name for name in vars(shared.Graph) if not name.startswith("_")},
)
_MACHINE = Uses(
    {"State"},
    attributes={"read", "load", "mark_nodes", "check_host", "execute", "write", "dump", "close"},
)


def link_module(code: Code, plan: Plan, link: Link) -> str:
    """The text of the file that `gp2c compile` writes."""
    functions, state = map(parse_source, code)
    own = [*functions.definitions, *state.definitions]
    everything = [*own, *_definitions(_runtime(native=False))]
    kept, _ = reach(everything, _LIBRARY)
    uses = _uses_of(own, kept)
    frame = functools.partial(
        template("module.py.j2").render,
        link=link,
        options=plan.options,
        minds_direction=needs_of(plan.program).minds_direction,
        uses=uses.names,
        functions=_format(functions, kept),
        state=_format(state, kept),
    )
    if link == "static":
        return frame(_static_parts(own, everything, kept))
    uses.add(_LIBRARY)
    names = (uses.names | uses.annotations) & {each.name for each in everything}
    imports = [Import(shared.__name__, it) for it in names - {it.name for it in own}]
    imports += [Import("importlib"), Import("gp2_runtime")]
    sources, imported = plan.program.sources, plan.program.sources.store()
    imported["files"] = {path: without_comments(it) for path, it in imported["files"].items()}
    return frame(
        imports=_import_lines(imports),
        source=without_comments(sources.main.text),
        imported=imported,
        version=__version__,
    )


def _static_parts(
    own: list[Definition], everything: list[Definition], kept: set[Definition]
) -> dict[str, object]:
    """The runtime and its imports: what the command needs, and then what only the library does."""
    runtime = _runtime(native=False)
    for_command, _ = reach(everything, _COMMAND)
    early = {name: it for name, it in runtime.items() if for_command.intersection(it.definitions)}
    late = {name: it for name, it in runtime.items() if name not in early}
    first = _uses_of([*own, *_definitions(early)], kept)
    then = _uses_of(_definitions(late), kept)
    imports = _all_imports(runtime)
    for_types = (first.annotations | then.annotations) - first.names - then.names
    return {
        "imports": _import_block(imports, first.names, for_types),
        "runtime": _sections(early, kept),
        "library_imports": _import_block(imports, then.names - first.names),
        "library": _sections(late, kept),
    }


def link_extension(code: Code) -> str:
    """The source of a native build: the program's machine, and nothing that drives it."""
    functions, state = map(parse_source, code)
    runtime = _runtime(native=True)
    ours = [*functions.definitions, *state.definitions]
    theirs = _definitions(runtime)
    kept, uses = reach(ours + theirs, _MACHINE)
    imports = _all_imports(runtime)
    imports["mypyc_attr"] = Import("mypy_extensions", "mypyc_attr")
    used = uses.names | uses.annotations | {"mypyc_attr"}
    compiled_away = {name for name, each in imports.items() if each.module in _COMPILED_AWAY}
    parts = ["from __future__ import annotations\n"]
    parts.append(_import_block(imports, used - compiled_away, used & compiled_away))
    parts.append("def ordinary(cls: Any) -> Any:\n    return cls\n")
    for each in theirs + ours:
        if each in kept:
            parts.append(_DECORATORS.get(each.name, "") + kept_text(each, kept))
    return "\n".join(parts)


@functools.cache
def _runtime(native: bool) -> dict[str, ParsedModule]:
    """The runtime's modules, each after those that it imports."""
    sources: dict[str, ParsedModule] = {}

    def visit(name: str) -> None:
        name = _NATIVE.get(name, name) if native else name
        if name not in sources:
            package, _, stem = name.rpartition(".")
            path = resources.files(package).joinpath(f"{stem}.py")
            source = parse_source(path.read_text("utf-8"))
            for sibling in source.siblings:
                visit(resolve_name(sibling, package))
            sources[name] = source

    visit(shared.__name__)
    return sources


def _definitions(sources: Mapping[str, ParsedModule]) -> list[Definition]:
    return [each for source in sources.values() for each in source.definitions]


def _uses_of(definitions: Iterable[Definition], kept: set[Definition]) -> Uses:
    uses = Uses()
    for definition in kept.intersection(definitions):
        for each in kept.intersection([definition, *definition.methods]):
            uses.add(each.uses)
    return uses


def _sections(sources: Mapping[str, ParsedModule], kept: set[Definition]) -> list[str]:
    sections = []
    for name, source in sources.items():
        if first := next((each for each in source.definitions if each in kept), None):
            lines = [f"---- {name} ".ljust(98, "-"), *source.doc.splitlines()]
            banner = "".join(f"# {line}".rstrip() + "\n" for line in lines)
            gap = "\n\n" if first.is_block else "\n"
            sections.append(banner + gap + join(source.definitions, kept))
    return sections


def _format(source: ParsedModule, kept: set[Definition]) -> str:
    """Run black on each definition by itself, since it is superlinear in a module's length."""
    texts = [kept_text(each, kept) for each in source.definitions if each in kept]
    return "\n\n".join(map(_black, texts))


def _black(code: str) -> str:
    import black  # Slow to import, and running a program in memory does without it.
    from black.mode import TargetVersion

    mode = black.Mode(line_length=100, target_versions={TargetVersion.PY311})
    return black.format_str(code, mode=mode)


def _all_imports(sources: Mapping[str, ParsedModule]) -> dict[str, Import]:
    return {name: i for each in sources.values() for name, i in each.imports.items()}


def _import_block(
    imports: Mapping[str, Import], names: set[str], for_types: Iterable[str] = ()
) -> str:
    block = _import_lines([imports[name] for name in names if name in imports])
    if checked := _import_lines([imports[name] for name in for_types if name in imports]):
        block += "\nTYPE_CHECKING = False\nif TYPE_CHECKING:\n"
        block += "".join(f"    {line}".rstrip() + "\n" for line in checked.splitlines())
    return block


def _import_lines(imports: list[Import]) -> str:
    """Write import statements, in isort's order."""
    names: dict[tuple[bool, bool, str], list[str]] = defaultdict(list)
    for each in imports:
        foreign = each.module.partition(".")[0] not in sys.stdlib_module_names
        names[foreign, bool(each.name), each.module].append(each.name)
    groups = ["", ""]
    for (foreign, is_from, module), found in sorted(names.items()):
        found.sort(key=lambda name: (not name.isupper(), name[:1].islower(), name.lower()))
        line = f"from {module} import {', '.join(found)}" if is_from else f"import {module}"
        groups[foreign] += line + "\n" if len(line) <= 96 else _black(line)
    return "\n".join(filter(None, groups))
