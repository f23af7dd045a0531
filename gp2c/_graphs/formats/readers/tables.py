"""Reads edge lists, CSV and TSV: a source and a target in each row, and perhaps more."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from itertools import islice

from ...attributes.importer import NO_ATTRIBUTES
from ...attributes.names import text_key
from ...attributes.notes import MIXTURE, counted, excerpt
from ...attributes.values import number_or_text, spells_number
from ..file_importer import FileImporter
from .cells import attribute_names, describe_columns, sampled
from .dictionaries import read_dictionary
from .ends import chosen_ends
from .headers import Layout, find_layout
from .node_tables import declare_ends, read_node_table
from .rows import NO_HEADER, SAMPLE, Rows
from .table_names import checked_nodes

_ARROWS = ("->", "--")
_MAX_UNNAMED = 100


def read_edge_list(importer: FileImporter) -> None:
    _Table(importer, loose=True).read()


def read_table(importer: FileImporter) -> None:
    _Table(importer, loose=False).read()


class _Table:
    def __init__(self, importer: FileImporter, loose: bool) -> None:
        self.importer, file, options = importer, importer.file, importer.options
        self.has_header = False if file.data.startswith(NO_HEADER.encode()) else options.header
        self.rows = Rows(file, options.separator, loose, is_literal=options.header is False)
        self.sample = list(islice(self.rows, SAMPLE))
        try:
            self.layout = layout = self._layout()
        except ValueError as error:
            raise importer.error(error, self.sample[0][0] if self.sample else 1) from None
        self.has_header_row = layout.header is not None and not layout.is_comment
        self.above = self.sample[: layout.title + self.has_header_row]
        self.body = self.sample[len(self.above) :]
        self.has_dictionaries = not self.has_header_row and any(
            cell[0] == "{" for cell in sampled(self.body, 2)
        )
        self.width = 0  # The most cells in a row.
        self.uneven: list[int] = []  # The lines with more or fewer cells than the first has.
        self.python_attributes = functools.lru_cache(1 << 12)(
            functools.partial(read_dictionary, is_wanted=functools.cache(importer.needs))
        )

    def _layout(self) -> Layout:
        ends, is_spaced = self.importer.options.ends, not self.rows.separator
        table = [cells for _, cells in self.sample]
        comments = {at: self.rows.comment_above(line) for at, (line, _) in enumerate(self.sample)}
        if ends is None:
            return find_layout(table, comments, self.has_header, is_spaced)
        wanted = {name.lower() for name in ends}
        if self.has_header is not False and not all(map(str.isdecimal, wanted)):
            titles = (at for at, row in enumerate(table) if wanted <= set(map(str.lower, row)))
            if (title := next(titles, None)) is not None:
                return Layout(title, table[title], *chosen_ends(table[title], ends)[:2], True, True)
        layout = find_layout(table, comments, self.has_header, is_spaced)
        source, target, _ = chosen_ends(layout.header, ends)
        return layout._replace(source=source, target=target, has_named_ends=True)

    def read(self) -> None:
        importer, edges, layout = self.importer, self.importer.edges, self.layout
        names = self._names()
        ends = [layout.source, layout.target]
        separator = self.rows.separator
        describe_columns(importer, edges, layout.header, names, ends, self.body, separator)
        edges.is_untyped = not self.has_dictionaries
        self._read_edges(
            {at: it for at, it in names.items() if importer.keeps_all or importer.wants(edges, it)}
        )
        edges.seen.update(name for at, name in names.items() if at < self.width)
        if layout.header:
            headed = (name for at, name in names.items() if at < len(layout.header))
            edges.seen.update(name for name in headed if importer.wants(edges, name))
        self._note_direction(names)
        header = layout.header if self.has_header_row else None
        headings = [header[at] for at in ends] if header and max(ends) < len(header) else None
        nodes = checked_nodes(importer, headings)
        if importer.options.nodes:
            read_node_table(importer.options.nodes, importer, set(nodes))
        declare_ends(importer, nodes)
        self._note_rows()
        self._note_header()

    def _names(self) -> dict[int, str]:
        """The attribute names of the columns other than the ends. Also picks the default label."""
        importer, edges, layout = self.importer, self.importer.edges, self.layout
        header = list(layout.header or ())
        header += [f"column{at + 1}" for at in range(len(header), len(header) + _MAX_UNNAMED)]
        names = attribute_names(header)
        for end in (layout.source, layout.target):
            names.pop(end, None)
        by_name = {name.lower(): at for at, name in reversed(names.items())}
        is_chosen = importer.mapping.label is not None or not edges.is_whole
        is_found = any(name.lower() in by_name for name in edges.label)
        if not is_chosen and "weight" in by_name:
            if not (is_found and sampled(self.body, by_name["label"])):
                edges.label = (names[by_name["weight"]],)
        elif self.has_dictionaries:  # A row may still have a bare value in place of one.
            names.update({2: edges.label[0]} if edges.label and 2 in names else {})
        elif not (is_found or self.has_header_row) and 2 in names and sampled(self.body, 2):
            if layout.header and not is_chosen:  # The header is a comment.
                edges.label = (names[2],)
            else:
                names.update(zip(list(names), importer.name_values(edges, "weight"), strict=False))
        return names

    def _read_edges(self, columns: dict[int, str]) -> None:
        importer, rows = self.importer, self.rows
        source, target, header = self.layout.source, self.layout.target, self.layout.header
        above = self.above[-1][0] if self.above else 0
        rows.start_below(above, header if self.has_header_row else None, importer.keeps_all)
        needed, is_bare, usual = max(source, target) + 1, not self.has_header_row, len(header or ())
        add_edge = importer.edge
        for place, cells in rows:
            count = len(cells)
            attributes: Mapping[str, object] = NO_ATTRIBUTES
            if count > 2:
                if is_bare and cells[1] in _ARROWS:
                    del cells[1]
                    count -= 1
                if is_bare and count == 3 and cells[2][0] == "{":
                    attributes = self._dictionary(cells[2], place)
                else:
                    if columns:
                        attributes = self._attributes(cells, columns)
                    if count > self.width:
                        self.width = count
            if count != usual:
                usual = usual or rows.width(count)
                if count > usual or rows.width(count) < usual:
                    self.uneven.append(place)
            if (
                count >= needed
                and (tail := cells[source].strip())
                and (head := cells[target].strip())
            ):
                add_edge(tail, head, attributes, place)
            else:
                self._read_other(cells, place)

    def _attributes(self, cells: list[str], columns: dict[int, str]) -> Mapping[str, object]:
        found = {columns[at]: cell for at, cell in enumerate(cells) if cell and at in columns}
        if self.has_dictionaries:
            return {name: number_or_text(cell) for name, cell in found.items()}
        return found

    def _dictionary(self, text: str, place: int) -> Mapping[str, object]:
        attributes = self.python_attributes(text)
        if attributes is None:
            raise self.importer.error(f"{excerpt(text)} is no Python dictionary", place)
        return attributes

    def _read_other(self, cells: list[str], place: int) -> None:
        """A row without both ends is an error, but Neo4j's APOC exports nodes in such rows."""
        importer, header, source = self.importer, self.layout.header or [], self.layout.source
        names = attribute_names(header)
        record = {name: cells[at] for at, name in names.items() if at < len(cells) and cells[at]}
        has_source = len(cells) > source and cells[source].strip()
        if has_source or "_id" not in record or "_start" not in header:
            missing = "target" if has_source else "source"
            raise importer.error(f"this row has no {missing}; an edge needs both ends", place)
        importer.nodes.is_untyped = True
        importer.edges.table.declared.clear()
        importer.node(record.pop("_id"), record, place)

    def _note_direction(self, names: dict[int, str]) -> None:
        """Gephi's column `Type` says whether the edges are directed."""
        for at, name in names.items():
            kinds = {cell.lower() for cell in sampled(self.body, at)}
            if name.lower() == "type" and {"undirected"} <= kinds <= {"undirected", "directed"}:
                self.importer.graph.directed = False
                self.importer.unread.update([MIXTURE] * ("directed" in kinds))

    def _note_rows(self) -> None:
        note, rows, title = self.importer.note, self.rows, self.layout.title
        if not self.importer.sources:
            note("it has no edges")
        if rows.rival:
            taken = repr(rows.separator) if rows.separator else "white space"
            note(f"{taken} was taken for the separator, not {rows.rival!r}; --separator chooses")
        if title:
            note(f"what is above line {self.sample[title][0]} was taken for a title")
        start = self.sample[title][0] if self.sample else 0
        if strays := [line for line in rows.strays if line >= start]:
            lines = f"{counted(len(strays), 'line')} without {rows.separator!r}"
            note(f"spaces were taken for separators in {lines}, such as line {strays[0]}")
        if skipped := [line for line in rows.doubtful if line >= start or not self.layout.header]:
            lines = f"{counted(len(skipped), 'line')}, such as line {skipped[0]}"
            note(f"a comment was assumed in {lines}; if its `#` or `%` starts a name, quote that")
        if self.uneven:
            first = "the header" if self.layout.header else f"line {self.body[0][0]}"
            lines = f"{counted(len(self.uneven), 'line')}, such as line {self.uneven[0]}"
            message = f"there are fewer or more cells than in {first} in {lines}"
            note(f"{message}; does a name need quotes, or is a value missing?", "warning")

    def _note_header(self) -> None:
        note, layout, header = self.importer.note, self.layout, self.layout.header
        if header and not layout.has_named_ends and len(header) > layout.target + 1:
            ends = f"{excerpt(header[layout.source])} and {excerpt(header[layout.target])}"
            note(f"the columns {ends} were taken for the ends; --ends chooses others")
        if self.has_header is not None or layout.is_sure or not self.sample:
            return
        place, cells = self.sample[layout.title]
        first = f"line {place}, {excerpt(' '.join(cells))},"
        if header:
            note(f"{first} was taken for a header; if it is an edge, give --no-header")
        elif self._may_be_header(cells):
            note(f"{first} was taken for an edge; if it is a header, give --header")

    def _may_be_header(self, cells: list[str]) -> bool:
        """A row may be a header if no other edge has its names, or if it counts the edges."""
        sources, targets = self.importer.sources, self.importer.targets
        if any(map(spells_number, cells)):
            return len(sources) > 2 and cells[1:] == [str(len(sources) - 1)]
        ends = list(map(text_key, cells[:2]))
        mentions = sum(map(sources.count, ends)) + sum(map(targets.count, ends))
        return len(sources) > 1 and mentions == 2 and not self.has_dictionaries
