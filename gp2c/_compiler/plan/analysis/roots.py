"""Tells which marks have few roots, so that a search can start by trying all of those roots.

    init: (1, x # grey) => (1(R), x # red)         red roots are the program's own
    walk: (1(R), x # blue) ...                     no rule makes the first blue root: hosts do
    spread!, which roots a neighbour               roots pile up, whatever their mark

Roots count as few only if the program makes them itself, and no loop adds more than it removes. Any
other roots are searched for like nodes: plainly at first, and incrementally after enough waste.
"""

from __future__ import annotations

from collections.abc import Set

from ...check.model import Program, Rule, fold_commands
from ...syntax import tree
from .flow import Flow
from .pattern import marks_overlap

_NEVER = float("-inf")  # The gain of a command that cannot succeed.


def marks_with_few_roots(flow: Flow) -> frozenset[int]:
    if _roots_pile_up(flow.program):
        return frozenset()
    right = [node for rule in flow.applied for node in rule.right.nodes]
    given = {node.mark for node in right if node.keeps is None or node.keeps.mark != node.mark}
    own: set[int] = set()
    while more := {mark for rule in flow.applied for mark in _roots(rule, own, given)} - own:
        own |= more
    return frozenset(own)


def _roots(rule: Rule, own: Set[int], given: Set[int]) -> set[int]:
    """The marks of the roots that a rule leaves, if it needs no roots but those marked `own`.

    A rule that needs no root counts only for marks in `given`, those that some rule gives a node.
    Any other mark comes from the host, which may have many roots with it.
    """
    needed = [node.mark for node in rule.left.nodes if node.root]
    if not all(any(marks_overlap(mark, each) for each in own) for mark in needed):
        return set()
    marks = {node.mark for node in rule.right.nodes if node.root}
    return marks if needed else marks & given


def _roots_pile_up(program: Program) -> bool:
    piles = False

    def gains(command: tree.Command, parts: list[tuple[float, float]]) -> tuple[float, float]:
        """The largest net increase in roots if the command succeeds, and if it breaks."""
        nonlocal piles
        match command:
            case tree.Simple(word):
                return 0 if word == "skip" else _NEVER, 0 if word == "break" else _NEVER
            case tree.RuleCall():
                return max(_gain(program.rules[name.text]) for name in command.names), _NEVER
            case tree.Sequence():
                total, broken = 0.0, _NEVER
                for succeeds, breaks in parts:
                    total, broken = total + succeeds, max(broken, total + breaks)
                return total, broken
            case tree.Loop():
                piles = piles or parts[0][0] > 0
                return max(0, parts[0][1]), _NEVER
            case tree.Branch():
                condition, _ = parts.pop(0)
                kept = condition if command.keyword == "try" else 0
                parts[0] = parts[0][0] + kept, parts[0][1] + kept
        return max(part[0] for part in parts), max(part[1] for part in parts)

    fold_commands(program.procedures, gains)
    return piles


def _gain(rule: Rule) -> int:
    return sum(node.root for node in rule.right.nodes) - sum(node.root for node in rule.left.nodes)
