"""Finds the table, of nodes or of edges, that holds the answer of a run."""

from operator import itemgetter

from gp2_runtime._errors import GraphError
from gp2c._messages import Message, Option

from ..attributed import Kind
from .options import ResultMapping
from .origin import KINDS, LABEL_AT, Origin, Rows


def answer_table(rows: Rows, origin: Origin, results: ResultMapping) -> Kind:
    """The table whose results are named, or else the one that rules have changed."""
    kinds = named_kinds(origin, results)
    if not kinds and origin.has_run:
        changes = {kind: _change(rows, origin, kind) for kind in KINDS}
        kinds = [kind for kind in KINDS if changes[kind] == 2]
        kinds = kinds or ["node" if changes["node"] > changes["edge"] else "edge"]
    if kinds[1:]:
        cause = "the answer is on both the nodes and the edges, and a table holds only one of them"
        options = Option("table", "nodes"), Option("table", "edges"), Option("to", "graphml")
        raise GraphError(Message(cause, "choose {} or {}, or write both with {}", *options))
    return kinds[0] if kinds else "edge"


def named_kinds(origin: Origin, results: ResultMapping) -> list[Kind]:
    """The kinds of item whose results the user names, or else the signature."""
    own = [kind for kind in KINDS if (it := origin.items(kind).outputs) and it.attributes]
    return [kind for kind in KINDS if results.atoms(kind)] or own


def _change(rows: Rows, origin: Origin, kind: Kind) -> int:
    """0 if rules have changed no item, 1 if they have only marked all alike, and otherwise 2."""
    items, at = origin.items(kind), LABEL_AT[kind]
    now = list(rows[0].values()) if kind == "node" else rows[1]
    if now == items.first:
        return 0
    kept = [(it, items.first[items.rows[it[0]]]) for it in now if it[0] in items.rows]
    if any(new[at] != old[at] for new, old in kept):
        return 2
    if len(kept) < len(now) or len(set(items.rows.values())) < len(items.first):
        # The table of edges shows the nodes that come and go too, unless they are isolated.
        is_shown = kind == "node" and len({end for it in rows[1] for end in it[1:3]}) == len(now)
        if not is_shown or any(any(it[at:]) for it in now if it[0] not in items.rows):
            return 2
    if not items.has_marks or all(new[at:] == old[at:] for new, old in kept):
        return 0
    return 1 if len(set(map(itemgetter(slice(at + 1, None)), now))) == 1 else 2
