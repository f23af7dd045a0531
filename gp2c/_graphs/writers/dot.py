"""Writes DOT, with every name and text in quotes."""

import re
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from ..attributed import AttributedGraph, Column, Table, mapped, types_in
from ..names import key_text
from ..readers.dot_tokens import KEYWORDS
from .dot_strings import LONGEST, in_quotes
from .losses import Losses, joined, wrapped

# DOT has no escape for a backslash before a quote or a line end.
_LONE_BACKSLASH = re.compile(r'(?<!\\)((?:\\\\)*\\)(?=["\n]|\Z)')
_ILLEGAL = re.compile("[\0\r\ud800-\udfff]")
_BARE = re.compile(r"[A-Za-z_][A-Za-z0-9_]{0,99}")


def write(graph: AttributedGraph, losses: Losses) -> Iterator[str]:
    speller = _Speller(graph, losses)
    ids = speller.ids
    kind, arrow = ("digraph", "->") if graph.directed else ("graph", "--")
    is_strict = graph.multigraph is False and not graph.has_parallel_edges()
    title = f"{_quoted(_mended(graph.name))} " if graph.name else ""
    yield f"{'strict ' * is_strict}{kind} {title}{{\n"
    yield from speller.settings(graph.attributes, "  ")
    nodes = speller.lists(graph.nodes, [])
    yield from (f"  {id} [{it[2:]}];\n" for id, it in zip(ids.values(), nodes, strict=True))
    edges = losses.with_directions(graph, "dir", None, "none") if graph.undirected else graph.edges
    keys = wrapped(speller.values(_distinct_keys(graph), "key"), ", key=")
    lists = joined([list(speller.lists(edges, ["key"])), keys], len(keys))
    for source, target, listed in zip(graph.sources, graph.targets, lists, strict=True):
        yield f"  {ids[source]} {arrow} {ids[target]} [{listed[2:]}];\n"
    yield from speller.subgraphs(graph.style.get("subgraphs", []), "  ")
    yield "}\n"


class _Speller:
    def __init__(self, graph: AttributedGraph, losses: Losses) -> None:
        self.losses, self.markup = losses, graph.style.get("html", set())
        names = losses.node_names(graph.nodes.keys, _fits)
        self.ids = {key: _quoted(name) for key, name in names.items()}

    def subgraphs(self, subgraphs: list[Any], indent: str) -> Iterator[str]:
        for name, settings, members, inner in subgraphs:
            yield f"{indent}subgraph {f'{_quoted(_mended(name))} ' if name else ''}{{\n"
            yield from self.settings(settings, indent + "  ")
            yield from (f"{indent}  {self.ids[key]};\n" for key in members if key in self.ids)
            yield from self.subgraphs(inner, indent + "  ")
            yield f"{indent}}}\n"

    def settings(self, attributes: dict[Any, Any], indent: str) -> Iterator[str]:
        for name, column in Table.of([attributes]).columns.items():
            if name != "charset":  # It would say that the file is not in UTF-8.
                yield from wrapped(self.values(column, name), f"{indent}{_name(name)}=", ";\n")

    def lists(self, table: Table, reserved: list[str]) -> Iterable[str]:
        """Each item's attributes, each with a comma and a space before it."""
        pairs = [
            wrapped(self.values(table.columns[attribute], attribute), f", {_name(name)}=")
            for attribute, name in self.losses.renamed(table, reserved).items()
        ]
        return joined(pairs, len(table.keys))

    def values(self, column: Column, attribute: Any) -> Column:
        texts = self.losses.texts(column, attribute)
        whole = "".join(filter(None, texts))
        is_short = max(map(len, filter(None, texts)), default=0) < LONGEST
        if is_short and types_in(column) == {int}:
            return texts
        is_plain = not (self.markup or '"' in whole or "\\" in whole or _ILLEGAL.search(whole))
        if is_short and is_plain:
            return [None if text is None else f'"{text}"' for text in texts]
        return mapped(texts, lambda text: self._value(text, attribute))

    def _value(self, text: str, attribute: Any) -> str:
        if text in self.markup:
            return f"<{text}>"
        if not _fits(text):
            self.losses.change("a backslash or control character was changed", attribute)
        return _quoted(_mended(text))


def _distinct_keys(graph: AttributedGraph) -> Column:
    """Graphviz takes edges that have the same ends and `key` for one, so no key may come twice."""
    keys, seen = mapped(graph.edges.keys, key_text), set[Hashable]()
    for row, key in enumerate(keys if any(keys) else ()):
        ends = graph.sources[row], graph.targets[row]
        identity = ends if graph.directed else frozenset(ends), key
        keys[row] = None if identity in seen else key
        seen.add(identity)
    return keys


def _fits(text: str) -> bool:
    return not (_ILLEGAL.search(text) or ("\\" in text and _LONE_BACKSLASH.search(text)))


def _name(attribute: object) -> str:
    text = str(attribute)
    is_bare = _BARE.fullmatch(text) and text.lower() not in KEYWORDS
    return text if is_bare else _quoted(_mended(text))


def _mended(text: str) -> str:
    return _LONE_BACKSLASH.sub(r"\1\\", _ILLEGAL.sub(" ", text))


def _quoted(text: str) -> str:
    return in_quotes(text.replace('"', '\\"'))
