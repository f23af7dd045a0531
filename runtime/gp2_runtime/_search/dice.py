"""Random integers, for Probabilistic GP 2."""

from __future__ import annotations

from collections.abc import Callable

from .._core.labels import format_int
from .._core.machine import Machine


class Dice:
    """A random generator. It is seeded from the run's coin, so one seed decides everything."""

    def __init__(self, g: Machine) -> None:
        self.g = g
        self.bits: Callable[[int], int] | None = None

    def below(self, count: int) -> int:
        """A uniform integer from 0 to `count` - 1, however large that is."""
        if self.bits is None:
            import random  # Slow to import.

            self.bits = random.Random(sum([self.g.coin() << at for at in range(64)])).getrandbits
        width = (count - 1).bit_length()
        number = self.bits(width)
        while number >= count:
            number = self.bits(width)
        return number

    def between(self, low: int, high: int, rule: str) -> int:
        if low > high:
            call = f"rand_int({format_int(low)}, {format_int(high)})"
            raise ArithmeticError(f"rule {rule}: the range of {call} is empty")
        return low + self.below(high - low + 1)

    def pick(self, weights: list[int]) -> int:
        """A random index of the list, with probability in proportion to its weight."""
        number, at = self.below(sum(weights)) if len(weights) > 1 else 0, 0
        while number >= weights[at]:
            number -= weights[at]
            at += 1
        return at
