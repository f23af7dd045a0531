"""The importer for a graph file, which adds the file's options, and line numbers for errors."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from gp2_runtime._errors import GraphError

from ..attributes.importer import Importer, Items
from ..attributes.mapping import AttributeMapping
from ..attributes.notes import excerpt, listed
from .detection import FORMATS
from .encoding import VERSION, parse_label_text
from .input_file import InputFile
from .readers.separators import check_separator


@dataclass(frozen=True)
class ReadOptions:
    """The command line's --from, --header, --ends, --separator and --nodes."""

    format: str | None = None
    header: bool | None = None
    ends: tuple[str, str] | None = None
    separator: str | None = None
    nodes: InputFile | None = None

    def __post_init__(self) -> None:
        if self.format not in (None, *FORMATS):
            raise ValueError(f"format is one of {', '.join(FORMATS)}, not {self.format!r}")
        if self.ends is not None and (isinstance(self.ends, str) or len(self.ends) != 2):
            raise ValueError(f"ends is a pair of column names, not {self.ends!r}")
        if self.separator is not None:
            check_separator(self.separator)


class FileImporter(Importer):
    def __init__(
        self, file: InputFile, options: ReadOptions, mapping: AttributeMapping, keeps_all: bool
    ) -> None:
        super().__init__(mapping, keeps_all)
        self.file = file
        self.options = options
        self.line_of: Callable[[int], int | None] = int  # Maps a place to its line.
        self.labels_with_names = True
        for items in (self.nodes, self.edges):
            if mapping.label == "none" and items.is_whole:
                items.label = ()

    def error(self, message: object, place: int, items: Items | None = None) -> GraphError:
        """The error for a fault at a place. With a negative place, the message has no line."""
        file = self.options.nodes if items is self.nodes and self.options.nodes else self.file
        return file.error(message, self.line_of(place) if place >= 0 else None)

    def name_values(self, items: Items, default: str, is_quiet: bool = False) -> tuple[str, ...]:
        """Choose attribute names for the file's unnamed values, which by default are the label."""
        chosen = self.mapping.atoms(items.kind) is not None or self.mapping.label is not None
        if not chosen:
            items.label = (default,)
        if not items.label or items.label == ("id",):
            return (default,)
        if not is_quiet and [name.lower() for name in items.label] not in ([default], ["label"]):
            names = excerpt(items.label[0]) if items.is_whole else listed(items.label)
            self.note(f"the values without a name were taken for {names}", "warning")
        return items.label

    def numbers(self, count: int, place: int) -> list[int]:
        """The keys of a format whose nodes are 1 to `count`."""
        if count > self.file.max_items():
            raise self.error(f"{excerpt(count)} nodes are too many for so short a file", place)
        self.keys_are_text = False
        return list(range(1, count + 1))

    def take_version(self) -> None:
        """The graph attribute `gp2` says that gp2c wrote the file, with labels in GP 2 syntax."""
        found = self.graph.attributes.pop("gp2", None)
        if found is None:
            return
        if str(found).strip() != VERSION:
            message = f"the graph attribute gp2 is {excerpt(found)}; this needs a newer gp2c"
            raise self.file.error(message)
        self.parse_label, self.is_encoded = parse_label_text, True
