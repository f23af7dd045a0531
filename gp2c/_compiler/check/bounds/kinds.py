"""Counts of the nodes or edges of one kind, such as the red roots or the edges labelled "a"."""

import functools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from gp2_runtime._core.labels import ANY, format_atom

from ...syntax import tree
from ..facts import Facts, Family, Group
from ..facts.census import Transfer, family_of
from ..model import Item, Rule, is_written, mark_adjective, marks_overlap
from ..shapes import ANY_SHAPE, Shape, implies, may_equal
from ..types import type_of

_NOUNS: dict[tuple[Family, ...], str] = {
    ("node", "root"): "node",
    ("edge", "loop"): "edge",
    ("root",): "root",
    ("loop",): "loop",
    ("node",): "non-root node",
    ("edge",): "non-loop edge",
}


@dataclass(frozen=True, eq=False)
class Count:
    """A natural number that depends on the graph."""

    name: str  # Such as "grey nodes".
    unit: str  # Such as "a grey node", or empty if it is no number of things.
    gain: Callable[[Rule], int | None]  # The most that an application adds. None is no bound.


class _Kind(NamedTuple):
    families: tuple[Family, ...]
    mark: int | None  # It may be `any`. None stands for every mark, and for none.
    shape: Shape

    def has(self, group: Group) -> bool:
        family, mark = group
        return family in self.families and (self.mark is None or marks_overlap(self.mark, mark))


class Kinds:
    def __init__(self, facts: Facts, reflect_roots: bool) -> None:
        self.facts = facts
        self._transfer = functools.cache(functools.partial(Transfer, reflect_roots=reflect_roots))
        self._lowered = functools.cache(self._lowered_by)
        self._counts: dict[_Kind, Count] = {}

    def used_by(self, rules: Iterable[Rule]) -> list[Count]:
        """The counts that one of these rules lowers. Those that are shortest to say come first."""
        found = dict.fromkeys(count for rule in rules for count in self._lowered(rule))
        return sorted(found, key=lambda it: ("labelled" in it.name, "non-" in it.name))

    def by_mark(self, rules: Iterable[Rule]) -> Iterator[list[Count]]:
        """For nodes and then for edges: a count for each mark that these rules name."""
        items = [item for rule in rules for item in (*rule.left.items, *rule.right.items)]
        for families in list(_NOUNS)[:2]:
            marks = sorted({it.mark for it in items if family_of(it) in families} - {ANY})
            yield [self._count(_Kind(families, mark, ANY_SHAPE), "") for mark in marks]

    def _lowered_by(self, rule: Rule) -> list[Count]:
        transfer, counts = self._transfer(rule), []
        for item, families in product(rule.left.items, _NOUNS):
            if item not in transfer.kept or is_written(transfer.kept[item]):
                labelled = transfer.shapes[item], f" labelled {_pattern(item.label, rule)}"
                for mark, (shape, label) in product([item.mark, None], [(ANY_SHAPE, ""), labelled]):
                    if family_of(item) in families:
                        counts.append(self._count(_Kind(families, mark, shape), label))
        return [it for it in counts if (it.gain(rule) or 0) < 0]

    def _count(self, kind: _Kind, label: str) -> Count:
        if kind not in self._counts:
            marked = "" if kind.mark is None else f"{mark_adjective(kind.mark)} "
            noun = marked + _NOUNS[kind.families]
            unit = f"{'an' if noun[0] in 'eu' else 'a'} {noun}{label}"
            gain = functools.cache(functools.partial(self._gain, kind))
            self._counts[kind] = Count(f"{noun}s{label}", unit, gain)
        return self._counts[kind]

    def _gain(self, kind: _Kind, rule: Rule) -> int:
        """The items that may be of the kind afterwards, less those that surely were before."""
        transfer, census = self._transfer(rule), self.facts.at_calls[rule]

        def change(old: Item, group: Group) -> int:
            shapes = transfer.shapes[old], census[group].shape
            was = kind.has(group) and any(implies(it, kind.shape) for it in shapes)
            for new, shape in transfer.result(old, group, census):
                if kind.has(new) and may_equal(shape, kind.shape):
                    stays = kind.has(group) and transfer.kept[old].label == old.label
                    return 0 if stays or was else 1
            return -was

        made = (
            kind.has((family_of(it), it.mark)) and may_equal(transfer.shapes[it], kind.shape)
            for it in transfer.created
        )
        cases = ([change(it, g) for g in transfer.groups(it, census)] for it in rule.left.items)
        return sum(made) + sum(max(each, default=0) for each in cases)


def _pattern(label: tree.List, rule: Rule) -> str:
    """A label with types in the place of all but its constants, such as "count":int."""
    parts = (
        format_atom(it.value) if isinstance(it, tree.Constant) else type_of(it, rule.types)
        for it in label
    )
    return ":".join(parts).replace("char", "string") or "empty"
