"""Chooses how each rule is matched: by one search or part by part, and from which worklists.

Parts of a left side that nothing connects are searched for separately, so that a failure in one
does not retry every match of the other.
"""

import functools
from dataclasses import replace
from itertools import combinations

from ...check.model import Item, Node
from ..analysis.improvement import Improvement
from ..analysis.pattern import Pattern
from ..analysis.symmetry import are_twins
from ..analysis.triggers import Triggers
from .plans import Anchor, Matcher, Part, Search
from .searches import plan_search

# A part gets a search for each item that a change can enable, so its code is quadratic in its size.
# A part that would need more loops than this gets a single search, and rescans after any change.
_MAX_LOOPS = 200
_MAX_TRIED = 8  # How many nodes are considered as the anchor of a rescan.


def plan_matcher(
    pattern: Pattern, triggers: Triggers, improvement: Improvement | None, repeated: bool
) -> Matcher:
    search = plan_search(pattern, pattern.items, repeated=repeated)
    whole = Part(pattern.items, search)
    if not _may_scan_graph(search):
        return Matcher(pattern, (whole,))
    split = pattern.independent_parts() if pattern.uses("parts") else []
    parts = [whole]
    if split[1:]:
        parts = [Part(items, plan_search(pattern, items, repeated=repeated)) for items in split]
    if pattern.uses("worklists") and repeated and not pattern.tests_paths:
        parts = [_plan_part(pattern, triggers, improvement, part) for part in parts]
    rivals: dict[Node, list[Node]] = {}
    for one, other in combinations(parts, 2):
        for node in _nodes(other.items):
            for earlier in _nodes(one.items):
                if pattern.may_coincide(node, earlier):
                    rivals.setdefault(node, []).append(earlier)
    clashes = tuple((node, *others) for node, others in rivals.items())
    return Matcher(pattern, tuple(parts), clashes, whole if clashes else None)


def _may_scan_graph(search: Search) -> bool:
    """Can the search waste many candidates, and does it walk some list of the whole graph?"""
    scans = any(level.limit == "scan" for level in search)
    return scans and any(
        level.move.near is None and level.limit not in ("facts", "roots") for level in search
    )


def _scans_midway(search: Search) -> bool:
    """True if a middle loop scans the whole graph, which no index can shorten."""
    return any(level.scans_graph for level in search[1:-1])


def _nodes(items: tuple[Item, ...]) -> list[Node]:
    return [item for item in items if isinstance(item, Node)]


def _plan_part(
    pattern: Pattern, triggers: Triggers, improvement: Improvement | None, part: Part
) -> Part:
    """Give a part that has a plain search its worklists, if it can use any."""
    items, plain = part.items, part.plain
    if not any(level.scans_graph for level in plain):
        return part

    @functools.cache
    def search_from(anchor: Item) -> Search:
        return plan_search(pattern, items, repeated=True, anchor=anchor)

    enabled = [
        anchor
        for anchor in pattern.positions(items)
        if any(each.starts_search for each in triggers.of(pattern, anchor))
    ]
    # A rescan starts from the source of an improvement, or else where the plain search does,
    # unless that is a node without edges.
    source, first = improvement.source if improvement else None, plain[0].move.item
    nodes = sorted(_nodes(items), key=pattern.selectivity, reverse=True)
    nodes.sort(key=lambda node: (node is not source, not pattern.incident[node], node is not first))
    main = next((it for it in nodes[:_MAX_TRIED] if not _scans_midway(search_from(it))), nodes[0])
    twins: dict[Item, list[Item]] = {main: []}
    for each in enabled:
        same = (it for it in twins if pattern.uses("twins") and are_twins(pattern, items, it, each))
        twins.setdefault(next(same, each), []).append(each)
    complete = (len(twins) - 1) * len(plain) <= _MAX_LOOPS
    anchors = [
        Anchor(
            search_from(anchor),
            tuple(positions),
            improvement if complete and anchor is source is main else None,
        )
        for anchor, positions in (twins if complete else {main: enabled}).items()
    ]
    return Part(items, _without_first_index(plain), tuple(anchors), complete)


def _without_first_index(search: Search) -> Search:
    """The first loop's waste switches the worklists on, so that loop needs no index."""
    first, *rest = search
    other = first.alternative and _without_first_index(first.alternative)
    return replace(first, index=None, alternative=other), *rest
