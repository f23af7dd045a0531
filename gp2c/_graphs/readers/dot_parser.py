"""Parses the DOT language, and gives its statements the meaning that they have in Graphviz."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from itertools import chain, compress
from typing import Any

from ..attributed import Column, Table, require_room
from ..files.input_file import IMPLIED_ITEMS, MAX_DEPTH
from .dot_tokens import KEYWORDS, LETTER, STRING, WORD, Tokens, unquote

_End = tuple[str, str | None]  # A node, and its port.
_Values = dict[str, dict[Any, str]]  # Each attribute's, by a node's name or an edge's row.
_SLOW_STATEMENTS = 32  # A short file is not worth the patterns for runs.
_MAX_NAMES = 24  # Of the attributes in those patterns.
_CHUNK = 1 << 16
_NAME = rf"({STRING}|(?!(?ai:{'|'.join(KEYWORDS)})(?!{LETTER})){WORD})\s*+"
_PORTED = rf"{_NAME}(?::{_NAME})?"
_END = rf'(?:;\s*+|(?={LETTER}|["}}]))'


class Scope:
    """The graph or a subgraph. A subgraph that is opened again keeps its members and defaults."""

    def __init__(self, parent: Scope | None, name: str | None = None) -> None:
        self.parent, self.name = parent, name
        self.depth: int = parent.depth + 1 if parent else 0
        self.children: dict[Hashable, Scope] = {}
        self.members: dict[str, None] = {}
        self.own: dict[str, dict[str, str]] = {"node": {}, "edge": {}, "graph": {}}
        self.defaults: dict[str, dict[str, str]] = {}

    def inherit(self) -> None:
        for kind, own in self.own.items():
            self.defaults[kind] = {**(self.parent.defaults[kind] if self.parent else {}), **own}


class Parser:
    def __init__(self, text: str) -> None:
        self.tokens = tokens = Tokens(text)
        self.top = Scope(None)
        self.nodes: dict[str, int] = {}  # The row of each.
        self.tails: Column = []
        self.heads: Column = []
        self.node_values: _Values = defaultdict(dict)
        self.edge_values: _Values = defaultdict(dict)
        self.repeatable: dict[Hashable, int] = {}  # The edges that `strict` or a `key` identifies.
        self.edges_left = IMPLIED_ITEMS + len(text)
        self.statements = 0
        self.names: dict[str, None] = {}  # Of the attributes so far.

        self.strict = tokens.accept("strict")
        self.directed = tokens.accept("digraph")
        if not self.directed:
            tokens.expect("graph", "`graph` or `digraph`")
        self.name = tokens.name() if tokens.kind == "name" else ""
        self._block(self.top)
        tokens.accept(";")
        if tokens.kind in ("graph", "digraph", "strict"):
            raise tokens.error("it has more than one graph; split the file")
        tokens.expect("", "nothing after the graph")

    def tables(self) -> tuple[Table, Table]:
        def table(keys: Column, rows: Any, values: _Values) -> Table:
            require_room(len(values), len(keys), sum(map(len, values.values())))
            columns = {name: list(map(it.get, rows)) for name, it in values.items() if it}
            return Table(keys, columns, untyped=set(columns))

        edges = table([None] * len(self.tails), range(len(self.tails)), self.edge_values)
        return table(list(self.nodes), self.nodes, self.node_values), edges

    # Statements

    def _block(self, scope: Scope) -> None:
        tokens = self.tokens
        if scope.depth > MAX_DEPTH:
            raise tokens.error(f"subgraphs nest more than {MAX_DEPTH} deep")
        tokens.expect("{")
        scope.inherit()
        while not tokens.accept("}"):
            is_long = self.statements >= _SLOW_STATEMENTS
            if not (is_long and self._run(scope)) and not tokens.accept(";"):
                self._statement(scope)
                self.statements += 1

    def _run(self, scope: Scope) -> bool:
        """Read a run of statements that each name one node or edge, with known attributes.

        Nearly all of a large file is written so, and one pattern splits it into columns.
        """
        names, start = sorted(self.names), self.tokens.start
        pair = "|".join(f"{re.escape(name)} ?= ?{_NAME}" for name in names) or "(?!)"
        listed = rf"\[\s*+(?:(?:{pair})[,;]?\s*+)*\]\s*+"
        # The last group takes all that is left, so that the split cannot skip anything.
        pattern = re.compile(rf"{_PORTED}(?:-[->]\s*+{_PORTED})?(?:{listed})?{_END}|(?s:(.+))")
        chunk = self.tokens.text[start : start + _CHUNK]
        if not (first := pattern.match(chunk)) or first[pattern.groups]:
            return False
        cells, width = pattern.split(chunk), pattern.groups + 1
        rest = cells[-2] or ""
        stop = len(cells) - 1 - width * bool(rest)
        columns = [_unquoted(cells[at:stop:width]) for at in range(1, width - 1)]
        tails, tail_ports, heads, head_ports, *values = columns
        attributes = dict(zip(names, values, strict=True))
        for name, ports in (("tailport", tail_ports), ("headport", head_ports)):
            if any(ports):
                own = attributes.get(name) or [None] * len(ports)
                triples = zip(own, ports, heads, strict=True)
                attributes[name] = [it or (head and port) for it, port, head in triples]
        self._add_run(scope, tails, heads, attributes)
        self.tokens.seek(start + len(chunk) - len(rest))
        self.statements *= len(tails) > 8  # After a short run, go slowly for a while.
        return True

    def _statement(self, scope: Scope) -> None:
        tokens, kind = self.tokens, self.tokens.kind
        if kind in scope.own:
            tokens.accept(kind)
            if tokens.kind != "[":
                raise tokens.unexpected(f"`[` after `{kind}` (as a name, it needs quotes)")
            scope.own[kind].update(self._attributes())
            scope.inherit()
            return
        first = tokens.name() if kind == "name" else None
        if first is not None and tokens.accept("="):
            scope.own["graph"][first] = tokens.name()
            return
        ends = [self._ends(scope, first)]
        while tokens.accept("->") or tokens.accept("--"):
            ends.append(self._ends(scope, None))
        attributes = self._attributes()
        if len(self.names) < _MAX_NAMES:
            self.names |= dict.fromkeys(it for it in attributes if it.isidentifier())
        if len(ends) > 1:
            self._join_all(scope, ends, attributes)
        elif isinstance(ends[0], list):
            _assign(self.node_values, [name for name, _ in ends[0]], attributes)

    def _ends(self, scope: Scope, first: str | None) -> list[_End] | Scope:
        """A subgraph, or nodes with commas between them."""
        tokens = self.tokens
        if first is None and tokens.kind in ("subgraph", "{"):
            name = tokens.name() if tokens.accept("subgraph") and tokens.kind == "name" else None
            inner = scope.children.setdefault(name or len(scope.children), Scope(scope, name))
            self._block(inner)
            return inner
        name, ends = tokens.name("a node or a subgraph") if first is None else first, []
        while True:
            self._mention(scope, [name])
            port = [tokens.name("a port") for _ in range(2) if tokens.accept(":")]
            ends.append((name, ":".join(port) or None))
            if not tokens.accept(","):
                return ends
            name = tokens.name("a node")

    def _attributes(self) -> dict[str, str]:
        tokens = self.tokens
        attributes = {}
        while tokens.accept("["):
            while not tokens.accept("]"):
                name = tokens.name("an attribute or `]`")
                attributes[name] = tokens.name("a value") if tokens.accept("=") else "true"
                if not tokens.accept(","):
                    tokens.accept(";")
        return attributes

    # The meaning of statements

    def _mention(self, scope: Scope, names: Iterable[str]) -> None:
        mentioned = dict.fromkeys(names)
        new = [name for name in mentioned if name not in self.nodes and name is not None]
        self.nodes.update(zip(new, range(len(self.nodes), len(self.nodes) + len(new)), strict=True))
        _assign(self.node_values, new, scope.defaults["node"])
        while scope.parent:
            scope.members.update((name, None) for name in mentioned if name is not None)
            scope = scope.parent

    def _add_run(self, scope: Scope, tails: Column, heads: Column, own: dict[str, Column]) -> None:
        """Add statements that come in columns. That of a node has no head."""
        self._mention(scope, chain.from_iterable(zip(tails, heads, strict=True)))
        are_nodes = [head is None for head in heads]
        are_edges = [not it for it in are_nodes]
        if any(are_nodes):
            names = list(compress(tails, are_nodes))
            for name, column in own.items():
                _fill(self.node_values[name], names, list(compress(column, are_nodes)))
        if any(are_edges):
            columns = {name: list(compress(it, are_edges)) for name, it in own.items()}
            tails, heads = (list(compress(ends, are_edges)) for ends in (tails, heads))
            self._join(scope, tails, heads, columns)

    def _join_all(self, scope: Scope, ends: list[list[_End] | Scope], own: dict[str, str]) -> None:
        sizes = [len(each if isinstance(each, list) else each.members) for each in ends]
        for at in range(1, len(ends)):
            self.edges_left -= sizes[at - 1] * sizes[at]
            if self.edges_left < 0:
                raise self.tokens.error("these are too many edges for so short a file")
            if sizes[at - 1] and sizes[at]:
                tails, heads = map(self._listed, ends[at - 1 : at + 1])
                rows = [(*tail, *head) for tail in tails for head in heads]
                tail, tail_port, head, head_port = map(list, zip(*rows, strict=True))
                columns: dict[str, Column] = {"tailport": tail_port, "headport": head_port}
                columns |= {name: [value] * len(rows) for name, value in own.items()}
                self._join(scope, tail, head, columns)

    def _listed(self, ends: list[_End] | Scope) -> list[_End]:
        if isinstance(ends, list):
            return ends
        return [(name, None) for name in sorted(ends.members, key=self.nodes.__getitem__)]

    def _join(self, scope: Scope, tails: Column, heads: Column, own: dict[str, Column]) -> None:
        """Add edges. One that repeats an earlier edge only adds its own attributes to that."""
        start, keys = len(self.tails), own.get("key") or [None] * len(tails)
        rows: Any = range(start, start + len(tails))
        if self.strict or keys.count(None) < len(keys):
            rows = []
            for tail, head, key in zip(tails, heads, keys, strict=True):
                pair = (tail, head) if self.directed or tail < head else (head, tail)
                identity = pair if self.strict else len(self.tails) if key is None else (*pair, key)
                rows.append(self.repeatable.setdefault(identity, len(self.tails)))
                if rows[-1] == len(self.tails):
                    self.tails.append(tail)
                    self.heads.append(head)
        else:
            self.tails += tails
            self.heads += heads
        _assign(self.edge_values, range(start, len(self.tails)), scope.defaults["edge"])
        for name, column in own.items():
            _fill(self.edge_values[name], rows, column)


def _assign(values: _Values, items: Iterable[Any], attributes: Mapping[str, str]) -> None:
    for name, value in attributes.items():
        values[name].update(dict.fromkeys(items, value))


def _fill(values: dict[Any, str], items: Iterable[Any], column: Column) -> None:
    pairs = zip(items, column, strict=True)
    if (gaps := column.count(None)) < len(column):
        values.update(((item, it) for item, it in pairs if it is not None) if gaps else pairs)


def _unquoted(tokens: Column) -> Column:
    joined = "".join(filter(None, tokens))
    if "\\" in joined:
        return [it and unquote(it) for it in tokens]
    return [it and it.strip('"') for it in tokens] if '"' in joined else tokens
