"""Puts the faults of a near miss into words, with the host's own names."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from gp2_runtime._core.labels import Label
from gp2c._compiler.check import model
from gp2c._compiler.check.model import item_name, mark_adjective
from gp2c._compiler.syntax import tree

from ..matching.view import Edge, Item, View
from ..traces.text import shown
from .nearest import Fault, Placement
from .terms import Assignment, evaluate, has_type, unify


class Wording:
    def __init__(
        self, rule: model.Rule, view: View, placement: Placement, name: Callable[[Item], str]
    ) -> None:
        self.rule, self.view, self.name = rule, view, name
        self.placed, self.known, _ = placement

    def tell(self, fault: Fault) -> str:
        item: Any = fault.item
        host = self.placed.get(item)
        own = f"the rule's {item_name(item)}" if item else ""
        it = self._item(host) if host else ""
        match fault.kind:
            case "node":
                return f"the graph has no node for {own}"
            case "mark" if host:
                found, wanted = mark_adjective(host.mark), mark_adjective(item.mark)
                return f"{it} is {found}, but {own} must be {wanted}"
            case "root" if item.root:
                return f"{it} is not a root, but {own} must be one"
            case "root":
                return f"{it} is a root, but roots are reflected, so {own} must not be one"
            case "label" if host:
                wanted = self._wanted_label(item, host.label, fault.other)
                return f"{it} has the label {shown(host.label)}, but {own} {wanted}"
            case "direction":
                return f"{it} goes the wrong way for {own}"
            case "edge":
                return self._missing(item, own)
            case "same":
                noun = item_name(item).split()[0]
                pair = f"the rule's {noun}s {fault.other.id} and {item.id}"
                return f"{pair} would have to be the same, {it}, but a match keeps them apart"
            case "dangling" if host:
                matched = set(self.placed.values())
                first, *others = (edge for edge in host.all_edges() if edge not in matched)
                more = f" and {len(others):,} more" if others else ""
                return f"deleting {it} would leave {self._item(first)}{more} dangling"
            case _:
                values = ", ".join(dict.fromkeys(self._values(fault.other)))
                text = f"`where {fault.other.span.flat}` is false"
                return f"{text}: {values}" if values else text

    def _item(self, host: Item) -> str:
        if not isinstance(host, Edge):
            return f"node {self.name(host)}"
        return f"edge {self.name(host)} ({self.name(host.source)} -> {self.name(host.target)})"

    def _missing(self, edge: model.Edge, own: str) -> str:
        source, target = self.placed[edge.source], self.placed[edge.target]
        what, others = "edge from {} to {}", source.edges_to(target)
        if source is target:
            what = "loop at {}"
        elif edge.bidirectional:
            what, others = "edge between {} and {}", others + target.edges_to(source)
        what = what.format(self._item(source), self._item(target))
        return f"no {what} fits {own}" if others else f"there is no {what} for {own}"

    def _wanted_label(self, item: model.Item, label: Label, before: Assignment) -> str:
        types = self.rule.types
        text = ":".join(part.span.flat for part in item.label) or "empty"
        names = dict.fromkeys(tree.variables_in(*item.label))
        if own := unify(item.label, label, types, {}):
            earlier = (it for it in names if before.get(it, own[it]) != own[it])
            values = " and ".join(f"{it} = {shown(before[it])}" for it in earlier)
            return f"needs {text}, and the rest of the match has {values}"
        atoms = [it.name for it in item.label if isinstance(it, tree.Variable)]
        any_atom: dict[str, tree.Type] = {it: "atom" for it in atoms if types[it] != "list"}
        for name, value in (unify(item.label, label, {**types, **any_atom}, {}) or {}).items():
            if not has_type(value, types[name]):
                found = "an int" if isinstance(value, int) else "a string"
                return f"needs {text}, where {name} is {_a(types[name])}; {shown(value)} is {found}"
        declared = " and ".join(f"{name} is {_a(types[name])}" for name in names)
        return f"needs {text}, where {declared}" if names else f"needs {text}"

    def _values(self, condition: tree.Condition) -> Iterator[str]:
        def value_of(term: tree.Expression | tree.Condition) -> Any:
            return evaluate(self.rule, term, self.view, self.placed, self.known)

        for term in tree.walk(condition):
            if isinstance(term, tree.Variable):
                yield f"{term.name} = {shown(self.known[term.name])}"
            elif isinstance(term, tree.Degree | tree.Length):
                yield f"{term.span.flat} = {shown(value_of(term))}"
            elif isinstance(term, tree.EdgeTest | tree.PathTest):
                ends = (self.placed[self.rule.node(it)] for it in (term.source, term.target))
                with suppress(ArithmeticError):  # The condition was false before it got here.
                    noun = "path" if isinstance(term, tree.PathTest) else "edge"
                    such = "such " if isinstance(term, tree.EdgeTest) and term.label else ""
                    what = f"{such}{_a(noun)}" if value_of(term) else f"no {such}{noun}"
                    yield "there is {} from {} to {}".format(what, *map(self._item, ends))


def _a(noun: str) -> str:
    return f"an {noun}" if noun[0] in "aeiou" else f"a {noun}"
