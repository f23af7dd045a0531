"""The headings of Neo4j's tables: those of its importer, and those that APOC exports."""

from __future__ import annotations

import re

_FIELD = re.compile(r".*:(START_ID|END_ID|ID)(?:\(([^()]*)\))?(?:\{.*\})?|_(start|end|id)")


def end_columns(header: list[str]) -> tuple[int, int] | None:
    roles = list(map(_role, header))
    return (roles.index("start"), roles.index("end")) if {"start", "end"} <= {*roles} else None


def is_id_column(heading: str) -> bool:
    return _role(heading) == "id"


def id_space(heading: str) -> str:
    """`:START_ID(Person)` has the space Person. Nodes in two spaces may have the same id."""
    found = _FIELD.fullmatch(heading)
    return (found[2] or "") if found else ""


def is_text(heading: str) -> bool:
    return heading.lower().endswith((":string", ":char"))


def _role(heading: str) -> str | None:
    found = _FIELD.fullmatch(heading)
    return (found[1] or found[3]).lower().removesuffix("_id") if found else None
