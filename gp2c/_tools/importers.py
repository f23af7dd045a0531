"""Finds the files that import a file. The file itself does not say whether it is a module."""

import glob
import itertools
import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from gp2c._compiler import shipped
from gp2c._compiler.diagnostics import CompileError, Source
from gp2c._compiler.sources import Sources, read_imported

_MAIN = re.compile(r"^\s*Main\s*=", re.MULTILINE)
_MOST_FOLDERS = 10_000  # Outside a checkout, the working folder may be a whole disk.


def declares_main(text: str) -> bool:
    """A quick test that needs no parse. It sees a `Main` only at the start of a line."""
    return _MAIN.search(text) is not None


def real_path(name: str) -> str:
    """The file that a source's name stands for."""
    return os.path.realpath(shipped.locate(name))


def is_shipped(name: str) -> bool:
    """Is the file inside the gp2c package? In a clone, the examples lie outside it."""
    return Path(real_path(name)).is_relative_to(shipped.LIBRARY.parent.resolve())


def project_files(path: str, named: Iterable[str]) -> Iterator[str]:
    """The named files, then the programs and cases in the path's Git checkout or working folder."""
    yield from named
    top = next((it for it in Path(real_path(path)).parents if (it / ".git").exists()), None)
    for at, folders, names in itertools.islice(os.walk(top or "."), None if top else _MOST_FOLDERS):
        folders[:] = sorted(it for it in folders if it[0] != "." and it != "node_modules")
        yield from (os.path.join(at, it) for it in names if it.lower().endswith((".gp2", ".cases")))


def find_importers(
    path: str, candidates: Iterable[str], read: Callable[[str], str | bytes] = read_imported
) -> Iterator[str]:
    """The files that import `path` directly.

    The `.gp2` files in its folder and in the folder above are tried, and then the candidates.
    """
    real = real_path(path)
    folder = os.path.dirname(real)
    patterns = (os.path.join(glob.escape(it), "*.gp2") for it in (folder, os.path.dirname(folder)))
    nearby = [found for pattern in patterns for found in sorted(glob.glob(pattern))]
    tried = set()
    for candidate in map(os.path.realpath, itertools.chain(nearby, candidates)):
        if candidate in tried:
            continue
        tried.add(candidate)
        try:
            sources = Sources.gather(Source.of(read(candidate), candidate), read=read)
        except (OSError, CompileError):
            continue
        direct = (to for (importer, _), to in sources.links.items() if not importer)
        if any(real_path(sources.files[each].name) == real for each in direct):
            yield candidate


def needs_main(
    source: Source, candidates: Iterable[str], read: Callable[[str], str | bytes] = read_imported
) -> bool:
    """Is it an error if this file has no `Main`? Not for a .rule file or a module."""
    if declares_main(source.text):
        return True  # The file has a `Main`, so skip the search for importers.
    if source.name.lower().endswith(".rule"):
        return False
    return not (is_shipped(source.name) or any(find_importers(source.name, candidates, read)))
