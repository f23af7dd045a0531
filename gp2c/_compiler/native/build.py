"""Builds NAME.py in the current folder and tries the result: `python build.py NAME OPTIMISATION`.

mypyc's C library is the same for every program, so an object file in ./library is used as it is,
and a missing one is put there. This runs as a process of its own, since mypy and setuptools print,
exit and change global state, and a bad build can crash the process that loads it.
"""

import contextlib
import functools
import importlib
import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NoReturn

from mypyc.build import mypycify
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

_HOST = b'[\n  (0, 1:"a")\n  (b(R), empty # red)\n|\n  (0, 0, b, -2)\n]\n'


def build(name: str, optimisation: str) -> None:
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

    class Build(build_ext):
        def build_extension(self, ext: Extension) -> None:
            if parallel := _parallel(self.compiler):
                ext.extra_link_args += ext.extra_compile_args + parallel
            compile_one = functools.partial(_compile, self.compiler, ext)
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                ext.extra_objects += pool.map(compile_one, ext.sources)
            ext.sources = []
            super().build_extension(ext)

    modules: Any = [extension]
    arguments = ["--quiet", "--no-user-cfg", "build_ext", "-if"]
    setup(name=name, ext_modules=modules, cmdclass={"build_ext": Build}, script_args=arguments)


def _parallel(compiler: Any) -> list[str]:
    """Flags to use all cores. A program is one C file, which gcc can split only at link time."""
    is_gcc = sys.platform == "linux" and "gcc" in Path(compiler.compiler_so[0]).name
    return ["-flto=auto"] if is_gcc else []


def _compile(compiler: Any, extension: Extension, source: str) -> str:
    """Return the object file of a C file."""
    is_program = Path(source).name.startswith("__native")
    target = Path("." if is_program else "library", Path(source).stem + compiler.obj_extension)
    if not target.exists():
        flags = extension.extra_compile_args + (_parallel(compiler) if is_program else [])
        folders = extension.include_dirs
        (made,) = compiler.compile([source], "objects", include_dirs=folders, extra_postargs=flags)
        shutil.move(made, target)
    return str(target)


def try_out(name: str) -> None:
    """Run the built program up to its first step, where it must still hold the host as read."""

    def stop(place: str) -> NoReturn:
        raise TimeoutError

    os.remove(f"{name}.py")
    sys.path.insert(0, os.getcwd())
    machine, written = importlib.import_module(name).State(), bytearray()
    machine.read(_HOST)
    with contextlib.suppress(TimeoutError, ValueError, ZeroDivisionError):
        machine.check_host()  # On a host that does not fit, the code could loop without a step.
        machine.execute(stop, stop, lambda: True)
    machine.write(written.extend)
    if written != _HOST:
        sys.exit("the built program gives a wrong graph")


if __name__ == "__main__":
    build(*sys.argv[1:])
    try_out(sys.argv[1])
