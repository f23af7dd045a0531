"""Graph files in every format, private.

`input_file` unpacks and decodes a file, `detection` tells its format, and that format's reader
hands its items to an `importer`. `conversion` makes GP 2's values of those. Readers and writers say
what they assume and what they leave out.
"""

from .detection import FORMATS, is_program
from .importer import ReadOptions
from .input_file import InputFile
from .names import with_identifiers
from .notes import Notify
from .readers.separators import check_separator
from .reading import GraphFile
from .writing import WRITABLE, Destination, format_for

__all__ = [
    "FORMATS",
    "WRITABLE",
    "Destination",
    "GraphFile",
    "InputFile",
    "Notify",
    "ReadOptions",
    "check_separator",
    "format_for",
    "is_program",
    "with_identifiers",
]
