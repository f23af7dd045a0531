"""Writes the labels of a result into attributes, with the units and types that those had."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from types import NoneType
from typing import Any

from gp2_runtime._core.labels import UNMARKED, Label, format_atom, format_label
from gp2_runtime._errors import GraphError

from .labelling import GAP
from .names import key_text
from .notes import Notify, counted, listed
from .origin import ItemOrigins, LabelAttribute
from .values import EXACT_FLOATS, TRUTH

_Record = dict[Any, Any]
_Pairs = list[tuple[Label, Label | None]]  # Each label, with the one that was read.


class Result:
    """An attribute that receives atoms. If atoms were read from it, it keeps its value type."""

    def __init__(self, name: str, scales: Mapping[str, int], origins: ItemOrigins) -> None:
        as_read = (it for it in origins.attributes if name in (it.name, it.alias))
        self.source = next(as_read, LabelAttribute(name, name, None, frozenset(), False))
        self.name = self.source.name
        self.scale = scales.get(name, self.source.scale)
        self.has_numbers = False  # A number has been written to the attribute.
        types = self.source.types - {NoneType}
        self.is_new = not types
        self.is_real = not types.isdisjoint([float, Decimal])
        self.is_integer = int in types and not self.is_real
        self.is_truth = types == {bool}
        # Its numbers were text in a source with types, as in OSMnx's GraphML.
        is_typed = self.name not in origins.table.untyped
        self.is_text = bool(self.scale) and types == {str} and is_typed

    def value(self, atom: int | str) -> object:
        if isinstance(atom, str):
            return TRUTH.get(atom.lower(), atom) if self.is_truth else atom
        self.has_numbers, scale = True, self.scale or 1
        whole, rest = divmod(atom, scale)
        number: object
        if not rest and (self.is_integer or (scale == 1 and not self.is_real)):
            number = whole
        elif abs(whole) < EXACT_FLOATS:
            number = atom / scale
        else:
            number = Decimal(atom) / scale if rest else whole
        return key_text(number) if self.is_text else number

    def write_whole(self, record: _Record, label: Label) -> None:
        """Write a label as one value: a single atom as itself, a longer list in GP 2 syntax."""
        if not label:
            record.pop(self.name, None)
        elif len(label) == 1:
            record[self.name] = self.value(label[0])
        else:
            record[self.name] = ":".join(map(self._text, label))

    def _text(self, atom: int | str) -> str:
        return format_atom(atom) if isinstance(atom, str) else key_text(self.value(atom))


class AtomWriter:
    """Writes each atom of the labels of nodes, or of edges, to an attribute of its own.

    `names` are the attributes that the user chose; without them, atoms go back to their sources.
    `read` are the attributes that the labels were made of, and that the records still have.
    """

    def __init__(
        self,
        names: Sequence[str] | None,
        read: list[str],
        scales: Mapping[str, int],
        origins: ItemOrigins,
        notify: Notify,
    ) -> None:
        self.read, self.origins, self.notify = read, origins, notify
        self.is_named = names is not None
        names = [each.alias for each in origins.attributes] if names is None else names
        self.results = [Result(name, scales, origins) for name in names]
        self.added = [result for result in self.results if result.name not in read]
        is_taken = "label" in read or "label" in origins.unseen
        self.surplus = Result("gp2_label" if is_taken else "label", scales, origins)

    def write(
        self,
        records: Sequence[_Record],
        labels: Sequence[Label],
        as_read: Sequence[Label | None],
        describe: Callable[[int], str],
    ) -> None:
        """`as_read` has None for a new item. `describe` names the item at a position."""
        pairs = list(zip(labels, as_read, strict=True))
        long = [at for at, label in enumerate(labels) if len(label) > len(self.results)]
        if self.is_named and (rests := self._appended(pairs, bool(long))) is not None:
            labels, as_read = rests, [None] * len(labels)
        elif long:
            text = format_label(labels[long[0]], UNMARKED)[:60]
            example = f"the {describe(long[0])} has `{text}`"
            if self.is_named:
                names = f"--{self.origins.kind}-result names {counted(len(self.results), 'atom')}"
                raise GraphError(f"{names}, but {example}; give a name to each atom")
            labels = self._write_surplus(records, pairs, example)
        for record, label, old in zip(records, labels, as_read, strict=True):
            if label != old or self.added:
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

    def _appended(self, pairs: _Pairs, are_too_few: bool) -> list[Label] | None:
        """The atoms that rules appended to each label, if the result names must mean only those.

        That is so if all names are new, and too few for whole labels or just enough for those.
        """
        if self.added != self.results or not any(old for _, old in pairs):
            return None
        if not all(label[: len(old)] == old for label, old in pairs if old):
            return None
        rests = [label[len(old or ()) :] for label, old in pairs]
        spare = len(self.results) - max(map(len, rests))
        if spare < 0 or (spare and not are_too_few):
            return None
        names = listed([result.name for result in self.results])
        self.notify(f"only the atoms that rules appended to {self.origins.kind}s go to {names}")
        return rests

    def _write_surplus(
        self, records: Sequence[_Record], pairs: _Pairs, example: str
    ) -> list[Label]:
        """Write the atoms that have no attribute to `surplus`, and return the shortened labels.

        A label that was read as empty holds only added atoms, so all of it may be surplus.
        """
        width = len(self.results)
        most = max(len(label) for label, _ in pairs) - width
        labels, count = [], 0
        for record, (label, old) in zip(records, pairs, strict=True):
            kept = 0 if old == () and len(label) <= most else width
            labels.append(label[:kept])
            if label[kept:]:
                self.surplus.write_whole(record, label[kept:])
                count += 1
        self.notify(
            f"{counted(count, 'label')} grew, and {example}; the further atoms go to the"
            f" attribute `{self.surplus.name}`, unless --{self.origins.kind}-result names them",
            "warning",
        )
        return labels
