"""Cuts Python source into definitions, and keeps those that some names can reach.

    import os                      def f(g):
    LIMIT = 3                          return g.size() < LIMIT
    def f(g): ... LIMIT ...   =>   LIMIT = 3                          (from `f`)
    def unused(): ... os ...       class Host:
    class Host:                        def size(self): ...
        def size(self): ...
        def other(self): ...

All sources share one namespace. A method is kept if reachable code has an attribute of its name.
"""

from __future__ import annotations

import ast
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Import(NamedTuple):
    module: str
    name: str = ""  # With any `as`. It is empty for `import module`.


@dataclass
class Uses:
    names: set[str] = field(default_factory=set)
    annotations: set[str] = field(default_factory=set)  # Names that are never evaluated.
    attributes: set[str] = field(default_factory=set)

    def add(self, other: Uses) -> None:
        self.names |= other.names
        self.annotations |= other.annotations
        self.attributes |= other.attributes


@dataclass(frozen=True, eq=False)
class Definition:
    """A function, a constant, a method, or a class without its methods."""

    name: str
    text: str  # With the comments above it.
    spaced: bool  # A blank line is above it.
    is_block: bool
    uses: Uses
    methods: tuple[Definition, ...] = ()


@dataclass(frozen=True)
class ParsedModule:
    doc: str
    imports: dict[str, Import]
    siblings: Sequence[str]  # The modules of its relative imports, with their dots.
    definitions: Sequence[Definition]


def parse_source(text: str) -> ParsedModule:
    module, lines = ast.parse(text), text.split("\n")
    imports: dict[str, Import] = {}
    siblings, definitions = [], []
    for start, statement in _with_starts(module.body, 0):
        match statement:
            case ast.ImportFrom(str(name), _, int(level)) if level:
                siblings.append("." * level + name)
            case ast.Import() | ast.ImportFrom() | ast.If(ast.Name("TYPE_CHECKING")):
                imports.update(_imports(statement))
            case ast.Expr():
                pass  # The docstring.
            case _:
                definitions.append(_definition(statement, lines, start))
    return ParsedModule(ast.get_docstring(module) or "", imports, siblings, definitions)


def reach(definitions: Iterable[Definition], roots: Uses) -> tuple[set[Definition], Uses]:
    """The definitions that the roots reach, and their uses. Of two namesakes, the first wins."""
    by_name = {each.name: each for each in reversed(list(definitions))}
    kept: set[Definition] = set()
    uses = Uses()
    uses.add(roots)
    while True:
        wanted = {by_name[name] for name in uses.names | uses.annotations if name in by_name}
        wanted.update(
            method
            for each in list(wanted)
            for method in each.methods
            if method.name in uses.attributes or method.name.startswith("__")
        )
        if wanted <= kept:
            return kept, uses
        for each in wanted - kept:
            uses.add(each.uses)
        kept |= wanted


def kept_text(definition: Definition, kept: set[Definition]) -> str:
    text = definition.text
    for method in definition.methods:
        if method in kept:
            text += method.text if text.endswith(":\n") else f"\n{method.text}"
    return text


def join(definitions: Sequence[Definition], kept: set[Definition]) -> str:
    """The kept definitions, with the blank lines that black wants."""
    text, last, spaced = "", None, False
    for each in definitions:
        spaced = spaced or each.spaced
        if each in kept:
            gap = 0 if last is None else 2 if each.is_block or last.is_block else int(spaced)
            text += "\n" * gap + kept_text(each, kept)
            last, spaced = each, False
    return text


def _with_starts(body: Sequence[ast.stmt], start: int) -> Iterator[tuple[int, ast.stmt]]:
    """Each statement, with the index of the first line after the previous statement."""
    for statement in body:
        yield start, statement
        start = statement.end_lineno or 0


def _imports(statement: ast.stmt) -> Iterator[tuple[str, Import]]:
    for node in ast.walk(statement):
        if isinstance(node, ast.Import):
            yield from ((alias.name, Import(alias.name)) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                yield alias.asname or alias.name, Import(str(node.module), ast.unparse(alias))


def _definition(statement: ast.stmt, lines: list[str], start: int) -> Definition:
    end = statement.end_lineno
    parts: Sequence[ast.AST] = [statement]
    methods: list[Definition] = []
    match statement:
        case ast.ClassDef(name, body=body):
            for at, each in _with_starts(body, statement.lineno):
                if isinstance(each, ast.FunctionDef):
                    end = end if methods else at
                    methods.append(_definition(each, lines, at))
            rest = [each for each in body if not isinstance(each, ast.FunctionDef)]
            parts = [*statement.decorator_list, *statement.bases, *rest]
        case ast.FunctionDef(name) | ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)):
            pass
        case _:
            raise TypeError(f"line {statement.lineno} is no definition")
    text = "\n".join(lines[start:end]).lstrip("\n") + "\n"
    is_block = isinstance(statement, ast.ClassDef | ast.FunctionDef)
    return Definition(name, text, not lines[start], is_block, _uses_of(*parts), tuple(methods))


def _uses_of(*trees: ast.AST) -> Uses:
    uses = Uses()
    imported = set()  # Names that a function imports itself, so the module need not.
    stack = [(tree, uses.names) for tree in trees]
    while stack:
        node, names = stack.pop()
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
            names.add(node.id)
        elif isinstance(node, ast.Attribute):
            uses.attributes.add(node.attr)
        elif isinstance(node, ast.alias):
            imported.add(node.name)
        types = getattr(node, "annotation", None), getattr(node, "returns", None)
        for child in ast.iter_child_nodes(node):
            stack.append((child, uses.annotations if child in types else names))
    uses.names -= imported
    return uses
