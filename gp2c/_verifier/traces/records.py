"""Events as JSON objects, in the format of docs/reference/cli.md. Pickles hold these too."""

import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from typing import Any, cast

from gp2_runtime._core.labels import MARK_NAMES, Label, parse_int

from .events import EdgeState, Event, ItemState, Location, Name, NodeState, Stop
from .text import value_text

VERSION = 1

Record = dict[str, Any]
# What a record does not say of its rule: the identifiers of its left edges, and its list variables.
RuleShapes = Mapping[str, tuple[Sequence[str], Container[str]]]


def as_record(event: Event) -> Record:
    """The event's JSON fields, except its number, `step`."""
    record: Record = {"event": event.kind}
    reason = {"reason": event.reason} if event.reason else {}
    if event.kind == "start":
        record["version"] = VERSION
    elif (stop := event.stop) and stop.outcome == "graph":
        ids = {name.tag: id for name, id in stop.ids.items()}
        record.update(outcome=stop.outcome, graph=stop.graph, ids=ids)
    elif stop:
        record.update(outcome=stop.outcome, message=stop.message, **reason)
    record.update(event.location)
    if event.rule:
        record["rule"] = event.rule
    if event.kind in ("match", "apply"):
        record["nodes"] = {id: name.tag for id, name in event.nodes.items()}
        record["edges"] = [name.tag for name in event.edges.values()]
        record["variables"] = {name: value_text(it) for name, it in event.variables.items()}
    if event.kind in ("start", "apply", "rollback"):
        record["changes"] = {it.tag: new and _fields(it, new) for it, new in event.changes.items()}
    if event.stop and event.stop.cycle is not None:
        record["cycle"] = event.stop.cycle
    return record | reason


def _fields(name: Name, state: ItemState) -> Record:
    fields = {"id": name.id, "label": value_text(state.label), "mark": MARK_NAMES[state.mark]}
    if isinstance(state, NodeState):
        return {**fields, "root": state.root}
    return {**fields, "source": state.source.tag, "target": state.target.tag}


def read_records(
    records: Iterable[Record], shapes: RuleShapes, known: Iterable[Name]
) -> Iterator[Event]:
    """The inverse of `as_record`. `known` names the host's items if there is no start event.

    For a rule that is not in `shapes`, edges go by their tags and all variables are lists.
    """
    names = {name.tag: name for name in known}

    def state(it: Record) -> ItemState:
        label, mark = _label(it["label"]), MARK_NAMES.index(it["mark"])
        if "root" in it:
            return NodeState(label, mark, it["root"])
        return EdgeState(label, mark, names[it["source"]], names[it["target"]])

    for record in records:
        changes, rule = record.get("changes", {}), record.get("rule", "")
        for tag in changes.keys() - names.keys():
            names[tag] = Name(tag[0] == "e", int(tag[1:]), changes[tag]["id"])
        labels = {name: _label(text) for name, text in record.get("variables", {}).items()}
        edges = record.get("edges", ())
        edge_ids, lists = shapes.get(rule, (edges, labels))
        ids = {names[tag]: id for tag, id in record.get("ids", {}).items()}
        stop: Record = {it: record[it] for it in Stop._fields if it in record} | {"ids": ids}
        yield Event(
            record["event"],
            cast(Location, {it: record[it] for it in Location.__annotations__ if it in record}),
            rule or None,
            {id: names[tag] for id, tag in record.get("nodes", {}).items()},
            {id: names[tag] for id, tag in zip(edge_ids, edges, strict=False)},
            {name: label if name in lists else label[0] for name, label in labels.items()},
            {names[tag]: new and state(new) for tag, new in changes.items()},
            record.get("reason", ""),
            Stop(**stop) if "outcome" in record else None,
        )


def _label(text: str) -> Label:
    atoms = re.findall(r'"([^"]*)"|(-?)(\d+)', text)
    return tuple(parse_int(n) * (-1 if sign else 1) if n else string for string, sign, n in atoms)
