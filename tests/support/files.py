"""Where things are, and the conformance cases.

A case is `=== name [flags]` and `--- program`. Then comes `--- refused`, or else hosts: each
`--- host` is followed by all its allowed outcomes, which are `--- graph`, `--- fail`,
`--- bad-host` and `--- run-error`. The words under an error must be in its message.
"""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
TESTS = ROOT / "tests"
EXAMPLES = ROOT / "examples"
HOSTS = EXAMPLES / "hosts"


class Case(NamedTuple):
    name: str
    reflect_roots: bool
    program: str
    refusal: str | None
    runs: list[tuple[str, list[tuple[str, str]]]]


def _read_case(text):
    header, *parts = re.split(r"^--- (\S+)\n?", text, flags=re.MULTILINE)
    sections = list(zip(parts[::2], parts[1::2], strict=True))
    runs = []
    for kind, body in sections[1:]:
        if kind == "host":
            runs.append((body, []))
        elif kind != "refused":
            runs[-1][1].append((kind, body))
    refusal = dict(sections).get("refused")
    return Case(header.split()[0], "--reflect-roots" in header, sections[0][1], refusal, runs)


CASES = [
    _read_case(text)
    for path in sorted((TESTS / "conformance").glob("*.cases"))
    for text in re.split(r"^=== ", path.read_text("utf-8"), flags=re.MULTILINE)[1:]
]


class FileCase(NamedTuple):
    name: str
    flags: list[str]
    text: str
    outcomes: list[tuple[str, str]]
    says: list[str]


def _read_file_case(text):
    head, *parts = re.split(r"^--- (\S+)\n", text, flags=re.MULTILINE)
    title, _, content = head.partition("\n")
    sections = list(zip(parts[::2], parts[1::2], strict=True))
    outcomes = [section for section in sections if section[0] != "says"]
    name, *flags = title.split()
    return FileCase(name, flags, content, outcomes, dict(sections).get("says", "").split())


# `=== name [flags]` and a graph file's text, then `--- graph` or `--- refused` for each allowed
# outcome. The words under `--- says` must be in the notes.
FILE_CASES = {
    path.stem: list(map(_read_file_case, re.split(r"(?m)^=== ", path.read_text("utf-8"))[1:]))
    for path in sorted((TESTS / "files").glob("*.cases"))
}
