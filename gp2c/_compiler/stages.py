"""The four stages in a row."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from types import CodeType
from typing import Any

from gp2_runtime import shared
from gp2c._recursion import deep_recursion

from .check import check_program
from .check.model import Program
from .diagnostics import Source
from .emit import Code, render_program
from .options import Options
from .plan import Plan, plan_program


@dataclass(frozen=True)
class Compilation:
    plan: Plan
    code: Code

    def execute(self) -> dict[str, Any]:
        """Define the code against the installed runtime, and return its globals."""
        namespace = {name: value for name, value in vars(shared).items() if name[0] != "_"}
        namespace["__name__"] = "gp2c_program"
        exec(self._bytecode, namespace)
        return namespace

    @functools.cached_property
    def _bytecode(self) -> CodeType:
        with deep_recursion():
            # This inherits `from __future__ import annotations`, which the code relies on.
            return compile(
                "\n".join(self.code), f"<gp2c: {self.plan.program.source.name!a}>", "exec"
            )


def compile_source(source: Source, options: Options, *, observed: bool = False) -> Compilation:
    return compile_checked(check_program(source), options, observed=observed)


def compile_checked(program: Program, options: Options, *, observed: bool = False) -> Compilation:
    with deep_recursion():
        plan = plan_program(program, options, observed=observed)
        return Compilation(plan, render_program(plan.module))
