"""Graph isomorphism, by colour refinement and backtracking."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping

from gp2_runtime._graph import Graph

# Colours are hashes. A collision can cost time, but every yes is checked item by item.
_Colours = dict[Hashable, int]
_QUICK_ROUNDS = 3


class Classes:
    """Numbers graphs by their isomorphism class."""

    def __init__(self) -> None:
        self.graphs: list[Graph] = []  # The first of each class.
        self._similar: dict[int, list[int]] = defaultdict(list)

    def number(self, graph: Graph) -> int:
        colours = _refine(graph, _first_colours(graph), _QUICK_ROUNDS)
        similar = self._similar[hash(tuple(sorted(colours.values())))]
        for number in similar:
            if isomorphic(graph, self.graphs[number]):
                return number
        similar.append(len(self.graphs))
        self.graphs.append(graph)
        return similar[-1]


def isomorphic(one: Graph, other: Graph) -> bool:
    if (len(one), len(one._edges)) != (len(other), len(other._edges)):
        return False
    if one._nodes == other._nodes and _is_isomorphism(one, other, {key: key for key in one}):
        return True
    return _extend(one, other, _first_colours(one), _first_colours(other))


def _extend(one: Graph, other: Graph, ours: _Colours, theirs: _Colours) -> bool:
    """Is there an isomorphism that keeps these colours?"""
    ours, theirs = _refine(one, ours, len(one)), _refine(other, theirs, len(other))
    sizes = Counter(ours.values())
    if sizes != Counter(theirs.values()):
        return False
    guess = zip(
        sorted(ours, key=ours.__getitem__), sorted(theirs, key=theirs.__getitem__), strict=True
    )
    if _is_isomorphism(one, other, dict(guess)):
        return True
    for key in ours:
        if sizes[ours[key]] > 1:
            unique = hash((ours[key], len(sizes)))
            return any(
                _extend(one, other, {**ours, key: unique}, {**theirs, image: unique})
                for image in theirs
                if theirs[image] == ours[key]
            )
    return False


def _is_isomorphism(one: Graph, other: Graph, image: Mapping[Hashable, Hashable]) -> bool:
    if any(row[1:] != other._nodes[image[key]][1:] for key, row in one._nodes.items()):
        return False
    mapped = Counter((image[row[1]], image[row[2]], *row[3:]) for row in one._edges)
    return mapped == Counter(row[1:] for row in other._edges)


def _first_colours(graph: Graph) -> _Colours:
    return {key: _colour(row[1:]) for key, row in graph._nodes.items()}


def _colour(value: tuple[object, ...]) -> int:
    """Hash a label and what follows it. Numbers go as text, since hash(-1) == hash(-2)."""
    label, *rest = value
    assert isinstance(label, tuple)
    return hash((*(hex(atom) if isinstance(atom, int) else (atom,) for atom in label), *rest))


def _refine(graph: Graph, colours: _Colours, rounds: int) -> _Colours:
    edges = [(row[1], row[2], _colour((*row[3:], row[1] == row[2]))) for row in graph._edges]
    for _ in range(rounds):
        around: dict[Hashable, list[tuple[int, int, int]]] = {key: [] for key in colours}
        for source, target, colour in edges:
            around[source].append((0, colour, colours[target]))
            around[target].append((1, colour, colours[source]))
        count = len(set(colours.values()))
        colours = {key: hash((colours[key], *sorted(around[key]))) for key in colours}
        if len(set(colours.values())) == count:
            break
    return colours
