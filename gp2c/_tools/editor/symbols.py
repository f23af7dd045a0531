"""The names in a program: what each occurrence stands for."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal, get_args

from gp2c._compiler.diagnostics import Span
from gp2c._compiler.syntax import Draft, tree

Kind = Literal["rule", "procedure", "module", "variable", "node", "edge"]
TYPES: tuple[str, ...] = get_args(tree.Type)
_VARIABLES = re.compile(r"\s*\([\w\s,;:]*")
_WORD = re.compile(r'"[^"\n]*"|//.*|#\s*\w*|\w+')  # Takes strings, comments and marks whole.


@dataclass(eq=False)
class Symbol:
    name: str
    kind: Kind
    parent: Symbol | None
    detail: str = ""  # A variable's type, or a module's path.
    extent: Span | None = None  # The whole declaration, for a rule, a procedure or a module.
    places: list[Span] = field(default_factory=list)  # Its definition, and then its uses.

    @property
    def module(self) -> Symbol | None:
        """The import, if another file declares the symbol. All of its places here are uses."""
        return self.parent if self.parent and self.parent.kind == "module" else None


def find_symbols(draft: Draft) -> list[Symbol]:
    symbols = list(_declare(draft.declarations, None, ChainMap()))
    symbols += _imported(draft.declarations, symbols)
    ends = {span.end for span in draft.unfinished}
    unfinished = [it for it in symbols if it.kind == "rule" and it.extent and it.extent.end in ends]
    return symbols + [each for rule in unfinished for each in _in_unfinished_rule(rule)]


def with_locals(declarations: Iterable[tree.Declaration]) -> Iterator[tree.Declaration]:
    for each in declarations:
        yield each
        yield from with_locals(each.locals if isinstance(each, tree.Procedure) else ())


def _in_unfinished_rule(rule: Symbol) -> Iterable[Symbol]:
    """Find an unfinished rule's variables in its heading, and their uses by their spelling."""
    assert rule.extent
    found: dict[str, Symbol] = {}
    rest = rule.extent._replace(start=rule.places[0].end)
    heading = _VARIABLES.match(rest.source.text, rest.start, rest.end)
    for word in rest.find(_WORD):
        is_declaration = heading is not None and word.end() <= heading.end()
        if is_declaration and word[0] in TYPES:
            for symbol in found.values():
                symbol.detail = symbol.detail or word[0]
        elif is_declaration or word[0] in found:
            symbol = found.setdefault(word[0], Symbol(word[0], "variable", rule))
            symbol.places.append(Span(rest.source, *word.span()))
    return found.values()


def _declare(
    declarations: list[tree.Declaration], parent: Symbol | None, outer: ChainMap[str, Symbol]
) -> Iterator[Symbol]:
    scope, symbols = outer.new_child(), []
    for each in declarations:
        path = each.path.text if isinstance(each, tree.Import) else ""
        symbols.append(Symbol(each.name.text, each.kind, parent, path, each.span, [each.name.span]))
        scope.maps[0].setdefault(each.name.text, symbols[-1])
    for each, symbol in zip(declarations, symbols, strict=True):
        yield symbol
        if isinstance(each, tree.Rule):
            yield from _in_rule(each, symbol)
        if not isinstance(each, tree.Procedure):
            continue
        local = list(_declare(list(each.locals), symbol, scope))
        yield from local
        visible = scope.new_child({it.name: it for it in reversed(local) if it.parent is symbol})
        for name in tree.called_names(each.body):
            if name.text in visible:
                visible[name.text].places.append(name.span)


def _imported(declarations: list[tree.Declaration], symbols: list[Symbol]) -> Iterable[Symbol]:
    """A symbol for each `Module.member` that is called. The modules get their uses too."""
    modules = {each.name: each for each in reversed(symbols) if each.kind == "module"}
    found: dict[str, Symbol] = {}
    for procedure in (it for it in with_locals(declarations) if isinstance(it, tree.Procedure)):
        for name in tree.called_names(procedure.body):
            if isinstance(name, tree.ImportedName) and (module := modules.get(name.module.text)):
                module.places.append(name.module.span)
                kind: Kind = "procedure" if name.member.text[0].isupper() else "rule"
                member = found.setdefault(name.text, Symbol(name.member.text, kind, module))
                member.places.append(name.member.span)
    return found.values()


def _in_rule(rule: tree.Rule, parent: Symbol) -> Iterable[Symbol]:
    found: dict[tuple[Kind, str], Symbol] = {}

    def note(kind: Kind, name: str, span: Span, detail: str = "") -> None:
        found.setdefault((kind, name), Symbol(name, kind, parent, detail)).places.append(span)

    nodes, edges = rule.left.nodes + rule.right.nodes, rule.left.edges + rule.right.edges
    for name, type in rule.variables:
        note("variable", name.text, name.span, type)
    for edge in edges:
        note("edge", edge.id.text, edge.id.span)
    named = [*(node.id for node in nodes), *rule.interface]
    named += [end for edge in edges for end in (edge.source, edge.target)]
    labels = [node.label for node in nodes] + [edge.label for edge in edges]
    parts = [part for label in labels for part in label.list]
    terms = [*parts, *filter(None, [rule.condition])]
    for term in tree.walk(*terms):
        if isinstance(term, tree.Variable):
            note("variable", term.name, term.span)
    for name in [*named, *tree.nodes_in(*terms)]:
        note("node", name.text, name.span)
    return found.values()
