"""Chooses a match at random, for the calls `[r]`, `[r, s]` and `g_uniform:[r, s]`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Final

from .dice import Dice
from .machine import FREE_TRIES, count_towards_poll
from .pool import Pool

_TRIAL_COST: Final = 16  # A trial costs as much as this many candidates of a listing.


class Sampler:
    """Chooses one match of a rule uniformly, by rejection sampling.

    A trial draws an item from each pool, and succeeds if the items make a match together. Once
    failed trials have cost as much as listing all matches would, the sampler lists them and keeps
    one. So does a sampler without pools. A listing is cheaper if it is `keyed`, that is, indexed.
    """

    def __init__(
        self,
        dice: Dice,
        place: str,
        weight: int,
        list_all: Callable[[Any], object],
        pools: list[Pool] | None = None,
        fits: Callable[..., bool] | None = None,
        keyed: bool = False,
        may_raise: bool = False,
    ) -> None:
        self.dice, self.place, self.weight = dice, place, weight
        self.list_all = list_all  # A search that calls `offer` with each match.
        self.pools = pools or []
        self.fits = fits
        self.keyed = keyed
        self.may_raise = may_raise  # Then always list, so that chance never hides an error.
        self.chosen: Any = ()  # The items of the match.
        self.is_listed = False
        self.matches = self.misses = 0

    def start(self) -> None:
        self.is_listed, self.misses = False, 0
        if self.may_raise:
            self._list()

    def space(self) -> int:
        """The number of equally likely outcomes of a trial. List the matches if that is due."""
        if not self.is_listed:
            space, items = 1, 0
            for pool in self.pools:
                size = pool.size()
                space, items = space * size, items + size
            worth_trying = FREE_TRIES + items + (0 if self.keyed else space // _TRIAL_COST)
            if self.pools and (space == 0 or self.misses <= worth_trying):
                return space
            self._list()
        return self.matches

    def trial(self) -> bool:
        if self.is_listed:
            return True
        drawn: list[Any] = []
        self.chosen = drawn
        for pool in self.pools:
            if not pool.draw(self.dice, drawn):
                return False
        if self.fits is None or self.fits(self.dice.g, *drawn):
            return True
        self.misses += 1
        count_towards_poll(self.dice.g, self.place)
        return False

    def offer(self, items: object) -> None:
        """Reservoir sampling: the k-th match replaces the chosen one with probability 1/k."""
        self.matches += 1
        if self.dice.below(self.matches) == 0:
            self.chosen = items

    def _list(self) -> None:
        self.is_listed, self.matches = True, 0
        self.list_all(self.dice.g)


def choose_rule(*samplers: Sampler) -> int:
    """Take the rules in a random order by weight. Return the first with a match, or -1."""
    for sampler in samplers:
        sampler.start()
    weights = [sampler.weight for sampler in samplers]
    while any(weights):
        at = samplers[0].dice.pick(weights)
        while samplers[at].space():
            if samplers[at].trial():
                return at
        weights[at] = 0
    return -1


def choose_match(*samplers: Sampler) -> int:
    """Choose among all the rules' matches, each with its rule's weight. Return the rule, or -1."""
    for sampler in samplers:
        sampler.start()
    while True:
        weights = [sampler.weight * sampler.space() for sampler in samplers]
        if not any(weights):
            return -1
        at = samplers[0].dice.pick(weights)
        if samplers[at].trial():
            return at
