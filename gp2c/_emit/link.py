"""Joins a program's code and the runtime into one module.

A static module holds the runtime's real source: its modules in turn, with the imports of
the standard library merged at the top and those between them dropped.
"""

from __future__ import annotations

import ast
import functools
import re
from collections import defaultdict
from collections.abc import Iterable
from importlib import resources
from typing import Literal, NamedTuple

import gp2_runtime

from .render import template

Link = Literal["static", "shared"]

# What the program's code stands on; a native build compiles these with it.
_ENGINE = (
    "_labels _host _primitives _edits _undo _watchers _tokens _builder _scanners _reader _writer"
    " _machine"
)
# What runs the program, from the command line or from Python. It is always interpreted.
_SHELL = "_errors _files _driver _native _values _graph _command"


class _Module(NamedTuple):
    code: str
    imports: tuple[tuple[str, str], ...]  # Module and name; the name is empty for `import x`.


def link_module(code: str, link: Link) -> str:
    """The text of the file that `gp2c compile` writes."""
    import black  # Slow to import, and running a program in memory does without it.
    from black.mode import TargetVersion

    mode = black.Mode(line_length=100, target_versions={TargetVersion.PY311})
    # One definition at a time, since black takes more than linear time on a long module.
    definitions = re.split(r"^(?=def )", code, flags=re.MULTILINE)
    code = "\n\n".join(black.format_str(each, mode=mode) for each in definitions)
    module = template("module.py.j2")
    if link == "static":
        engine, shell = _engine(code), [_runtime_module(name) for name in _SHELL.split()]
        imports = black.format_str(_imports(engine + shell), mode=mode)
        return module.render(imports=imports, engine=engine, program=code, shell=shell)
    frame = module.render(imports="", engine=[], program="", shell=[])
    used = _identifiers(code).union(re.findall(r"\w+", frame))
    names = [name for name in gp2_runtime.__all__ if name in used]
    imports = black.format_str(f"from gp2_runtime import {', '.join(names)}", mode=mode)
    return module.render(imports=imports, engine=[], program=code, shell=[])


def link_extension(code: str) -> str:
    """The part of the static module that a native build compiles."""
    engine = _engine(code)
    parts = [
        "from __future__ import annotations",
        _imports(engine),
        *(m.code for m in engine),
        code,
    ]
    return "\n\n".join(parts)


def _engine(code: str) -> list[_Module]:
    watches = not _identifiers(code).isdisjoint(["MainQueue", "Pool", "EdgePool", "Sieve"])
    return [_runtime_module(name) for name in _ENGINE.split() if watches or name != "_watchers"]


def _identifiers(code: str) -> set[str]:
    """The names in formatted code, outside its strings."""
    strings = r'"""(?:\\.|[^\\])*?"""|"(?:\\.|[^\\"])*"|\'(?:\\.|[^\\\'])*\''
    return set(re.findall(strings + r"|(?<![.\w])(\w+)", code, re.DOTALL))


@functools.cache
def _runtime_module(name: str) -> _Module:
    text = resources.files("gp2_runtime").joinpath(f"{name}.py").read_text("utf-8")
    # The docstring and the imports end at the last import.
    *_, last = re.finditer(r"^(?:import .*|from \S+ import (?:\([^)]*\)|.*))$", text, re.MULTILINE)
    head = ast.parse(text[: last.end()])
    imports = []
    for statement in head.body:
        if isinstance(statement, ast.Import):
            imports += [(alias.name, "") for alias in statement.names]
        elif isinstance(statement, ast.ImportFrom) and not statement.level:
            imports += [(str(statement.module), alias.name) for alias in statement.names]
    title = f"---- gp2_runtime.{name} ".ljust(98, "-")
    lines = [title, *(ast.get_docstring(head) or "").splitlines()]
    banner = "".join(f"# {line}".rstrip() + "\n" for line in lines)
    return _Module(banner + text[last.end() + 1 :], tuple(imports))


def _imports(modules: Iterable[_Module]) -> str:
    wanted: dict[str, set[str]] = defaultdict(set)
    for module in modules:
        for source, name in module.imports:
            wanted[source].add(name)
    del wanted["__future__"]
    lines = [f"import {source}\n" for source in sorted(wanted) if "" in wanted[source]]
    for source in sorted(wanted):
        if names := sorted(wanted[source] - {""}):
            lines.append(f"from {source} import {', '.join(names)}\n")
    return "".join(lines)
