"""The host reader's fast path, and its table of nodes by identifier."""

from __future__ import annotations

import sys
from operator import itemgetter
from typing import Final

from .._core.items import Node
from .._core.labels import UNMARKED, Label
from .builder import Builder

_CHUNK: Final = 1 << 15
_SMALL: Final = 1 << 12  # The full reader gets through this many bytes faster than `re` loads.
_NUMBER: Final = rb"(?:[1-9]\d{0,17}+|0),"
_NAME: Final = rb"\s*+(?:[A-Za-z]\w*+|\d++)\s*+"
_COMMENTS: Final = rb"(?:\s++|//[^\r\n]*+)*+"
# A label and its `)`. Where no item fits, the last group takes the rest of the chunk, so that
# `re.split` cannot skip over text to a later item.
_REST: Final = rb' ?+([^()"/]*+(?:"[^"\r\n]*+"[^()"/]*+)*+)\)|(?s:(.+))'
_HEADS: Final = {  # By whether it is a node, and whether its identifiers are plain numbers.
    (True, True): rb"\s*+\((%b)" % _NUMBER,
    (False, True): rb"\s*+\((%b ?+%b ?+%b)" % (_NUMBER, _NUMBER, _NUMBER),
    (True, False): _COMMENTS + rb"\((%b(?:\(R\))?,)" % _NAME,
    (False, False): _COMMENTS + rb"\((%b,%b,%b,)" % (_NAME, _NAME, _NAME),
}


class Scanner:
    """Splits a chunk into columns, so that most of the work for each item is done in C."""

    def __init__(self, builder: Builder, data: bytes) -> None:
        self.builder = builder
        self.data = data
        self.nodes: dict[int, Node] = {}
        self.stopped = len(data) < _SMALL and "re" not in sys.modules

    def find(self, id: int) -> Node | None:
        return self.nodes.get(id)

    def declare(self, node: Node) -> None:
        self.nodes[node.id] = node

    def scan(self, start: int) -> int:
        """Read items up to the first that needs the full reader, and return its offset."""
        try:
            if not self.stopped:
                start += self._scan(start, True) or self._scan(start, False)
        except (ValueError, KeyError):
            self.stopped = True  # The full reader will meet the error, and give its position.
        return start

    def _scan(self, start: int, numbered: bool) -> int:
        import json
        import re

        builder, g, chunk = self.builder, self.builder.g, self.data[start : start + _CHUNK]
        # Four cells for each item: nothing, its identifiers, its label, and None.
        cells = re.split(_HEADS[builder.of_node, numbered] + _REST, chunk)
        length = len(chunk) - len(cells[-2] or b"")
        if length == 0:
            return 0
        stop = -4 if cells[-2] else None
        heads, texts = cells[1:stop:4], cells[2:stop:4]
        joined = b"".join(heads)[:-1]
        if numbered:
            ids: list[int] = json.loads(b"[" + joined + b"]")
        else:
            ids = [builder.identify(id.strip()) for id in joined.replace(b"(R)", b"").split(b",")]
        labels = map(self._labels(texts).__getitem__, texts)
        if builder.of_node:
            before = len(self.nodes)
            for id, (label, mark), head in zip(ids, labels, heads, strict=True):
                node = self.nodes[id] = g.add_node(id, label, mark)
                if not numbered and b"(R)" in head:
                    g.set_root(node, True)
            if len(self.nodes) < len(g.nodes):
                self.nodes = {node.id: node for node in g.nodes[:before]}
                raise ValueError("a node is declared twice")
        else:
            ends = itemgetter(*ids[1::3], *ids[2::3])(self.nodes)
            ids = ids[::3]
            rows = zip(ids, ends, ends[len(ids) :], labels, strict=False)
            for id, source, target, (label, mark) in rows:
                g.add_edge(id, source, target, label, mark)
        builder.note_id(max(ids))
        return length

    def _labels(self, texts: list[bytes]) -> dict[bytes, tuple[Label, int]]:
        return {  # In most large hosts the distinct labels are numbers, so those get a shortcut.
            text: (
                ((int(text),), UNMARKED)
                if text.isdigit() and len(text) < 19
                else self.builder.label(text)
            )
            for text in set(texts)
        }
