"""Turns a program's source into a machine that can run, by way of the cache.

The compiler takes longer to import than most programs take to run. So this module imports it only
if the program is not in the cache.
"""

import marshal
import os
import pickle
import sys
from typing import Any, NamedTuple

import gp2c_templates

import gp2_runtime
from gp2_runtime._errors import Diagnostic
from gp2_runtime._text.machine import TextMachine

from . import cache
from .execution import execute
from .needs import Needs
from .options import Options
from .sources import Sources


class Loaded(NamedTuple):
    machine: type[TextMachine]
    warnings: tuple[Diagnostic, ...]
    needs: Needs


def load_program(sources: Sources, options: Options, *, native: bool, cached: bool) -> Loaded:
    """Compile a program, or raise CompileError. Native builds are cached in any case."""
    if cached:
        if (data := cache.read_entry(name := _entry_name(sources, options, native))) is None:
            cache.write_entry(name, data := marshal.dumps(_compile(sources, options, native)))
        code, facts = marshal.loads(data)
    else:
        code, facts = _compile(sources, options, native)
    if native:
        from .native.machines import native_machine

        machine = native_machine(code)
    else:
        machine = execute(code)["State"]
    return Loaded(machine, *pickle.loads(facts))


def cached_native(sources: Sources, options: Options) -> Loaded | None:
    """A native build, if the cache has one that loads."""
    if (data := cache.read_entry(_entry_name(sources, options, True))) is None:
        return None
    from .native.machines import cached_machine

    code, facts = marshal.loads(data)
    return Loaded(machine, *pickle.loads(facts)) if (machine := cached_machine(code)) else None


def _entry_name(sources: Sources, options: Options, native: bool) -> str:
    flags = options.optimise, options.reflect_roots, sorted(options.without), native
    return cache.entry_name("program", sources, flags, _compiler_version())


def _compile(sources: Sources, options: Options, native: bool) -> tuple[Any, bytes]:
    """A cache entry: bytecode or the source of a native build, and the warnings and needs."""
    from .check.needs import needs_of
    from .stages import compile_source

    compilation = compile_source(sources, options)
    program = compilation.plan.program
    code = compilation.extension_source() if native else compilation.bytecode
    return code, pickle.dumps((program.warnings, needs_of(program)))


def _compiler_version() -> list[object]:
    """The size and time of each of the compiler's files, so that an edit outdates the cache."""
    files: list[object] = [sys.version, gp2_runtime.__version__]
    for package in (os.path.dirname(__file__), *gp2_runtime.__path__, *gp2c_templates.__path__):
        for folder, inner, names in os.walk(package):
            inner[:] = sorted(set(inner) - {"__pycache__"})
            for status in (os.stat(os.path.join(folder, name)) for name in sorted(names)):
                files += status.st_size, status.st_mtime_ns
    return files
