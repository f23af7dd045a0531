"""Decoding text, writing files whole or not at all, and printing messages."""

from __future__ import annotations

import errno
import os
import stat
import sys
from collections.abc import Callable
from typing import Any, TextIO

from .._errors import Diagnostic, diagnose

Write = Callable[[bytes], object]


def decode_text(data: bytes, file: str) -> str | Diagnostic:
    """Decode UTF-8, UTF-16 or UTF-32, or say where that fails."""
    import json  # Slow to import, and a host in ASCII does without it.

    try:
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(error.encoding, "replace")
        message = f"this is not {error.encoding.upper()} text; save the file as UTF-8"
        return diagnose(file, before, len(before), message)


def replace_file(path: str | os.PathLike[str], fill: Callable[[Write], Any]) -> Any:
    """Have `fill` write a file, which takes the place of `path` only if all goes well.

    A device, a pipe or an open stream such as /dev/stdout is written to as it is.
    """
    descriptor = _descriptor(os.fspath(path))
    is_folder = not os.path.basename(path)  # Opening a path such as "out/" gives the right error.
    is_special = is_folder or (os.path.exists(path) and not os.path.isfile(path))
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".gp2c-{os.urandom(8).hex()}")
    try:
        if descriptor is not None or is_special:
            with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
                return fill(stream.write)
        mode = stat.S_IMODE(os.stat(target).st_mode) if os.path.exists(target) else None
        # A rename needs no leave to write the file, and for the superuser `access` is always true.
        if mode is not None and not (mode & 0o222 and os.access(target, os.W_OK)):
            raise PermissionError(errno.EACCES, "the file is read-only")
        with open(draft, "xb") as stream:
            result = fill(stream.write)
        if mode is not None:
            os.chmod(draft, mode)
        os.replace(draft, target)
        return result
    except OSError as error:
        if error.filename in (draft, None):
            error.filename = os.fspath(path)
        raise
    finally:
        if os.path.exists(draft):
            os.unlink(draft)


def print_message(text: str, end: str = "\n") -> None:
    """Print on standard error. If that is closed or full, the message is lost and work goes on."""
    try:
        if sys.stderr is not None:
            print(text, end=end, file=sys.stderr, flush=True)
    except OSError:
        flush_or_discard(sys.stderr)


def flush_or_discard(stream: TextIO) -> None:
    """Send a stream that cannot be written to the null device.

    Its unwritten text stays in its buffer, and would make each later flush fail. That includes
    Python's own at exit, which then changes the exit status to 120.
    """
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _descriptor(path: str) -> int | None:
    """The file descriptor that a path such as /dev/stdout leads to, or None for any other path."""
    for _ in range(40):  # Linux follows no more symbolic links than this.
        folder, name = os.path.split(path)
        if name.isdecimal() and os.path.realpath(folder) == os.path.realpath("/dev/fd"):
            return int(name) if os.path.exists(path) else None
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None
