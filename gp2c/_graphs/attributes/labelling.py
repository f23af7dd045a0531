"""Gives items their labels, from the attributes that the mapping names."""

from __future__ import annotations

from collections.abc import Iterable
from types import NoneType
from typing import Any

from gp2_runtime._core.labels import Label

from .columns import BadValue, converted, described, fault
from .importer import Importer, Items
from .labels import LabelMaker
from .names import key_text
from .notes import counted, excerpt, listed, suggestion
from .origin import LabelAttribute

GAP = ""  # The atom for a missing value. It keeps the other atoms in their places.


def read_labels(importer: Importer, items: Items) -> tuple[LabelAttribute, ...]:
    """Set the items' labels, and return the attributes that they came from."""
    sources = [_LabelSource(importer, items, alias) for alias in items.label]
    items.label = tuple(source.name for source in sources)
    if len(sources) == 1 and (items.is_whole or sources[0].holds_lists):
        items.is_whole = True
        try:
            items.labels = sources[0].labels()
        except BadValue as bad:
            error = fault(importer, items, bad.number, bad.cause)
            if not importer.label_is_optional or sources[0].is_chosen:
                raise error from None
            name = excerpt(sources[0].name)
            importer.note(f"rules do not see the attribute {name}: {bad.cause}", "warning")
            items.labels, items.label, sources = [()] * len(items), (), []
    else:
        columns = [source.atoms() for source in sources]
        items.labels = _joined(columns) if columns else [()] * len(items)
    return tuple(source.finish() for source in sources)


def _joined(columns: list[list[int | str | None]]) -> list[Label]:
    """Join columns of atoms into labels. An item without any value gets the empty label."""
    rows: Iterable[Any] = zip(*columns, strict=True)
    if any(None in column for column in columns):
        rows = (
            () if row.count(None) == len(row) else tuple(GAP if it is None else it for it in row)
            for row in rows
        )
    known: dict[Label, Label] = {}
    return [known.setdefault(row, row) for row in rows]


class _LabelSource:
    """Converts one attribute of the nodes or of the edges into labels or atoms."""

    def __init__(self, importer: Importer, items: Items, alias: str) -> None:
        self.importer, self.items, self.alias = importer, items, alias
        self.name = name = importer.spelling(items, alias)
        mapping = importer.mapping
        self.is_named = mapping.atoms(items.kind) is not None
        self.is_chosen = self.is_named or mapping.label is not None
        # The column that names the nodes is no attribute, but a label can have those names too.
        is_id = name in items.table.key_columns or (name == "id" and importer.labels_with_names)
        self.takes_keys = is_id and items is importer.nodes
        if self.is_named and len(items) and name not in items.seen and not self.takes_keys:
            raise importer.error(self._unknown(), -1)
        self.column = items.column(name)
        self.types = frozenset(map(type, self.column) if name in items.seen else [NoneType])
        self.scale = mapping.scale_of(alias, name)
        self.maker = maker = LabelMaker(alias, self.scale, self.is_named, importer.is_exact)
        self.holds_lists = bool(self.types & {list, tuple}) and not self.types & {str, int, float}
        maker.truth_texts = items.truth_texts
        if name == "label" and importer.parse_label:
            maker.interpret, self.holds_lists = importer.parse_label, True
        elif items.is_untyped and name not in items.typed:
            maker.interpret = read = maker.caption if name.lower() == "label" else maker.quantity
            if clean := items.cleaners.get(name):
                maker.interpret = lambda text: read(cell) if (cell := clean(text)) else None

    def labels(self) -> list[Label]:
        labels = converted(self.column, self.maker.label, self.types)
        if self.takes_keys:
            pairs = zip(labels, self.items.keys, strict=True)
            return [label or (self._key(key),) for label, key in pairs]
        return labels

    def atoms(self) -> list[int | str | None]:
        try:
            atoms = converted(self.column, self.maker.atom, self.types)
        except BadValue as bad:
            cause = f"in {excerpt(self.name)}, {bad.cause}"
            raise fault(self.importer, self.items, bad.number, cause) from None
        if self.takes_keys:
            pairs = zip(atoms, self.items.keys, strict=True)
            return [self._key(key) if atom is None else atom for atom, key in pairs]
        if None in atoms:
            self._note_gaps(atoms.index(None))
        return atoms

    def _key(self, key: object) -> int | str:
        return key if type(key) is int else self.maker.text(key_text(key))

    def _note_gaps(self, first: int) -> None:
        items = self.items
        count = counted(self.maker.missing, items.kind)
        example = described(self.importer, items, first)
        atom = 'its atom is ""' if items.label[1:] else "the label is empty"
        message = f"{excerpt(self.name)} is missing or NaN in {count}, such as the {example}"
        self.importer.note(f"{message}, so {atom} there", "warning")

    def finish(self) -> LabelAttribute:
        """Note what the conversion changed, and return what the origin keeps of this attribute."""
        for note in self.maker.notes():
            self.importer.note(f"attribute {excerpt(self.name)}: {note}" if self.is_named else note)
        return LabelAttribute(self.name, self.alias, self.scale, self.types, self.maker.missing > 0)

    def _unknown(self) -> str:
        importer, items = self.importer, self.items
        other = importer.edges if items is importer.nodes else importer.nodes
        known = sorted(items.seen - items.structure, key=str)
        hint = suggestion(self.name, known) or f"; they have {listed(known, 20) or 'none'}"
        if self.name in other.seen:
            hint = f"; {other.kind}s have it, so try --{other.kind}-label"
        return f"no {items.kind} has the attribute {excerpt(self.name)}{hint}"
