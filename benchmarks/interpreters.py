"""Makes sure that the interpreters given on the command line hold what they are said to."""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path

# With these flags, neither the current folder nor PYTHONPATH can hide what is installed.
INSTALLED_ONLY = ["-P", "-E"]
_PROJECT = Path(__file__).resolve().parents[1]
_LOCATION = "import gp2c; print(gp2c.__file__)"
_RUNTIME = """\
import gp2_runtime, hashlib, importlib.machinery, pathlib
files = sorted(pathlib.Path(gp2_runtime.__file__).parent.rglob("*.py"))
print(hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest())
print(importlib.machinery.EXTENSION_SUFFIXES[0])
"""


def _ask(*command: str) -> str:
    try:
        done = subprocess.run(command, capture_output=True, text=True)
    except OSError as error:
        raise ValueError(f"cannot run {command[0]}: {error.strerror}") from None
    if done.returncode:
        cause = done.stderr.strip().rpartition("\n")[2]
        raise ValueError(f"{command[0]} cannot import gp2c: {cause}")
    return done.stdout.strip()


def check_earlier(python: str) -> None:
    if Path(_ask(python, *INSTALLED_ONLY, "-c", _LOCATION)).resolve().parents[1] == _PROJECT:
        raise ValueError(f"{python} runs the gp2c of this folder, not an earlier release")


def check_current(python: str) -> None:
    """A generated program imports the runtime, and ignores an extension for another Python."""
    if _ask(python, "-P", "-c", _RUNTIME) != _ask(sys.executable, "-P", "-c", _RUNTIME):
        raise ValueError(
            f"{python} differs from this interpreter in its version or in gp2c's runtime;"
            " install this gp2c there again"
        )
