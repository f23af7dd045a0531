"""Packs the site's Python as two archives, which it leaves to build.js to compress.

This runs under Pyodide. A browser has no cache of bytecode, and compiling would be most of each
visit's wait. Bytecode is larger than source, so only what every visit imports is stored that way.
"""

import importlib
import importlib.util
import marshal
import re
import sys
import zipfile
from collections.abc import Iterable
from pathlib import Path

PACKAGES, ARCHIVES = Path("/packages"), Path("/archives")
# The wheels of black and MarkupSafe have compiled code for the building machine, beside the source.
LEFT_OUT = (".so", ".pyd", ".pyi", ".c", ".pyc", ".ipynb", "RECORD", "direct_url.json")
# The starts of the names of large modules that nothing here imports.
UNUSED = re.compile(r"(bin|blackd|_pyrepl|unittest|http|xmlrpc|wsgiref)/|pydoc|_pydecimal")


def bytecode(source: bytes, name: str) -> bytes:
    """A .pyc file. Its header has no date, as there is no source to compare that with."""
    code = compile(source, name, "exec", dont_inherit=True, optimize=2)
    return importlib.util.MAGIC_NUMBER + bytes(12) + marshal.dumps(code)


def pack(target: Path, origin: str, files: Iterable[tuple[str, bytes]], used: set[str]) -> None:
    with zipfile.ZipFile(target, "w") as archive:
        for name, data in sorted(files):
            if name.endswith(LEFT_OUT) or UNUSED.match(name):
                continue
            # The linker copies the runtime's source into generated programs.
            if f"{origin}/{name}" in used and not name.startswith("gp2_runtime/"):
                name, data = f"{name}c", bytecode(data, name)
            archive.writestr(zipfile.ZipInfo(name), data)


def main() -> None:
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(PACKAGES))
    for name in "session", "jinja2", "jinja2.ext", "textx":
        importlib.import_module(name)
    used = {str(getattr(module, "__file__", "")) for module in list(sys.modules.values())}

    paths = (path for path in PACKAGES.rglob("*") if path.is_file())
    files = ((path.relative_to(PACKAGES).as_posix(), path.read_bytes()) for path in paths)
    pack(ARCHIVES / "packages.zip", str(PACKAGES), files, used)
    library = next(path for path in sys.path if path.endswith(".zip"))
    with zipfile.ZipFile(library) as archive:
        files = ((name, archive.read(name)) for name in archive.namelist())
        pack(ARCHIVES / "stdlib.zip", library, files, used)


main()
