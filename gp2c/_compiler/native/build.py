"""Builds NAME.py in the current folder: `python build.py NAME OPTIMISATION CACHE`.

mypyc's C library is the same for every program, so its object files are kept in CACHE. This runs
as a process of its own, since mypy and setuptools print, exit and change global state.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import os
import shutil
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path
from typing import Any

from mypyc.build import mypycify
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext


def main(name: str, optimisation: str, cache: str) -> None:
    sys.setrecursionlimit(20_000)
    # Valid GP 2 can compare a string with an integer, which a strict mypy.ini would refuse.
    # mypy's own cache would save a second, but mypyc uses it only for builds whose code is slower.
    (extension,) = mypycify(
        ["--config-file=", f"{name}.py"],
        opt_level=optimisation,
        debug_level="0",
        include_runtime_files=False,
    )
    if sys.platform != "win32":
        extension.extra_compile_args += ["-w"]  # Valid GP 2, such as n = n, draws warnings.
    Path("translated").touch()

    class CachingBuild(build_ext):
        def build_extension(self, ext: Extension) -> None:
            if parallel := _parallel(self.compiler):
                ext.extra_link_args += ext.extra_compile_args + parallel
            compile_one = functools.partial(_compile, self.compiler, ext, Path(cache))
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                ext.extra_objects += pool.map(compile_one, ext.sources)
            ext.sources = []
            super().build_extension(ext)

    commands = {"build_ext": CachingBuild}
    modules: Any = [extension]
    setup(name=name, ext_modules=modules, cmdclass=commands, script_args=["build_ext", "-if"])


def _parallel(compiler: Any) -> list[str]:
    """Flags to use all cores. A program is one C file, which gcc can split only at link time."""
    is_gcc = sys.platform == "linux" and "gcc" in Path(compiler.compiler_so[0]).name
    return ["-flto=auto"] if is_gcc else []


def _compile(compiler: Any, extension: Extension, cache: Path, source: str) -> str:
    """Compile a C file and return its object file. Those of mypyc's C library are cached."""

    def compile_with(flags: list[str]) -> str:
        (made,) = compiler.compile(
            [source], "objects", include_dirs=extension.include_dirs, extra_postargs=flags
        )
        return str(made)

    flags = extension.extra_compile_args
    if Path(source).name.startswith("__native"):
        return compile_with(flags + _parallel(compiler))
    tools = version("mypy"), sys.version, sysconfig.get_config_var("EXT_SUFFIX")
    setting = repr([tools, getattr(compiler, "compiler_so", ""), flags, Path(source).read_bytes()])
    kept = cache / f"{Path(source).stem}-{hashlib.sha256(setting.encode()).hexdigest()[:16]}.o"
    if kept.exists():
        return str(kept)
    made = compile_with(flags)
    with contextlib.suppress(OSError):  # A build can do without the cache.
        cache.mkdir(parents=True, exist_ok=True)
        os.replace(shutil.copy(made, f"{kept}.{os.urandom(8).hex()}"), kept)
    return made


if __name__ == "__main__":
    main(*sys.argv[1:])
