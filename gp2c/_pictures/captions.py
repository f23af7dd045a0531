"""Finds a clear place beside each node for its name.

Graphviz's own outside labels avoid nodes but not edges, so they often lie on an arrowhead.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from .graphviz import Layout, Point

_CELL = 3  # The picture is a grid of squares of this size, each with the cost of covering it.
_LINE, _SOLID = 1, 20
_ARROWHEAD = 11
_MOST_SAMPLES = 150  # The most points that are sampled on one segment of a curve.
# The directions to try, as angles from straight down. The paper has a name below its node.
_ANGLES = [math.radians(side * turn) for turn in range(0, 181, 15) for side in (1, -1)]
_GAPS = (2, 8, 15)


class Box(NamedTuple):
    centre: Point
    size: Point

    def cells(self) -> Iterator[tuple[int, ...]]:
        spans = (
            range(round((middle - length / 2) / _CELL), round((middle + length / 2) / _CELL) + 1)
            for middle, length in zip(self.centre, self.size, strict=True)
        )
        return itertools.product(*spans)


def with_captions(layout: Layout, sizes: Mapping[str, Point], labels: Iterable[Box]) -> Layout:
    """Place captions of these sizes clear of the nodes, the edges' ends and the edges' `labels`."""
    nodes = {name: Box(centre, layout.sizes[name]) for name, centre in layout.centres.items()}
    costs: dict[tuple[int, ...], int] = defaultdict(int)

    def occupy(box: Box) -> None:
        costs.update(dict.fromkeys(box.cells(), _SOLID))

    for curve, _ in layout.routes.values():
        for x, y in _samples(curve):
            costs[round(x / _CELL), round(y / _CELL)] += _LINE
        for ends in curve, curve[::-1]:
            occupy(Box(_along(ends, _ARROWHEAD / 2), (_ARROWHEAD, _ARROWHEAD)))
    for centre, (width, height) in (*nodes.values(), *labels):
        occupy(Box(centre, (width - 2 * _CELL, height - 2 * _CELL)))  # `cells` rounds outwards.

    places: dict[str, Point] = {}
    for name, size in sizes.items():
        least = math.inf
        for handicap, box in _options(nodes[name], size):
            if handicap >= least:
                break
            if (cost := handicap + sum(costs.get(cell, 0) for cell in box.cells())) < least:
                places[name], least = box.centre, cost
        occupy(Box(places[name], size))
    return layout._replace(captions=places)


def _options(node: Box, size: Point) -> Iterator[tuple[float, Box]]:
    """The places round a node, best first, each with its penalty."""
    (x, y), (width, height) = node
    for rank, (gap, angle) in enumerate(itertools.product(_GAPS, _ANGLES)):
        across, down = math.sin(angle), math.cos(angle)
        reach_x, reach_y = (width + size[0]) / 2 + gap, (height + size[1]) / 2 + gap
        stretch = (across**4 + down**4) ** -0.25  # Maps the circle onto a rounded square.
        centre = x + stretch * across * reach_x, y - stretch * down * reach_y
        yield rank / len(_ANGLES), Box(centre, size)


def _samples(curve: Sequence[Point]) -> Iterator[Point]:
    for start in range(0, len(curve) - 3, 3):
        points = curve[start : start + 4]
        length = sum(itertools.starmap(math.dist, itertools.pairwise(points)))
        count = min(1 + int(length / _CELL), _MOST_SAMPLES)
        (ax, ay), (bx, by), (cx, cy), (dx, dy) = points
        for t in (step / count for step in range(count)):
            a, b, c, d = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
            yield a * ax + b * bx + c * cx + d * dx, a * ay + b * by + c * cy + d * dy


def _along(curve: Sequence[Point], distance: float) -> Point:
    """The point at a distance from a curve's start, in the direction in which it sets out."""
    x, y = curve[0]
    towards = next((it for it in curve if it != curve[0]), (x + 1, y))
    share = distance / math.dist(curve[0], towards)
    return x + share * (towards[0] - x), y + share * (towards[1] - y)
