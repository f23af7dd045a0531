"""Loads the runs and steps that release 0.3 pickled.

The classes here stand for those that its pickles name in `gp2c._verifier.runs.steps` and `events`.
They held events as JSON objects, which is what `load_trail` reads.
"""

from typing import Any, NamedTuple

from gp2c._verifier.traces import trail


class Host:
    """Of its attributes, only `graph` is read."""


class Signature(NamedTuple):
    edges: tuple[str, ...]
    lists: frozenset[str]


class Trail(trail.Trail):
    def __setstate__(self, old: dict[str, Any]) -> None:
        parts = old["host"].graph, old["events"][1:], old["parents"], old["signatures"]
        vars(self).update(vars(trail.load_trail(1, *parts)))


class _Film(Trail):
    """The changes of each step of one run. A Step calls its method `graph`."""

    def __setstate__(self, old: dict[str, Any]) -> None:
        events = [{}, *({"event": "rollback", "changes": changes} for changes in old["steps"])]
        parents = [0, *range(len(old["steps"]))]
        super().__setstate__(old | {"events": events, "parents": parents, "signatures": {}})
