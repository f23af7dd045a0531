"""Native machines: built with mypyc, and kept in the user's cache."""

import glob
import marshal
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from gp2_runtime._command.extension import extension_name, load_extension
from gp2_runtime._command.files import print_message
from gp2_runtime._text.machine import TextMachine
from gp2c._extras import ToolError, require_extra

from .. import cache

_BUILDER = Path(__file__).with_name("build.py")
_OPTIMISATION = "1"  # Level 2 doubles the C compiler's time, and gains a few percent.
_NOT_FOUND = (
    "--native needs {}: install build-essential and python3-dev (Debian, Ubuntu), gcc and"
    " python3-devel (Fedora), or run `xcode-select --install` (macOS)"
)


def native_machine(source: str) -> type[TextMachine]:
    """The machine for the text from `link_extension`. A cached build that fails is made anew."""
    if machine := cached_machine(source):
        return machine
    name = extension_name(source.encode())
    machine = _load(extension := build_extension(source, name), source)
    cache.write_entry(cache.entry_name("extension", name, _toolchain()), extension)
    return machine


def cached_machine(source: str) -> type[TextMachine] | None:
    name = extension_name(source.encode())
    if hasattr(sys.modules.get(name), "State"):
        return load_extension("", source.encode())
    if extension := cache.read_entry(cache.entry_name("extension", name, _toolchain())):
        with suppress(ToolError):
            return _load(extension, source)
    return None


def _load(extension: bytes, source: str) -> type[TextMachine]:
    with _work_folder() as folder:
        path = folder / f"program{EXTENSION_SUFFIXES[0]}"
        path.write_bytes(extension)
        return load_extension(str(path), source.encode())


def build_extension(source: str, name: str) -> bytes:
    """Compile the text from `link_extension` to an extension module, and check that it runs."""
    with _work_folder() as folder:
        flags = sorted(it for it in os.environ.items() if it[0].endswith("FLAGS"))
        entry = cache.entry_name("library", _toolchain(), require_tools(), flags)
        objects = cache.read_entry(entry)
        (library := folder / "library").mkdir()
        for file, content in marshal.loads(objects) if objects else ():
            (library / file).write_bytes(content)
        (folder / f"{name}.py").write_text(source, "utf-8")
        _run_builder(folder, name)
        made = [(file.name, file.read_bytes()) for file in library.iterdir()]
        cache.write_entry(entry, marshal.dumps(made))
        return (folder / (name + EXTENSION_SUFFIXES[0])).read_bytes()


def _toolchain() -> list[object]:
    """What a build depends on besides its source. importlib.metadata would slow every start."""
    found = (glob.glob(f"{it}-*-info", root_dir=at) for it in ("mypy", "librt") for at in sys.path)
    return [
        *filter(None, found),
        sys.version,
        EXTENSION_SUFFIXES,
        _OPTIMISATION,
        _BUILDER.read_bytes(),
    ]


@contextmanager
def _work_folder() -> Iterator[Path]:
    """A temporary folder from which code may be loaded. Failures inside become a ToolError."""
    try:
        places = tempfile.gettempdir(), cache.cache_folder()
        if not (parent := next((it for it in places if it and _allows_code(it)), None)):
            raise OSError(f"{places[0]} is mounted noexec; set TMPDIR to a folder that is not")
        # Windows cannot remove an extension that is loaded.
        with tempfile.TemporaryDirectory("", "gp2c-", parent, ignore_cleanup_errors=True) as folder:
            yield Path(folder)
    except (AttributeError, ImportError, OSError, ValueError) as error:
        raise ToolError(f"--native cannot work here: {error}") from None


def _allows_code(folder: str) -> bool:
    with suppress(OSError):
        os.makedirs(folder, mode=0o700, exist_ok=True)
        return sys.platform != "linux" or not os.statvfs(folder).f_flag & os.ST_NOEXEC
    return False


def require_tools() -> list[object]:
    """Check that all tools are installed. Return the C compiler's command and its file's time."""
    require_extra("native", "--native", "mypyc", "librt", "setuptools")
    command = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "")
    if not (path := shutil.which(command[0]) if command else sys.executable):
        raise ToolError(_NOT_FOUND.format(f"a C compiler, and `{command[0]}` was not found"))
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        raise ToolError(_NOT_FOUND.format("Python's C headers"))
    return [command, os.path.getmtime(path)]


def _run_builder(folder: Path, name: str) -> None:
    command = [sys.executable, "-P", "-X", "utf8", str(_BUILDER), name, _OPTIMISATION]
    # The user's settings for mypy can spoil a build: with MYPY_NUM_WORKERS, the module is empty.
    env = {key: value for key, value in os.environ.items() if not key.startswith("MYPY")}
    with (
        (folder / "build.log").open("wb") as log,
        subprocess.Popen(
            command, cwd=folder, env=env, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        ) as build,
    ):
        try:
            _show_progress(build, folder / "translated")
        finally:
            build.kill()
    if build.returncode != 0:
        output = (folder / "build.log").read_text("utf-8", "replace")
        lines = re.sub(r"Traceback .*\n( .*\n)*", "", output).splitlines()[-12:]
        heading = f"the native build failed with status {build.returncode}"
        raise ToolError("\n    ".join([heading, *lines]))


def _show_progress(build: subprocess.Popen[bytes], translated: Path) -> None:
    """Wait for the build. A terminal gets a running clock, and a log one line for each stage."""
    start = time.monotonic()
    shown = ""
    is_terminal = sys.stderr is not None and sys.stderr.isatty()
    while build.poll() is None:
        stage = "2/2, compiling C" if translated.exists() else "1/2, translating to C"
        if is_terminal:
            line = f"native build {stage}: {time.monotonic() - start:.0f} s"
            print_message(f"\r{line:50}\r", end="")
        elif stage != shown:
            print_message(f"native build {stage}")
        shown = stage
        time.sleep(0.05)
    if build.returncode == 0:
        done = f"native build done in {time.monotonic() - start:.1f} s"
        print_message(done.ljust(50) if is_terminal else done)
