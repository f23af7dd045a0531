"""Bounds the number of edges with each mark at the nodes of each group.

In a depth-first search that dashes its path, a grey node has no dashed edge, the root has at most
one, and any other node at most two. So the way back is found at once, even at a hub.

The bounds only rise as the commands are followed, so they also hold after a rollback. Within an
outermost loop, the rules are taken in any order until nothing changes.
"""

import functools
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import product

from gp2_runtime._core.labels import ANY, DASHED

from ...syntax import tree
from ..model import Edge, Node, Program, Rule, marks_overlap, may_turn
from .census import MANY, Census, Group, Transfer
from .commands import Facts

EdgeList = tuple[str, int]  # "out", "in", "incident" (both of those) or "loop", and a mark.
Degrees = Mapping[Group, Counter[EdgeList]]  # The most edges that a node of a group has in a list.


def find_degrees(program: Program, facts: Facts, reflect_roots: bool) -> dict[Rule, Degrees]:
    """The bounds that hold at each call of a rule. A host without a signature may have any."""
    if program.signature is None:
        return {}
    lists = {"edge": ["out", "in", "incident"], "loop": ["loop"]}
    many = Counter({(it, mark): MANY for kind, mark in facts.host for it in lists.get(kind, ())})
    degrees = {group: many for group in facts.host if group[0] not in lists}
    at_calls: dict[Rule, Degrees] = {}
    stable: set[tuple[str, bool]] = set()  # Procedures that cannot raise the present bounds.
    transfer = functools.cache(functools.partial(Transfer, reflect_roots=reflect_roots))

    def follow(command: tree.Command, in_loop: bool) -> bool:
        """Raise the bounds by all that a command may do. Return True if any has risen."""
        nonlocal degrees
        before = degrees
        match command:
            case tree.RuleCall(names):
                rules = (program.rules[name.text] for name in names)
                for rule in (it for it in rules if it in facts.at_calls):
                    at_calls[rule] = degrees
                    for group, counts in _after(transfer(rule), facts.at_calls[rule], degrees):
                        if group not in degrees or not counts <= degrees[group]:
                            degrees = {**degrees, group: counts | degrees.get(group, counts)}
                            stable.clear()
            case tree.ProcedureCall(name) if (name.text, in_loop) not in stable:
                if not follow(program.procedures[name.text].body, in_loop):
                    stable.add((name.text, in_loop))
            case tree.Loop(body) if not in_loop:
                while follow(body, True):
                    pass
            case _:
                for part in tree.subcommands(command):
                    follow(part, in_loop)
        return degrees is not before

    follow(program.procedures["Main"].body, False)
    return at_calls


def _after(
    transfer: Transfer, census: Census, degrees: Degrees
) -> Iterator[tuple[Group, Counter[EdgeList]]]:
    """Each group that a right node can be in after the rule, with its bounds."""
    rule = transfer.rule
    same = {
        it
        for edge in rule.right.edges
        if edge.keeps and edge.keeps.mark == edge.mark and not may_turn(edge)
        for it in (edge, edge.keeps)
    }
    for node in rule.right.nodes:
        added = _count(node, set(rule.right.edges) - same, surely=False)
        if (old := node.keeps) is None:
            yield ("root" if node.root else "node", node.mark), added
            continue
        needed = _count(old, rule.left.edges, surely=True)
        taken = _count(old, set(rule.left.edges) - same, surely=True)
        for group in transfer.groups(old, census):
            if group in degrees and _capped(needed) <= degrees[group]:
                left = {it: n if n == MANY else n - taken[it] for it, n in degrees[group].items()}
                for new, _ in transfer.result(old, group, census):
                    yield new, _capped(Counter(left) + added)


def _count(node: Node, edges: Iterable[Edge], surely: bool) -> Counter[EdgeList]:
    """How many of a rule's edges are surely, or else perhaps, in each of a node's lists."""
    counts: Counter[EdgeList] = Counter()
    for edge in (it for it in edges if node in it.ends and not (surely and it.mark == ANY)):
        kinds = ["incident", "out" if edge.source is node else "in"]
        if edge.bidirectional:
            kinds = ["incident"] if surely else ["incident", "out", "in"]
        marks = (mark for mark in range(DASHED + 1) if marks_overlap(mark, edge.mark))
        counts.update(product(["loop"] if edge.is_loop else kinds, marks))
    return counts


def _capped(counts: Counter[EdgeList]) -> Counter[EdgeList]:
    return Counter({it: min(count, MANY) for it, count in counts.items()})
