"""Where things are, and the cases for programs and for graph files."""

import re
from pathlib import Path
from typing import NamedTuple

from gp2c._cases.reading import read_cases
from gp2c._compiler.diagnostics import Source

ROOT = Path(__file__).parents[2]
TESTS = ROOT / "tests"
EXAMPLES = ROOT / "examples"
HOSTS = EXAMPLES / "hosts"


CASES = [
    case
    for path in sorted((TESTS / "conformance").glob("*.cases"))
    for case in read_cases(Source.read(path), path.parent)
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
