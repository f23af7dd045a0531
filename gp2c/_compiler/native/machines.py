"""Native machines: built with mypyc, and kept in the user's cache."""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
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
    """The machine for what `link_extension` gave: from the cache, or else built and put there."""
    name = extension_name(source.encode())
    if name in sys.modules:
        return load_extension("", source.encode())
    extension = cache.read_entry(name + EXTENSION_SUFFIXES[0])
    if extension is None:
        extension = build_extension(source, name)
        cache.write_entry(name + EXTENSION_SUFFIXES[0], extension)
    # It is loaded from a copy, as another run may remove the entry. Windows keeps the copy in use.
    with tempfile.TemporaryDirectory(prefix="gp2c-", ignore_cleanup_errors=True) as folder:
        path = Path(folder, name + EXTENSION_SUFFIXES[0])
        path.write_bytes(extension)
        return load_extension(str(path), source.encode())


def build_extension(source: str, name: str) -> bytes:
    """Compile what `link_extension` gave to an extension module of the given name."""
    _check_tools()
    with tempfile.TemporaryDirectory(prefix="gp2c-") as temporary:
        folder = Path(temporary)
        (folder / f"{name}.py").write_text(source, "utf-8")
        objects = cache.entry_path("objects") or temporary
        log = folder / "build.log"
        command = [sys.executable, "-P", "-X", "utf8", str(_BUILDER), name, _OPTIMISATION, objects]
        with (
            log.open("wb") as output,
            subprocess.Popen(
                command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            ) as build,
        ):
            try:
                _show_progress(build, folder / "translated")
            finally:
                build.kill()
        if build.returncode != 0:
            lines = log.read_text("utf-8", "replace").splitlines()
            raise ToolError("\n    ".join(["the native build failed:", *lines[-12:]]))
        return (folder / (name + EXTENSION_SUFFIXES[0])).read_bytes()


def _check_tools() -> None:
    require_extra("native", "--native", "mypyc", "setuptools")
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "")
    if compiler and shutil.which(compiler[0]) is None:
        raise ToolError(_NOT_FOUND.format(f"a C compiler, and `{compiler[0]}` was not found"))
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        raise ToolError(_NOT_FOUND.format("Python's C headers"))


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
