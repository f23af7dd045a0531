"""Fills the templates with the IR."""

from __future__ import annotations

import functools
import re
from importlib import resources
from typing import TYPE_CHECKING, NamedTuple

from ..plan.ir.nodes import Module
from ..signature import wanted
from . import expressions, lists

if TYPE_CHECKING:
    import jinja2


class Code(NamedTuple):
    """A program's own code, unformatted and without imports."""

    functions: str
    state: str  # Node, Edge and State. They need the runtime, so a static file has them last.


def render_program(module: Module) -> Code:
    return Code(
        template("functions.py.j2").render(module=module),
        template("state.py.j2").render(module=module, **lists.describe_storage(module)),
    )


def render_listing(module: Module) -> str:
    return template("listers.py.j2").render(module=module)


def template(name: str) -> jinja2.Template:
    return _environment().get_template(name)


@functools.cache
def _environment() -> jinja2.Environment:
    import jinja2  # Slow to import, and a cached program is not rendered.

    folder = resources.files("gp2c_templates")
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
        mark=expressions.mark_name,
        move_name=expressions.move_name,
        python=expressions.spell,
        annotation=expressions.ANNOTATIONS.__getitem__,
        result=expressions.result_annotation,
        found_both_ways=expressions.found_both_ways,
        match=expressions.spell_match,
        targets=expressions.spell_targets,
        first_call=lists.first_call,
        index_call=lists.index_call,
        next_call=lists.next_call,
        walker=lists.walker,
        viewed=lists.viewed,
        slots=lambda fields: tuple(sorted(field.name for field in fields)),
        literal=expressions.spell_string,
        long_string=lambda text: f'"""\\\n{_escape(text)}"""',
        docstring=_docstring,
        nested=_nested,
        wanted=wanted,
        kind=lambda node: type(node).__name__,
    )
    return environment


def _nested(code: str) -> str:
    """Indent a block by one level."""
    lines = list(filter(str.strip, code.split("\n"))) or ["pass"]
    return "    " + "\n    ".join(lines) + "\n"


def _docstring(text: str) -> str:
    text = _escape(text.expandtabs(4))
    return f'"""{text}\n"""' if "\n" in text else f'"""{text}"""'


def _escape(text: str) -> str:
    """Make a user's text safe between triple quotes."""
    lines = (line.rstrip(" ").replace("\\", "\\\\") for line in text.split("\n"))
    return re.sub(r'"(?="")|"\Z', r'\\"', "\n".join(map(expressions.escape_unseen, lines)))
