"""Ropes: immutable balanced trees (AVL) whose leaves are short pieces of a list or a string.

Joining two, or taking a leaf off an end, takes logarithmic time and shares all other nodes. So the
undo log can keep old versions for free. A rope is (height, length, left, right), or for a leaf
(0, length, piece, None). None is the empty rope.
"""

from __future__ import annotations

from typing import Any


def rope_of(whole: Any, leaf_size: int) -> Any:
    if len(whole) <= leaf_size:
        return (0, len(whole), whole, None) if whole else None
    half = len(whole) // 2
    return join_ropes(rope_of(whole[:half], leaf_size), rope_of(whole[half:], leaf_size))


def join_ropes(left: Any, right: Any) -> Any:
    if left is None or right is None:
        return left or right
    if left[0] > right[0] + 1:
        return _balanced(left[2], join_ropes(left[3], right))
    if right[0] > left[0] + 1:
        return _balanced(join_ropes(left, right[2]), right[3])
    return _branch(left, right)


def pop_leaf(rope: Any, last: bool) -> tuple[Any, Any]:
    """Split a non-empty rope into its first or last piece, and the rest."""
    if rope[0] == 0:
        return rope[2], None
    piece, rest = pop_leaf(rope[3] if last else rope[2], last)
    return piece, join_ropes(rope[2], rest) if last else join_ropes(rest, rope[3])


def leaves_of(rope: Any) -> list[Any]:
    if rope is None:
        return []
    return [rope[2]] if rope[0] == 0 else leaves_of(rope[2]) + leaves_of(rope[3])


def _branch(left: Any, right: Any) -> Any:
    return max(left[0], right[0]) + 1, left[1] + right[1], left, right


def _balanced(left: Any, right: Any) -> Any:
    """A branch over two ropes whose heights differ by at most 2, rotated if they do by 2."""
    if left[0] > right[0] + 1:
        outer, inner = left[2], left[3]
        if outer[0] >= inner[0]:
            return _branch(outer, _branch(inner, right))
        return _branch(_branch(outer, inner[2]), _branch(inner[3], right))
    if right[0] > left[0] + 1:
        inner, outer = right[2], right[3]
        if outer[0] >= inner[0]:
            return _branch(_branch(left, inner), outer)
        return _branch(_branch(left, inner[2]), _branch(inner[3], outer))
    return _branch(left, right)
