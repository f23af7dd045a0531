"""The user's cache of compiled programs and native builds.

An entry appears under its name only when it is whole, so runs can share the folder without locks.
Whatever goes wrong here costs only time: the caller compiles again.
"""

from __future__ import annotations

import hashlib
import os
from contextlib import suppress

from gp2_runtime._command.files import replace_file

MAX_BYTES = 200_000_000
_DIGEST_BYTES = 32
_PREFIX = "_gp2_"  # No other file in the folder is ever removed.


def cache_folder() -> str | None:
    """The folder that GP2C_CACHE names, or else the platform's. None if it says `off`."""
    chosen = os.environ.get("GP2C_CACHE")
    if chosen:
        return None if chosen.lower() in ("off", "0") else os.path.abspath(chosen)
    import platformdirs

    return platformdirs.user_cache_dir("gp2c")


def entry_path(name: str) -> str | None:
    folder = cache_folder()
    return folder and os.path.join(folder, name)


def entry_name(*keys: object) -> str:
    return f"{_PREFIX}{hashlib.sha256(ascii(keys).encode()).hexdigest()[:32]}.program"


def read_entry(name: str) -> bytes | None:
    """An entry's content, unless it is missing or damaged."""
    path = entry_path(name)
    if path is None:
        return None
    try:
        with open(path, "rb") as file:
            data = file.read()
    except OSError:
        return None
    with suppress(OSError):
        os.utime(path)  # The entries that were used longest ago are removed first.
    content, digest = data[:-_DIGEST_BYTES], data[-_DIGEST_BYTES:]
    return content if hashlib.sha256(content).digest() == digest else None


def write_entry(name: str, content: bytes) -> None:
    """Store some content with its checksum, if the cache is on and can be written."""
    path = entry_path(name)
    if path is None:
        return
    with suppress(OSError):
        os.makedirs(os.path.dirname(path), mode=0o700, exist_ok=True)
        _make_room(os.path.dirname(path), len(content))
        replace_file(path, lambda write: write(content + hashlib.sha256(content).digest()))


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
