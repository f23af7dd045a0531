"""Runs the examples in the docs, in order, in a folder that holds a copy of examples/.

A `gp2` block that starts with `// NAME` is saved as that file. A `python` block is executed.
In a `console` block each `$` line runs, and must print what follows it; `...` is any text.
`sh` blocks, which install or measure, are left to CI and the benchmarks.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from gp2c._pictures import has_graphviz
from tests.support.files import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *ROOT.glob("[er]*/README.md"), *sorted((ROOT / "docs").rglob("*.md"))]
pages = pytest.mark.parametrize("page", PAGES, ids=lambda path: str(path.relative_to(ROOT)))


def run_session(text):
    path = os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]
    for command, wanted in re.findall(r"^\$ (.*)\n((?:[^$].*\n|\n)*)", text, re.MULTILINE):
        if re.search(r"draw .*\.(svg|tex)", command) and not has_graphviz():
            continue
        printed = subprocess.run(
            command,
            shell=True,
            env={**os.environ, "PATH": path},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        ).stdout
        pattern = ".*".join(map(re.escape, re.split(r"\.\.\.\n?", wanted)))
        assert re.fullmatch(pattern, printed, re.DOTALL), f"$ {command}\n{printed}"


@pages
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    namespace = {}
    for kind, text in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        assert kind in ("gp2", "python", "console", "sh", "text")
        if kind == "gp2":
            Path(text.split()[1]).write_text(text, "utf-8")
        elif kind == "python":
            exec(text, namespace)
        elif kind == "console":
            run_session(text)


@pages
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^):#]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in (
                re.sub(r"[^\w -]", "", it).lower().replace(" ", "-") for it in headings
            )
