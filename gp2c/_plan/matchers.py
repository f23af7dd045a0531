"""Chooses how each rule is matched: by one plain search, part by part, or from queues."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from .._check.model import Item, Node
from .needs import Needs
from .searches import plan_search
from .steps import Distinct, Search, Watcher
from .triggers import Trigger

# A part gets a search for each item that can be woken, so its code is quadratic in its
# size. Beyond this many loops it gets one search, which starts over after a change.
_MAX_LOOPS = 200
_SCANS = ("nodes", "index")  # The loops whose candidates may be anywhere in the graph.


@dataclass(frozen=True)
class Part:
    """Some items of a left side, and the searches that are tried in turn to find them."""

    items: tuple[Item, ...]
    searches: tuple[Search, ...]
    restart: Watcher | None = None


@dataclass(frozen=True)
class Matcher:
    """Finds each part by itself. If the parts found overlap, `fallback` searches for all."""

    parts: tuple[Part, ...]
    apart: tuple[Distinct, ...] = ()
    fallback: Part | None = None

    @property
    def all_parts(self) -> tuple[Part, ...]:
        return (*self.parts, self.fallback) if self.fallback else self.parts

    @property
    def watchers(self) -> list[Watcher]:
        parts = self.all_parts
        served = [step.watcher for p in parts for search in p.searches for step in search.steps]
        found = [watcher for watcher in [*served, *(p.restart for p in parts)] if watcher]
        return sorted(found, key=lambda watcher: watcher.kind != "MainQueue")  # Others name it.


def plan_matcher(
    needs: Needs, optimise: bool, repeated: bool, triggers: Sequence[Trigger]
) -> Matcher:
    whole = Part(
        needs.items, (plan_search(needs, needs.items, optimise=optimise, repeated=repeated),)
    )
    (search,) = whole.searches
    if not (optimise and search.scans and any(step.origin in _SCANS for step in search.steps)):
        return Matcher((whole,))
    woken = {item for trigger in triggers if trigger.queues for item in trigger.positions}
    parts = tuple(_plan_part(needs, items, repeated, woken) for items in needs.independent_parts())
    clashes: dict[Item, list[Item]] = {}
    for one, other in combinations(parts, 2):
        for item in other.items:
            for earlier in one.items:
                if isinstance(item, Node) and needs.may_coincide(item, earlier):
                    clashes.setdefault(item, []).append(earlier)
    apart = tuple(Distinct(item, tuple(others)) for item, others in clashes.items())
    return Matcher(parts, apart, whole if apart else None)


def _scans_the_graph(search: Search) -> bool:
    return any(step.origin in _SCANS and step.bound == "scan" for step in search.steps)


def _plan_part(needs: Needs, items: tuple[Item, ...], repeated: bool, woken: set[Item]) -> Part:
    plain = plan_search(needs, items, optimise=True, repeated=repeated)
    if not repeated or not _scans_the_graph(plain):
        return Part(items, (plain,))
    main = Watcher("MainQueue", plain.steps[0].item)
    others = [item for item in items if item in woken and item is not main.item]
    too_large = len(others) * len(plain.steps) > _MAX_LOOPS
    queues = [main] if too_large else [main, *(Watcher("Queue", item, main) for item in others)]
    searches = [plan_search(needs, items, optimise=True, repeated=True, queue=q) for q in queues]
    # Any order is sound. A search that goes round a pool, and on from each candidate, can be
    # long even when it succeeds, so those that start next to a change get the first try.
    searches.sort(key=lambda search: sum(step.origin in _SCANS for step in search.steps[:-1]))
    return Part(items, tuple(searches), Watcher("Restart", main.item, main) if too_large else None)
