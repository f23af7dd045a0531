"""The files that ship with gp2c: the GP 2 library and the examples. `lib:NAME` names one."""

import difflib
import errno
import functools
import os
from pathlib import Path

PREFIX = "lib:"

_PACKAGE = Path(__file__).parents[1]
LIBRARY = _PACKAGE / "lib"
# A wheel has a copy of the examples inside the package. A clone has them beside it.
_IN_WHEEL = _PACKAGE / "_examples"
EXAMPLES = _IN_WHEEL if _IN_WHEEL.is_dir() else _PACKAGE.parent / "examples"


def programs_in(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.gp2"), key=lambda it: it.stem)}


def example_hosts() -> dict[str, Path]:
    return {path.name: path for path in sorted((EXAMPLES / "hosts").iterdir())}


@functools.cache  # Each `lib:` import needs this, and in an editor at each keystroke.
def _files_by_name() -> dict[str, Path]:
    return programs_in(LIBRARY) | programs_in(EXAMPLES) | example_hosts()


def locate(path: str) -> str:
    """Resolve `lib:NAME` to its file. Return any other path, or an existing one, unchanged."""
    if not path.startswith(PREFIX) or os.path.exists(path):
        return path
    files = _files_by_name()
    name = path.removeprefix(PREFIX).removesuffix(".gp2")
    if name in files:
        return str(files[name])
    close = difflib.get_close_matches(name[:80], files, n=1)
    hint = f"did you mean `{PREFIX}{close[0]}`?" if close else "`gp2c library` lists them"
    raise FileNotFoundError(errno.ENOENT, f"gp2c ships no such file; {hint}", path)
