"""Reading text however it was saved, and writing files whole or not at all."""

from __future__ import annotations

import codecs
import os
import stat
from collections.abc import Callable
from typing import Any

from .._errors import Diagnostic, diagnose

Write = Callable[[bytes], object]

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def decode_text(data: bytes, file: str) -> str | Diagnostic:
    """Decode UTF-8, UTF-16, UTF-32 or Windows-1252, or say where that fails."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None and 0 in data[:2]:  # GP 2 text starts with an ASCII character.
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if encoding is None:
        try:
            return data.decode("utf-8")
        except UnicodeDecodeError:
            # Some valid UTF-8 beside the invalid bytes means damage, not another encoding.
            encoding = "cp1252" if data.decode("utf-8", "ignore").isascii() else "utf-8"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(encoding, "replace")
        message = f"this is not valid {encoding} text; save the file as UTF-8"
        return diagnose(file, before, len(before), message)


def replace_file(path: str | os.PathLike[str], fill: Callable[[Write], Any]) -> Any:
    """Have `fill` write a file, which takes the place of `path` only if all goes well."""
    if os.path.exists(path) and not os.path.isfile(path):  # A device or a pipe.
        with open(path, "wb") as stream:
            return fill(stream.write)
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".gp2c-{os.urandom(8).hex()}")
    try:
        with open(draft, "xb") as stream:
            result = fill(stream.write)
        if os.path.exists(target):
            os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(draft, target)
        return result
    except OSError as error:
        if error.filename in (draft, None):
            error.filename = os.fspath(path)
        raise
    finally:
        if os.path.exists(draft):
            os.unlink(draft)
