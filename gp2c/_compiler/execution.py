"""Runs generated code in this process, without a file."""

from __future__ import annotations

from types import CodeType
from typing import Any

from gp2_runtime import shared


def execute(bytecode: CodeType) -> dict[str, Any]:
    """Define a program's code against the installed runtime, and return its globals."""
    namespace = {name: value for name, value in vars(shared).items() if name[0] != "_"}
    namespace["__name__"] = "gp2c_program"
    exec(bytecode, namespace)
    return namespace
