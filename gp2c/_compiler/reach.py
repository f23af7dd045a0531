"""What rules can ever match, by marks, roots and the shapes of labels. It errs towards yes."""

import re
from collections.abc import Iterable
from itertools import chain

from gp2_runtime._core.labels import ANY, UNMARKED

from .needs import NodeKind, RightNode, RuleNodes

# The shape of a label has `i` for an integer, `t` for text that spells a number, and otherwise `s`.
AS_WRITTEN = str.maketrans({"n": "i", "w": "s", "s": "[st]", "a": ".", "*": ".*"})


def can_match(rules: tuple[RuleNodes, ...], present: set[NodeKind]) -> bool:
    """Can a rule match a host node? The first to do so finds a whole part among host nodes."""
    live = enabled(rules, present)
    parts = (part for left, _ in live for part in left)
    return len(live) == len(rules) or any(all(fits(it, present) for it in part) for part in parts)


def spreads_a_mark(rules: tuple[RuleNodes, ...], present: set[NodeKind]) -> bool:
    """True if a rule joins an unmarked node to a marked one, and can never find the former.

    A rule does not count if another has `any` in that place, as those two cover every node.
    """
    live = {part for left, _ in enabled(rules, present) for part in left}
    wanted = {part for left, _ in enabled(rules, present | {(UNMARKED, False)}) for part in left}
    return any(
        part[0][0] == UNMARKED != part[-1][0] and tuple(sorted(map(_as_any, part))) not in live
        for part in wanted - live
    )


def _as_any(node: NodeKind) -> NodeKind:
    return node[0] or ANY, node[1]


def enabled(rules: tuple[RuleNodes, ...], present: set[NodeKind]) -> list[RuleNodes]:
    kinds = reached(rules, present)
    return [rule for rule in rules if all(fits(it, kinds) for it in chain(*rule[0]))]


def reached(rules: tuple[RuleNodes, ...], present: set[NodeKind]) -> set[NodeKind]:
    """The kinds of node that the host has, or that rules can then make."""
    kinds, count = set(present), -1
    while count < len(kinds):
        count = len(kinds)
        rights = [right for left, right in rules if all(fits(it, kinds) for it in chain(*left))]
        kinds |= {made for node in chain(*rights) for made in _made(node, kinds)}
    return kinds


def fits(node: NodeKind, kinds: Iterable[NodeKind]) -> bool:
    """Can a left item match a host item of one of these kinds?"""
    wanted, is_root = node
    return any(
        (mark > UNMARKED if wanted == ANY else mark == wanted) and root >= is_root
        for mark, root in kinds
    )


def _made(node: RightNode, kinds: set[NodeKind]) -> list[NodeKind]:
    """The kinds that a node of a right side can have."""
    new_mark, is_root, kept = node
    if kept is None:
        return [(new_mark, is_root)]
    return [
        (mark if new_mark == ANY else new_mark, is_root or (root and not kept[1]))
        for mark, root in kinds
        if fits(kept, {(mark, root)})
    ]


def accepts(patterns: list[str], shape: str, meanings: dict[int, str]) -> bool:
    return any(re.fullmatch(letters.translate(meanings), shape) for letters in patterns)
