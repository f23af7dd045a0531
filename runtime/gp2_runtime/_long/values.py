"""Long lists and strings, which stand in for tuples and strings while a program runs.

A rule tests only a few atoms at each end of a list, and that the list has room for them. So a
LongList is a real tuple of the first and the last LIST_END atoms, and matchers read it like any
other. Its whole content is in `pieces`, and it overrides the operations that need it: comparing,
hashing and slicing. Generated code calls `join_lists` if a new list may be long, and `size_of` for
GP 2's `length`. A LongString does the same for a string.

Every list of 2 * LIST_END atoms or more is a LongList, and likewise for strings. So equal values
are always of the same class.
"""

from __future__ import annotations

from typing import Any, Final

from .._core.host import Host
from .._core.labels import Label
from .rope import join_ropes, leaves_of, pop_leaf, rope_of

LIST_END: Final = 64  # Shorter lists are copied faster than a LongList is made.
STRING_END: Final = 1024
_HASHED: Final = 4096  # A value with more atoms or characters is hashed by its ends and length.
# Ropes share their parts, so a value that doubles at each step would never fill the memory. It is
# stopped at this length, far beyond what could be written out, before its tree gets too deep.
_LONGEST: Final = 2**60


class Pieces:
    """A long value as two short ends, which take most changes, and a rope between them."""

    def __init__(self, front: Any, middle: Any, back: Any) -> None:
        self.front = front
        self.middle = middle
        self.back = back
        self.size: int = len(front) + len(back) + (middle[1] if middle else 0)

    def whole(self) -> Any:
        pieces = [self.front, *leaves_of(self.middle), self.back]
        if isinstance(self.front, str):
            return "".join(pieces)
        return tuple([atom for piece in pieces for atom in piece])


class LongValue:
    pieces: Pieces

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and _same(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        pieces, end = self.pieces, _end(self)
        if pieces.size <= _HASHED:
            return hash(pieces.whole())
        return hash((pieces.size, pieces.front[:end], pieces.back[-end:]))


class LongList(LongValue, tuple[int | str, ...]):
    def __getitem__(self, at: Any) -> Any:
        return _cut(self, at) if isinstance(at, slice) else tuple.__getitem__(self, at)


class LongString(LongValue, str):
    def __getitem__(self, at: Any) -> Any:
        return _cut(self, at)


def join_lists(*parts: Label) -> Label:
    joined: Label = _join(parts, ())
    return joined


def join_strings(*parts: str) -> str:
    joined: str = _join(parts, "")
    return joined


def size_of(value: Any) -> int:
    """GP 2's `length`: a list's atoms, a string's characters, or 1 for an integer."""
    if isinstance(value, LongValue):
        return value.pieces.size
    return 1 if isinstance(value, int) else len(value)


def same_value(one: object, other: object) -> bool:
    """Compare without knowing the types. Native code would compare two strings by their ends."""
    return one == other


def pack_labels(g: Host, lists: bool, strings: bool) -> None:
    """Before a run, turn the host's long lists or strings into LongLists or LongStrings."""
    for item in _long_labelled(g, strings):
        label = item.label
        if strings:
            label = tuple([join_strings(it) if isinstance(it, str) else it for it in label])
        item.label = join_lists(label) if lists else label


def unpack_labels(g: Host, strings: bool) -> None:
    """After a run, turn long values back into plain tuples and strings."""
    for item in _long_labelled(g, strings):
        item.label = plain_label(item.label)


def plain_label(label: Label) -> Label:
    atoms = label.pieces.whole() if isinstance(label, LongList) else label
    return tuple([it.pieces.whole() if isinstance(it, LongString) else it for it in atoms])


def _long_labelled(g: Host, strings: bool) -> list[Any]:
    """The items whose labels may be long or hold a long string."""
    atoms, letters = 2 * LIST_END, 2 * STRING_END
    found: list[Any] = [node for node in g.nodes if len(node.label) >= atoms]
    found += [edge for edge in g.edges if len(edge.label) >= atoms]
    if strings:
        items: list[Any] = [*g.nodes, *g.edges]
        found += [x for x in items for it in x.label if isinstance(it, str) and len(it) >= letters]
    return list(dict.fromkeys(found))


def _join(parts: Any, empty: Any) -> Any:
    front, middle, back, is_past_front = empty, None, empty, False
    for part in parts:
        if isinstance(part, LongValue):
            pieces = part.pieces
            if is_past_front:
                between = rope_of(back + pieces.front, _end(empty))
                middle = join_ropes(join_ropes(middle, between), pieces.middle)
                if middle[1] > _LONGEST:
                    raise MemoryError("a label has grown too long")
            else:
                front, middle = front + pieces.front, pieces.middle
            back, is_past_front = pieces.back, True
        elif is_past_front:
            back += part
        else:
            front += part
    return _assemble(front, middle, back)


def _cut(value: Any, at: Any) -> Any:
    """Slice a long value. The slice either trims both ends, as [2:-1], or lies within one end."""
    pieces: Pieces = value.pieces
    start, stop = at.start or 0, at.stop or 0
    if start < 0 or 0 < stop <= _end(value):
        return (pieces.back if start < 0 else pieces.front)[at]
    return _assemble(pieces.front[start:], pieces.middle, pieces.back[: min(stop, 0) or None])


def _assemble(front: Any, middle: Any, back: Any) -> Any:
    """Build a value from its pieces. A long one's front and back hold 1 to 3 times `_end` each."""
    end = _end(front)
    while len(front) < end and middle is not None:
        piece, middle = pop_leaf(middle, last=False)
        front += piece
    while len(back) < end and middle is not None:
        piece, middle = pop_leaf(middle, last=True)
        back = piece + back
    if len(front) < end or len(back) < end:
        whole = front + back
        if len(whole) < 2 * end:
            return whole
        front, back = whole[: len(whole) // 2], whole[len(whole) // 2 :]
    if len(front) > 3 * end:
        front, middle = front[: 2 * end], join_ropes(rope_of(front[2 * end :], end), middle)
    if len(back) > 3 * end:
        middle, back = join_ropes(middle, rope_of(back[: -2 * end], end)), back[-2 * end :]
    shown = front[:end] + back[-end:]
    value = LongString(shown) if isinstance(shown, str) else LongList(shown)
    value.pieces = Pieces(front, middle, back)
    return value


def _end(value: object) -> int:
    return STRING_END if isinstance(value, str) else LIST_END


def _same(one: Any, other: Any) -> bool:
    a: Pieces = one.pieces
    b: Pieces = other.pieces
    end = _end(one)
    if a.size != b.size or a.front[:end] != b.front[:end] or a.back[-end:] != b.back[-end:]:
        return False
    is_shared = a.front == b.front and a.back == b.back and a.middle == b.middle
    return bool(is_shared or a.whole() == b.whole())
