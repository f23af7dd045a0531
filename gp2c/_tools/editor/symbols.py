"""The names in a program: what each occurrence stands for."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, get_args

from gp2c._compiler.check.names import Binding, Scope, bind
from gp2c._compiler.diagnostics import Span
from gp2c._compiler.syntax import tree
from gp2c._compiler.syntax.drafts import Draft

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
    declaration: tree.Declaration | None = None  # Of a rule, a procedure or a module.
    places: list[Span] = field(default_factory=list)  # Its definition, and then its uses.

    @property
    def module(self) -> Symbol | None:
        """The import, if another file declares the symbol. All of its places here are uses."""
        return self.parent if self.parent and self.parent.kind == "module" else None


def find_symbols(draft: Draft) -> list[Symbol]:
    declared: dict[Binding, Symbol] = {}
    for binding in bind(draft.declarations, Scope()):
        each, parent = binding.declaration, declared[binding.parent] if binding.parent else None
        path = each.path.text if isinstance(each, tree.Import) else ""
        declared[binding] = Symbol(each.name.text, each.kind, parent, path, each, [each.name.span])
    symbols = [*declared.values(), *_in_calls(declared)]
    unfinished = {span.end for span in draft.unfinished}
    for symbol in declared.values():
        if isinstance(rule := symbol.declaration, tree.Rule):
            find = _in_unfinished_rule if rule.span.end in unfinished else _in_rule
            symbols += find(rule, symbol)
    return symbols


def _in_calls(declared: dict[Binding, Symbol]) -> Iterable[Symbol]:
    """Note the uses of the declarations, and return a symbol for each `Module.member`."""
    modules = {each.name: each for each in reversed(declared.values()) if each.kind == "module"}
    members: dict[str, Symbol] = {}
    for caller in declared:
        if not isinstance(caller.declaration, tree.Procedure):
            continue
        for name in tree.called_names(caller.declaration.body):
            if name.text in caller.scope:
                declared[caller.scope[name.text]].places.append(name.span)
            elif isinstance(name, tree.ImportedName) and (module := modules.get(name.module.text)):
                module.places.append(name.module.span)
                kind: Kind = "procedure" if name.member.text[0].isupper() else "rule"
                member = members.setdefault(name.text, Symbol(name.member.text, kind, module))
                member.places.append(name.member.span)
    return members.values()


def _in_unfinished_rule(rule: tree.Rule, parent: Symbol) -> Iterable[Symbol]:
    """Find an unfinished rule's variables in its heading, and their uses by their spelling."""
    found: dict[str, Symbol] = {}
    rest = rule.span._replace(start=rule.name.span.end)
    heading = _VARIABLES.match(rest.source.text, rest.start, rest.end)
    for word in rest.find(_WORD):
        is_declaration = heading is not None and word.end() <= heading.end()
        if is_declaration and word[0] in TYPES:
            for symbol in found.values():
                symbol.detail = symbol.detail or word[0]
        elif is_declaration or word[0] in found:
            symbol = found.setdefault(word[0], Symbol(word[0], "variable", parent))
            symbol.places.append(Span(rest.source, *word.span()))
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
    parts = [part for label in rule.left.labels + rule.right.labels for part in label.list]
    terms = [*parts, *filter(None, [rule.condition])]
    for term in tree.walk(*terms):
        if isinstance(term, tree.Variable):
            note("variable", term.name, term.span)
    for name in [*named, *tree.nodes_in(*terms)]:
        note("node", name.text, name.span)
    return found.values()
