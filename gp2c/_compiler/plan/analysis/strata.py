"""Splits a loop over a set of rules into loops that can run one after the other.

    {a, b, c}!     runs like     {a, b}!; c!     if c can give neither a nor b a match.

The same rules are applied in the same order, and a and b are not tried again after each c.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ...check.model import Rule
from .pattern import Pattern
from .triggers import Triggers


def stratify(
    rules: Sequence[Rule], patterns: Mapping[Rule, Pattern], triggers: Triggers
) -> list[list[Rule]]:
    numbers = {rule: number for number, rule in enumerate(rules)}
    strata: list[list[Rule]] = []
    last_enabler = -1  # Of all the rules so far.
    for number, rule in enumerate(rules):
        if last_enabler < number:
            strata.append([])
        strata[-1].append(rule)
        pattern = patterns[rule]
        if pattern.tests_paths:
            last_enabler = len(rules)
        for position in pattern.positions(pattern.items):
            for trigger in triggers.of(pattern, position):
                if not trigger.effect.undo:
                    last_enabler = max(last_enabler, numbers.get(trigger.effect.rule, -1))
    return strata
