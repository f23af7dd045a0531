"""Checks one rule, and works out which right items keep which left ones."""

from dataclasses import replace
from fractions import Fraction

from gp2_runtime._core.labels import ANY, DASHED

from ..diagnostics import Report
from ..limits import MAX_EDGES, MAX_NODES, MAX_VARIABLES, MAX_WEIGHT_DIGITS
from ..syntax import tree
from .model import Edge, Item, Node, Rule, Side, mark_of
from .types import TypeChecker


def check_rule(report: Report, rule: tree.Rule, name: str) -> Rule:
    types = _declare_variables(report, rule)
    checker = TypeChecker(report, types, rule.left)
    for graph in (rule.left, rule.right):
        if len(graph.nodes) > MAX_NODES or len(graph.edges) > MAX_EDGES:
            message = f"a side of a rule has at most {MAX_NODES} nodes and {MAX_EDGES} edges"
            report.error(graph.span, message)
            report.raise_errors()
        for label in graph.labels:
            checker.label(label)
            if graph is rule.left:
                checker.pattern(label)
    if rule.condition is not None:
        checker.terms(rule.condition)
        for term in tree.random_values(rule.condition):
            hint = "have an earlier rule put the value in a label, and test that"
            report.error(term.span, "`rand_int` cannot stand in a condition", hint)
    for variable, _ in rule.variables:
        if variable.text not in checker.used:
            report.warn(variable.span, f"variable `{variable.text}` is not used")

    left_nodes = _nodes(report, rule.left, {})
    left_edges = _edges(report, rule.left, left_nodes)
    interface = {id.text: left_nodes[id.text] for id in rule.interface if id.text in left_nodes}
    right_nodes = _nodes(report, rule.right, interface)
    for id in rule.interface:
        for side, nodes in (("left", left_nodes), ("right", right_nodes)):
            if id.text not in nodes:
                message = f"interface node `{id.text}` is missing from the {side} side"
                report.error(id.span, message, report.suggest(id.text, nodes))
    right_edges = _pair_edges(report, left_edges, _edges(report, rule.right, right_nodes))
    for node in rule.right.nodes:
        _check_any(report, right_nodes[node.id.text], node.label)
        if (id := node.id).text in left_nodes.keys() - interface.keys():
            message = f"node `{id.text}` is on both sides but not in the interface"
            hint = "so it is deleted and made anew, and matches only a node without further edges"
            report.warn(id.span, message, hint)
    left = Side(tuple(left_nodes.values()), tuple(left_edges))
    right = Side(tuple(right_nodes.values()), right_edges)
    weight = _weight(report, rule)
    return Rule(name, types, left, right, rule.condition, rule.where, rule.span, weight)


def _weight(report: Report, rule: tree.Rule) -> Fraction:
    if rule.weight is None:
        return Fraction(1)
    digits, _, exponent = rule.weight.text.lower().partition("e")
    if len(digits) > MAX_WEIGHT_DIGITS or len(exponent.lstrip("+-")) > 2:
        message = f"a weight has at most {MAX_WEIGHT_DIGITS} digits, and 2 in its exponent"
        report.error(rule.weight.span, message)
        return Fraction(1)
    weight = Fraction(rule.weight.text)
    if weight <= 0:
        hint = "leave the rule out of the call, if it is never to be chosen"
        report.error(rule.weight.span, "a weight must be greater than zero", hint)
    return weight


def _declare_variables(report: Report, rule: tree.Rule) -> dict[str, tree.Type]:
    types: dict[str, tree.Type] = {}
    if len(rule.variables) > MAX_VARIABLES:
        report.error(rule.name.span, f"a rule has at most {MAX_VARIABLES:,} variables")
    for name, kind in rule.variables:
        if name.text in types:
            report.error(name.span, f"variable `{name.text}` is declared twice")
        elif name.text[0].isupper():
            hint = "variable names start in lower case"
            report.error(name.span, f"`{name.text}` cannot name a variable", hint)
        elif name.text == "empty":
            report.error(name.span, "`empty` cannot name a variable")
        types.setdefault(name.text, kind)
    return types


def _nodes(report: Report, graph: tree.Graph, interface: dict[str, Node]) -> dict[str, Node]:
    nodes: dict[str, Node] = {}
    for node in graph.nodes:
        id, mark = node.id.text, mark_of(node.label)
        if id in nodes:
            report.error(node.id.span, f"node `{id}` stands twice in this graph")
        if mark == DASHED:
            report.error(node.label.span, "a node cannot be dashed; that mark is for edges")
        nodes.setdefault(id, Node(id, node.label.list, mark, node.root, interface.get(id)))
    return nodes


def _edges(report: Report, graph: tree.Graph, nodes: dict[str, Node]) -> dict[Edge, tree.Edge]:
    """The edges whose ends exist, each with its syntax."""
    edges: dict[Edge, tree.Edge] = {}
    for written in graph.edges:
        id = written.id.text
        if any(other.id == id for other in edges):
            report.warn(written.id.span, f"edge identifier `{id}` stands twice in this graph")
        missing = [end for end in (written.source, written.target) if end.text not in nodes]
        for end in missing:
            hint = report.suggest(end.text, nodes)
            report.error(end.span, f"this side of the rule has no node `{end.text}`", hint)
        if missing:
            continue
        source, target = nodes[written.source.text], nodes[written.target.text]
        either_way = written.bidirectional and source is not target
        edge = Edge(id, written.label.list, mark_of(written.label), source, target, either_way)
        if written.bidirectional and _bidirectional(edges, edge.ends):
            report.error(written.span, "two bidirectional edges cannot be parallel")
        edges[edge] = written
    return edges


def _bidirectional(edges: dict[Edge, tree.Edge], ends: frozenset[Node | None]) -> Edge | None:
    """The edge between the given nodes that is written with (B)."""
    found = (edge for edge, written in edges.items() if written.bidirectional and edge.ends == ends)
    return next(found, None)


def _pair_edges(
    report: Report, left: dict[Edge, tree.Edge], right: dict[Edge, tree.Edge]
) -> tuple[Edge, ...]:
    """Return the right edges, with `keeps` and `follows` set to their left edges."""
    unpaired = list(left)
    paired: dict[Edge, Edge] = {}
    # With a repeated identifier, the edges that need `any` on the left choose first.
    for edge in sorted(right, key=lambda edge: edge.mark != ANY):
        written, ends = right[edge], frozenset((edge.source.keeps, edge.target.keeps))
        follows = _bidirectional(left, ends) if written.bidirectional else None
        if written.bidirectional and follows is None:
            report.error(
                written.span,
                "a bidirectional edge on the right needs one on the left, between the same nodes",
            )
        same = [
            old
            for old in unpaired
            if old.id == edge.id
            and old.ends == ends
            and (edge.bidirectional or old.bidirectional or old.source is edge.source.keeps)
        ]
        same.sort(key=lambda old: (edge.mark == ANY != old.mark, old is not follows))
        kept = same[0] if same else None
        if kept is not None:
            unpaired.remove(kept)
        paired[edge] = replace(edge, keeps=kept, follows=follows if edge.bidirectional else None)
        _check_any(report, paired[edge], written.label)
    return tuple(paired[edge] for edge in right)


def _check_any(report: Report, item: Item, label: tree.Label) -> None:
    if item.mark == ANY and (item.keeps is None or item.keeps.mark != ANY):
        report.error(label.span, "`any` on the right needs `any` on the same kept item on the left")
