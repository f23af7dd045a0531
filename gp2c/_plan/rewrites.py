"""Turns the difference between a rule's sides into edits, which touch only what changes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from .._check.model import Edge, Item, Node, Rule
from .._syntax import tree
from .effects import may_turn
from .patterns import variable_places
from .steps import Bind

Operation = Literal["add", "remove", "relabel", "mark", "root", "unroot", "orient"]


@dataclass(frozen=True)
class Edit:
    operation: Operation
    item: Item  # On the right side, unless it is removed.


@dataclass(frozen=True)
class Rewrite:
    binds: tuple[Bind, ...]
    early: tuple[Item, ...]  # Right items whose labels read degrees, so are computed first.
    saved: tuple[Item, ...]  # Left items that go to the undo log.
    edits: tuple[Edit, ...]
    logs: bool


def plan_rewrite(rule: Rule, logs: bool) -> Rewrite:
    deleted = rule.deleted
    edits = [edit for item in rule.right.items for edit in _edits(item)]
    # A new (B) edge takes its direction from a left edge, before that can be turned.
    edits.sort(key=lambda edit: edit.operation == "orient")
    edits += [Edit("remove", item) for item in reversed(deleted)]  # Edges go before nodes.
    labelled = [edit.item for edit in edits if edit.operation in ("add", "relabel")]
    used = {name for item in labelled for name in tree.variables_in(*item.label)}
    places = variable_places(rule.left.items, rule.types)
    changed = {edit.item.origin or edit.item for edit in edits if edit.operation != "orient"}
    return Rewrite(
        tuple(Bind(name, place) for name, place in places.items() if name in used),
        tuple(item for item in labelled if _reads_degrees(item.label)),
        tuple(item for item in rule.left.items if logs and item in changed),
        tuple(edits),
        logs,
    )


def _edits(item: Item) -> list[Edit]:
    old = item.origin
    wanted: dict[Operation, bool] = {
        "add": old is None,
        "relabel": old is not None and item.label != old.label,
        "mark": old is not None and item.mark != old.mark,
    }
    if isinstance(item, Edge):
        wanted["orient"] = may_turn(item)
    else:
        was_root = isinstance(old, Node) and old.root
        wanted["root"] = item.root and not was_root
        wanted["unroot"] = was_root and not item.root
    return [Edit(operation, item) for operation, needed in wanted.items() if needed]


def _reads_degrees(label: tree.List) -> bool:
    return any(isinstance(term, tree.Degree) for term in tree.walk(*label))
