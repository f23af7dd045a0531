"""The runtime of programs that gp2c generates. runtime/README.md describes its parts.

It is for generated code only: programs written by hand use `gp2c`, or the generated module.
"""

import importlib

__version__ = "0.3.0"


def __getattr__(name: str) -> object:
    """Modules that gp2c 0.1 linked with `--link shared` import their names from here."""
    if name == "__all__" or not name.startswith(("_", "shared", "v2")):
        return getattr(importlib.import_module("._compat.v1", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
