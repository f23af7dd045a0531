"""A graph file's bytes, unpacked and decoded however they were saved."""

from __future__ import annotations

import gzip
import io
import re
import zlib
from collections.abc import Iterator

from gp2_runtime._command.files import decode_text
from gp2_runtime._errors import GraphError

MAX_DEPTH = 200
_MAX_UNPACKED = 1 << 30
_MAX_RATIO = 200  # Of unpacked to packed size. Real graphs compress far less than this.
_ALWAYS_UNPACKED = 1 << 24
_IMPLIED_ITEMS = 2_000_000
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w.:-]+)""")
_NOT_TEXT = {
    rb"PK\x03\x04": "a ZIP archive or a spreadsheet; unpack it, or save it as CSV",
    rb"\xd0\xcf\x11\xe0": "a spreadsheet or another Office file; save it as CSV",
    rb"BZh[1-9]1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "packed, but not with gzip; unpack it first",
    rb"(?s:.{257})ustar *\0": "a tar archive; unpack it first",
    rb"\x89PNG|%PDF-": "a picture",
}


class InputFile:
    """`data` is UTF-8. `notes` are for the user, once the file has been read without a fault."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self.notes: list[str] = []
        if data.startswith(b"\x1f\x8b"):
            data = self._unpack(data)
        for signature, kind in _NOT_TEXT.items():
            if re.match(signature, data):
                raise self.error(f"this is {kind}")
        self.data = data if data.isascii() and 0 not in data[:2] else self._decode(data).encode()

    def text(self) -> str:
        """The text, with LF for every line end, and without DOS's final Ctrl-Z."""
        text = self.data.decode().rstrip("\x1a")
        text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
        if "\0" in text:
            raise self.error("this is not text: it has a zero byte", line_at(text, text.find("\0")))
        return text

    def error(self, message: object, line: int | None = None) -> GraphError:
        return GraphError(f"{self.name}{f':{line}' if line else ''}: {message}")

    def line_at(self, offset: int) -> int:
        """The line of an offset in `text()`."""
        return line_at(self.text(), offset)

    def max_items(self) -> int:
        """The limit on implied items: a few bytes can declare any number of nodes or edges."""
        return _IMPLIED_ITEMS + len(self.data)

    def _unpack(self, packed: bytes) -> bytes:
        limit = min(_MAX_UNPACKED, max(_ALWAYS_UNPACKED, _MAX_RATIO * len(packed)))
        data = io.BytesIO()
        try:
            with gzip.open(io.BytesIO(packed)) as file:
                while chunk := file.read(1 << 20):
                    data.write(chunk)
                    if data.tell() > limit:
                        raise self.error(
                            f"it unpacks to over {limit >> 20:,} MiB, the limit for a file of its"
                            " size; if that is right, unpack it first"
                        )
        except (OSError, EOFError, zlib.error) as error:
            raise self.error(f"this gzip file is damaged: {error}") from None
        return data.getvalue()

    def _decode(self, data: bytes) -> str:
        declared = found[1].decode() if (found := _DECLARATION.match(data)) else "utf-8"
        if not declared.lower().startswith("utf"):  # The bytes tell which UTF it is.
            try:
                text = data.decode(declared)
                text.encode()
                return text
            except (LookupError, ValueError):
                raise self.error(f"it cannot be read as {declared}, which it declares", 1) from None
        decoded = decode_text(data, self.name)
        if not isinstance(decoded, str):
            raise GraphError(decoded)
        return decoded


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def lines_of(text: str) -> Iterator[str]:
    """The lines of a text, split a block at a time to save memory."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + (1 << 16))
        end = len(text) if end < 0 else end
        yield from text[start:end].split("\n")
        start = end + 1
