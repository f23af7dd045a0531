"""Runs the examples in the docs, in order, in a folder that holds a copy of examples/.

A `gp2` block that starts with `// NAME` is saved as that file. A `python` block is executed.
In a `console` block each `$` line runs, and must print what follows it; `...` is any text. It
must exit with status 0, unless it ends in a comment such as `# exits 1`.
`sh` blocks, which install or measure, are left to CI and the benchmarks.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from gp2c._pictures.graphviz import has_graphviz
from tests.support.files import EXAMPLES, ROOT
from tests.support.marks import mostly_slow

PAGES = [
    *sorted(ROOT.glob("*.md")),
    *ROOT.glob("[er]*/README.md"),
    *sorted((ROOT / "docs").rglob("*.md")),
]
MANY_COMMANDS = ["tutorial", "cli", "debugging", "library", "idioms", "architecture", "verifier"]


def pages(slow=()):
    quick = [page for page in PAGES if page.stem not in slow]
    named = mostly_slow(PAGES, quick, id=lambda page: str(page.relative_to(ROOT)))
    return pytest.mark.parametrize("page", named)


def run_session(text):
    path = os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]
    for command, wanted in re.findall(r"^\$ (.*)\n((?:[^$].*\n|\n)*)", text, re.MULTILINE):
        if re.search(r"draw .*\.(svg|tex)", command) and not has_graphviz():
            continue
        done = subprocess.run(
            command,
            shell=True,
            env={**os.environ, "PATH": path},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        pattern = ".*".join(map(re.escape, re.split(r"\.\.\.\n?", wanted)))
        assert re.fullmatch(pattern, done.stdout, re.DOTALL), f"$ {command}\n{done.stdout}"
        status = int(found[1]) if (found := re.search(r"  # exits (\d+)$", command)) else 0
        assert done.returncode == status, f"$ {command}\nexits {done.returncode}"


@pytest.mark.parametrize("command", ["exit 3", "exit 3  # exits 1", "true  # exits 1"])
def test_a_wrong_exit_status_is_caught(command):
    run_session("$ exit 3  # exits 3\n$ true\n")
    with pytest.raises(AssertionError, match=r"\n *exits [03]"):
        run_session(f"$ {command}\n")


@pages(slow=MANY_COMMANDS)
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("GP2C_CACHE", str(tmp_path / ".cache"))
    namespace = {}
    for kind, text in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        assert kind in ("gp2", "python", "console", "sh", "text")
        if kind == "gp2":
            Path(text.split()[1]).write_text(text, "utf-8")
        elif kind == "python":
            exec(text, namespace)
        elif kind == "console":
            run_session(text)


@pages()
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^):#]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in (
                re.sub(r"[^\w -]", "", it).lower().replace(" ", "-") for it in headings
            )
