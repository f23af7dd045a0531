"""The options that say which attributes rules see, and what the atoms of a result are called."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from gp2_runtime._errors import GraphError
from gp2_runtime._values import to_integer, to_mark

from ..attributed import Kind

# The Python interface's keywords, which take several forms.
Names = str | Iterable[str] | None
Scale = int | Mapping[str, int] | None
Marks = str | Mapping[Hashable, str | None] | None


@dataclass(frozen=True)
class AttributeMapping:
    """How an attributed graph becomes a GP 2 graph. A field that is None was left to gp2c."""

    label: str | None = None  # One attribute for the labels of nodes and edges alike.
    node_label: tuple[str, ...] | None = None  # An attribute for each atom; it overrides `label`.
    edge_label: tuple[str, ...] | None = None
    scale: int | None = None  # For the attributes that have none in `scales`.
    scales: Mapping[str, int] = field(default_factory=dict)
    mark: str | None = None  # For the nodes that have none.
    marks: Mapping[Hashable, str | None] = field(default_factory=dict)
    roots: tuple[Hashable, ...] = ()
    both_ways: bool | None = None
    ignore_marks: bool | None = None
    mark_attribute: str = "mark"
    root_attribute: str = "root"
    # Only a signature sets the remaining fields.
    types: Mapping[tuple[Kind, Any], str] = field(default_factory=dict)  # By attribute.
    widths: Mapping[tuple[Kind, int, bool], int] = field(default_factory=dict)  # By mark and root.
    edge_mark: int = 0
    edge_marks: Mapping[Any, int] = field(default_factory=dict)  # Where that attribute is true.

    def __post_init__(self) -> None:
        try:
            for mark in (self.mark, *self.marks.values()):
                to_mark(mark, of_node=True)
        except ValueError as error:
            raise GraphError(str(error)) from None

    @classmethod
    def of_keywords(
        cls,
        node_label: Names,
        edge_label: Names,
        scale: Scale,
        marks: Marks,
        roots: Iterable[Hashable],
        both_ways: bool | None,
        ignore_marks: bool | None,
        **fields: Any,
    ) -> AttributeMapping:
        if isinstance(scale, Mapping):
            fields["scales"] = _scales(scale)
        elif scale is not None:
            fields["scale"] = _factor(scale)
        if isinstance(marks, str):
            fields["mark"] = marks
        elif marks is not None:
            fields["marks"] = dict(marks)
        return cls(
            node_label=_names(node_label),
            edge_label=_names(edge_label),
            roots=(roots,) if isinstance(roots, str) else tuple(roots),
            both_ways=both_ways,
            ignore_marks=ignore_marks,
            **fields,
        )

    def atoms(self, kind: Kind) -> tuple[str, ...] | None:
        return self.node_label if kind == "node" else self.edge_label

    def chooses_label(self, kind: Kind) -> bool:
        return self.label is not None or self.atoms(kind) is not None


@dataclass(frozen=True)
class ResultMapping:
    """How the labels of a result become attributes. By default, atoms go back to their sources."""

    node_result: tuple[str, ...] | None = None
    edge_result: tuple[str, ...] | None = None
    scales: Mapping[str, int] = field(default_factory=dict)  # These add to those of the way in.
    # The attributes for whole labels, marks and roots, if not the ones that were read.
    label: str | None = None
    mark: str | None = None
    root: str | None = None

    @classmethod
    def of_keywords(
        cls,
        node_result: Names,
        edge_result: Names,
        scale: Mapping[str, int] | None,
        *names: str | None,
    ) -> ResultMapping:
        if not (scale is None or isinstance(scale, Mapping)):
            raise GraphError(f"scale maps the names of results to integers, and is not {scale!r}")
        results = _names(node_result), _names(edge_result)
        return cls(*results, _scales(scale or {}), *names)

    def atoms(self, kind: Kind) -> tuple[str, ...] | None:
        return self.node_result if kind == "node" else self.edge_result

    @property
    def implies_plain(self) -> bool:
        return not (self.node_result is None and self.edge_result is None and not self.scales)


def _names(names: Names) -> tuple[str, ...] | None:
    if names is None:
        return None
    listed = (names,) if isinstance(names, str) else tuple(names)
    for name in listed:
        if listed.count(name) > 1:
            raise GraphError(f"the attribute {name!r} is named twice")
    return listed


def _scales(scales: Mapping[str, int]) -> dict[str, int]:
    return {name: _factor(factor) for name, factor in scales.items()}


def _factor(value: object) -> int:
    factor = to_integer(value)
    if factor is None or factor <= 0:
        raise GraphError(f"a scale is a positive integer, not {value!r}")
    return factor
