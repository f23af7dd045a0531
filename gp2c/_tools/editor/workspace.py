"""The editor's open files and those on the disk, and the resolution of names across imports."""

import functools
import glob
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from gp2c._compiler.diagnostics import CompileError, Source
from gp2c._compiler.sources import Sources, read_imported

from ..importers import find_importers, needs_main, real_path
from .document import Surroundings
from .files import File
from .symbols import Symbol


class Workspace:
    def __init__(self, folders: Iterable[str], encoding: str | None) -> None:
        self.open: dict[str, File] = {}  # By URI.
        self._folders = list(folders)
        self._encoding = encoding
        self._closed_file = functools.lru_cache(maxsize=64)(self._new_file)
        self._on_disk: list[str] | None = None

    def open_file(self, uri: str, text: str, language: str) -> None:
        self.open[uri] = self._new_file(uri, text, language)

    def forget_listing(self) -> None:
        """Drop the cached list of files, as some may have been created or deleted."""
        self._on_disk = None

    def imported(self, file: File, path: str) -> File | None:
        """The file that an import leads to."""
        sources = file.document.sources
        if (target := sources.links.get(("", path))) is None:
            return None
        return self._file_at(real_path(sources.files[target].name))

    def exports(self, file: File, module: str) -> list[Symbol]:
        """What can follow `Module.` in a file."""
        imports = (it for it in file.document.symbols if (it.kind, it.name) == ("module", module))
        homes = filter(None, (self.imported(file, each.detail) for each in imports))
        return [symbol for home in homes for symbol in home.document.exports.values()]

    def definition(self, file: File, symbol: Symbol) -> tuple[File, Symbol] | None:
        """Where a symbol is declared. That is in another file for the `r` of `Module.r`."""
        if symbol.module is None:
            return file, symbol
        home = self.imported(file, symbol.module.detail)
        declared = home.document.exports.get(symbol.name) if home else None
        return (home, declared) if home and declared else None

    def occurrences(self, file: File, symbol: Symbol) -> Iterator[tuple[File, Symbol]]:
        """The symbol where it is declared, and then in each file that imports it."""
        home, declared = self.definition(file, symbol) or (file, symbol)
        yield home, declared
        if home.document.exports.get(declared.name) is not declared:
            return
        for path in find_importers(home.name, self._programs(), self._read):
            if importer := self._file_at(path):
                for each in importer.document.symbols:
                    if each.module and each.name == declared.name:
                        target = self.imported(importer, each.module.detail)
                        if target and target.real == home.real:
                            yield importer, each

    def _surroundings(self, source: Source) -> Surroundings:
        sources = Sources.gather(source, read=self._read)
        return Surroundings(sources, needs_main(source, self._programs(), self._read))

    def _new_file(self, uri: str, text: str, language: str = "gp2") -> File:
        return File(uri, text, language, self._encoding, self._surroundings)

    def _opened(self, real: str) -> File | None:
        return next((each for each in self.open.values() if each.real == real), None)

    def _read(self, real: str) -> str | bytes:
        """Read a file, from the editor's buffer if it is open."""
        return file.text if (file := self._opened(real)) else read_imported(real)

    def _file_at(self, real: str) -> File | None:
        if file := self._opened(real):
            return file
        try:
            text = Source.of(read_imported(real), real).text
        except (OSError, CompileError):
            return None
        file = self._closed_file(Path(real).as_uri(), text)
        file.refresh()
        return file

    def _programs(self) -> Iterator[str]:
        """The files that might import another. Open files come first, to put off the listing."""
        yield from [each.real for each in self.open.values() if not each.is_host]
        if self._on_disk is None:
            patterns = (os.path.join(glob.escape(it), "**", "*.gp2") for it in self._folders)
            self._on_disk = [path for it in patterns for path in glob.glob(it, recursive=True)]
        yield from self._on_disk
