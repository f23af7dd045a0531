"""Waste: the candidates that a loop passes over. It pays for worklists and for indexes."""

from __future__ import annotations

from typing import Final

from .._core.machine import Machine, poll

SHORT: Final = 8  # A loop may pass over this many candidates before that counts as waste.


def spend_patience(g: Machine, place: str) -> None:
    """Account for a run of wasted candidates."""
    g.patience -= SHORT + 1
    if g.patience < 0:
        poll(g, place)
