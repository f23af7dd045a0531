"""Writes the labels of a result into attributes, with the units and types that those had."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from gp2_runtime._errors import GraphError
from gp2_runtime._host.labels import UNMARKED, Label, format_atom, format_label

from .labelling import GAP
from .names import key_text
from .notes import Notify, counted, excerpt, listed
from .origin import ItemOrigins, LabelAttribute
from .values import EXACT_FLOATS, TRUTH

_Record = dict[Any, Any]


class Result:
    """An attribute that takes an atom of each label."""

    def __init__(self, name: str, scale: int | None, origins: ItemOrigins) -> None:
        as_read = (it for it in origins.attributes if name in (it.name, it.alias))
        self.source = next(as_read, LabelAttribute(name, name, None, frozenset(), False))
        self.name = self.source.name
        self.scale = scale or self.source.scale
        types = self.source.types
        self.is_real = not types.isdisjoint([float, Decimal])
        self.is_integer = int in types and not self.is_real
        self.is_truth = bool in types and str not in types
        # Its numbers were text in a source with types, as in OSMnx's GraphML.
        is_typed = self.name not in origins.table.untyped
        self.is_text = bool(self.scale and is_typed and str in types) and types.isdisjoint(
            [int, float]
        )

    def value(self, atom: int | str) -> object:
        if isinstance(atom, str):
            return TRUTH.get(atom.lower(), atom) if self.is_truth else atom
        scale = self.scale or 1
        whole, rest = divmod(atom, scale)
        number: object
        if not rest and (self.is_integer or (scale == 1 and not self.is_real)):
            number = whole
        elif abs(whole) < EXACT_FLOATS:
            number = atom / scale
        else:
            number = Decimal(atom) / scale if rest else whole
        return key_text(number) if self.is_text else number

    def whole_value(self, label: Label) -> object:
        """One atom is itself, and a longer list is text in GP 2 syntax."""
        if len(label) == 1:
            return self.value(label[0])
        return ":".join(
            format_atom(atom) if isinstance(atom, str) else key_text(self.value(atom))
            for atom in label
        )


def write_whole_labels(
    result: Result,
    records: Sequence[_Record],
    labels: Sequence[Label],
    as_read: Sequence[Label | None],
) -> None:
    """A record stays as it is if its label is as it was read."""
    for record, label, old in zip(records, labels, as_read, strict=True):
        if label == old:
            continue
        if label:
            record[result.name] = result.whole_value(label)
        else:
            record.pop(result.name, None)


class AtomWriter:
    """Writes each atom of the labels of nodes, or of edges, to an attribute of its own."""

    def __init__(
        self, names: Sequence[str] | None, scales: Mapping[str, int], origins: ItemOrigins
    ) -> None:
        self.origins = origins
        self.is_named = names is not None  # By the user. Else they go back where they came from.
        names = [each.alias for each in origins.attributes] if names is None else names
        self.results = [Result(name, scales.get(name), origins) for name in names]
        self.read = [each.name for each in origins.attributes]
        self.added = [result for result in self.results if result.name not in self.read]

    def write(
        self,
        records: Sequence[_Record],
        labels: Sequence[Label],
        as_read: Sequence[Label | None],
        describe: Callable[[int], str],
        notify: Notify,
    ) -> None:
        """`as_read` has None for a new item."""
        width = len(self.results)
        if long := [at for at, label in enumerate(labels) if len(label) > width]:
            example = (
                f"the {describe(long[0])} has {excerpt(format_label(labels[long[0]], UNMARKED))}"
            )
            if self.is_named:
                labels, as_read = self._appended(labels, as_read, example, notify), [()] * len(
                    labels
                )
            else:
                self._write_surplus(records, labels, long, example, notify)
        for record, label, old in zip(records, labels, as_read, strict=True):
            if label != old or self.is_named:
                self._write_atoms(record, label, old)

    def _write_atoms(self, record: _Record, label: Label, old: Label | None) -> None:
        """An attribute whose atom is as it was read keeps its exact value."""
        is_atomwise = old is not None and len(old) == len(self.read)
        as_read = dict(zip(self.read, old or (), strict=False)) if is_atomwise else {}
        results = self.results
        if old == () and len(label) <= len(self.added):
            results = self.added  # The item had none of the values that were read.
        for result, atom in zip(results, label, strict=False):
            if as_read.get(result.name) == atom:
                continue
            if atom == GAP and result.source.has_gaps:
                record.pop(result.name, None)
            else:
                record[result.name] = result.value(atom)
        for result in results[len(label) :]:
            record.pop(result.name, None)

    def _appended(
        self, labels: Sequence[Label], as_read: Sequence[Label | None], example: str, notify: Notify
    ) -> list[Label]:
        """Where the names are too few, they may be meant for the atoms that rules appended."""
        kind, names = self.origins.kind, [result.name for result in self.results]
        problem = f"--{kind}-result names {counted(len(names), 'atom')}, but {example}"
        olds = [old or () for old in as_read]
        pairs = list(zip(labels, olds, strict=True))
        rests = [label[len(old) :] for label, old in pairs]
        is_appended = self.added == self.results and all(
            new[: len(old)] == old for new, old in pairs
        )
        if not is_appended or max(map(len, rests)) > len(names):
            raise GraphError(f"{problem}; give a name to each atom")
        notify(f"{problem}, so only the atoms that rules appended go to {listed(names)}")
        return rests

    def _write_surplus(
        self,
        records: Sequence[_Record],
        labels: Sequence[Label],
        long: list[int],
        example: str,
        notify: Notify,
    ) -> None:
        taken = "label" in self.read or "label" in self.origins.unseen
        surplus = Result("gp2_label" if taken else "label", None, self.origins)
        for at in long:
            records[at][surplus.name] = surplus.whole_value(labels[at][len(self.results) :])
        notify(
            f"{counted(len(long), 'label')} grew, and {example}; the further atoms go to the"
            f" attribute `{surplus.name}`, unless --{self.origins.kind}-result names all atoms",
            "warning",
        )
