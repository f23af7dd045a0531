"""Caches that make repeated searches incremental: queues, pools and sieves.

Each remembers which candidates a search has refuted, and offers them again only after a
rewrite wakes them.
"""

from __future__ import annotations

from collections import deque
from typing import Final, Generic, TypeVar, cast

from ..._core.labels import Label
from .host import BOTH, HUB_DEGREE, LOOP, OUT, Edge, Host, Item, Node, Watcher
from .primitives import has_mark, list_edges, list_nodes, list_roots

ItemT = TypeVar("ItemT", bound=Item)

# The parts of a label that make its key, as counts of atoms: (start, stop). A negative
# start counts from the end, as does a stop of zero or less.
Cuts = tuple[tuple[int, int], ...]

# A search's verdict on the candidate that it leaves behind.
DROP: Final = 0  # It fails by itself: offer it again after a wake.
PARK: Final = 1  # It fails in this context: offer it again after a wake or in another.
KEEP: Final = 2  # It fails for some other reason: offer it again in the next search.


def wake(item: Item, *watchers: Watcher) -> None:
    for watcher in watchers:
        watcher.wake(item)


def _start_watching(g: Host) -> None:
    if not g.watching:
        g.watching = True
        g.unwatched = len(g.log)


def _key(label: Label, cuts: Cuts) -> Label:
    key: Label = ()
    for start, stop in cuts:
        key += label[start : stop or None]
    return key


class Queue(Watcher, Generic[ItemT]):
    """The host items from which one item of a rule still has to be tried.

    A rule has one MainQueue and may have further queues. Its matcher fails when all are empty.
    """

    def __init__(self, g: Host, mark: int, main: MainQueue | None) -> None:
        super().__init__(g)
        self.mark = mark
        self.main = main
        self.items: deque[ItemT] = deque()
        self.members: set[Item] = set()

    def first(self) -> ItemT | None:
        """The oldest item. It stays queued until `advance`."""
        while self.items:
            item = self.items[0]
            if has_mark(item.mark, self.mark):
                return item
            self.members.discard(self.items.popleft())
        return None

    def advance(self) -> ItemT | None:
        self.members.discard(self.items.popleft())
        return self.first()

    def wake(self, item: Item) -> None:
        main = self.main
        if main is not None and not main.stale and item not in self.members:
            self.members.add(item)
            self.items.append(cast(ItemT, item))
            if len(self.members) > self.g.size_limit:
                self.reset()

    def reset(self) -> None:
        self.items.clear()
        self.members.clear()
        if self.main is not None:
            self.main.stale = True


class MainQueue(Queue[Node]):
    """A queue that starts with every node of its mark, or with every root."""

    def __init__(self, g: Host, mark: int, roots: bool = False) -> None:
        super().__init__(g, mark, None)
        self.main = self
        self.roots = roots
        self.stale = True  # The queues may lack an item, so refill this one once it is empty.

    def first(self) -> Node | None:
        node = super().first()
        if node is not None or not self.stale:
            return node
        _start_watching(self.g)
        self.stale = False
        self.items.extend(list_roots(self.g) if self.roots else list_nodes(self.g, self.mark))
        self.members.update(self.items)
        return super().first()


class Restart(Watcher):
    """Stands in for the further queues of a rule that is too large to have them."""

    def __init__(self, g: Host, main: MainQueue) -> None:
        super().__init__(g)
        self.main = main

    def wake(self, item: Item) -> None:
        self.reset()

    def reset(self) -> None:
        self.main.stale = True


class _Ring(Generic[ItemT]):
    """The candidates with one key: a queue made of two stacks, and those parked."""

    __slots__ = ("ahead", "behind", "context", "parked")

    def __init__(self) -> None:
        self.ahead: list[ItemT] = []
        self.behind: list[ItemT] = []
        self.parked: dict[ItemT, None] = {}
        self.context: object = None


class _Shelf(Generic[ItemT]):
    """Candidates by key. A search goes once round a ring, from where the last one stopped."""

    def __init__(self, mark: int) -> None:
        self.mark = mark
        self.rings: dict[Label, _Ring[ItemT]] = {}
        self.filed: dict[ItemT, _Ring[ItemT]] = {}  # Entries in other rings are out of date.
        self.ring: _Ring[ItemT] = _Ring()
        self.left = 0

    def file(self, item: ItemT, key: Label) -> None:
        ring = self.rings.get(key)
        if ring is None:
            ring = self.rings[key] = _Ring()
        if item in ring.parked:
            del ring.parked[item]
        elif self.filed.get(item) is ring:
            return
        self.filed[item] = ring
        ring.behind.append(item)

    def open(self, key: Label, context: object) -> ItemT | None:
        ring = self.rings.get(key)
        if ring is None:
            return None
        if ring.context != context:
            ring.context = context
            ring.behind.extend(ring.parked)
            ring.parked.clear()
        self.ring = ring
        self.left = len(ring.ahead) + len(ring.behind)
        return self._current()

    def advance(self, verdict: int) -> ItemT | None:
        item = self.ring.ahead.pop()
        self.left -= 1
        if verdict == KEEP:
            self.ring.behind.append(item)
        elif verdict == PARK:
            self.ring.parked[item] = None
        else:
            del self.filed[item]
        return self._current()

    def _current(self) -> ItemT | None:
        ring = self.ring
        while self.left:
            if not ring.ahead:
                ring.behind.reverse()
                ring.ahead, ring.behind = ring.behind, ring.ahead
            item = ring.ahead[-1]
            if self.filed.get(item) is ring:
                if has_mark(item.mark, self.mark):
                    return item
                del self.filed[item]
            ring.ahead.pop()
            self.left -= 1
        return None


class _Pool(Watcher, Generic[ItemT]):
    """The items that one step of a search has not refuted, indexed by part of their label."""

    def __init__(self, g: Host, mark: int, cuts: Cuts = ()) -> None:
        super().__init__(g)
        self.mark = mark
        self.cuts = cuts
        self.verdict = DROP
        self.shelf: _Shelf[ItemT] | None = None
        self.load = 0

    def first(self, key: Label = (), context: object = None) -> ItemT | None:
        if self.shelf is None:
            _start_watching(self.g)
            self.shelf = _Shelf(self.mark)
            for item in self._everything():
                self.shelf.file(item, _key(item.label, self.cuts))
        self.verdict = DROP
        return self.shelf.open(key, context)

    def advance(self) -> ItemT | None:
        assert self.shelf is not None
        verdict, self.verdict = self.verdict, DROP
        return self.shelf.advance(verdict)

    def wake(self, item: Item) -> None:
        if self.shelf is not None:
            self.shelf.file(cast(ItemT, item), _key(item.label, self.cuts))
            self.load += 1
            if self.load > self.g.size_limit:
                self.reset()

    def reset(self) -> None:
        self.shelf = None
        self.load = 0

    def _everything(self) -> list[ItemT]:
        raise NotImplementedError


class Pool(_Pool[Node]):
    def _everything(self) -> list[Node]:
        return list_nodes(self.g, self.mark)


class EdgePool(_Pool[Edge]):
    def _everything(self) -> list[Edge]:
        return [edge for edge in self.g.edges if has_mark(edge.mark, self.mark)]


class Sieve(Watcher):
    """The edges at each hub that one step of a search has not refuted.

    The matcher walks the graph's own lists until it has to pass over an edge at a hub.
    From its next visit on, that hub's edges come from a shelf, indexed by part of their
    label and of the label at their far end.
    """

    def __init__(self, g: Host, way: int, mark: int, cuts: Cuts = (), far_cuts: Cuts = ()) -> None:
        super().__init__(g)
        self.way = way
        self.mark = mark
        self.cuts = cuts
        self.far_cuts = far_cuts
        self.verdict = DROP
        self.hubs: set[Node] = set()
        self.shelves: dict[Node, _Shelf[Edge]] = {}
        self.shelf: _Shelf[Edge] | None = None  # The one that the current search reads.
        self.unfiled: dict[Node, dict[Edge, None]] = {}  # Woken edges, by hub.
        self.waiting: dict[Node, list[Edge]] = {}  # Filed edges, by far end.
        self.load = 0

    def resume(
        self, node: Node, first: Edge | None, key: Label = (), context: object = None
    ) -> Edge | None:
        """Start a search at `node`, whose own list starts with `first`."""
        if node not in self.hubs:
            self.shelf = None
            return first
        shelf = self.shelves.get(node)
        if shelf is None:
            shelf = self.shelves[node] = _Shelf(self.mark)
            self._file(node, shelf, list_edges(node, self.way))
        elif node in self.unfiled:
            self._file(node, shelf, list(self.unfiled.pop(node)))
        self.shelf = shelf
        self.verdict = DROP
        return self._at(node, shelf, shelf.open(key, context))

    def advance(self, node: Node, following: Edge | None) -> Edge | None:
        """Go on to the next edge, which in the node's own list is `following`."""
        shelf = self.shelf
        if shelf is None:
            if following is not None and node.indeg + node.outdeg > HUB_DEGREE:
                _start_watching(self.g)
                self.hubs.add(node)
            return following
        verdict, self.verdict = self.verdict, DROP
        return self._at(node, shelf, shelf.advance(verdict))

    def wake(self, item: Item) -> None:
        if not self.hubs:
            return
        if isinstance(item, Edge):
            self._wake_edge(item)
        elif isinstance(item, Node) and item in self.waiting:
            for edge in self.waiting.pop(item):
                self._wake_edge(edge)
        if self.load + len(self.hubs) > self.g.size_limit:
            self.reset()

    def reset(self) -> None:
        self.hubs.clear()
        self.shelves.clear()
        self.unfiled.clear()
        self.waiting.clear()
        self.shelf = None
        self.load = 0

    def _wake_edge(self, edge: Edge) -> None:
        for node in (edge.source, edge.target):
            if node in self.shelves:
                self.unfiled.setdefault(node, {})[edge] = None
                self.load += 1

    def _file(self, node: Node, shelf: _Shelf[Edge], edges: list[Edge]) -> None:
        for edge in edges:
            if has_mark(edge.mark, self.mark) and self._leaves(node, edge):
                far = edge.target if edge.source is node else edge.source
                shelf.file(edge, _key(edge.label, self.cuts) + _key(far.label, self.far_cuts))
                self.waiting.setdefault(far, []).append(edge)

    def _at(self, node: Node, shelf: _Shelf[Edge], edge: Edge | None) -> Edge | None:
        """Pass over edges that were turned since they were filed."""
        while edge is not None and not self._leaves(node, edge):
            edge = shelf.advance(DROP)
        return edge

    def _leaves(self, node: Node, edge: Edge) -> bool:
        """Has the edge this sieve's orientation, seen from `node`?"""
        if edge.source is edge.target or self.way == LOOP:
            return edge.source is edge.target and self.way == LOOP
        return self.way == BOTH or (edge.source is node) == (self.way == OUT)
