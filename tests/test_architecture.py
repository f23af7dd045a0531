"""The direction of imports, as docs/internals/architecture.md draws it."""

import ast
import re
import sys
from importlib.util import resolve_name

import pytest

from tests.support.files import ROOT

# Each part may import from those on earlier lines, but not from a later one or from its own line.
# A module belongs to the longest of these names that it starts with.
LAYERS = """
gp2_runtime._core
gp2_runtime._long gp2_runtime._text gp2_runtime._errors
gp2_runtime._search gp2_runtime._native gp2_runtime._values gp2_runtime._command
gp2_runtime._graph
gp2_runtime.shared
gp2_runtime
gp2c._extras gp2c._recursion gp2c._messages
gp2c._compiler gp2c._graphs
gp2c._compiler.syntax
gp2c._compiler.check
gp2c._compiler.plan
gp2c._compiler.emit
gp2c._compiler.stages gp2c._compiler.native
gp2c._compiler.loading
gp2c._pictures gp2c._graph_state
gp2c._graph
gp2c._verifier.matching
gp2c._verifier.space
gp2c._verifier.traces
gp2c._verifier.runs
gp2c._verifier
gp2c._tools gp2c._stored
gp2c._prover
gp2c._core
gp2c._cases gp2c._api
gp2c._cli
gp2c
"""
RANKS = {name: rank for rank, line in enumerate(LAYERS.split("\n")) for name in line.split()}
FOLDERS = {"gp2c": ROOT, "gp2_runtime": ROOT / "runtime"}


def part_of(module):
    return max((it for it in RANKS if f"{module}.".startswith(f"{it}.")), key=len, default=None)


def imports(package):
    """Each pair of a module and what it imports."""
    folder = FOLDERS.get(package, ROOT / "editors")
    for path in (folder / package).glob("**/*.py" if package in FOLDERS else "*.py"):
        parts = path.relative_to(folder).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from ((".".join(parts), alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), ".".join(parts[:-1]))
                yield from ((".".join(parts), f"{base}.{alias.name}") for alias in node.names)


@pytest.mark.parametrize("package", FOLDERS)
def test_imports_go_one_way(package):
    pairs = {(a, b, part_of(a), part_of(b)) for a, b in imports(package) if part_of(b)}
    assert len(pairs) > 100
    backwards = [
        (a, b) for a, b, user, used in pairs if user != used and RANKS[used] >= RANKS[user]
    ]
    assert sorted(backwards) == []


def test_the_playground_is_a_front_beside_the_command():
    used = {part_of(b) for a, b in imports("playground")} - {None}
    assert "gp2c._core" in used and max(map(RANKS.get, used)) < RANKS["gp2c._cli"]


def test_graph_formats_know_nothing_of_the_compiler():
    pairs = [(a, b) for a, b in imports("gp2c") if a.startswith("gp2c._graphs")]
    assert [(a, b) for a, b in pairs if b.startswith("gp2c._compiler")] == []


def test_the_runtime_needs_only_the_standard_library():
    outside = {b.partition(".")[0] for a, b in imports("gp2_runtime") if "._native." not in a}
    assert outside - sys.stdlib_module_names == {"gp2_runtime"}


def test_the_core_stays_small():
    files = (ROOT / "runtime" / "gp2_runtime" / "_core").glob("*.py")
    assert 0 < sum(len(path.read_text().splitlines()) for path in files) <= 600


def possessive_groups(line):
    """Where each group starts that a line of source repeats possessively, as in `(...)*+`."""
    opened = []
    for token in re.finditer(
        r"\\.|\[\^?\]?(?:\\.|[^]\\])*\]|\(|\)(?:([*+?]|\{+[\d,]+\}+)\+)?", line
    ):
        if token[0] == "(":
            opened.append(token.start())
        elif token[0][0] == ")" and opened:
            start = opened.pop()
            if token[1]:
                yield start


def test_possessive_groups_are_atomic():
    """Python before 3.11.5, as in Debian 12, does not undo a failed last round of `(?:...)*+`.

    It does for `(?>...)*+`, which means the same.
    """
    paths = [path for name, folder in FOLDERS.items() for path in (folder / name).rglob("*.py")]
    lines = [line for path in paths for line in path.read_text("utf-8").splitlines()]
    groups = [line[start:] for line in lines for start in possessive_groups(line)]
    assert len(groups) > 20 and [it for it in groups if not it.startswith("(?>")] == []
