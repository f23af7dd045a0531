"""Sums up what a checked program asks of a host."""

from __future__ import annotations

from ..needs import Needs, RuleNodes
from ..syntax import tree
from .model import Edge, Program, Rule, connected_parts


def needs_of(program: Program) -> Needs:
    rules = program.relevant_rules
    edges = [(rule, edge) for rule in rules for edge in rule.left.edges]
    unmarked = [_fits_empty(rule, edge) for rule, edge in edges if not edge.mark]
    return Needs(
        tuple(map(_nodes, rules)),
        reads_edges=bool(edges) or any(map(_asks_of_edges, rules)),
        has_bidirectional_edges=any(edge.bidirectional for _, edge in edges),
        needs_edge_labels=bool(unmarked) and not any(unmarked),
    )


def _nodes(rule: Rule) -> RuleNodes:
    left = {node: (node.mark, node.root) for node in rule.left.nodes}
    right = [(it.mark, it.root, left[it.keeps] if it.keeps else None) for it in rule.right.nodes]
    parts = connected_parts(rule.left.nodes, (edge.ends for edge in rule.left.edges))
    return tuple(tuple(sorted(left[it] for it in part)) for part in parts), tuple(right)


def _fits_empty(rule: Rule, edge: Edge) -> bool:
    return all(isinstance(it, tree.Variable) and rule.types[it.name] == "list" for it in edge.label)


def _asks_of_edges(rule: Rule) -> bool:
    labels = [atom for item in rule.right.items for atom in item.label]
    terms = tree.walk(*labels, *([rule.condition] if rule.condition else []))
    return any(isinstance(term, tree.Degree | tree.EdgeTest | tree.PathTest) for term in terms)
