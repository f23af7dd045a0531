"""Keeps the abbreviations of released options working when a new option has the same prefix."""

from __future__ import annotations

import argparse
from typing import Any

# The minor release that brought an option, if that is not 0.1.
_SINCE = {
    **dict.fromkeys(["--from", "--to", "--scale", "--header", "--no-header"], 2),
    **dict.fromkeys(["--ends", "--separator", "--runs", "--probabilities", "--plans", "--ir"], 2),
    **dict.fromkeys(["--node-label", "--edge-label", "--node-result", "--edge-result"], 3),
    **dict.fromkeys(
        ["--nodes", "--table", "--plain", "--root", "--both-ways", "--ignore-marks"], 3
    ),
    **dict.fromkeys(["--never", "--max-work", "--trace", "--ending", "--space"], 4),
    "--rule": 4,
}


class Parser(argparse.ArgumentParser):
    """Of the options that an abbreviation fits, only those of the earliest release count."""

    def _get_option_tuples(self, option_string: str) -> list[Any]:
        fitting = super()._get_option_tuples(option_string)
        earliest = min((_SINCE.get(each[1], 1) for each in fitting), default=1)
        return [each for each in fitting if _SINCE.get(each[1], 1) == earliest]
