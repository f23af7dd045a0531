"""The runtime of programs that gp2c generates.

It is for generated code only: programs written by hand use `gp2c`, or the generated module.
A module linked with `--link shared` imports `gp2_runtime.v2`. Those that gp2c 0.1 wrote import
their names from here, and get them from `_v1`.
"""

import importlib

__version__ = "0.3.0"


def __getattr__(name: str) -> object:
    if name == "__all__" or not name.startswith(("_", "v2")):
        return getattr(importlib.import_module("._compat.v1", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
