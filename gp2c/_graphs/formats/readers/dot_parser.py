"""Parses the DOT language, and gives its statements the meaning that they have in Graphviz."""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable, Mapping
from itertools import chain

from ..input_file import MAX_DEPTH, InputFile
from .dot_runs import STATEMENT, Run, split_attributes, split_edges, split_nodes
from .dot_tokens import Tokens, unquote

Attributes = Mapping[str, str]
OnEdge = Callable[[str, str, Attributes, int], None]

_RUN_THRESHOLD = 64  # After this many plain statements, the parser tries to take a run in bulk.
_MAX_NAMES = 16


class _Scope:
    """The graph or a subgraph. A subgraph that is opened again keeps its members and defaults."""

    def __init__(self, parent: _Scope | None) -> None:
        self.parent = parent
        self.depth: int = parent.depth + 1 if parent else 0
        self.children: dict[str, _Scope] = {}
        self.members: set[str] = set()
        self.own: dict[str, dict[str, str]] = {"node": {}, "edge": {}}  # Its own defaults.
        self.settings: dict[str, str] = {}
        self.defaults: dict[str, Attributes] = {}

    def inherit(self) -> None:
        for kind, own in self.own.items():
            self.defaults[kind] = {**(self.parent.defaults[kind] if self.parent else {}), **own}


class Parser:
    """Hands each edge to `on_edge`, and keeps the nodes, as later statements may change them.

    An attribute that is not wanted is kept with an empty value, to spare memory.
    Places are offsets.
    """

    def __init__(self, file: InputFile, is_wanted: Callable[[str], bool], on_edge: OnEdge) -> None:
        self.is_wanted = functools.lru_cache(1 << 10)(is_wanted)
        self.on_edge = on_edge
        self.on_run: Callable[[Run], None] | None = None  # If set, this takes edges in bulk.
        self.tokens = Tokens(file)
        self.top = _Scope(None)
        self.name = ""
        self.directed = self.strict = False
        self.nodes: dict[str, Attributes] = {}
        self.places: dict[str, int] = {}  # Where each node is first named.
        # Only a subgraph with a name or settings counts. A bare `{a b}` just abbreviates edges.
        self.has_subgraphs = False
        # Edges that are held back, since a later statement may repeat one (by `strict` or `key`).
        self.held: dict[Hashable, tuple[str, str, Attributes, int]] = {}
        self.edges_left = file.max_items()
        self.node_attributes = functools.lru_cache(1 << 10)(self._node_attributes)
        self.run_names: list[str] = []  # The attributes that plain edges have had so far.

    def parse(self) -> None:
        tokens = self.tokens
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
        for edge in self.held.values():
            self.on_edge(*edge)

    def close(self) -> None:
        """Free the large fields. The parser is in a reference cycle, and runs disable the GC."""
        self.tokens.text, self.nodes, self.places, self.held = "", {}, {}, {}

    # Statements

    def _block(self, scope: _Scope) -> None:
        tokens = self.tokens
        if scope.depth > MAX_DEPTH:
            raise tokens.error(f"subgraphs nest more than {MAX_DEPTH} deep")
        tokens.expect("{")
        scope.inherit()
        while not tokens.accept("}"):
            if not tokens.accept(";") and not self._plain_statements(scope):
                self._statement(scope)

    def _plain_statements(self, scope: _Scope) -> bool:
        """Parse simple statements with one regular expression each. Were there any?"""
        tokens = self.tokens
        at, text, count = tokens.start, tokens.text, 0
        while found := STATEMENT.match(text, at):
            tail, head, listed = found.groups()
            attributes = split_attributes(listed) if head else self.node_attributes(listed)
            if attributes is None:
                break
            self._mention(scope, tail := unquote(tail), at)
            if head:
                self._mention(scope, head := unquote(head), at + 1)
                self._join(scope, tail, head, attributes, at)
            else:
                self._describe(tail, attributes)
            at, count = found.end(), count + 1
            if count % _RUN_THRESHOLD == 0:
                if head is None:
                    at = self._node_runs(scope, at)
                else:
                    at = self._edge_runs(scope, at, attributes)
        if at == tokens.start:
            return False
        tokens.seek(at)
        return True

    def _node_runs(self, scope: _Scope, at: int) -> int:
        """Take nodes in bulk, if each is a new one. Return where they end."""
        while not scope.parent:
            names, lists, places, end = split_nodes(self.tokens.text, at)
            described = {listed: self.node_attributes(listed) for listed in set(lists)}
            are_new = len(set(names)) == len(names) and self.nodes.keys().isdisjoint(names)
            if not (names and are_new and None not in described.values()):
                break
            whole = {it: {**scope.defaults["node"], **(own or {})} for it, own in described.items()}
            self.nodes.update(zip(names, map(whole.__getitem__, lists), strict=True))
            self.places.update(zip(names, places, strict=True))
            at = end
        return at

    def _edge_runs(self, scope: _Scope, at: int, last: Attributes) -> int:
        """Take edges in bulk, if each is a new one. Return where they end."""
        if self.on_run is None or self.strict or self.held:
            return at
        self.run_names = [*dict.fromkeys([*last, *self.run_names])][:_MAX_NAMES]
        while run := split_edges(self.tokens.text, at, sorted(self.run_names)):
            if scope.parent or not all(map(self.nodes.__contains__, chain(*run.ends))):
                names = dict.fromkeys(chain.from_iterable(zip(*run.ends, strict=True)))
                for place, name in enumerate(names, at):
                    self._mention(scope, name, place)
            for name, default in scope.defaults["edge"].items():
                values = run.attributes.get(name) or [None] * len(run.places)
                run.attributes[name] = [default if each is None else each for each in values]
            self.on_run(run)
            at = run.end
        return at

    def _node_attributes(self, listed: str | None) -> Attributes | None:
        attributes = split_attributes(listed)
        return attributes and self._kept(attributes)

    def _kept(self, attributes: Attributes) -> Attributes:
        return {name: value if self.is_wanted(name) else "" for name, value in attributes.items()}

    def _statement(self, scope: _Scope) -> None:
        tokens = self.tokens
        place, kind = tokens.start, tokens.kind
        if kind in ("graph", "node", "edge"):
            tokens.accept(kind)
            if tokens.kind != "[":
                raise tokens.unexpected(f"`[` after `{kind}` (as a name, it needs quotes)")
            attributes = self._attributes()
            if kind == "graph":
                scope.settings.update(attributes)
            else:
                scope.own[kind].update(self._kept(attributes))
                scope.inherit()
            return
        first = tokens.name() if kind == "name" else None
        if first is not None and tokens.accept("="):
            scope.settings[first] = tokens.name()
            return
        ends = [self._ends(scope, first, place)]
        while tokens.accept("->") or tokens.accept("--"):
            ends.append(self._ends(scope, None, tokens.start))
        attributes = self._kept(self._attributes())
        if len(ends) > 1:
            self._join_all(scope, ends, attributes, place)
        elif isinstance(ends[0], list):
            for name in ends[0]:
                self._describe(name, attributes)

    def _ends(self, scope: _Scope, first: str | None, place: int) -> list[str] | _Scope:
        """A subgraph, or nodes with commas between them. Their ports do not matter."""
        tokens = self.tokens
        if first is None and tokens.kind in ("subgraph", "{"):
            inner = _Scope(scope)
            if tokens.accept("subgraph") and tokens.kind == "name":
                inner = scope.children.setdefault(tokens.name(), inner)
            self._block(inner)
            self.has_subgraphs |= bool(inner.settings or scope.children)
            return inner
        names = [tokens.name("a node or a subgraph") if first is None else first]
        while True:
            self._mention(scope, names[-1], place)
            for _ in range(2):
                if tokens.accept(":"):
                    tokens.name("a port")
            if not tokens.accept(","):
                return names
            place = tokens.start
            names.append(tokens.name("a node"))

    def _attributes(self) -> Attributes:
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

    def _mention(self, scope: _Scope, name: str, place: int) -> None:
        if name not in self.nodes:
            self.nodes[name], self.places[name] = scope.defaults["node"], place
        while scope.parent and name not in scope.members:
            scope.members.add(name)
            scope = scope.parent

    def _describe(self, name: str, attributes: Attributes) -> None:
        earlier = self.nodes[name]
        self.nodes[name] = {**earlier, **attributes} if earlier else attributes

    def _join_all(
        self, scope: _Scope, ends: list[list[str] | _Scope], attributes: Attributes, place: int
    ) -> None:
        groups = [each if isinstance(each, list) else each.members for each in ends]
        for number in range(1, len(groups)):
            pair = groups[number - 1 : number + 1]
            self.edges_left -= len(pair[0]) * len(pair[1])
            if self.edges_left < 0:
                raise self.tokens.error("these are too many edges for so short a file")
            if all(pair):
                tails, heads = (
                    each if isinstance(each, list) else sorted(each, key=self.places.__getitem__)
                    for each in pair
                )
                for tail in tails:
                    for head in heads:
                        self._join(scope, tail, head, attributes, place)

    def _join(self, scope: _Scope, tail: str, head: str, own: Attributes, place: int) -> None:
        defaults = scope.defaults["edge"]
        attributes = {**defaults, **own} if defaults else own
        if not (self.strict or self.held or "key" in own):
            self.on_edge(tail, head, attributes, place)
            return
        pair = (tail, head) if self.directed or tail < head else (head, tail)
        identity = pair if self.strict else (*pair, own["key"]) if "key" in own else len(self.held)
        if earlier := self.held.get(identity):
            self.held[identity] = *earlier[:2], {**earlier[2], **self._kept(own)}, place
        else:
            self.held[identity] = tail, head, self._kept(attributes), place
