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
    last_enabler = -1  # The index of the last rule that can enable any rule seen so far.
    last_of: dict[int, int] = {}  # Caches the last enabler by the `id` of a list of triggers.
    for number, rule in enumerate(rules):
        if last_enabler < number:
            strata.append([])
        strata[-1].append(rule)
        if (pattern := patterns.get(rule)) is None:  # The rule never matches.
            continue
        if pattern.tests_paths:
            last_enabler = len(rules)
        for position in pattern.positions(pattern.items):
            found = triggers.of(pattern, position)
            if id(found) not in last_of:
                enablers = (numbers.get(it.effect.rule, -1) for it in found if not it.effect.undo)
                last_of[id(found)] = max(enablers, default=-1)
            last_enabler = max(last_enabler, last_of[id(found)])
    return strata
