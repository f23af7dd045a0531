"""A sorted set, as the standard library has none."""

from __future__ import annotations

from bisect import bisect_left, bisect_right, insort
from typing import Any, Final

_BLOCK: Final = 512


class Ranks:
    """Distinct values in ascending order. Short blocks keep an insertion cheap."""

    def __init__(self, first: Any) -> None:
        self.blocks: list[list[Any]] = [[first]]
        self.lasts: list[Any] = [first]  # The greatest value of each block.

    def add(self, rank: Any) -> None:
        at = min(bisect_left(self.lasts, rank), len(self.lasts) - 1)
        block = self.blocks[at]
        insort(block, rank)
        self.lasts[at] = block[-1]
        if len(block) > 2 * _BLOCK:
            self.blocks[at : at + 1] = [block[:_BLOCK], block[_BLOCK:]]
            self.lasts.insert(at, block[_BLOCK - 1])

    def remove(self, rank: Any) -> None:
        """Remove a value. Once the set is empty, no other method may be called."""
        at = bisect_left(self.lasts, rank)
        block = self.blocks[at]
        del block[bisect_left(block, rank)]
        if block:
            self.lasts[at] = block[-1]
        else:
            del self.blocks[at], self.lasts[at]

    def least(self, low: Any, above: bool = False) -> Any:
        """The least value from `low` on, or strictly `above` it, or None. None is no bound."""
        if low is None:
            return self.blocks[0][0]
        find = bisect_right if above else bisect_left
        at = find(self.lasts, low)
        return self.blocks[at][find(self.blocks[at], low)] if at < len(self.lasts) else None
