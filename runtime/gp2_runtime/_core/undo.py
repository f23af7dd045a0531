"""The undo log, by which a condition or a failed round of a loop takes back its changes.

Such a command runs in a scope, from `begin` to `commit` or `rollback`. Scopes nest. An entry of the
log is (item, label, state): what the item was before a change. So only an item's first entry in a
scope matters, and `compact_log` keeps the log linear in the graph however long a scope stays open.
"""

from __future__ import annotations

from typing import Any, Final

from .host import Host
from .items import Edge, Node
from .labels import DELETED, Label

# An entry's state is the item's mark, plus _ROOTED for a root or _EDGE for an edge. The state
# _TURNED says instead that an edge was reversed.
_ROOTED: Final = 8
_EDGE: Final = 16
_TURNED: Final = 24
_MARK_BITS: Final = 7

# What a rollback can add to a journal: a restored node, a restored edge, or that edge's two ends.
UNDONE_NODE: Final = "undone node"
UNDONE_EDGE: Final = "undone edge"
UNDONE_END: Final = "end of undone edge"


def begin(g: Host) -> None:
    """Open a scope."""
    g.scopes.append(len(g.log))


def commit(g: Host) -> None:
    """Close the innermost scope and keep its changes."""
    g.scopes.pop()
    if not g.scopes:
        g.log.clear()


def renew(g: Host) -> None:
    """Commit and begin, between two rounds of a loop."""
    if len(g.scopes) > 1:
        g.scopes[-1] = len(g.log)
    else:
        g.log.clear()


def rollback(g: Host) -> None:
    """Close the innermost scope and discard its changes."""
    start = g.scopes.pop()
    while len(g.log) > start:
        item, label, state = g.log.pop()
        if state < _EDGE:
            _restore_node(g, item, label, state)
        else:
            _restore_edge(g, item, label, state)


def save_node(g: Host, node: Node) -> None:
    """Log a node that is about to change. Outside every scope, no change can be undone."""
    if g.scopes:
        g.log.append((node, node.label, node.mark + _ROOTED if node.root else node.mark))


def save_edge(g: Host, edge: Edge) -> None:
    if g.scopes:
        g.log.append((edge, edge.label, _EDGE + edge.mark))


def save_new_node(g: Host, node: Node) -> None:
    if g.scopes:
        g.log.append((node, (), DELETED))


def save_new_edge(g: Host, edge: Edge) -> None:
    if g.scopes:
        g.log.append((edge, (), _EDGE + DELETED))


def save_turn(g: Host, edge: Edge) -> None:
    if g.scopes:
        g.log.append((edge, (), _TURNED))


def _restore_node(g: Host, node: Node, label: Label, state: int) -> None:
    node.label = label
    g.set_node_mark(node, state & _MARK_BITS)
    g.set_root(node, state >= _ROOTED)
    if g.recording:
        for journal in g.undo_journals.get(UNDONE_NODE, ()):
            journal.append(node)


def _restore_edge(g: Host, edge: Edge, label: Label, state: int) -> None:
    if state == _TURNED:
        g.turn_edge(edge)
    else:
        edge.label = label
        g.set_edge_mark(edge, state & _MARK_BITS)
    if g.recording:
        for journal in g.undo_journals.get(UNDONE_EDGE, ()):
            journal.append(edge)
        for journal in g.undo_journals.get(UNDONE_END, ()):
            journal.extend((edge.source, edge.target))


def compact_log(g: Host) -> set[object]:
    """Drop the entries that no rollback can need. Return the items that one may bring back."""
    revivable: set[object] = set()
    kept: list[list[tuple[Any, Label, int]]] = []
    while g.scopes:
        start = g.scopes.pop()
        kept.append(_compact_scope(g.log[start:], revivable))
        del g.log[start:]
    while kept:
        begin(g)
        g.log += kept.pop()
    return revivable


def _compact_scope(
    entries: list[tuple[Any, Label, int]], revivable: set[object]
) -> list[tuple[Any, Label, int]]:
    """Keep each item's first entry, and add the item to `revivable`, as inner scopes have."""
    first: dict[object, tuple[Any, Label, int]] = {}
    turns: dict[object, tuple[Any, Label, int]] = {}
    for entry in entries:
        item, _, state = entry
        if state != _TURNED:
            first.setdefault(item, entry)
        elif turns.pop(item, None) is None:  # Two turns cancel.
            turns[item] = entry
    for item, _, state in list(first.values()):
        if state & _MARK_BITS == DELETED and item.mark == DELETED and item not in revivable:
            del first[item]  # It was made and deleted within the scope.
            turns.pop(item, None)
    revivable.update(first)
    return [*first.values(), *turns.values()]
