"""Waste: the candidates that a loop of a search passes over without finding a match.

Every search starts as plain loops over lists, which cost nothing to maintain. A worklist or an
index is switched on only once the waste has cost about as much as building it will.
"""

from __future__ import annotations

from typing import Final

from .._core.machine import Machine, poll

FREE_TRIES: Final = 8  # A loop may pass over this many candidates before it reports them as waste.


def count_towards_poll(g: Machine, place: str) -> None:
    """Count one report of waste, so that a long search checks the time limit now and then."""
    g.until_poll -= FREE_TRIES + 1
    if g.until_poll < 0:
        poll(g, place)
