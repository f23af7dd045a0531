"""Writes a result's labels, marks and roots into attributes, in the units and types of those."""

import decimal
import functools
import itertools
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from operator import itemgetter
from typing import Any

from gp2_runtime._core.labels import MARK_NAMES, UNMARKED, Label, format_atom, format_label
from gp2_runtime._errors import GraphError
from gp2c._messages import Message, Notify, Option

from ..attributed import NULL, Column, Kind, taken, types_in
from ..names import key_text, unused
from ..values import EXACT_FLOATS, TRUTH, python_value, typed_column
from ..wording import counted, described, excerpt
from .labelling import GAP
from .options import ResultMapping
from .origin import KINDS, LABEL_AT, Origin, Outputs, Rows

_MARKS = [None, *MARK_NAMES[1:]]
_Old = list[Label | None]  # Each label as it was read, or None for a new item.


class ResultTable:
    """The nodes or the edges of a result, with a table that starts as their rows of the input."""

    def __init__(
        self, rows: Rows, origin: Origin, kind: Kind, results: ResultMapping, is_strict: bool
    ) -> None:
        """Unless it `is_strict`, it leaves out the atoms that have no clear attribute."""
        self.origin, self.kind, self.results, self.is_strict = origin, kind, results, is_strict
        self.items, self.sources = origin.items(kind), list(origin.items(kind).scales)
        self.tuples: list[Any] = list(rows[0].values()) if kind == "node" else rows[1]
        found = list(map(self.items.rows.get, self.field(0)))
        is_whole = found == list(range(len(self.items.first)))
        self.rows: Sequence[int | None] = range(len(found)) if is_whole else found
        self.table = origin.graph.table(kind).take(self.rows)
        later = itertools.count(len(self.items.first))
        self.table.rows = [next(later) if row is None else row for row in found]
        self.table.numeric = self.table.numeric | set(filter(self.items.scales.get, self.sources))

        self.outputs = self.items.outputs if is_strict else None
        own = self.outputs.scales if self.outputs else {}
        # A name that the user gives to the last atoms stands for that of the signature's output.
        pairs = zip(reversed(results.atoms(kind) or ()), reversed(own.values()), strict=False)
        renamed = {name: scale for name, scale in pairs if name not in self.sources}
        self.scales = {**own, **renamed, **origin.mapping.scales, **results.scales}
        self.option = Option(f"{kind}_result")
        self.attribute = functools.cache(functools.partial(_Attribute, self))

    def field(self, at: int) -> Column:
        return list(map(itemgetter(at), self.tuples))

    def write_flags(self) -> None:
        """Write each mark and root that differs from what its attribute gave."""
        columns, names = self.table.columns, [self.results.mark, self.results.root]
        if not (self.items.has_marks or any(names)):
            return
        for at, (name, codes) in enumerate(self.items.flags.items()):
            new, spelling = self.field(LABEL_AT[self.kind] + 1 + at), [None, True] if at else _MARKS
            if codes is not None and names[at] in (None, name):
                triples = zip(new, taken(codes, self.rows), columns[name], strict=True)
                columns[name] = [value if it == old else spelling[it] for it, old, value in triples]
                continue
            columns.pop(name, None)
            if any(new):
                columns[names[at] or name] = list(map(spelling.__getitem__, new))

    def write_gp2_values(self, names: Sequence[str], notify: Notify) -> None:
        table, at = self.table, LABEL_AT[self.kind]
        values = [self.field(at), [_MARKS[it] or NULL for it in self.field(at + 1)]]
        values += [self.field(at + 2)] if self.kind == "node" else []
        for name, codes in self.items.flags.items():
            if codes is not None:
                del table.columns[name]
        for name, column in zip(names, values, strict=False):
            if name in table.columns and name not in self.items.scales:
                spare = unused(f"{name}_", table.columns, "_")
                table.columns[spare] = table.columns.pop(name)
                notify(f"your {self.kind} attribute {excerpt(name)} is now called '{spare}'")
            table.columns[name] = column
        table.untyped = table.untyped - set(names)
        table.types = {name: it for name, it in table.types.items() if name not in names}

    def write_labels(self) -> None:
        at = LABEL_AT[self.kind]
        labels = self.field(at)
        old = taken(list(map(itemgetter(at), self.items.first)), self.rows)
        if (names := self.results.atoms(self.kind)) is not None:
            self._write_named([self.table.find(name) for name in names], labels, old)
        elif self.outputs and self.outputs.names and self.results.label is None:
            self._write_outputs(self.outputs, labels, old)
        elif self.results.label is not None or not self.sources:
            self._write_whole(self.results.label or self._spare_name(), labels, [()] * len(old))
        elif self.items.is_whole:
            self._write_whole(self.sources[0], labels, old)
        elif labels != old:
            self._write_back(labels, old)
        for name, (mark, root) in self.outputs.truths.items() if self.outputs else ():
            found = (it[at + 1] == mark and (it[-1] is True or not root) for it in self.tuples)
            self._output_column(name)[:] = found

    def _write_named(self, names: list[Any], labels: list[Label], old: _Old) -> None:
        """New names stand for just the appended atoms, if they fit those and not whole labels."""
        long = next((at for at, label in enumerate(labels) if len(label) > len(names)), None)
        pairs = list(zip(labels, old, strict=True))
        only_grew = all(label[: len(it)] == it for label, it in pairs if it)
        if only_grew and any(old) and not set(names) & set(self.sources):
            rests = [label[len(it or ()) :] for label, it in pairs]
            spare = len(names) - max(map(len, rests))
            if spare == 0 or (spare > 0 and long is not None):
                labels, long = rests, None
        if long is not None:
            cause = f"the result names {counted(len(names), 'atom')}, but {self._describe(long)}"
            raise GraphError(Message(cause, "give {} a name for each atom", self.option))
        added = [name for name in names if name not in self.sources]
        for name in added:
            self.table.columns[name] = [None] * len(labels)
            self.table.untyped = self.table.untyped - {name}
        for at, (label, before) in enumerate(zip(labels, old, strict=True)):
            # An item that had none of the values that were read has only atoms that rules gave it.
            is_bare = before == () and len(label) <= len(added)
            self._write_atoms(at, added if is_bare else names, label, before)

    def _write_outputs(self, outputs: Outputs, labels: list[Label], old: _Old) -> None:
        """A signature's outputs take the atoms that follow those that were read."""
        for name in outputs.scales:
            self._output_column(name)
        marks, rests = self.field(LABEL_AT[self.kind] + 1), list[Label]([()] * len(labels))
        for at, (label, before) in enumerate(zip(labels, old, strict=True)):
            if label != before:
                width = len(self.sources if before is None else before)
                if label[:width] != before:
                    self._write_atoms(at, self.sources[:width], label, before)
                names = outputs.names.get(marks[at]) or outputs.names.get(None, [])
                self._write_atoms(at, names, label[width:], None)
                rests[at] = label[width + len(names) :]
        self._write_whole(self._spare_name(), rests, [()] * len(rests))

    def _output_column(self, name: Any) -> Column:
        """An output's column. It replaces an attribute only if the user has chosen its name."""
        if name in self.table.columns and not (self.outputs and name in self.outputs.replaceable):
            cause = f"the {self.kind}s already have the attribute {excerpt(name)}"
            advice = "{} names the answer otherwise, and {} replaces it"
            options = Option("set", {name: "NAME"}), Option("set", {name: name})
            raise GraphError(Message(cause, advice, *options))
        self.table.untyped = self.table.untyped - {name}
        self.table.types = {each: it for each, it in self.table.types.items() if each != name}
        self.table.columns[name] = [None] * len(self.tuples)
        return self.table.columns[name]

    def _write_back(self, labels: list[Label], old: _Old) -> None:
        """Each atom goes to the attribute that it came from, and appended ones to a spare one."""
        width, rests = len(self.sources), list[Label]([()] * len(labels))
        appended = max(map(len, labels)) - width
        for at, (label, before) in enumerate(zip(labels, old, strict=True)):
            if label == before:
                continue
            if before and len(label) > width and label[:width] != before:
                if self.is_strict:
                    cause = f"rules changed and lengthened a label: {self._describe(at)}"
                    raise GraphError(Message(cause, "{} says what its atoms are", self.option))
            elif not before and (len(label) > width or not self._fills_gap(label, appended)):
                rests[at] = label
            else:
                self._write_atoms(at, self.sources, label, before)
                rests[at] = label[width:]
        self._write_whole(self._spare_name(), rests, [()] * len(rests))

    def _fills_gap(self, label: Label, appended: int) -> bool:
        """For an item that had no label: are its atoms values of the attributes that were read?"""
        pairs = zip(map(self.attribute, self.sources), label, strict=False)
        fit = all(attribute.has_numbers or isinstance(atom, str) for attribute, atom in pairs)
        return fit and len(label) > appended

    def _write_atoms(self, at: int, names: Sequence[Any], label: Label, old: Label | None) -> None:
        """An attribute whose atom is as it was read keeps its exact value."""
        as_read = {} if self.items.is_whole else dict(zip(self.sources, old or (), strict=False))
        for position, name in enumerate(names):
            atom = label[position] if position < len(label) else None
            if atom is None or atom != as_read.get(name):
                self._column(name)[at] = None if atom is None else self.attribute(name).value(atom)

    def _write_whole(self, name: Any, labels: list[Label], old: _Old) -> None:
        if labels != old and (self.is_strict or name in self.sources):
            if name not in self.sources:
                self.table.columns[name] = [None] * len(labels)
            column, whole = self._column(name), functools.cache(self.attribute(name).whole)
            for at, (label, before) in enumerate(zip(labels, old, strict=True)):
                column[at] = column[at] if label == before else whole(label)

    def _column(self, name: Any) -> Column:
        if name not in self.table.columns:
            self.table.columns[name] = [None] * len(self.tuples)
        return self.table.columns[name]

    def _spare_name(self) -> Any:
        """The attribute for atoms that have no other. It never takes the user's own `label`."""
        name = self.origin.mapping.label
        name = "label" if self.sources or name in (None, "none", "id") else name
        return f"gp2_{name}" if self.table.find(name) in self.table.columns else name

    def _describe(self, at: int) -> str:
        item = self.tuples[at]
        name = described(*item[:1] if self.kind == "node" else item[1:3])
        return f"{name} has `{format_label(item[LABEL_AT[self.kind]], UNMARKED)[:60]}`"

    @functools.cached_property
    def originals(self) -> dict[Any, dict[Any, Any]]:
        """For each attribute of a label, the value that each string atom was made of."""
        found: dict[Any, dict[Any, Any]] = {}
        for kind in KINDS:
            items, columns = self.origin.items(kind), self.origin.graph.table(kind).columns
            labels = [item[LABEL_AT[kind]] for item in items.first]
            for at, name in enumerate(() if items.is_whole else items.scales):
                pairs = zip(labels, columns.get(name, ()), strict=False)
                atoms = ((label[at], value) for label, value in pairs if at < len(label))
                found[kind, name] = {atom: value for atom, value in atoms if isinstance(atom, str)}
        return found


class _Attribute:
    """Turns atoms into values of one attribute, of the type and in the unit that it was read in."""

    def __init__(self, writer: ResultTable, name: Any) -> None:
        self.writer, self.name = writer, name
        table = writer.origin.graph.table(writer.kind)
        is_read = name in writer.sources and name in table.columns
        column = typed_column(writer.origin.graph, writer.table, name) if is_read else []
        column = table.columns[name] if is_read and name not in table.untyped else column
        examples = {type(value): value for value in column}.values()
        self.types = types_in(list(map(python_value, examples)))
        unit = writer.outputs.scales.get(name, 1) if writer.outputs else 1
        if unit > 1 and _has_decimals(writer.origin):
            self.types = {Decimal}
        self.scale = writer.scales.get(name) or writer.items.scales.get(name)
        # Numbers were text in a source that has types, as in OSMnx's GraphML.
        self.is_text = bool(self.scale) and self.types == {str} and name not in table.untyped
        self.has_numbers = bool(self.scale or self.types - {str, bool}) or not self.types

    def whole(self, label: Label) -> object:
        """A list stays one. Otherwise one atom is its value, and several are GP 2 syntax."""
        if kind := next((it for it in (list, tuple) if it in self.types), None):
            return kind(map(self.value, label))
        if len(label) > 1:
            return ":".join(map(self._text, label))
        return self.value(label[0]) if label else None

    def _text(self, atom: int | str) -> str:
        return format_atom(atom) if isinstance(atom, str) else key_text(self.value(atom))

    def value(self, atom: int | str) -> object:
        if isinstance(atom, int):
            return key_text(self._number(atom)) if self.is_text else self._number(atom)
        originals = self.writer.originals
        own = originals.get((self.writer.kind, self.name), {})
        if atom not in own and self.types == {bool}:
            return TRUTH.get(atom, atom)
        others = [] if atom == GAP else originals.values()
        return next((values[atom] for values in (own, *others) if atom in values), atom)

    def _number(self, atom: int) -> int | float | Decimal | Fraction:
        if self.scale is None:
            self.scale = self._default_scale()
        whole, rest = divmod(atom, self.scale)
        is_real = float in self.types or (self.scale > 1 and int not in self.types)
        if Fraction in self.types:
            return Fraction(atom, self.scale)
        if Decimal in self.types or (rest and abs(whole) >= EXACT_FLOATS):
            return decimal.Context(atom.bit_length() // 3 + 28).divide(atom, self.scale)
        return atom / self.scale if (rest or is_real) and abs(whole) < EXACT_FLOATS else whole

    def _default_scale(self) -> int:
        """If rules saw scaled numbers, only the user knows whether a result has their unit."""
        writer = self.writer
        read = writer.origin.nodes.scales | writer.origin.edges.scales
        factor = max((scale or 1 for scale in read.values()), default=1)
        if factor > 1 and writer.is_strict:
            name = excerpt(self.name)
            cause = f"rules saw numbers times {factor}, so the result {name} may be scaled too"
            options = Option("scale", {self.name: factor}), Option("scale", {self.name: 1})
            raise GraphError(Message(cause, "{} divides it, and {} leaves it as it is", *options))
        return 1


def _has_decimals(origin: Origin) -> bool:
    """True if a signature has read numbers that a float would round."""
    tables = ((origin.graph.table(kind), name) for kind, name in origin.mapping.types)
    columns = (typed_column(origin.graph, it, name) for it, name in tables if name in it.columns)
    return any(Decimal in types_in(column) for column in columns)
