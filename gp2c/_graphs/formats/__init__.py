"""Graphs in every format, private: files, NetworkX graphs and pandas data frames.

`input_file` unpacks and decodes a file, `detection` tells its format, and that format's reader
hands its items to an importer. Writers take an attributed graph: a plain result, or the `encoding`
of a GP 2 graph. Readers and writers say what they assume and what they leave out.
"""

from .detection import FORMATS, is_program
from .file_importer import ReadOptions
from .input_file import InputFile
from .readers.separators import check_separator
from .reading import GraphFile
from .writing import TABLES, WRITABLE, Destination, format_for, plain_format

__all__ = [
    "FORMATS",
    "TABLES",
    "WRITABLE",
    "Destination",
    "GraphFile",
    "InputFile",
    "ReadOptions",
    "check_separator",
    "format_for",
    "is_program",
    "plain_format",
]
