"""Counts and enumerates all graphs up to some size, one for each isomorphism class."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from gp2_runtime._core.labels import MARK_NAMES, UNMARKED, Label, format_label
from gp2_runtime._graph import LabelLike
from gp2_runtime._values import to_label, to_mark
from gp2c._compiler.signature import ItemType, Kind, Signature
from gp2c._graph import Graph
from gp2c._graphs.mapping.origin import KINDS
from gp2c._graphs.rows import rows_of

from ..matching.canonical import canonical_form
from ..matching.view import Kind as ItemKind
from ..matching.view import State, View

# Can a host that fits the signature have a node or an edge with this label, mark and root?
Admits = Callable[[ItemType, Label, int, bool], bool]

_T = TypeVar("_T")
_NUMBERS: Label = 1, -1, 2, 0, -2, 10, -10, 1000
_TEXTS: Label = "a", "b", ""


class GivenHosts:
    """A user's own graphs, in the place of a Scope."""

    def __init__(self, graphs: Iterable[Graph]) -> None:
        self.graphs = list(graphs)
        rows = list(map(rows_of, self.graphs))
        self.node_kinds = list({row[1:]: None for nodes, _ in rows for row in nodes.values()})
        self.edge_kinds = list({(*row[3:], False): None for _, edges in rows for row in edges})
        self.nodes = max(map(len, self.graphs), default=0)

    def hosts(self) -> Iterator[Graph]:
        return iter(self.graphs)


class Scope:
    """The graphs to check. The arguments are a user's values, and a bad one raises ValueError."""

    def __init__(
        self,
        nodes: int,
        marks: Iterable[str | None] | None,
        labels: Iterable[LabelLike] | None,
        roots: bool,  # If true, any nodes may be roots.
        edge_marks: Iterable[str | None] | None,
        edge_labels: Iterable[LabelLike] | None,
        loops: bool,
        parallel: int,  # The most edges from one node to another.
        max_edges: int | None,
        signature: Signature | None = None,  # It decides what is None, and `admits` tests by it.
        admits: Admits = lambda *_: True,
    ) -> None:
        if min(nodes, parallel) < 1 or (max_edges or 0) < 0:
            raise ValueError("nodes and parallel must be above 0, and max_edges cannot be negative")
        of = {it: signature.of(it) if signature else [Kind(it, "")] for it in KINDS}
        self.nodes, self.roots = nodes, bool(roots) or any(kind.root for kind in of["node"])
        self.loops = loops and not (signature and "no loops" in signature.properties)
        self.parallel, self.max_edges = parallel, max_edges

        def choices(item: ItemType, marks: Any, labels: Any) -> tuple[Any, Any, list[ItemKind]]:
            marks = [MARK_NAMES[kind.mark] for kind in of[item]] if marks is None else marks
            marks = _choices(marks, lambda mark: to_mark(mark, of_node=item == "node"))
            own = (label for kind in of[item] for label in _samples(kind, admits))
            labels = _choices(own if labels is None else labels, to_label)
            kinds = itertools.product(labels, marks, {False, self.roots and item == "node"})
            if fitting := [kind for kind in kinds if admits(item, *kind)]:
                return marks, labels, fitting
            raise ValueError(f"no {item} with these marks and labels fits the signature")

        self.marks, self.labels, self.node_kinds = choices("node", marks, labels)
        of_edges = choices("edge", edge_marks, edge_labels)
        self.edge_marks, self.edge_labels, self.edge_kinds = of_edges

    def __str__(self) -> str:
        def kinds(labels: tuple[Label, ...], marks: tuple[int, ...]) -> str:
            names = " or ".join(MARK_NAMES[mark] if mark else "unmarked" for mark in marks)
            texts = " or ".join(format_label(label, UNMARKED) for label in labels)
            return f"{names}, labelled {texts}"

        size = "1 node" if self.nodes == 1 else f"1 to {self.nodes} nodes"
        size += "" if self.max_edges is None else f" and up to {self.max_edges} edges"
        parallel = f"up to {self.parallel}" if self.parallel > 1 else "no"
        return (
            f"graphs of {size}, {'with' if self.loops else 'no'} loops, {parallel} parallel edges\n"
            f"nodes: {kinds(self.labels, self.marks)}, {'any' if self.roots else 'no'} roots\n"
            f"edges: {kinds(self.edge_labels, self.edge_marks)}"
        )

    def hosts(self) -> Iterator[Graph]:
        """The graphs in order of their numbers of nodes, and then of edges."""
        view = View()
        node_kinds = [view.kind(kind) for kind in self.node_kinds]
        for size in range(1, self.nodes + 1):
            choices = itertools.combinations_with_replacement(node_kinds, size)
            states: Iterator[State] = ((nodes, ()) for nodes in choices)
            for edges in itertools.count():
                level = []
                for state in states:
                    level.append(state)
                    yield view.graph(state)
                if not level or edges == self.max_edges:
                    break
                states = self._with_one_more_edge(view, level)

    def _with_one_more_edge(self, view: View, states: list[State]) -> Iterator[State]:
        kinds = [view.kind(kind) for kind in self.edge_kinds]
        forms = set()
        for nodes, edges in states:
            used = Counter(view.arcs[edge][:2] for edge in edges)
            for source, target in itertools.product(range(len(nodes)), repeat=2):
                if used[source, target] < self.parallel and (self.loops or source != target):
                    for kind in kinds:
                        new = view.free_copy((source, target, kind), edges)
                        state = nodes, tuple(sorted((*edges, new)))
                        if (form := canonical_form(view, state)) not in forms:
                            forms.add(form)
                            yield state

    def count(self, size: int) -> int:
        """The number of graphs with exactly `size` nodes, by Burnside's lemma.

        That is the average, over all permutations of the nodes, of the number of graphs it fixes.
        In such a graph the nodes of a cycle have one kind, and the pairs of a cycle the same edges.
        """
        total = 0
        for lengths in _partitions(size, size):
            cycles = Counter(lengths)
            pairs: Counter[int] = Counter()
            for (one, ones), (other, others) in itertools.product(cycles.items(), repeat=2):
                pairs[math.lcm(one, other)] += math.gcd(one, other) * ones * others
            if not self.loops:
                pairs -= cycles
            symmetries = math.prod(
                it**count * math.factorial(count) for it, count in cycles.items()
            )
            kept = len(self.node_kinds) ** len(lengths) * self._edge_choices(pairs)
            total += math.factorial(size) // symmetries * kept
        return total // math.factorial(size)

    def _edge_choices(self, cycles: Counter[int]) -> int:
        """The number of ways to choose edges so that all pairs of a cycle have the same ones."""
        kinds, most = len(self.edge_kinds), self.max_edges
        if most is None or most >= self.parallel * sum(cycles.elements()):
            return int(math.comb(kinds + self.parallel, kinds) ** cycles.total())
        ways = Counter({0: 1})  # The number of ways for each total of edges.
        for length in (it for it in cycles.elements() if it <= most):
            before, ways = ways, Counter()
            for edges, count in before.items():
                for more in range(1 + min(self.parallel, (most - edges) // length)):
                    ways[edges + more * length] += count * math.comb(kinds + more - 1, more)
        return ways.total()


def _samples(kind: Kind, admits: Admits) -> Iterator[Label]:
    """Two labels that fit a kind, or the empty one if it has no variables."""
    values = [_TEXTS if type in ("char", "string") else _NUMBERS for _, type in kind.variables]
    tried = itertools.islice(itertools.product(*values), 5_000)
    return itertools.islice((it for it in tried if admits(kind.item, it, kind.mark, kind.root)), 2)


def _choices(values: Iterable[Any], convert: Callable[[Any], _T]) -> tuple[_T, ...]:
    """The distinct values, converted. A lone string counts as one value, not as its letters."""
    choices = tuple(dict.fromkeys(map(convert, [values] if isinstance(values, str) else values)))
    if not choices:
        raise ValueError("a scope needs at least one mark and one label for nodes, and for edges")
    return choices


def _partitions(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    if total == 0:
        yield ()
    for first in range(1, min(total, largest) + 1):
        yield from ((first, *rest) for rest in _partitions(total - first, first))
