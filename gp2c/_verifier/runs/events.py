"""The events of a trace, and the graphs that their changes stand for.

An event calls an item by a name such as "n0" or "e7". The host's nodes and then its edges are
numbered from 0, and the items that rules make have higher numbers. docs/reference/cli.md has the
format.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Hashable, Mapping
from typing import Any, Generic

from gp2_runtime._core.labels import (
    MARK_NAMES,
    UNMARKED,
    Label,
    format_int,
    format_label,
    parse_int,
)
from gp2_runtime._core.machine import EdgeRow
from gp2_runtime._graph import GraphT, _identifiers, _unpack
from gp2c._compiler.diagnostics import Span

Event = dict[str, Any]
Changes = dict[str, Event | None]  # The state of each item that has changed; None if it is gone.

_FORMAT_VERSION = 1


def start_event(changes: Changes) -> Event:
    return {"step": 0, "event": "start", "version": _FORMAT_VERSION, "changes": changes}


def where(place: Span) -> Event:
    file = {"file": place.source.import_path} if place.source.import_path else {}
    return {**file, "line": place.line, "span": [place.start, place.end]}


def item_state(id: str | None, label: Label, mark: int, **more: object) -> Event:
    """`more` is `root` for a node, and `source` and `target` for an edge."""
    return {"id": id, "label": format_label(label, UNMARKED), "mark": MARK_NAMES[mark], **more}


def parse_label(text: str) -> Label:
    atoms = re.findall(r'"([^"]*)"|(-?)(\d+)', text)
    return tuple(parse_int(n) * (-1 if sign else 1) if n else string for string, sign, n in atoms)


class Host(Generic[GraphT]):
    """The graph that a run starts from. Any later one is this with some changes."""

    def __init__(self, graph: GraphT) -> None:
        # A copy, since steps are worked out when they are asked for.
        self.graph = graph._derive(dict(graph._nodes), list(graph._edges))
        self.keys = [*graph._nodes, *(row[0] for row in graph._edges)]
        self.names = [f"{'n' if at < len(graph) else 'e'}{at}" for at in range(len(self.keys))]

    @functools.cached_property
    def _identifiers(self) -> dict[str, list[Hashable]]:
        edge_keys = [_unpack(row[0]).key for row in self.graph._edges]
        return {"n": _identifiers(list(self.graph)), "e": _identifiers(edge_keys)}

    @functools.cached_property
    def _first_new(self) -> dict[str, int]:
        return {
            letter: 1 + max((it for it in identifiers if isinstance(it, int)), default=-1)
            for letter, identifiers in self._identifiers.items()
        }

    @functools.cached_property
    def _node_names(self) -> dict[Hashable, str]:
        return dict(zip(self.graph, self.names, strict=False))

    def key(self, name: str) -> Hashable:
        beyond = int(name[1:]) - len(self.keys)
        return self.keys[beyond] if beyond < 0 else self._first_new[name[0]] + beyond

    def identifier(self, name: str) -> str:
        """What the item is called in host syntax."""
        at = int(name[1:])
        if at >= len(self.keys):
            return str(self.key(name))
        found = self._identifiers[name[0]][at if name[0] == "n" else at - len(self.graph)]
        return format_int(found) if isinstance(found, int) else str(found)

    def state(self, name: str, changes: Mapping[str, Event | None]) -> Event | None:
        at = int(name[1:])
        if name in changes or at >= len(self.keys):
            return changes.get(name)
        if name[0] == "n":
            _, label, mark, root = self.graph._nodes[self.keys[at]]
            return item_state(self.identifier(name), label, mark, root=root)
        _, source, target, label, mark = self.graph._edges[at - len(self.graph)]
        ends = {"source": self._node_names[source], "target": self._node_names[target]}
        return item_state(self.identifier(name), label, mark, **ends)

    def start_event(self) -> Event:
        return start_event({name: self.state(name, {}) for name in self.names})

    def edge_row(self, name: str, state: Event) -> EdgeRow:
        ends = self.key(state["source"]), self.key(state["target"])
        return self.key(name), *ends, parse_label(state["label"]), MARK_NAMES.index(state["mark"])

    def changed(self, changes: Mapping[str, Event | None]) -> GraphT:
        nodes: dict[Hashable, Any] = dict(self.graph._nodes)
        edges: dict[int, Any] = dict(enumerate(self.graph._edges, len(nodes)))
        for name in sorted(changes, key=lambda name: int(name[1:])):
            state = changes[name]
            if name[0] == "e":
                edges[int(name[1:])] = state and self.edge_row(name, state)
            elif state is None:
                nodes[self.key(name)] = None
            else:
                key, mark = self.key(name), MARK_NAMES.index(state["mark"])
                nodes[key] = key, parse_label(state["label"]), mark, state["root"]
        kept = {key: row for key, row in nodes.items() if row}
        return self.graph._derive(kept, list(filter(None, edges.values())))
