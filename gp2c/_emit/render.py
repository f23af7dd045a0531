"""Fills the templates with a plan."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib import resources
from typing import Any

import jinja2

from gp2_runtime._host import BOTH, IN, LOOP
from gp2_runtime._labels import ANY

from .._check.model import Item, Rule
from .._plan import Plan
from .._plan.steps import Bind, Search, Step
from .._syntax import tree
from .expressions import WAYS, Speller, mark_name
from .names import Names

_STEPS_PER_FUNCTION = 6  # CPython allows 20 nested loops and 100 levels of indentation.


@dataclass(frozen=True)
class Piece:
    """As many steps of a search as one function holds, and what it is given."""

    name: str
    steps: Sequence[Step]
    items: Sequence[Item]
    variables: Sequence[str]


def render_program(plan: Plan, names: Names, *, observed: bool = False) -> str:
    """The program's own code, unformatted and without imports.

    Observed code reports to `g.observer`, which the tracer and the profiler supply.
    """
    return template("program.py.j2").render(
        plan=plan,
        names=names,
        observed=observed,
        speller=lambda rule: Speller(rule, names, plan.optimised),
        pieces=functools.partial(_pieces, names),
    )


def template(name: str) -> jinja2.Template:
    return _environment().get_template(name)


@functools.cache
def _environment() -> jinja2.Environment:
    folder = resources.files("gp2c.templates")
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: folder.joinpath(name).read_text("utf-8")),
        autoescape=jinja2.select_autoescape(["html.j2"]),
        extensions=["jinja2.ext.do"],
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        mark=mark_name,
        way=WAYS.__getitem__,
        literal=repr,
        docstring=_docstring,
        nested=_nested,
        kind=lambda value: type(value).__name__,
        computed_with=_computed_with,
    )
    environment.tests["mentioned_in"] = lambda name, code: bool(re.search(rf"\b{name}\b", code))
    constants: dict[str, Any] = {"ANY": ANY, "BOTH": BOTH, "IN": IN, "LOOP": LOOP}
    environment.globals.update(constants)
    return environment


def _nested(code: str) -> str:
    """Indent a block by one level."""
    return "".join(f"    {line}\n" for line in code.split("\n") if line.strip()) or "    pass\n"


def _docstring(text: str) -> str:
    """Quote the user's text so that it stays text."""
    text = text.expandtabs(4).replace("\\", "\\\\")
    text = re.sub(r'"(?="")|"\Z', r'\\"', text)
    text = "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
    return f'"""{text}\n"""' if "\n" in text else f'"""{text}"""'


def _computed_with(labels: Sequence[tree.List]) -> list[str]:
    """The variables whose types matter, since they are operands."""
    computed = [part for label in labels for part in label if not isinstance(part, tree.Variable)]
    return tree.variables_in(*computed)


def _pieces(names: Names, rule: Rule, search: Search, first_name: str | None) -> Iterator[Piece]:
    items: list[Item] = []
    variables: list[str] = []
    for start in range(0, max(len(search.steps), 1), _STEPS_PER_FUNCTION):
        steps = search.steps[start : start + _STEPS_PER_FUNCTION]
        name = first_name if first_name and not start else names.search(rule, steps[0].item)
        yield Piece(name, steps, tuple(items), tuple(variables))
        items += [item for step in steps for item in step.items]
        variables += [a.variable for step in steps for a in step.body if isinstance(a, Bind)]
