"""Joins a program and what it uses of its imports into one file of plain GP 2.

Every declaration moves to the top level, the local ones too, because York lets a global rule hide
a local one. So each gets a name that is unique: `Stack.push` becomes `stack_push`.
"""

import itertools
import re
from collections.abc import Mapping

from gp2c._compiler.check.model import Procedure, Program, Rule, rules_called_by
from gp2c._compiler.diagnostics import Source, Span
from gp2c._compiler.plan.lower.names import Namespace
from gp2c._compiler.signature import COMMENTS, without_signature
from gp2c._compiler.syntax import tree

from .formatter import format_program

_MAX_NAME = 56  # With a number after it, this stays within York's 63 characters.
_HEAD = 16  # The characters that a longer name keeps of its start.


def bundle(program: Program) -> str:
    called = rules_called_by(program.procedures.values())
    used: list[Rule | Procedure] = [*program.procedures.values()]
    used += [rule for rule in program.rules.values() if rule.name in called]
    used.sort(key=lambda each: each.span.order)
    names = _flat_names(used)
    parts: list[str] = []
    for source, declarations in itertools.groupby(used, lambda each: each.span.source):
        if source.import_path:
            parts.append(f"\n// ---- From {_printable(source.import_path)} ".ljust(100, "-"))
        opening = _opening_comment(source)
        parts.append(opening.text)
        for each in declarations:
            comment = each.span.comment_above
            text = _text(each, names)
            parts.append(text if comment.start < opening.end else f"\n{comment.text}{text}")
    # Only the main file's signature counts. Its lines go below its opening comment.
    own = [found[1] for found in COMMENTS.finditer(program.sources.main.text) if found[1]]
    parts = [re.sub(r"(?m)^[ \t]*//@.*\n", "", part) for part in parts]
    first, *rest = map(without_signature, parts)
    parts = [first + "".join(f"{line}\n" for line in own), *rest]
    return format_program(Source("<bundle>", "\n".join(filter(None, parts))))


def _flat_names(used: list[Rule | Procedure]) -> dict[str, str]:
    """A new name for each qualified one. The main file's top-level names are kept."""
    namespace = Namespace()
    in_turn = sorted(used, key=lambda each: "." in each.name)
    return {each.name: namespace.name(each.name, _wanted_name(each)) for each in in_turn}


def _wanted_name(declaration: Rule | Procedure) -> str:
    if "." not in declaration.name:
        return declaration.name
    flat = declaration.name.replace(".", "_")
    if len(flat) > _MAX_NAME:  # Cut from the middle, since the end alone could be a keyword.
        flat = f"{flat[:_HEAD]}_{flat[_HEAD + 1 - _MAX_NAME :]}"
    flat = flat[0].lower() + flat[1:] if isinstance(declaration, Rule) else flat
    return f"{flat}_" if flat in ("g_uniform", "rand_int") else flat  # The keywords with a `_`.


def _text(declaration: Rule | Procedure, names: Mapping[str, str]) -> str:
    """The declaration's source text, with the new names in place of the old."""
    name = names[declaration.name]
    if isinstance(declaration, Rule):
        return re.sub(r"\w+", name, declaration.span.text, count=1)
    body = declaration.body.span
    pieces, start = [f"{name} = "], body.start
    for call in tree.called_names(declaration.body):
        pieces += body.source.text[start : call.span.start], names[call.text]
        start = call.span.end
    return "".join([*pieces, body.source.text[start : body.end]])


def _opening_comment(source: Source) -> Span:
    """The comment lines at the top of a file, such as its purpose or its licence."""
    found = re.match(r"(?://.*\n)*", source.text)
    return Span(source, 0, found.end() if found else 0)


def _printable(path: str) -> str:
    return "".join(char if char.isprintable() else "?" for char in path)
