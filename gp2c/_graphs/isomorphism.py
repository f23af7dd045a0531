"""Graph isomorphism, by colour refinement, splitting into components, and backtracking."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator

from gp2_runtime._graph import Graph
from gp2c._recursion import deep_recursion

_Colours = dict[int, int]  # For the nodes of both graphs that are still to be paired.
_FINGERPRINT_ROUNDS = 3


class Classes:
    """Numbers graphs by their isomorphism class."""

    def __init__(self) -> None:
        self.graphs: list[Graph] = []  # The first graph of each class.
        self._similar: dict[int, list[int]] = defaultdict(list)

    def number(self, graph: Graph) -> int:
        similar = self._similar[_fingerprint(graph)]
        for number in similar:
            if isomorphic(graph, self.graphs[number]):
                return number
        similar.append(len(self.graphs))
        self.graphs.append(graph)
        return similar[-1]


def isomorphic(one: Graph, other: Graph) -> bool:
    if (len(one), len(one._edges)) != (len(other), len(other._edges)):
        return False
    if one._nodes == other._nodes and _edges(one) == _edges(other):
        return True
    union = _Union(one, other)
    with deep_recursion():
        return union.can_pair(union.first_colours)


def _edges(graph: Graph) -> Counter[Hashable]:
    return Counter(row[1:] for row in graph._edges)


class _Union:
    """Two graphs side by side. The nodes of the first have the numbers below `half`."""

    def __init__(self, one: Graph, other: Graph) -> None:
        self.half = len(one)
        self.first_colours: _Colours = {}
        self.around: list[list[tuple[int, int]]] = []  # Each edge's kind, and its far end.
        kinds: dict[Hashable, int] = {}
        for graph in (one, other):
            numbers = {key: number for number, key in enumerate(graph, len(self.around))}
            for key, row in graph._nodes.items():
                self.first_colours[numbers[key]] = kinds.setdefault(row[1:], len(kinds))
                self.around.append([])
            for _, source, target, label, mark in graph._edges:
                kind = kinds.setdefault((label, mark, source == target, "edge"), len(kinds))
                self.around[numbers[source]].append((kind, numbers[target]))
                self.around[numbers[target]].append((~kind, numbers[source]))

    def can_pair(self, colours: _Colours) -> bool:
        """Is there an isomorphism between these nodes that keeps their colours?"""
        cells = self._refine(colours)
        if any(2 * sum(node < self.half for node in cell) != len(cell) for cell in cells):
            return False
        # A cell of two nodes is a settled pair. Drop it: the other colours encode the edges to it.
        cells = [cell for cell in cells if len(cell) > 2]
        colours = {node: colour for colour, cell in enumerate(cells) for node in cell}
        parts = list(self._components(colours))
        if len(parts) != 2:
            return self._can_pair_parts(parts)
        smallest = min(cells, key=len)
        node = min(smallest)
        for image in smallest:
            if image >= self.half and self.can_pair(colours | {node: -1, image: -1}):
                return True
        return False

    def _can_pair_parts(self, parts: list[_Colours]) -> bool:
        """Pair up components. Any isomorphic partner will do, so this needs no backtracking."""
        alike: dict[Hashable, tuple[list[_Colours], list[_Colours]]] = defaultdict(lambda: ([], []))
        for part in parts:
            alike[tuple(sorted(part.values()))][min(part) >= self.half].append(part)
        for ours, theirs in alike.values():
            if len(ours) != len(theirs):
                return False
            for part in ours:
                places = reversed(range(len(theirs)))
                found = next((at for at in places if self.can_pair(part | theirs[at])), None)
                if found is None:
                    return False
                del theirs[found]
        return True

    def _refine(self, colours: _Colours) -> list[set[int]]:
        """Split the colours' cells until the nodes of each have the same edges to every cell.

        The largest piece of a cell need not split others in turn, so this takes O(m log n).
        """
        cells = list(map(set, _groups(colours.items())))
        home = {node: number for number, cell in enumerate(cells) for node in cell}
        waiting = list(range(len(cells)))
        while waiting:
            kinds: dict[int, list[int]] = defaultdict(list)
            for node in cells[waiting.pop()]:
                for kind, far in self.around[node]:
                    if far in home:
                        kinds[far].append(kind)
            for touched in _groups((node, home[node]) for node in kinds):
                number = home[touched[0]]
                cells[number].difference_update(touched)
                pieces = map(set, _groups((it, tuple(sorted(kinds[it]))) for it in touched))
                *lesser, cells[number] = sorted([cells[number], *pieces], key=len)
                for piece in filter(None, lesser):
                    home.update(dict.fromkeys(piece, len(cells)))
                    waiting.append(len(cells))
                    cells.append(piece)
        return cells

    def _components(self, colours: _Colours) -> Iterator[_Colours]:
        unseen = set(colours)
        for start in colours:
            if start in unseen:
                unseen.remove(start)
                found = [start]
                for node in found:
                    neighbours = unseen.intersection(far for _, far in self.around[node])
                    unseen -= neighbours
                    found += neighbours
                yield {node: colours[node] for node in found}


def _groups(pairs: Iterable[tuple[int, Hashable]]) -> Iterable[list[int]]:
    """Group the nodes of (node, value) pairs by value."""
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for node, value in pairs:
        groups[value].append(node)
    return groups.values()


def _fingerprint(graph: Graph) -> int:
    """A hash that isomorphic graphs share, of what lies within a few edges of each node."""
    colours = {key: _hash(*row[1:]) for key, row in graph._nodes.items()}
    edges = [(row[1], row[2], _hash(*row[3:], row[1] == row[2])) for row in graph._edges]
    for _ in range(_FINGERPRINT_ROUNDS):
        count = len(set(colours.values()))
        around: dict[Hashable, list[tuple[int, int, int]]] = {key: [] for key in colours}
        for source, target, colour in edges:
            around[source].append((0, colour, colours[target]))
            around[target].append((1, colour, colours[source]))
        colours = {key: hash((colours[key], *sorted(around[key]))) for key in colours}
        if len(set(colours.values())) == count:
            break
    return hash(tuple(sorted(colours.values())))


def _hash(label: tuple[int | str, ...], *rest: int) -> int:
    """Hash a label. Integers are hashed as text, since hash(-1) == hash(-2)."""
    return hash((*(hex(atom) if isinstance(atom, int) else (atom,) for atom in label), *rest))
