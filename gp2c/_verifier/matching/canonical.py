"""Canonical forms: two states of a View have the same form if and only if they are isomorphic.

The form lists the nodes and the edges in an order that depends on the graph's structure alone.
Colour refinement usually finds that order. Where nodes tie, the graph is split into independent
parts, and only a part that cannot be split is searched, as nauty does it: each node of one colour
is singled out in turn, and the least form wins.

Colours are hashes, but they only choose the order, so a collision cannot make two forms equal.
"""

import functools
import marshal
from collections import Counter, defaultdict
from collections.abc import Sequence

from .view import HOLE, Arc, State, View

_Form = tuple[list[int], list[int]]

# Colours are numbers modulo a prime. A small prime is faster, but collides in large graphs.
_SMALL_GRAPH, _SMALL_PRIME, _LARGE_PRIME = 100, 1_000_003, 2**61 - 1
_INWARD = 499  # Added to an edge's kind at its target, so that colours reflect direction.

# Refinement spreads by one edge a round, which is slow on a long path or a ring. So if it would
# need more rounds than this, each node's colour also takes in its distance from the rarest colour.
_MANY_ROUNDS = 24


def canonical_form(view: View, state: State) -> bytes:
    _, kinds, arcs = _without_holes(view, state)
    # Use marshal's format 2, as later ones give other bytes when equal objects are one object.
    return marshal.dumps(_form(_order(kinds, arcs), kinds, arcs), 2)


def roles(view: View, state: State) -> dict[int, tuple[int, int]]:
    """For each node's slot, the number of its independent part, and its role in that part.

    Isomorphic parts have the same roles, and swapping two of them is an automorphism.
    """
    slots, kinds, arcs = _without_holes(view, state)
    found: dict[int, tuple[int, int]] = {}
    first_role, last_form = 0, None
    for part, (form, nodes) in enumerate(_parts(kinds, _refine(kinds, arcs)[0], arcs)):
        if form != last_form:
            first_role, last_form = len(found), form
        found.update((slots[node], (part, role)) for role, node in enumerate(nodes, first_role))
    return found


def _without_holes(view: View, state: State) -> tuple[Sequence[int], Sequence[int], list[Arc]]:
    """The occupied slots, and the kinds and arcs with those slots renumbered from 0."""
    kinds, arcs = state[0], [view.arcs[edge] for edge in state[1]]
    if HOLE not in kinds:
        return range(len(kinds)), kinds, arcs
    slots = [slot for slot, kind in enumerate(kinds) if kind != HOLE]
    return slots, *_renumbered(slots, kinds, arcs)


def _form(order: list[int], kinds: Sequence[int], arcs: list[Arc]) -> _Form:
    size = len(order)
    rank = [0] * size
    for position, node in enumerate(order):
        rank[node] = position
    codes = [(kind * size + rank[source]) * size + rank[target] for source, target, kind in arcs]
    codes.sort()
    return [kinds[node] for node in order], codes


def _order(kinds: Sequence[int], arcs: list[Arc]) -> list[int]:
    """The nodes in canonical order."""
    colours, count = _refine(kinds, arcs)
    if count == len(kinds) or not arcs:
        return sorted(range(len(kinds)), key=colours.__getitem__)
    return [node for _, nodes in _parts(kinds, colours, arcs) for node in nodes]


def _parts(
    kinds: Sequence[int], colours: Sequence[int], arcs: list[Arc]
) -> list[tuple[_Form, list[int]]]:
    """The form and the nodes of each independent part. Parts and nodes are in canonical order."""
    pairs = list(zip(kinds, colours, strict=True))
    numbers = {pair: number for number, pair in enumerate(sorted(set(pairs)))}
    cells = [numbers[pair] for pair in pairs]
    parts = []
    for nodes, its_arcs in _components(len(cells), _thinned(cells, arcs)):
        if its_arcs:
            part = _renumbered(nodes, cells, its_arcs)
            order = _search(*part) if len(nodes) == len(cells) else _order(*part)
            parts.append((_form(order, *part), [nodes[at] for at in order]))
        else:
            parts.append((([cells[nodes[0]]], []), nodes))
    return sorted(parts)


def _refine(kinds: Sequence[int], arcs: list[Arc]) -> tuple[Sequence[int], int]:
    """Colour each node by its kind and its neighbours' colours, until no more colours appear."""
    size, count = len(kinds), len(set(kinds))
    if count == size or not arcs:
        return kinds, count
    prime = _SMALL_PRIME if size < _SMALL_GRAPH else _LARGE_PRIME
    colours = list(map(_first_colour, kinds))
    while True:
        sums = colours.copy()
        for source, target, kind in arcs:
            sums[source] -= colours[target] * kind
            sums[target] += colours[source] * (kind + _INWARD)
        colours = [it * it % prime for it in sums]
        before, count = count, len(set(colours))
        if count == size or count <= before:
            return colours, count
        if (count - before) * _MANY_ROUNDS < size - count:
            pairs = zip(colours, _distances(colours, arcs), strict=True)
            colours = [hash(pair) % prime for pair in pairs]
            count = len(set(colours))


@functools.lru_cache(maxsize=4096)
def _first_colour(kind: int) -> int:
    return hash((kind,)) % _SMALL_PRIME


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
    """Arcs with the same automorphisms, and often far fewer. A cell is the nodes of one colour.

    Edges of one kind that join most pairs of nodes from two cells are replaced by their complement.
    So the edges of a clique vanish, as do those at a node that is alone in its cell.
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
    """The least order from singling out a node of the smallest cell, trying one per orbit."""
    _, smallest = min((count, cell) for cell, count in Counter(cells).items() if count > 1)
    orbits = [{node} for node in range(len(cells))]
    tried: dict[int, tuple[_Form, list[int]]] = {}
    for node, cell in enumerate(cells):
        if cell == smallest and orbits[node].isdisjoint(tried):
            order = _order([*cells[:node], max(cells) + 1, *cells[node + 1 :]], arcs)
            form = _form(order, cells, arcs)
            # Two orders with the same form define an automorphism, which merges orbits.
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
    """The subgraph on `nodes`, renumbered from 0. Every arc must have both ends in `nodes`."""
    numbers = {node: number for number, node in enumerate(nodes)}
    return [kinds[it] for it in nodes], [(numbers[a], numbers[b], kind) for a, b, kind in arcs]
