"""Runs generated code in this process, without a file."""

import __future__

from types import CodeType
from typing import Any, cast

from gp2_runtime import shared


def to_bytecode(source: str, name: str) -> CodeType:
    """Annotations are not evaluated, as generated code names its classes before it defines them."""
    flags = __future__.annotations.compiler_flag
    return cast(CodeType, compile(source, f"<gp2c: {name}>", "exec", flags))


def execute(bytecode: CodeType) -> dict[str, Any]:
    """Define a program's code against the installed runtime, and return its globals."""
    namespace = {name: value for name, value in vars(shared).items() if name[0] != "_"}
    namespace["__name__"] = "gp2c_program"
    exec(bytecode, namespace)
    return namespace
