"""Canonical forms: two states of a View have the same form just when they are isomorphic.

The form lists the nodes and the edges in an order that depends on the graph's structure alone.
Colour refinement usually finds that order. Where nodes tie, the graph is split into independent
parts, and only a part that cannot be split is searched, as nauty does it: each node of one colour
is singled out in turn, and the least form wins.

Colours are hashes, but they only steer the order. The form itself is exact.
"""

from __future__ import annotations

import itertools
import marshal
from collections import Counter, defaultdict
from collections.abc import Sequence

from .view import HOLE, Arc, State, View

_Form = tuple[list[int], list[int]]

# Refinement spreads by one edge a round, which is slow on a long path or a ring. So after this
# many rounds, each node also gets its distance from the rarest colour.
_SWEEP = 12


def canonical_form(view: View, state: State) -> bytes:
    kinds: Sequence[int] = state[0]
    arcs = list(map(view.arcs.__getitem__, state[1]))
    if HOLE in kinds:
        kinds, arcs = _renumbered([at for at, it in enumerate(kinds) if it != HOLE], kinds, arcs)
    # Later versions of marshal write shared objects differently from equal ones.
    return marshal.dumps(_form(_order(kinds, arcs), kinds, arcs), 2)


def _form(order: list[int], kinds: Sequence[int], arcs: list[Arc]) -> _Form:
    size = len(order)
    rank = sorted(range(size), key=order.__getitem__)
    codes = [(kind * size + rank[source]) * size + rank[target] for source, target, kind in arcs]
    codes.sort()
    return list(map(kinds.__getitem__, order)), codes


def _order(kinds: Sequence[int], arcs: list[Arc]) -> list[int]:
    """The nodes in canonical order."""
    colours, count = _refine(kinds, arcs)
    if count == len(kinds) or not arcs:
        return sorted(range(len(kinds)), key=colours.__getitem__)
    pairs = list(zip(kinds, colours, strict=True))
    numbers = {pair: number for number, pair in enumerate(sorted(set(pairs)))}
    cells = [numbers[pair] for pair in pairs]
    arcs = _thinned(cells, arcs)
    parts = _components(len(cells), arcs)
    if len(parts) == 1:
        return _search(cells, arcs)
    ordered = []
    for nodes, its_arcs in parts:
        if its_arcs:
            part = _renumbered(nodes, cells, its_arcs)
            order = _order(*part)
            ordered.append((_form(order, *part), [nodes[at] for at in order]))
        else:
            ordered.append((([cells[nodes[0]]], []), nodes))
    return [node for _, nodes in sorted(ordered) for node in nodes]


def _refine(kinds: Sequence[int], arcs: list[Arc]) -> tuple[Sequence[int], int]:
    """Colour each node by its kind and its neighbours' colours, until no more colours appear."""
    size, count = len(kinds), len(set(kinds))
    if count == size or not arcs:
        return kinds, count
    colours = list(map(hash, zip(kinds)))
    salts = {kind: hash((kind, kind)) for _, _, kind in arcs}
    salted = [(source, target, salts[kind]) for source, target, kind in arcs]
    for done in itertools.count(1):
        outward, inward = [0] * size, [0] * size
        for source, target, salt in salted:
            outward[source] += colours[target] ^ salt
            inward[target] += colours[source] ^ salt
        if done % _SWEEP == 0:
            colours = list(map(hash, zip(colours, _distances(colours, arcs), strict=True)))
        colours = list(map(hash, zip(colours, outward, inward, strict=False)))
        before, count = count, len(set(colours))
        if count == size or count <= before:
            break
    return colours, count


def _distances(colours: list[int], arcs: list[Arc]) -> list[int]:
    """Each node's distance from the rarest colour, counted from 1, or 0 if it is out of reach."""
    _, rarest = min((count, colour) for colour, count in Counter(colours).items())
    neighbours = _neighbours(len(colours), arcs)
    distances = [int(colour == rarest) for colour in colours]
    waiting = [node for node, distance in enumerate(distances) if distance]
    for node in waiting:
        for other in neighbours[node]:
            if not distances[other]:
                distances[other] = distances[node] + 1
                waiting.append(other)
    return distances


def _thinned(cells: list[int], arcs: list[Arc]) -> list[Arc]:
    """A graph with the same symmetries, and often with far fewer edges.

    Where the edges of one kind join most pairs of nodes from two cells, the pairs that they do
    not join say as much. So the edges of a clique, or at a node that is alone in its cell, vanish.
    """
    members: dict[int, list[int]] = defaultdict(list)
    for node, cell in enumerate(cells):
        members[cell].append(node)
    groups: dict[tuple[int, int, int, bool], list[Arc]] = defaultdict(list)
    for arc in arcs:
        source, target, kind = arc
        groups[cells[source], cells[target], kind, source == target].append(arc)
    thinned = []
    for (one, other, kind, are_loops), group in groups.items():
        sources, targets, joined = members[one], members[other], set(group)
        possible = len(sources) * (1 if are_loops else len(targets) - (one == other))
        is_even = len(joined) == len(group) or len(set(Counter(group).values())) == 1
        if not is_even or 2 * len(joined) <= possible:
            thinned += group
        elif len(joined) < possible:
            pairs = ((a, b) for a in sources for b in targets if (a == b) == are_loops)
            thinned += [(a, b, kind) for a, b in pairs if (a, b, kind) not in joined]
    return thinned


def _search(cells: list[int], arcs: list[Arc]) -> list[int]:
    """Single out each node of the smallest cell, except where a symmetry makes that needless."""
    _, smallest = min((count, cell) for cell, count in Counter(cells).items() if count > 1)
    orbits = [{node} for node in range(len(cells))]
    tried: dict[int, tuple[_Form, list[int]]] = {}
    for node, cell in enumerate(cells):
        if cell == smallest and orbits[node].isdisjoint(tried):
            order = _order([*cells[:node], max(cells) + 1, *cells[node + 1 :]], arcs)
            form = _form(order, cells, arcs)
            # Two orders that give the same form are an automorphism.
            twin = next((its for other, its in tried.values() if other == form), order)
            for one, other in zip(order, twin, strict=True):
                if orbits[one] is not orbits[other]:
                    small, large = sorted((orbits[one], orbits[other]), key=len)
                    large |= small
                    for member in small:
                        orbits[member] = large
            tried[node] = form, order
    return min(tried.values())[1]


def _neighbours(size: int, arcs: list[Arc]) -> list[list[int]]:
    neighbours: list[list[int]] = [[] for _ in range(size)]
    for source, target, _ in arcs:
        neighbours[source].append(target)
        neighbours[target].append(source)
    return neighbours


def _components(size: int, arcs: list[Arc]) -> list[tuple[list[int], list[Arc]]]:
    neighbours = _neighbours(size, arcs)
    parts: list[tuple[list[int], list[Arc]]] = []
    part_of = [-1] * size
    for start in range(size):
        if part_of[start] < 0:
            part_of[start], nodes = len(parts), [start]
            for node in nodes:
                for other in neighbours[node]:
                    if part_of[other] < 0:
                        part_of[other] = len(parts)
                        nodes.append(other)
            parts.append((nodes, []))
    for arc in arcs:
        parts[part_of[arc[0]]][1].append(arc)
    return parts


def _renumbered(
    nodes: list[int], kinds: Sequence[int], arcs: list[Arc]
) -> tuple[list[int], list[Arc]]:
    """The graph on some of the nodes, which are numbered from 0. All of `arcs` are among them."""
    numbers = {node: number for number, node in enumerate(nodes)}
    return [kinds[it] for it in nodes], [(numbers[a], numbers[b], kind) for a, b, kind in arcs]
