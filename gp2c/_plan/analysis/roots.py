"""Tells whether a program's own rules can pile up roots.

A root is a cheap place to start only while there are few. `(root; visit!; unroot)!` gains
none in a round. `spread!`, where `spread` roots a neighbour, gains one in each, so all of
that program's roots are searched for like any other node.
"""

from __future__ import annotations

from ..._check.model import Program, Rule
from ..._syntax import tree

_NEVER = float("-inf")  # The gain of a command that cannot succeed.


def roots_pile_up(program: Program) -> bool:
    piles = False
    procedures: dict[str, tuple[float, float]] = {}

    def gains(command: tree.Command) -> tuple[float, float]:
        """The most roots that a command can gain if it succeeds, and if it breaks."""
        nonlocal piles
        parts = [gains(each) for each in tree.subcommands(command)]
        match command:
            case tree.Simple(word):
                return 0 if word == "skip" else _NEVER, 0 if word == "break" else _NEVER
            case tree.RuleCall():
                return max(_gain(program.rules[name.text]) for name in command.names), _NEVER
            case tree.ProcedureCall():
                return procedures[command.name.text]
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

    for name, procedure in program.procedures.items():
        procedures[name] = gains(procedure.body)
    return piles


def _gain(rule: Rule) -> int:
    return sum(node.root for node in rule.right.nodes) - sum(node.root for node in rule.left.nodes)
