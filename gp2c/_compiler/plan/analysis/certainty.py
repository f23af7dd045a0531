"""Finds rule calls that cannot fail, so that no undo log is kept for their failure.

    root; visit!; unroot

If `root` leaves a red root and `visit` spares red roots, an `unroot` that asks for nothing
but a red root is certain to match. The facts are the marks that some root is known to have.
"""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Callable

from gp2_runtime._core.labels import DASHED

from ...check.model import Program, Rule
from ...check.types import type_of
from ...syntax import tree
from .pattern import marks_overlap

_Marks = frozenset[int]
_ALL: _Marks = frozenset(range(DASHED))


def find_certain_calls(
    program: Program, rules_in: Callable[[tree.Command], frozenset[Rule]]
) -> set[int]:
    """The `id` of each rule call that finds a match on every path to it."""
    certain: set[int] = set()
    entries: dict[str, _Marks] = defaultdict(lambda: _ALL, Main=frozenset())
    removed = functools.cache(_removed)

    def spared(command: tree.Command, known: _Marks) -> _Marks:
        return known.difference(*map(removed, rules_in(command)))

    def after(command: tree.Command, known: _Marks) -> _Marks:
        """The marks that some root is known to have if the command succeeds."""
        match command:
            case tree.Simple():
                return known if command.word == "skip" else _ALL
            case tree.RuleCall():
                rules = rules_in(command)
                if any(_must_match(rule, known) for rule in rules):
                    certain.add(id(command))
                return _ALL.intersection(*(known - removed(rule) | _rooted(rule) for rule in rules))
            case tree.ProcedureCall():
                entries[command.name.text] &= known
                return spared(command, known)
            case tree.Sequence():
                for each in command.commands:
                    known = after(each, known)
                return known
            case tree.Choice():
                return after(command.first, known) & after(command.second, known)
            case tree.Branch():
                passed = after(command.condition, known)
                then = after(command.then, passed if command.keyword == "try" else known)
                return then & after(command.otherwise, known)
            case tree.Loop():
                after(command.body, spared(command, known))
                return spared(command, known)

    for name, procedure in reversed(list(program.procedures.items())):
        after(procedure.body, entries[name])
    return certain


def _rooted(rule: Rule) -> _Marks:
    return _ALL.intersection(node.mark for node in rule.right.nodes if node.root)


def _removed(rule: Rule) -> _Marks:
    """The marks whose last root the rule may take away."""
    untouched = {
        node.keeps
        for node in rule.right.nodes
        if node.keeps and node.mark == node.keeps.mark and node.root >= node.keeps.root
    }
    touched = [node for node in rule.left.nodes if node not in untouched]
    marks = frozenset(mark for mark in _ALL for node in touched if marks_overlap(mark, node.mark))
    return marks - _rooted(rule)


def _must_match(rule: Rule, known: _Marks) -> bool:
    if rule.condition or rule.deleted or rule.left.edges or len(rule.left.nodes) > 1:
        return False
    return all(
        node.root
        and any(marks_overlap(mark, node.mark) for mark in known)
        and [type_of(part, rule.types) for part in node.label] == ["list"]
        for node in rule.left.nodes
    )
