"""Finds the rules that must match, by the items that are sure to be in the graph.

    look; try descend else pass

What the last rule has left is its comatch. If that of `look` has a grey edge at the root, and
`pass` asks for no more, `pass` cannot fail. A root with a tag, such as "count":n, stays known for
longer: until a rule may have changed it.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from gp2_runtime._core.labels import ANY, UNMARKED

from ..model import Edge, Node, Rule, marks_overlap
from ..shapes import Shape, implies, is_exact, join_shapes, may_equal
from .census import Census, Transfer, groups_of

_MAX_ITEMS = 6  # Larger left sides are seldom certain, and slow to embed.
_MAX_COMATCHES = 8


class _Host(NamedTuple):
    """A host node."""

    mark: int
    root: bool
    shape: Shape
    node: Node | None = None  # Its right node, if it is in a comatch.


class _Comatch(NamedTuple):
    nodes: tuple[_Host, ...] = ()
    edges: tuple[tuple[Edge, Shape], ...] = ()


class Sure(NamedTuple):
    """The graph has one of these comatches, and all of these roots."""

    comatches: frozenset[_Comatch] = frozenset([_Comatch()])
    tagged: frozenset[_Host] = frozenset()

    def join(self, other: Sure) -> Sure:
        tagged = frozenset(
            a._replace(shape=join_shapes(a.shape, b.shape))
            for a, b in product(self.tagged, other.tagged)
            if (a.mark, a.shape.tag) == (b.mark, b.shape.tag)
        )
        comatches = self.comatches | other.comatches
        is_lost = len(comatches) > _MAX_COMATCHES or _Comatch() in comatches
        return Sure(tagged=tagged) if is_lost else Sure(comatches, tagged)

    def after(self, transfer: Transfer, census: Census) -> Sure:
        """What is sure once a rule has been applied, and has led to this census."""
        rule, shapes = transfer.rule, transfer.shapes
        nodes = [_Host(it.mark, it.root, shapes[it], it) for it in rule.right.nodes]
        cases = [nodes]
        # A case for each mark of the first `any` lets several rules cover them between them.
        if first := next((it for it in nodes if it.mark == ANY), None):
            marks = {it[1] for it in groups_of(["node", "root"], ANY) if it in census}
            cases = [[it._replace(mark=m) if it is first else it for it in nodes] for m in marks]
        edges = tuple((it, shapes[it]) for it in rule.right.edges)
        changed = [
            _Host(old.mark, old.root, shapes[old])
            for old in rule.left.nodes
            if not (new := transfer.kept.get(old))
            or (new.mark, new.label) != (old.mark, old.label)
            or (old.root and isinstance(new, Node) and not new.root)
        ]
        roots = [it for it in self.tagged if not any(_may_be(it, each) for each in changed)]
        roots += [it._replace(node=None) for it in nodes if it.root and it.mark != ANY]
        tagged = {(it.mark, it.shape.tag): it for it in roots if isinstance(it.shape.tag, str)}
        comatches = frozenset(_Comatch(tuple(it), edges) for it in cases)
        return Sure(comatches, frozenset(tagged.values()))

    def without_match(self, transfer: Transfer, census: Census) -> Sure:
        """Drop the comatches in which the rule must match. The rule has to pass `is_plain`."""
        counted = [
            _Host(mark, family == "root", tally.shape)
            for (family, mark), tally in census.items()
            if tally.least and family in ("node", "root")
        ]
        left = set()
        for comatch in self.comatches:
            hosts = list(comatch.nodes)
            for each in [*self.tagged, *counted]:
                hosts += [each] * (not any(_may_be(each, it) for it in hosts))
            if not _embeds(transfer, comatch._replace(nodes=tuple(hosts)), census):
                left.add(comatch)
        return self._replace(comatches=frozenset(left))


def is_plain(rule: Rule) -> bool:
    """True if a small rule matches wherever its edges, marks, roots and shapes are found."""
    items = rule.left.items
    if rule.condition or len(items) > _MAX_ITEMS or {*rule.deleted} & {*rule.left.nodes}:
        return False
    return is_exact([item.label for item in items], rule.types)


def _may_be(one: _Host, other: _Host) -> bool:
    return marks_overlap(one.mark, other.mark) and may_equal(one.shape, other.shape)


def _embeds(transfer: Transfer, known: _Comatch, census: Census) -> bool:
    left, wanted = transfer.rule.left, transfer.shapes

    def fits(node: Node, host: _Host) -> bool:
        groups = groups_of(["root"] if host.root else ["node", "root"], host.mark)
        shapes = (census[it].shape for it in groups if it in census)
        return (
            _has_mark(host.mark, node.mark)
            and (host.root == node.root if transfer.reflect_roots else host.root >= node.root)
            and (
                implies(host.shape, wanted[node]) or all(implies(it, wanted[node]) for it in shapes)
            )
        )

    def edges_for(edge: Edge, images: dict[Node, _Host]) -> Iterator[Edge]:
        ends = images[edge.source].node, images[edge.target].node
        for host, shape in known.edges:
            is_along = (host.source, host.target) == ends and not host.bidirectional
            joins = host.ends == {*ends} if edge.bidirectional else is_along
            if joins and _has_mark(host.mark, edge.mark) and implies(shape, wanted[edge]):
                yield host

    for hosts in product(*([it for it in known.nodes if fits(node, it)] for node in left.nodes)):
        images = dict(zip(left.nodes, hosts, strict=True))
        choices = product(*(edges_for(edge, images) for edge in left.edges))
        if len(set(hosts)) == len(hosts) and any(len(set(it)) == len(it) for it in choices):
            return True
    return False


def _has_mark(known: int, wanted: int) -> bool:
    return known == wanted or (wanted == ANY and known != UNMARKED)
