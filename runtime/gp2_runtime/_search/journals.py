"""Reads the journals of changed items, for the table of an index or for a pool."""

from __future__ import annotations

from typing import Any, Final

from .machine import IncrementalMachine

# What a `key_` function returns for an edge that passes its own tests while an end of it does not.
WAITING: Final = object()


class JournalReader:
    """Tells which items have changed since it was last asked.

    Whether an edge is a candidate can depend on its ends. `far_ends` is then a second journal, of
    nodes, and a change of a node counts as a change of the edges listed for it in `by_far_end`.
    """

    def __init__(
        self, g: IncrementalMachine, journal: list[Any], far_ends: list[Any] | None
    ) -> None:
        self.g = g
        self.journal = journal
        self.has_far_ends = far_ends is not None
        self.far_ends = [] if far_ends is None else far_ends
        self.clear()

    def clear(self) -> None:
        self.by_far_end: dict[object, dict[object, None]] = {}
        self.changes_read = 0  # Bounds the stale items that a table or a pool can hold.
        self.rewind()

    def rewind(self) -> None:
        """Read from the start next time, as the journals are about to be emptied."""
        self.position = self.far_position = 0

    def skip_changes(self) -> None:
        self.position, self.far_position = len(self.journal), len(self.far_ends)

    def read_changes(self) -> list[Any]:
        changed = self.journal[self.position :]
        self.position = len(self.journal)
        if self.far_ends:
            for node in self.far_ends[self.far_position :]:
                changed += self.by_far_end.pop(node, ())
            self.far_position = len(self.far_ends)
        self.changes_read += len(changed)
        self.g.spent += len(changed) * self.g.is_on
        return changed
