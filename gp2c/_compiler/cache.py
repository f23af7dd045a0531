"""The user's cache of compiled programs and native builds.

An entry appears under its name only when it is whole, so runs can share the folder without locks.
Whatever goes wrong here costs only time: the caller compiles again.
"""

import hashlib
import os
from contextlib import suppress

from gp2_runtime._command.files import replace_file

MAX_BYTES = 200_000_000
_DIGEST_BYTES = 32
_PREFIX = "_gp2_"  # No other file in the folder is ever removed.


def cache_folder() -> str | None:
    """The folder that GP2C_CACHE names, or else the user's. None for `off`, or without a home."""
    with suppress(OSError, RuntimeError):
        if chosen := os.environ.get("GP2C_CACHE"):
            return None if chosen.lower() in ("off", "0") else os.path.abspath(chosen)
        import platformdirs

        if os.path.isabs(folder := platformdirs.user_cache_dir("gp2c")):  # It may start with `~`.
            return folder
    return None


def entry_name(kind: str, *keys: object) -> str:
    return f"{_PREFIX}{hashlib.sha256(ascii(keys).encode()).hexdigest()[:32]}.{kind}"


def read_entry(name: str) -> bytes | None:
    """An entry's content, unless it is missing or damaged."""
    if (folder := cache_folder()) is None:
        return None
    try:
        with open(path := os.path.join(folder, name), "rb") as file:
            data = file.read()
    except OSError:
        return None
    with suppress(OSError):
        os.utime(path)  # The entries that were used longest ago are removed first.
    content, digest = data[:-_DIGEST_BYTES], data[-_DIGEST_BYTES:]
    return content if hashlib.sha256(content).digest() == digest else None


def write_entry(name: str, content: bytes) -> None:
    """Store some content with its checksum, if the cache is on and can be written."""
    if (folder := cache_folder()) is None:
        return
    data = content + hashlib.sha256(content).digest()
    with suppress(OSError):
        os.makedirs(folder, mode=0o700, exist_ok=True)
        _make_room(folder, len(content))
        replace_file(os.path.join(folder, name), lambda write: write(data))


def _make_room(folder: str, needed: int) -> None:
    entries = []
    for entry in os.scandir(folder):
        with suppress(OSError):  # Another run may remove it at any time.
            if entry.name.startswith(_PREFIX):
                entries.append((entry.stat().st_mtime, entry.stat().st_size, entry.path))
    for _, size, path in sorted(entries, reverse=True):
        needed += size
        if needed > MAX_BYTES:
            with suppress(OSError):
                os.unlink(path)
