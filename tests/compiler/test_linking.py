"""What a static file holds, in which order, and what it imports."""

import ast
import runpy
import subprocess
import sys
from collections import Counter

import pytest

import gp2c
from gp2c._compiler.emit import link
from gp2c._compiler.emit.definitions import Uses, join, parse_source, reach
from tests.support.files import EXAMPLES, HOSTS, TESTS

BEFORE = '''"""A module."""

import os
from typing import Any

LIMIT = 3
UNUSED = 4

# It stays with its comment.
WIDTH = 5


def f(g: Host) -> Any:
    import os

    return g.size() < LIMIT + WIDTH + len(os.sep)


def unused():
    return os.sep, UNUSED


class Host:
    """A graph."""

    def __init__(self):
        self.items = []

    def other(self):
        return unused()

    def size(self):
        return len(self.items)
'''
AFTER = '''LIMIT = 3

# It stays with its comment.
WIDTH = 5


def f(g: Host) -> Any:
    import os

    return g.size() < LIMIT + WIDTH + len(os.sep)


class Host:
    """A graph."""

    def __init__(self):
        self.items = []

    def size(self):
        return len(self.items)
'''


def test_only_what_is_reached_is_kept():
    source = parse_source(BEFORE)
    kept, uses = reach(source.definitions, Uses({"f"}))
    assert join(source.definitions, kept) == AFTER
    assert "os" not in uses.names and "Any" in uses.annotations - uses.names


@pytest.mark.parametrize("native", [False, True])
def test_the_runtimes_names_are_distinct_and_leave_room_for_a_programs(native):
    names = Counter(d.name for source in link._runtime(native).values() for d in source.definitions)
    assert [name for name, count in names.items() if count > 1] == []
    prefixes = (
        "proc part apply match search rewrite key rank has draw try fits list first next walk"
    )
    assert [name for name in names if name.partition("_")[0] in prefixes.split()] == []


def static(cli, program, *options):
    done = cli("compile", program, *options)
    assert done.status == 0
    return done.out


def defined(code):
    kinds = ast.FunctionDef | ast.ClassDef
    return [node.name for node in ast.walk(ast.parse(code)) if isinstance(node, kinds)]


def test_a_file_holds_what_its_program_needs(cli):
    optional = {"Agenda", "Table", "ParkingCursor", "rollback", "turn_edge", "divide", "indegree"}
    undo = {"rollback", "turn_edge"}
    assert optional <= set(defined(static(cli, TESTS / "programs" / "kinds.gp2")))
    is_dag = EXAMPLES / "is-dag.gp2"
    assert optional & set(defined(static(cli, is_dag))) == set()
    assert optional & set(defined(static(cli, is_dag, "--ignore-signature"))) == {"Table"}
    assert (
        optional
        & set(
            defined(static(cli, EXAMPLES / "component-numbering.gp2", "-O0", "--ignore-signature"))
        )
        == undo
    )


def test_the_program_comes_first_and_the_library_last(cli):
    names = [
        getattr(each, "name", "") for each in ast.parse(static(cli, EXAMPLES / "peel.gp2")).body
    ]
    assert next(filter(None, names)) == "proc_Main"
    order = [names.index(name) for name in ("apply_cut", "Machine", "State", "Graph", "run")]
    assert order == sorted(order)


def test_a_plain_run_imports_nothing_slow(cli):
    static(cli, EXAMPLES / "is-dag.gp2", "-o", "prog.py")
    command = [sys.executable, "-S", "-X", "importtime", "prog.py", HOSTS / "dag.host", "-o", "out"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "collections" in imported
    assert imported.isdisjoint(
        ["re", "typing", "argparse", "json", "random", "hashlib", "functools"]
    )


@pytest.mark.parametrize("flags", [[], ["-O0", "--reflect-roots"]])
def test_a_shared_module_of_another_release_is_compiled_again(flags, cli, tmp_path):
    """Its own code may use names and signatures that the installed runtime does not have."""
    rule = "r(n: int) [ (1, n) | ] => [ (1, n + 1 # red) | ] interface = {1}"
    (tmp_path / "p.gp2").write_text(f"Main = r!\n{rule}")
    code = static(cli, "p.gp2", "--link", "shared", *flags)
    for name in ("TextMachine", "IncrementalMachine", "refuel", "Mark"):
        code = code.replace(name, f"Lost{name}")
    (tmp_path / "p.py").write_text(code)
    with pytest.raises(AttributeError):
        runpy.run_path("p.py")["run"](gp2c.Graph())

    (tmp_path / "p.py").write_text(code.replace(f'"{gp2c.__version__}"', '"0.2.9"'))
    (tmp_path / "p.host").write_text("[ (a, 1) (b(R), 5) | ]")
    wanted = f"[ (a, 2 # red) (b(R), {'5' if flags else '6 # red'}) | ]"
    assert runpy.run_path("p.py")["run"](gp2c.Graph.read("p.host")) == gp2c.Graph.parse(wanted)
    printed = subprocess.check_output([sys.executable, "p.py", "p.host"])
    assert gp2c.Graph.parse(printed) == gp2c.Graph.parse(wanted)


@pytest.mark.parametrize("link", ["static", "shared"])
def test_a_new_comment_leaves_the_file_as_it_is(link, cli, tmp_path):
    text = (EXAMPLES / "is-dag.gp2").read_text().replace("; Check", "; (try init)!; Check")
    (tmp_path / "p.gp2").write_text(text)
    static(cli, "p.gp2", "-o", "p.py", "--link", link)
    (tmp_path / "p.gp2").write_text(text.replace("\n", '\n\n  // A "note.\n'))
    assert cli("compile", "p.gp2", "-o", "p.py", "--link", link, "--check").status == 0


def test_swapping_two_rules_changes_no_function(cli, tmp_path):
    def functions(rules):
        (tmp_path / "p.gp2").write_text("\n\n".join([head, *rules]))
        code = ast.parse(static(cli, "p.gp2")).body
        return {it.name: ast.unparse(it) for it in code if isinstance(it, ast.FunctionDef)}

    head, *rules = (EXAMPLES / "two-colour.gp2").read_text().strip().split("\n\n")
    found = functions(rules)
    assert "g.changed_for_" in str(found) and found == functions(rules[::-1])
