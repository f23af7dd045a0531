"""The undo log, by which a condition or a failed round of a loop takes back its changes.

Such a command runs in a scope, from `begin` to `commit` or `rollback`. Scopes nest. Within one, a
rewrite first adds an entry for each item that it will change: the item, its label, its mark and its
root flag. So only an item's first entry in a scope matters, and `compact_log` keeps the log linear
in the graph however long a scope stays open.

The log is flat, with four cells to an entry, as a tuple for each would cost more than the change.
An edge's entry has None as its root flag, and a new item's entry has DELETED as its mark.
"""

from __future__ import annotations

from typing import Any, Final

from .host import Host
from .items import Edge, Node
from .labels import DELETED, Label

TURNED: Final = -1  # As an entry's mark, this says that the edge was reversed.
_STALE_CELLS: Final = 2048  # Closed scopes may leave this many cells, as a clear costs a realloc.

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
    if not g.scopes and len(g.log) > _STALE_CELLS:
        g.log.clear()


def renew(g: Host) -> None:
    """Commit and begin, between two rounds of a loop."""
    if len(g.log) > _STALE_CELLS and len(g.scopes) == 1:
        g.log.clear()
    g.scopes[-1] = len(g.log)


def rollback(g: Host) -> None:
    """Close the innermost scope and discard its changes."""
    start, log = g.scopes.pop(), g.log
    at = len(log)
    while at > start:
        at -= 4
        if log[at + 3] is None:
            _restore_edge(g, log[at], log[at + 1], log[at + 2])
        else:
            _restore_node(g, log[at], log[at + 1], log[at + 2], log[at + 3])
    del log[start:]


def _restore_node(g: Host, node: Node, label: Label, mark: int, root: bool) -> None:
    node.label = label
    if node.root and not root:  # First, or it could take the place of a lone root on its way.
        g.set_root(node, False)
    if node.mark != mark:
        g.set_node_mark(node, mark)
    if node.root != root:
        g.set_root(node, root)
    if g.recording:
        for journal in g.undo_journals.get(UNDONE_NODE, ()):
            journal.append(node)


def _restore_edge(g: Host, edge: Edge, label: Label, mark: int) -> None:
    if mark == TURNED:
        g.turn_edge(edge)
    else:
        edge.label = label
        g.set_edge_mark(edge, mark)
    if g.recording:
        for journal in g.undo_journals.get(UNDONE_EDGE, ()):
            journal.append(edge)
        for journal in g.undo_journals.get(UNDONE_END, ()):
            journal.extend((edge.source, edge.target))


def compact_log(g: Host) -> set[object]:
    """Drop the entries that no rollback can need. Return the items that one may bring back."""
    revivable: set[object] = set()
    kept: list[list[Any]] = []
    while g.scopes:
        start = g.scopes.pop()
        kept.append(_compact_scope(g.log, start, revivable))
        del g.log[start:]
    g.log.clear()
    while kept:
        begin(g)
        g.log += kept.pop()
    return revivable


def _compact_scope(log: list[Any], start: int, revivable: set[object]) -> list[Any]:
    """Keep each item's first entry. Add its item to `revivable`, which has the inner scopes'."""
    first: dict[Any, int] = {}  # The offset of each item's first entry.
    turns: dict[object, int] = {}
    for at in range(start, len(log), 4):
        if log[at + 2] != TURNED:
            first.setdefault(log[at], at)
        elif turns.pop(log[at], None) is None:  # Two turns cancel.
            turns[log[at]] = at
    for item, at in list(first.items()):
        if log[at + 2] == DELETED and item.mark == DELETED and item not in revivable:
            del first[item]  # It was made and deleted within the scope.
            turns.pop(item, None)
    revivable.update(first)
    return [cell for at in [*first.values(), *turns.values()] for cell in log[at : at + 4]]
