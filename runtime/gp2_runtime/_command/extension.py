"""Finds the extension module that `gp2c compile --native` built from a program."""

from __future__ import annotations

import _imp
import os
import sys

from .._text.machine import TextMachine
from .files import print_message


def extension_path(program: str) -> str:
    """Where a program's extension is. The name says which interpreter it is for."""
    return os.path.splitext(program)[0] + ".native" + _imp.extension_suffixes()[0]


def extension_name(source: bytes) -> str:
    """The extension's module name. It has the source's hash, so a stale extension fails to load."""
    import hashlib  # Slow to import, and plain runs do not need it.

    return "_gp2_" + hashlib.sha256(source).hexdigest()[:24]


def load_extension(path: str, source: bytes) -> type[TextMachine]:
    from importlib.machinery import ExtensionFileLoader, ModuleSpec  # Slow to import too.

    name = extension_name(source)
    if not hasattr(sys.modules.get(name), "State"):
        loader = ExtensionFileLoader(name, os.path.abspath(path))
        module = loader.create_module(ModuleSpec(name, loader, origin=loader.path))
        loader.exec_module(module)
        sys.modules[name] = module
    machine: type[TextMachine] = sys.modules[name].State
    return machine


def best_machine(plain: type[TextMachine], program: str | None) -> type[TextMachine]:
    """The native machine of the program file if it has an up-to-date one, else `plain`."""
    if program is None or not os.path.exists(extension_path(program)):
        return plain
    try:
        with open(program, "rb") as file:
            return load_extension(extension_path(program), file.read())
    except (AttributeError, ImportError, OSError, ValueError) as error:
        why = str(error).replace(f"{os.path.abspath(extension_path(program))}: ", "")
        cause = "is stale" if "PyInit" in why else f"does not load ({why})"
        remedy = "rebuild it with `gp2c compile --native`"
        if "librt" in why:  # The package is missing, or is of another version.
            cause, remedy = "needs the package librt", "run `pip install --upgrade librt`"
        note = f"{extension_path(program)} {cause}, so this runs as plain Python; {remedy}"
        print_message(f"note: {note}")
        return plain
