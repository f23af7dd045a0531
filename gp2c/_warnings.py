"""The Python interface's way to say what the command line says in notes."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from gp2_runtime._errors import Error
from gp2c._graphs.attributes.notes import Notify

# Notes and errors name the command's options. These are the Python keywords for them.
_KEYWORDS = {
    "--both-ways": "both_ways=True",
    "--edge-label": "edge_label=[...]",
    "--edge-result": "edge_result=[...]",
    "--ends": "ends=(...)",
    "--from": "format=...",
    "--ignore-marks": "ignore_marks=True",
    "--label none": "node_label=[], edge_label=[]",
    "--mark": "marks=...",
    "--node-label": "node_label=[...]",
    "--node-result": "node_result=[...]",
    "--plain": "plain=True",
    "--root": "roots=[...]",
    "--scale": "scale={name: N}",
    "--table nodes": 'table="nodes"',
}
_OPTION = re.compile(rf"(?:{'|'.join(_KEYWORDS)})(?![\w-])")


@contextmanager
def notes_as_warnings(depth: int = 1) -> Iterator[Notify]:
    """Collect notes, and at the end issue them as warnings from the line that called gp2c.

    `depth` is the number of gp2c's frames between that line and the `with`.
    """
    notes: list[str] = []
    try:
        yield lambda message, severity="note": notes.append(message)
    except Error as error:
        if error.args and isinstance(error.args[0], str):
            error.args = (_with_keywords(error.args[0]),)
        raise
    for message in notes:
        warnings.warn(_with_keywords(message), stacklevel=3 + depth)


def _with_keywords(message: str) -> str:
    keywords = [_KEYWORDS[option] for option in dict.fromkeys(_OPTION.findall(message))]
    return f"{message} (in Python: {', '.join(keywords)})" if keywords else message
