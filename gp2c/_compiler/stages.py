"""The four stages in a row."""

import functools
from dataclasses import dataclass
from types import CodeType
from typing import Any

from gp2c._recursion import deep_recursion

from .check import check_program
from .check.model import Program
from .emit import Code, link_extension, link_module, render_program
from .emit.link import Link
from .execution import execute, to_bytecode
from .options import Options
from .plan import Plan, plan_program
from .sources import Sources


@dataclass(frozen=True)
class Compilation:
    plan: Plan
    code: Code

    def execute(self) -> dict[str, Any]:
        return execute(self.bytecode)

    @functools.cached_property
    def bytecode(self) -> CodeType:
        with deep_recursion():
            return to_bytecode("\n".join(self.code), ascii(self.plan.program.sources.main.name))

    def module(self, link: Link) -> str:
        with deep_recursion():
            return link_module(self.code, self.plan, link)

    def extension_source(self) -> str:
        with deep_recursion():
            return link_extension(self.code)


def compile_source(sources: Sources, options: Options, *, observed: bool = False) -> Compilation:
    return compile_checked(check_program(sources), options, observed=observed)


def compile_checked(program: Program, options: Options, *, observed: bool = False) -> Compilation:
    with deep_recursion():
        plan = plan_program(program, options, observed=observed)
        return Compilation(plan, render_program(plan.module))
