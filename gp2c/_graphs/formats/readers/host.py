"""Takes a graph in host syntax through the mapping, which can then pick nodes and double edges."""

from __future__ import annotations

from gp2_runtime._command.driver import read_into
from gp2_runtime._core.labels import MARK_NAMES
from gp2_runtime._text.machine import TextMachine

from ..file_importer import FileImporter


def read(importer: FileImporter) -> None:
    read_into(machine := TextMachine(), importer.file.data, importer.file.name)
    nodes, edges = machine.dump()
    importer.keys_are_text, importer.is_encoded = False, True
    for key, label, mark, root in nodes.values():
        importer.node(key, {"label": label, "mark": MARK_NAMES[mark], "root": root}, -1)
    for key, source, target, label, mark in edges:
        importer.edge(source, target, {"label": label, "mark": MARK_NAMES[mark], "gp2_id": key}, -1)
