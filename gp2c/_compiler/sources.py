"""Reads all the files of a program before any is parsed.

The result is a plain value. So the cache can hash it without loading the parser, a pickle can carry
it, and no stage of the compiler opens a file.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypedDict

from . import shipped
from .diagnostics import CompileError, Source
from .limits import MAX_CHARACTERS, MAX_FILES
from .signature import without_signature

# Outside comments and strings, a string can follow the word `import` only in an import.
_IMPORT = re.compile(r'import(?>[^\w"/]|//.*+)*+"([^"\n]*)"|"[^"\n]*"|//.*')
_MAX_BYTES = 4 * MAX_CHARACTERS + 4  # No encoding needs more, with its byte-order mark.

Link = tuple[str, str]  # The `import_path` of an importing file, and a path as it is written there.


class StoredImports(TypedDict):
    """A program's imports as pickles and shared-linked modules hold them. Keep this format."""

    files: dict[str, str]  # The text of each imported file, by its `import_path`.
    links: dict[Link, str]


def read_imported(path: str) -> str | bytes:
    if os.path.exists(path) and not os.path.isfile(path):  # Reading a pipe might never end.
        raise OSError("it is not a regular file")
    with open(path, "rb") as file:
        data = file.read(_MAX_BYTES + 1)
    if len(data) > _MAX_BYTES:
        raise OSError(f"a program has at most {MAX_CHARACTERS:,} characters")
    return data


class Sources(NamedTuple):
    """A main file, and all that it imports, directly or not."""

    files: Mapping[str, Source]  # By `import_path`. The main file is first, under "".
    links: Mapping[Link, str]  # For each import that works, the `import_path` of its file.
    failures: Mapping[Link, str]  # For each other import, the reason, for the checker to report.

    def __hash__(self) -> int:
        return hash(tuple(self.files.values()))

    @property
    def main(self) -> Source:
        return self.files[""]

    @staticmethod
    def gather(
        main: Source,
        folder: str | None = None,
        read: Callable[[str], str | bytes] = read_imported,
        ignore_signature: bool = False,
    ) -> Sources:
        """Follow the imports. A text that is in no file has its imports relative to `folder`."""
        if ignore_signature:
            main = main._replace(text=without_signature(main.text))
        gatherer = _Gatherer(main, folder, read)
        for source, own_folder in gatherer.queue:
            for found in _IMPORT.finditer(source.text if "import" in source.text else ""):
                if found[1] is not None:
                    gatherer.follow((source.import_path, found[1]), own_folder)
        files = {source.import_path: source for source, _ in gatherer.queue}
        return Sources(files, gatherer.links, gatherer.failures)

    @staticmethod
    def alone(main: Source) -> Sources:
        """The sources of a text that is known to have no imports."""
        return Sources({"": main}, {}, {})

    def reached_by(self, path: str) -> list[Source]:
        """The files that one import of the main file brings in."""
        found = [self.links["", path]] if ("", path) in self.links else []
        for each in found:
            found += {to for (at, _), to in self.links.items() if at == each} - {"", *found}
        return [self.files[each] for each in found]

    def store(self) -> StoredImports:
        """The imports in a form that does not depend on where the program lies."""
        files = {path: source.text for path, source in self.files.items() if path}
        return {"files": files, "links": dict(self.links)}

    @staticmethod
    def restore(main: Source, stored: StoredImports | None) -> Sources:
        texts, links = (stored["files"], stored["links"]) if stored else ({}, {})
        files = {path: Source(path, text, path) for path, text in texts.items()}
        return Sources({"": main} | files, links, {})


class _Gatherer:
    def __init__(
        self, main: Source, folder: str | None, read: Callable[[str], str | bytes]
    ) -> None:
        self.read = read
        self.links: dict[Link, str] = {}
        self.failures: dict[Link, str] = {}
        self.seen: dict[str, str] = {}  # `import_path` by real path, so a file is read once.
        self.size = len(main.text)
        if folder is None and "import" in main.text:
            path = _path_of(main)
            self.seen[os.path.realpath(path)] = ""
            folder = os.path.dirname(path)
        self.folder = folder or ""
        self.queue = [(main, self.folder)]  # Each file, with the folder that its paths start from.

    def follow(self, link: Link, folder: str) -> None:
        path = link[1]
        is_shipped = path.startswith(shipped.PREFIX)
        try:
            real = os.path.realpath(shipped.locate(path) if is_shipped else Path(folder, path))
            if real not in self.seen:
                name, import_path = (path, path) if is_shipped else self._names(link, real)
                self._add(Source.of(self.read(real), name)._replace(import_path=import_path), real)
            self.links[link] = self.seen[real]
        except CompileError as error:
            self.failures[link] = error.diagnostics[0].message
        except (OSError, ValueError) as error:  # A path with a null character is a ValueError.
            self.failures[link] = getattr(error, "strerror", None) or str(error)

    def _names(self, link: Link, real: str) -> tuple[str, str]:
        """A file's path from the working folder, and from the main file's folder."""
        if any(map(os.path.isabs, link)):
            return real, real
        relative = os.path.relpath(real, os.path.realpath(self.folder))
        name = os.path.normpath(os.path.join(self.folder, relative))
        return name if os.path.realpath(name) == real else real, Path(relative).as_posix()

    def _add(self, source: Source, real: str) -> None:
        if len(self.queue) == MAX_FILES:
            raise OSError(f"a program has at most {MAX_FILES:,} files")
        self.size += len(source.text)
        if self.size > MAX_CHARACTERS:
            raise OSError(f"a program has at most {MAX_CHARACTERS:,} characters in all its files")
        self.seen[real] = source.import_path
        self.queue.append((source, os.path.dirname(real)))


def _path_of(main: Source) -> str:
    """The path beside which the main file's imports lie. A symbolic link to a file is followed."""
    path = str(main.name).replace("\0", "")  # A name given to `gp2c.compile` need not be a path.
    with suppress(FileNotFoundError):
        path = shipped.locate(path)
    return os.path.realpath(path) if os.path.islink(path) and os.path.isfile(path) else path
