"""Sums up what a checked program asks of a host."""

from gp2_runtime._core.labels import UNMARKED

from ..needs import Needs, Pattern, RuleNodes
from ..syntax import tree
from .model import Item, Node, Program, Rule, connected_parts

_LETTERS = {"int": "n", "char": "s", "string": "s", "atom": "a", "list": "*"}


def needs_of(program: Program) -> Needs:
    rules = program.relevant_rules
    edges = [edge for rule in rules for edge in rule.left.edges if not edge.is_loop]
    terms = (term for rule in rules for term in (*rule.right.terms, *rule.conditions))
    minds_direction = not all(it.bidirectional for it in edges) or any(tree.nodes_in(*terms))
    directions = minds_direction, any(edge.bidirectional for edge in edges)
    if signature := program.signature:
        directions = "undirected" not in signature.properties, "undirected" in signature.properties
    commands = tree.walk_commands(*(each.body for each in program.procedures.values()))
    is_silent = bool(signature and not signature.outputs) and tree.Simple("fail") not in commands
    rights = (item for rule in rules for item in rule.right.items)
    return Needs(
        tuple(map(_nodes, rules)),
        tuple(sorted({_pattern(rule, node) for rule in rules for node in rule.left.nodes})),
        tuple(sorted({_pattern(rule, edge) for rule in rules for edge in rule.left.edges})),
        *directions,
        is_silent and any(it.mark != (it.keeps.mark if it.keeps else UNMARKED) for it in rights),
        signature,
    )


def _nodes(rule: Rule) -> RuleNodes:
    left = {node: (node.mark, node.root) for node in rule.left.nodes}
    right = [(it.mark, it.root, left[it.keeps] if it.keeps else None) for it in rule.right.nodes]
    parts = connected_parts(rule.left.nodes, (edge.ends for edge in rule.left.edges))
    return tuple(tuple(sorted(left[it] for it in part)) for part in parts), tuple(right)


def _pattern(rule: Rule, item: Item) -> Pattern:
    def letter(term: tree.Expression) -> str:
        if isinstance(term, tree.Variable):
            return _LETTERS[rule.types[term.name]]
        if isinstance(term, tree.Constant) and isinstance(term.value, str):
            return "s" if any(map(str.isdigit, term.value)) else "w"
        return "s" if isinstance(term, tree.Concatenation) else "i"

    return item.mark, isinstance(item, Node) and item.root, "".join(map(letter, item.label))
