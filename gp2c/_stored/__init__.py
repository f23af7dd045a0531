"""Loads what earlier releases pickled: graphs by `gp2c._graph_state`, and runs by `results`.

A pickle names the module that defined its class. One module stands in for all that have moved.
"""

import importlib
import sys

_MOVED = """
_api.graph _diagnostics _program _reference _reference.chances _reference.commands
_graphs.attributes _graphs.attributes.attributed _graphs.attributes.importer
_graphs.attributes.mapping _graphs.attributes.origin _graphs.formats _graphs.formats.data_frames
_graphs.formats.readers _graphs.formats.readers.dot _graphs.formats.readers.dot_tokens
_verifier.runs.events _verifier.runs.steps
"""


def register_moved_modules() -> None:
    sys.modules.update({f"gp2c.{name}": sys.modules[__name__] for name in _MOVED.split()})


def __getattr__(name: str) -> object:
    is_class = name.lstrip("_")[:1].isupper() or name == "_unpickle"
    for home in ("gp2c", "gp2c._graph_state", f"{__name__}.results") if is_class else ():
        if hasattr(module := importlib.import_module(home), name):
            return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
