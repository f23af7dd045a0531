"""The generated code of every example. `pytest tests/test_snapshots.py --update-snapshots`
refreshes it."""

import os
import subprocess
import sys

import black
import pytest

from .support.files import EXAMPLES, TESTS

PROGRAMS = sorted(EXAMPLES.glob("*.gp2"))


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_snapshot(program, cli, request):
    snapshot = TESTS / "snapshots" / f"{program.stem.replace('-', '_')}.py"
    check = [] if request.config.getoption("--update-snapshots") else ["--check"]
    done = cli("compile", program, "--link", "shared", "-o", snapshot, *check)
    assert done.status == 0, done.out


def test_static_output_is_stable_under_black(cli):
    code = cli("compile", EXAMPLES / "topological-order.gp2").out
    assert black.format_str(code, mode=black.Mode(line_length=100)) == code


def test_static_output_passes_strict_mypy(cli):
    cli("compile", EXAMPLES / "sierpinski.gp2", "-o", "prog.py")
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "prog.py"], capture_output=True
    )
    assert done.returncode == 0, done.stdout


def test_output_does_not_depend_on_hash_order():
    command = [sys.executable, "-m", "gp2c", "compile", EXAMPLES / "sierpinski.gp2"]
    outputs = {
        subprocess.check_output(command, env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "123"
    }
    assert len(outputs) == 1
