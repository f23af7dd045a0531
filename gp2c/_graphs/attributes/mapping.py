"""The options that say which attributes rules see, and what the atoms of a result are called."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from gp2_runtime._values import to_integer, to_mark

Kind = Literal["node", "edge"]

# The Python interface's keywords, which take several forms.
Names = str | Iterable[str] | None
Scale = int | Mapping[str, int] | None
Marks = str | Mapping[Hashable, str | None] | None


@dataclass(frozen=True)
class AttributeMapping:
    """How a graph with attributes becomes a GP 2 graph. The fields follow the command's options."""

    label: str | None = None  # One attribute that holds the whole label of nodes and edges alike.
    node_label: tuple[str, ...] | None = None  # One attribute for each atom; it overrides `label`.
    edge_label: tuple[str, ...] | None = None
    scale: int | None = None  # For the attributes that have none in `scales`.
    scales: Mapping[str, int] = field(default_factory=dict)
    mark: str | None = None  # For the nodes that have none.
    marks: Mapping[Hashable, str | None] = field(default_factory=dict)
    roots: tuple[Hashable, ...] = ()
    both_ways: bool = False
    ignore_marks: bool = False

    def __post_init__(self) -> None:
        for mark in (self.mark, *self.marks.values()):
            to_mark(mark, of_node=True)

    @classmethod
    def of_keywords(
        cls,
        label: str | None,
        node_label: Names,
        edge_label: Names,
        scale: Scale,
        marks: Marks,
        roots: Iterable[Hashable],
        both_ways: bool,
        ignore_marks: bool,
    ) -> AttributeMapping:
        """Build the mapping from Python keywords, or raise ValueError."""
        return cls(
            label,
            attribute_names(node_label),
            attribute_names(edge_label),
            None if scale is None or isinstance(scale, Mapping) else _factor(scale),
            checked_scales(scale) if isinstance(scale, Mapping) else {},
            marks if isinstance(marks, str) else None,
            {} if marks is None or isinstance(marks, str) else dict(marks),
            (roots,) if isinstance(roots, str) else tuple(roots),
            both_ways,
            ignore_marks,
        )

    def atoms(self, kind: Kind) -> tuple[str, ...] | None:
        return self.node_label if kind == "node" else self.edge_label

    def scale_of(self, *names: str) -> int | None:
        """The scale of an attribute, which the options may call by any of these names."""
        return next((self.scales[name] for name in names if name in self.scales), self.scale)

    @property
    def is_basic(self) -> bool:
        """Are `label`, `scale` and `mark` the only options that are set?"""
        return self == AttributeMapping(self.label, scale=self.scale, mark=self.mark)


@dataclass(frozen=True)
class ResultMapping:
    """How the labels of a result become attributes. By default, atoms go back to their sources."""

    node_result: tuple[str, ...] | None = None
    edge_result: tuple[str, ...] | None = None
    scales: Mapping[str, int] = field(default_factory=dict)  # These add to the import's scales.
    # The attributes for whole labels, marks and roots, if not the ones that were read.
    label: str | None = None
    mark: str | None = None
    root: str | None = None
    only: Kind | None = None  # The output has just the nodes, or just the edges.

    @classmethod
    def of_keywords(
        cls, node_result: Names, edge_result: Names, scale: Mapping[str, int] | None
    ) -> ResultMapping:
        """Build the mapping from Python keywords, or raise ValueError."""
        if not (scale is None or isinstance(scale, Mapping)):
            raise ValueError(f"scale maps the names of results to integers, and is not {scale!r}")
        names = attribute_names(node_result), attribute_names(edge_result)
        return cls(*names, checked_scales(scale or {}))

    def atoms(self, kind: Kind) -> tuple[str, ...] | None:
        return self.node_result if kind == "node" else self.edge_result

    @property
    def implies_plain(self) -> bool:
        return not (self.node_result is None and self.edge_result is None and not self.scales)


def attribute_names(names: Names) -> tuple[str, ...] | None:
    if names is None:
        return None
    listed = (names,) if isinstance(names, str) else tuple(names)
    for name in listed:
        if listed.count(name) > 1:
            raise ValueError(f"the attribute {name!r} is named twice")
    return listed


def checked_scales(scales: Mapping[str, int]) -> dict[str, int]:
    return {name: _factor(factor) for name, factor in scales.items()}


def _factor(value: object) -> int:
    factor = to_integer(value)
    if factor is None or factor <= 0:
        raise ValueError(f"a scale is a positive integer, not {value!r}")
    return factor
