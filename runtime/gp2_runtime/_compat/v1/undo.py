"""The undo log.

An entry is (item, label, state): what the item was before a change. Since entries hold
states and not operations, only an item's first entry in a scope matters, and `tidy` keeps
the log linear in the graph however long a scope stays open.
"""

from __future__ import annotations

from typing import Final

from ..._core.labels import DELETED, Label
from ..._core.machine import SLACK
from .edits import link_edges, remove_edge, remove_node, set_node_mark, set_root, turn_edge
from .host import Edge, Host, Item, Node, Watcher

# A state is a mark, plus _ROOTED for a root, or one of two kinds of note.
_ROOTED: Final = 8
_TURNED: Final = 16  # The edge was reversed.
_WAKE: Final = 17  # _WAKE + i: undoing this far must wake watcher i with the item.


def commit(g: Host) -> None:
    """Close the innermost scope and keep its changes."""
    g.scopes.pop()
    if not g.scopes:
        g.log.clear()
        g.unwatched = 0


def renew(g: Host) -> None:
    """Commit and begin, between two rounds of a loop."""
    if len(g.scopes) > 1:
        g.scopes[-1] = len(g.log)
    else:
        g.log.clear()
        g.unwatched = 0


def rollback(g: Host) -> None:
    """Close the innermost scope and discard its changes."""
    start = g.scopes.pop()
    while len(g.log) > start:
        item, label, state = g.log.pop()
        if state >= _WAKE:
            g.watchers[state - _WAKE].wake(item)
        elif isinstance(item, Node):
            _restore_node(g, item, label, state)
        elif isinstance(item, Edge):
            _restore_edge(g, item, label, state)
    if start < g.unwatched:
        g.unwatched = start
        for watcher in g.watchers:
            watcher.reset()


def save_node(g: Host, node: Node) -> None:
    if g.scopes:
        g.log.append((node, node.label, node.mark + _ROOTED if node.root else node.mark))


def save_edge(g: Host, edge: Edge) -> None:
    if g.scopes:
        g.log.append((edge, edge.label, edge.mark))


def save_new(g: Host, item: Item) -> None:
    if g.scopes:
        g.log.append((item, (), DELETED))


def save_turn(g: Host, edge: Edge) -> None:
    if g.scopes:
        g.log.append((edge, (), _TURNED))


def wake_on_undo(g: Host, item: Item, *watchers: Watcher) -> None:
    if g.scopes:
        for watcher in watchers:
            g.log.append((item, (), _WAKE + watcher.number))


def _restore_node(g: Host, node: Node, label: Label, state: int) -> None:
    remove_node(g, node)
    node.label = label
    set_node_mark(g, node, state % _ROOTED)
    if state >= _ROOTED:
        set_root(g, node)


def _restore_edge(g: Host, edge: Edge, label: Label, state: int) -> None:
    if state == _TURNED:
        turn_edge(g, edge)
        return
    if edge.mark != DELETED:
        remove_edge(g, edge)
    if state != DELETED:
        edge.label = label
        edge.mark = state
        link_edges(g, [edge])


def tidy(g: Host) -> None:
    """Drop the log entries and deleted items that no rollback can need."""
    revivable: set[Item] = set()
    ends = [*g.scopes[1:], len(g.log)]
    segments = [
        _compact(g.log[g.scopes[depth] : ends[depth]], revivable)
        for depth in reversed(range(len(g.scopes)))
    ]
    g.log = []
    for depth, segment in enumerate(reversed(segments)):
        g.scopes[depth] = len(g.log)
        g.log += segment
    g.nodes = [node for node in g.nodes if node.mark != DELETED or node in revivable]
    g.edges = [edge for edge in g.edges if edge.mark != DELETED or edge in revivable]
    g.size_limit = 4 * g.size() + 2 * len(g.log) + SLACK


def _compact(
    entries: list[tuple[Item, Label, int]], revivable: set[Item]
) -> list[tuple[Item, Label, int]]:
    """Shorten one scope's entries. `revivable` gathers the items of scopes, inner first."""
    first: dict[Item, tuple[Item, Label, int]] = {}
    notes: dict[tuple[Item, Label, int], None] = {}
    for entry in entries:
        item, _, state = entry
        if state < _TURNED:
            first.setdefault(item, entry)
        elif state == _TURNED and entry in notes:
            del notes[entry]
        else:
            notes[entry] = None
    short_lived = {
        item
        for item, _, state in first.values()
        if state == DELETED and item.mark == DELETED and item not in revivable
    }
    # Wakes go first, so that a rollback runs them last, on the restored items.
    kept = sorted([*first.values(), *notes], key=lambda entry: entry[2] < _WAKE)
    kept = [entry for entry in kept if entry[0] not in short_lived]
    revivable.update([item for item, _, state in kept if state < _TURNED])
    return kept
