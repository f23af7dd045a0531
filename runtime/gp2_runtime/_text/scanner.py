"""The host reader's fast path, and its table of nodes by identifier."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from itertools import repeat
from operator import itemgetter
from typing import Final

from .._core.items import Node
from .._core.labels import Label
from .builder import ID_DIGITS, Builder

_CHUNK: Final = 1 << 15
_SMALL: Final = 1 << 12  # The full reader parses this many bytes faster than `re` is imported.
_NUMBER: Final = rb"(?:[1-9]\d{0,17}+|0),"
_NAME: Final = rb"\s*+(?:[A-Za-z]\w*+|\d++)\s*+"
_COMMENTS: Final = rb"(?>\s++|//[^\r\n]*+)*+"
# A label and its `)`. Where no item fits, the last group takes the rest of the chunk, so that
# `re.split` cannot skip over text to a later item.
_REST: Final = rb' ?+([^()"/]*+(?>"[^"\r\n]*+"[^()"/]*+)*+)\)|(?s:(.+))'
_HEADS: Final = {  # By whether it is a node, and whether its identifiers are plain numbers.
    (True, True): rb"\s*+\((%b)" % _NUMBER,
    (False, True): rb"\s*+\((%b ?+%b ?+%b)" % (_NUMBER, _NUMBER, _NUMBER),
    (True, False): _COMMENTS + rb"\((%b(?:\(R\))?,)" % _NAME,
    (False, False): _COMMENTS + rb"\((%b,%b,%b,)" % (_NAME, _NAME, _NAME),
}
# A run of items that all have one label, as in an unlabelled graph. It needs no cell for each item.
_ALIKE: Final = {
    of_node: rb'\s*+\(%b( ?+([^()"/]*+)\)\s*+\()(?>%b\1)*+' % (ids, ids)
    for of_node, ids in [(True, _NUMBER), (False, b" ?+".join([_NUMBER] * 3))]
}


class _SparseNodes(dict[int, "Node | None"]):
    def __missing__(self, id: int) -> None:
        return None


class Scanner:
    """Splits a chunk into columns, so that most of the work for each item is done in C."""

    def __init__(self, builder: Builder, data: bytes) -> None:
        self.builder = builder
        self.data = data
        # The nodes by `id`, or None. It is a list, which is faster, while the ids are dense.
        self.nodes: list[Node | None] | _SparseNodes = []
        self.stopped = len(data) < _SMALL and "re" not in sys.modules

    def find(self, id: int) -> Node | None:
        return self._table(id, id)[id]

    def declare(self, node: Node) -> None:
        self._table(node.id, node.id)[node.id] = node

    def _table(self, least: int, most: int) -> list[Node | None] | _SparseNodes:
        """The table of nodes, with room for a range of ids."""
        nodes = self.nodes
        if isinstance(nodes, list):
            if least < 0 or most > len(self.data) // 8:
                self.nodes = _SparseNodes({node.id: node for node in nodes if node})
            else:
                nodes += [None] * (most + 1 - len(nodes))
        return self.nodes

    def scan(self, start: int) -> int:
        """Read items up to the first that needs the full reader, and return its offset."""
        try:
            if not self.stopped:
                start += self._scan(start, True) or self._scan(start, False)
        except (ValueError, IndexError):
            self.stopped = True  # The full reader will meet the error, and give its position.
        return start

    def _scan(self, start: int, numbered: bool) -> int:
        import json
        import re

        builder, g, chunk = self.builder, self.builder.g, self.data[start : start + _CHUNK]
        heads: list[bytes] = []
        run = re.match(_ALIKE[builder.of_node], chunk) if numbered else None
        if run and run.end() > len(chunk) // 2:
            length, joined = run.end() - 1, run[0].lstrip()[1:].replace(run[1], b"")
            labels: Iterator[tuple[Label, int]] = repeat(builder.label(run[2]))
        else:
            # The split gives four cells for each item: b"", its identifiers, its label, and None.
            cells = re.split(_HEADS[builder.of_node, numbered] + _REST, chunk)
            length, stop = len(chunk) - len(cells[-2] or b""), -4 if cells[-2] else None
            heads, texts = cells[1:stop:4], cells[2:stop:4]
            joined, labels = b"".join(heads), map(self._labels(texts).__getitem__, texts)
        if length == 0:
            return 0
        if numbered:
            ids: list[int] = json.loads(b"[" + joined[:-1] + b"]")
        else:
            names = joined[:-1].replace(b"(R)", b"").split(b",")
            ids = [builder.identify(name.strip()) for name in names]
        if builder.of_node:
            before, nodes = len(g.nodes), self._table(0 if numbered else min(ids), max(ids))
            for id, (label, mark), head in zip(ids, labels, heads or repeat(b""), strict=False):
                if nodes[id] is not None:
                    for node in g.nodes[before:]:  # The full reader will read these again.
                        nodes[node.id] = None
                    raise ValueError("a node is declared twice")
                node = nodes[id] = g.add_node(id, label, mark)
                if not numbered and b"(R)" in head:
                    g.set_root(node, True)
        else:
            named = ids[1::3] + ids[2::3]
            ends = itemgetter(*named)(self._table(0 if numbered else min(named), 0))
            if not all(ends):
                raise ValueError("an edge names a missing node")
            ids = ids[::3]
            rows = zip(ids, ends, ends[len(ids) :], labels, strict=False)
            for id, source, target, (label, mark) in rows:
                g.add_edge(id, source, target, label, mark)
        builder.note_id(max(ids))
        return length

    def _labels(self, texts: list[bytes]) -> dict[bytes, tuple[Label, int]]:
        labels, parse = {}, self.builder.label
        tails: dict[bytes, tuple[Label, int]] = {}
        for text in set(texts):
            rest = text.lstrip(b"0123456789")
            digits = len(text) - len(rest)
            if ID_DIGITS <= digits <= 18:
                tail, mark = tails.get(rest) or tails.setdefault(rest, self.builder.tail(rest))
                labels[text] = (int(text[:digits]),) + tail, mark  # noqa: RUF005
            else:
                labels[text] = parse(text)
        return labels
