"""The generated code of every example. `pytest tests/test_snapshots.py --update-snapshots`
refreshes it."""

import os
import subprocess
import sys

import black
import pytest

from tests.support.files import EXAMPLES, ROOT, TESTS

KINDS = TESTS / "programs" / "kinds.gp2"  # It has every kind of statement, list and index.
CHANCE = TESTS / "programs" / "chance.gp2"  # And this has the probabilistic ones.
PROGRAMS = [*sorted(EXAMPLES.glob("*.gp2")), KINDS, CHANCE]


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_snapshot(program, cli, request):
    snapshot = TESTS / "snapshots" / f"{program.stem.replace('-', '_')}.py"
    check = [] if request.config.getoption("--update-snapshots") else ["--check"]
    done = cli("compile", program, "--link", "shared", "-o", snapshot, *check)
    assert done.status == 0, done.out


@pytest.mark.parametrize("program", [EXAMPLES / "is-discrete.gp2", KINDS], ids=["few", "all"])
def test_static_output_is_stable_under_black(program, cli):
    status, code, _ = cli("compile", program)
    assert status == 0 and "def proc_Main" in code
    assert black.format_str(code, mode=black.Mode(line_length=100)) == code


def test_output_passes_strict_mypy_and_ruff(cli):
    assert cli("compile", KINDS, "-o", "static.py").status == 0
    assert cli("compile", KINDS, "-o", "shared.py", "--link", "shared").status == 0
    assert cli("compile", EXAMPLES / "is-discrete.gp2", "-o", "small.py").status == 0
    assert cli("compile", CHANCE, "-o", "chance.py").status == 0
    tools = ["mypy", "--strict"], ["ruff", "check", "--isolated", "--select", "E4,F"]
    for tool in tools:
        done = subprocess.run(
            [sys.executable, "-m", *tool, "static.py", "shared.py", "small.py", "chance.py"],
            capture_output=True,
            text=True,
            env={**os.environ, "MYPYPATH": str(ROOT / "runtime")},
        )
        assert done.returncode == 0, done.stdout + done.stderr


def test_output_does_not_depend_on_hash_order():
    command = [sys.executable, "-m", "gp2c", "compile", KINDS]
    outputs = {
        subprocess.check_output(command, env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "123"
    }
    assert len(outputs) == 1
