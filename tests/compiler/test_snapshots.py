"""The generated code of every example. `pytest tests/compiler --update-snapshots` refreshes it."""

import ast
import os
import runpy
import subprocess
import sys

import black
import pytest

import gp2c
from tests.support.files import EXAMPLES, ROOT, TESTS

pytestmark = pytest.mark.usefixtures("shared_parsing")
KINDS = TESTS / "programs" / "kinds.gp2"  # It has every kind of statement, list and index.
CHANCE = TESTS / "programs" / "chance.gp2"  # And this has the probabilistic ones.
HANDS_OFF = "# fmt: off\n# ruff: noqa\n"
PROGRAMS = [*sorted(EXAMPLES.glob("*.gp2")), KINDS, CHANCE]


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_snapshot(program, cli, request):
    snapshot = TESTS / "snapshots" / f"{program.stem.replace('-', '_')}.py"
    check = [] if request.config.getoption("--update-snapshots") else ["--check"]
    done = cli("compile", program, "--link", "shared", "-o", snapshot, *check)
    assert done.status == 0, done.out


@pytest.mark.parametrize("program", [KINDS, CHANCE], ids=lambda path: path.stem)
def test_each_function_says_what_it_does(program):
    module = ast.parse((TESTS / "snapshots" / f"{program.stem}.py").read_text("utf-8"))
    functions = [each for each in module.body if isinstance(each, ast.FunctionDef)]
    assert len(functions) > 20
    assert [each.name for each in functions if not ast.get_docstring(each)] == []


def test_the_header_gives_the_options(cli):
    for flags in ("--link static -O1", "--link shared -O0 --reflect-roots"):
        assert f"Options: {flags}\n" in cli("compile", EXAMPLES / "peel.gp2", *flags.split()).out


def run_tool(*words):
    environment = {**os.environ, "MYPYPATH": str(ROOT / "runtime")}
    return subprocess.run(
        [sys.executable, "-m", *words], capture_output=True, text=True, env=environment
    )


@pytest.fixture
def outputs(cli, tmp_path):
    """Static and shared modules, with few and with all parts of the runtime."""
    assert cli("compile", KINDS, "-o", "static.py").status == 0
    assert cli("compile", KINDS, "-o", "shared.py", "--link", "shared").status == 0
    assert cli("compile", EXAMPLES / "is-discrete.gp2", "-o", "small.py").status == 0
    assert cli("compile", CHANCE, "-o", "chance.py").status == 0
    return sorted(tmp_path.glob("*.py"))


@pytest.mark.slow
def test_a_users_own_tools_leave_output_alone(outputs):
    before = [path.read_bytes() for path in outputs]
    for tool in (
        "black --line-length 60",
        "ruff format --isolated --line-length 60",
        "ruff check --isolated --fix --unsafe-fixes --select E,F,I,Q,RUF,SIM,UP,D,RET",
    ):
        done = run_tool(*tool.split(), *outputs)
        assert done.returncode == 0, done.stdout + done.stderr
    assert [path.read_bytes() for path in outputs] == before


@pytest.mark.slow
def test_output_passes_black_ruff_and_strict_mypy(outputs):
    """The two comments that keep a user's tools away are taken off first."""
    for path in outputs:
        code = path.read_text().removeprefix(HANDS_OFF)
        assert code.startswith('"""')
        assert black.format_str(code, mode=black.Mode(line_length=100)) == code
        path.write_text(code)
    # A static module imports what only its library needs after it has acted as a command.
    ruff = "ruff check --isolated --select B,C4,E4,F,PIE,UP,W --ignore E402 --target-version py311"
    for tool in (ruff, "mypy --strict"):
        done = run_tool(*tool.split(), *outputs)
        assert done.returncode == 0, done.stdout + done.stderr
    outputs[0].write_text(outputs[0].read_text() + "unknown_name\n")
    assert "F821 Undefined name `unknown_name`" in run_tool(*ruff.split(), *outputs).stdout


def test_strings_are_spelt_alike_by_every_python(cli, tmp_path):
    """U+1FAE8 is an emoji since Python 3.12, and U+0378 is in no version of Unicode yet."""
    text = "\U0001fae8\u0378\u00e9\\'\t\u202e"
    rule = f'r() [ | ] => [ (1, "{text}") | ] interface = {{}}'
    (tmp_path / "p.gp2").write_text(f'Main = r\n{rule} //@ """ \\ " ', "utf-8")
    assert cli("compile", "p.gp2", "-o", "p.py", "--link", "shared").status == 0
    code = (tmp_path / "p.py").read_text("utf-8")
    assert code.count("\U0001fae8\u0378\u00e9") == 3 and "\u202e" not in code
    module = runpy.run_path("p.py")
    assert module["run"](gp2c.Graph()).nodes[0].label == (text,)
    assert module["_SOURCE"] == (tmp_path / "p.gp2").read_text("utf-8").rstrip(" ")


@pytest.mark.slow
def test_output_does_not_depend_on_hash_order():
    command = [sys.executable, "-m", "gp2c", "compile", KINDS]
    outputs = {
        subprocess.check_output(command, env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "123"
    }
    assert len(outputs) == 1
