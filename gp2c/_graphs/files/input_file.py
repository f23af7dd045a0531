"""A graph file's bytes and text, and the errors that name the file."""

import functools
import gzip
import io
import json
import os
import re
import stat
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from gp2_runtime._errors import GraphError
from gp2c._messages import Message, Option, prefixed

MAX_DEPTH = 200
IMPLIED_ITEMS = 2_000_000  # A few bytes can declare any number of nodes or edges.
_HEAD = 1 << 16
_MAX_UNPACKED = 1 << 30
_MAX_RATIO = 200  # Of unpacked to packed size. Real graphs compress far less than this.
_ALWAYS_UNPACKED = 1 << 24
_NOT_TEXT = {
    rb"PK\x03\x04": "a ZIP archive or a spreadsheet; unpack it, or save it as CSV",
    rb"\xd0\xcf\x11\xe0": "a spreadsheet or another Office file; save it as CSV",
    rb"BZh[1-9]1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "packed, but not with gzip; unpack it first",
    rb"(?s:.{257})ustar *\0": "a tar archive; unpack it first",
    rb"\x89PNG|%PDF-": "a picture",
}


class InputFile:
    """`head` is the start of the text, which tells the format."""

    def __init__(
        self, data: bytes, name: str, encoding: str | None = None, identity: object = None
    ) -> None:
        self.name, self.identity = name, identity
        with self.blamed():
            self.data = data = _unpacked(data) if data.startswith(b"\x1f\x8b") else data
            for signature, kind in _NOT_TEXT.items():
                if re.match(signature, data):
                    raise GraphError(f"this is {kind}")
            self.encoding = encoding or json.detect_encoding(data)
            try:
                self.head = data[:_HEAD].decode(self.encoding, "ignore")
            except (LookupError, UnicodeError):
                raise GraphError(f"{encoding!r} is no encoding that gp2c knows") from None

    @functools.cached_property
    def text(self) -> str:
        """The text, with LF for every line end, and without DOS's final Ctrl-Z."""
        try:
            text = self.data.decode(self.encoding).removeprefix("\ufeff").rstrip("\x1a")
        except UnicodeError as error:
            cause = f"this is not {self.encoding.upper()} text"
            advice = "save it as UTF-8, or name its code page, as in {}"
            line = self.data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise at_line(Message(cause, advice, Option("encoding", "cp1252")), line) from None
        text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
        if "\0" in text:
            raise at_line("this is not text: it has a zero byte", line_at(text, text.find("\0")))
        return text

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put the file's name, and the line if that is known, before a GraphError's message."""
        try:
            yield
        except GraphError as error:
            message, *line = error.args
            raise GraphError(prefixed(f"{':'.join([self.name, *line])}: ", message)) from None


def at_line(message: str, line: int) -> GraphError:
    """An error for `InputFile.blamed` to complete."""
    return GraphError(message, str(line))


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def identity_of(path: str | int) -> object:
    """What tells a regular file from all others, by whatever path or link; or else None."""
    try:
        found = os.stat(path)
    except (OSError, ValueError):
        return None
    return (found.st_dev, found.st_ino, found.st_mtime_ns) if stat.S_ISREG(found.st_mode) else None


def _unpacked(packed: bytes) -> bytes:
    limit = min(_MAX_UNPACKED, max(_ALWAYS_UNPACKED, _MAX_RATIO * len(packed)))
    try:
        with gzip.open(io.BytesIO(packed)) as file:
            data = file.read(limit + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise GraphError(f"this gzip file is damaged: {error}") from None
    if len(data) > limit:
        raise GraphError(
            f"it unpacks to over {limit >> 20:,} MiB, the limit for a file of its size;"
            " if that is right, unpack it first"
        )
    return data
