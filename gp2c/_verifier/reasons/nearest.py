"""Searches for the nearest miss of a rule that has no match, by branch and bound.

A placement maps each left node to a host node, and each left edge to a host edge between its ends
or to none. Every test that it fails is a fault, and the placement with the lightest faults wins.
"""

import math
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from gp2c._compiler.check import model
from gp2c._compiler.check.model import marks_overlap
from gp2c._compiler.plan.analysis.pattern import tests_paths
from gp2c._compiler.syntax import tree

from ..matching.view import Item, Node, View
from .terms import Assignment, conjuncts, evaluate, unify

Kind = Literal["dangling", "where", "mark", "root", "label", "direction", "same", "edge", "node"]

# One fault always weighs less than two. The more of the rule's left side still fits in spite of a
# fault, the less that weighs.
WEIGHTS: dict[Kind, int] = {
    "dangling": 10,
    "where": 11,
    "mark": 12,
    "root": 12,
    "label": 13,
    "direction": 14,
    "same": 15,
    "edge": 16,
    "node": 18,
}
# The search is repeated with rising limits on the weight. The first allows no missing edge, so it
# stays among the neighbours of each node. The second allows one fault of any kind.
_LIMITS = (WEIGHTS["edge"] - 1, 2 * WEIGHTS["dangling"] - 1, 2 * WEIGHTS["edge"], math.inf)
# Each of these searches may try this many pairs of items, and this many more for each host item.
_TRIES, _TRIES_PER_ITEM = 20_000, 1


class Fault(NamedTuple):
    kind: Kind
    item: model.Item | None
    # For "same", the other left item; for "where", the false conjunct; for "label", the assignment.
    other: Any = None


def weight(faults: list[Fault]) -> int:
    return sum(WEIGHTS[fault.kind] for fault in faults)


class Placement(NamedTuple):
    placed: dict[model.Item, Any]  # A missing edge is left out.
    known: Assignment
    faults: list[Fault]


class _Enough(Exception):
    """Ends a search that has used up its tries, or whose find cannot be bettered."""


class NearestMiss:
    """`best` is the nearest miss in the loaded state. If not `is_sure`, a nearer one may exist."""

    def __init__(self, rule: model.Rule, view: View, reflect_roots: bool) -> None:
        self.rule, self.view, self.reflect_roots = rule, view, reflect_roots
        self.is_sure, self.work = True, 0
        if rule.left.nodes and not view.nodes:
            self.best = Placement({}, {}, [Fault("node", rule.left.nodes[0])])
            return
        edges = rule.left.edges
        deleted = (item for item in rule.deleted if isinstance(item, model.Node))
        self.degrees = {node: sum(node in edge.ends for edge in edges) for node in deleted}
        self.conjuncts = [(it, tree.variables_in(it)) for it in conjuncts(rule.condition)]
        self.costs = {node: self._own_costs(node) for node in rule.left.nodes}
        self.ranked = {it: sorted(its, key=its.__getitem__) for it, its in self.costs.items()}
        # A lower bound on each left item's cost, wherever it is placed.
        self.least: dict[model.Item, int] = {edge: self._least_cost(edge) for edge in edges}
        self.least.update((node, self.costs[node][its[0]]) for node, its in self.ranked.items())
        self.order = self._order()
        # For each position in `order`, a lower bound on the cost of the items from there on.
        self.rest = [0]
        for item in reversed(self.order):
            self.rest.insert(0, self.rest[0] + self.least[item])
        kind: Kind = "dangling" if self.degrees else "where" if rule.condition else "mark"
        self.floor = max(self.rest[0], WEIGHTS[kind])
        self.best = self._search()

    def _test(
        self, item: model.Item, host: Any, known: Assignment
    ) -> tuple[Assignment, list[Fault]]:
        """The assignment after placing an item, and the faults of its mark, root and label."""
        faults = [] if marks_overlap(item.mark, host.mark) else [Fault("mark", item)]
        if isinstance(item, model.Node) and item.root != host.root:
            faults += [Fault("root", item)] if item.root or self.reflect_roots else []
        extended = unify(item.label, host.label, self.rule.types, known)
        if extended is None:
            return known, [*faults, Fault("label", item, known)]
        return extended, faults

    def _least_cost(self, edge: model.Edge) -> int:
        by_kind = {self.view.arcs[host.number][2]: host for host in self.view.edges}
        self.work += len(by_kind)
        least = WEIGHTS["edge"]
        for host in by_kind.values():
            if (least := min(least, weight(self._test(edge, host, {})[1]))) == 0:
                break
        return least

    def _own_costs(self, node: model.Node) -> dict[Node, int]:
        """The weight of a left node's faults at each host node, wherever the others are placed."""
        by_kind: dict[int, int] = {}
        costs, kinds, most = {}, self.view.state[0], self.degrees.get(node)
        for host in self.view.nodes:
            cost = by_kind.get(kinds[host.slot])
            if cost is None:
                cost = by_kind[kinds[host.slot]] = weight(self._test(node, host, {})[1])
            costs[host] = cost + WEIGHTS["dangling"] * (most is not None and host.degree() > most)
        self.work += len(costs)
        return costs

    def _order(self) -> list[model.Item]:
        """The order of placing: the node with the fewest best candidates, then along edges."""
        edges = self.rule.left.edges
        counts = {it: list(its.values()).count(self.least[it]) for it, its in self.costs.items()}
        waiting = sorted(self.rule.left.nodes, key=counts.__getitem__)
        order: list[model.Item] = []
        while waiting:
            near = {end for edge in edges if not edge.ends.isdisjoint(order) for end in edge.ends}
            node = next((it for it in waiting if it in near), waiting[0])
            waiting.remove(node)
            order.append(node)
            order += [edge for edge in edges if node in edge.ends and edge.ends.isdisjoint(waiting)]
        return order

    def _search(self) -> Placement:
        self.found: Placement | None = None
        for self.limit in _LIMITS:
            self.tries = _TRIES + _TRIES_PER_ITEM * (len(self.view.nodes) + len(self.view.edges))
            try:
                self._extend(Placement({}, {}, []), 0, 0)
            except _Enough:
                self.is_sure &= self.tries >= 0
            if self.found:
                break
        assert self.found is not None
        self.is_sure |= len(self.found.faults) == 1
        return self.found

    def _spend(self, tries: int) -> None:
        self.tries -= tries
        self.work += tries
        if self.tries < 0 and self.limit < math.inf:  # The last search must find a placement.
            raise _Enough

    def _extend(self, so_far: Placement, at: int, cost: int) -> None:
        if at == len(self.order):
            # Dangling faults were only estimated from degrees. Replace them by the exact ones.
            faults = [fault for fault in so_far.faults if fault.kind != "dangling"]
            faults += self._last_faults(so_far)
            if weight(faults) <= self.limit:
                self.found, self.limit = so_far._replace(faults=faults), weight(faults) - 1
                if self.limit < self.floor:
                    raise _Enough
            return
        item, placed = self.order[at], so_far.placed
        cost_then = cost + self.rest[at + 1]
        if isinstance(item, model.Node):
            options = self._node_options(item, placed, cost_then)
        else:
            options = self._edge_options(item, so_far)
        for host, faults in options:
            self._spend(1)
            known, further = so_far.known, placed
            if host is not None:
                known, own = self._test(item, host, known)
                faults += own
                further = placed | {item: host}
            if cost_then + weight(faults) <= self.limit:
                extended = Placement(further, known, so_far.faults + faults)
                self._extend(extended, at + 1, cost + weight(faults))

    def _node_options(
        self, node: model.Node, placed: dict[model.Item, Any], cost: int
    ) -> Iterator[tuple[Item | None, list[Fault]]]:
        """A left node's candidates: those next to its placed neighbours, and then all others."""
        costs = self.costs[node]
        edges = [edge for edge in self.rule.left.edges if node in edge.ends and not edge.is_loop]
        anchors = {edge: placed[end] for edge in edges for end in edge.ends if end in placed}
        around = (host for anchor in anchors.values() for host in anchor.all_edges())
        ends = (end for host in around for end in (host.source, host.target))
        near = dict.fromkeys(ends)
        self._spend(len(near) // 8)
        far = cost + sum(WEIGHTS["edge"] - self.least[edge] for edge in anchors)
        groups = (sorted(near, key=costs.__getitem__), cost, ()), (self.ranked[node], far, near)
        for hosts, base, skipped in groups:
            for host in hosts:
                if base + costs[host] > self.limit:
                    break
                if host not in skipped:
                    faults = [Fault("same", node, it) for it in placed if placed[it] is host][:1]
                    if host.degree() > self.degrees.get(node, math.inf):
                        faults.append(Fault("dangling", node))
                    yield host, faults

    def _edge_options(
        self, edge: model.Edge, so_far: Placement
    ) -> Iterator[tuple[Item | None, list[Fault]]]:
        source, target = so_far.placed[edge.source], so_far.placed[edge.target]
        rivals = {host: item for item, host in so_far.placed.items()}
        right_way = source.edges_to(target)
        wrong_way = target.edges_to(source) if source is not target else []
        if edge.bidirectional:
            right_way, wrong_way = right_way + wrong_way, []
        yield from ((host, []) for host in right_way if host not in rivals)
        yield from ((it, [Fault("direction", edge)]) for it in wrong_way if it not in rivals)
        fitting = [host for host in right_way if not self._test(edge, host, so_far.known)[1]]
        yield from ((it, [Fault("same", edge, rivals[it])]) for it in fitting if it in rivals)
        if not fitting:
            yield None, [Fault("edge", edge)]

    def _last_faults(self, placement: Placement) -> Iterator[Fault]:
        """The faults that show only once all items are placed."""
        placed, known, _ = placement
        for node in self.degrees:
            if not set(placed.values()).issuperset(placed[node].all_edges()):
                yield Fault("dangling", node)
        for conjunct, variables in self.conjuncts:
            self.tries -= len(self.view.edges) // 16 if tests_paths(conjunct) else 0
            try:
                is_bound = all(name in known for name in variables)
                if is_bound and not evaluate(self.rule, conjunct, self.view, placed, known):
                    yield Fault("where", None, conjunct)
                    return
            except ArithmeticError:  # Such an error counts only at a match, and this is a miss.
                return
