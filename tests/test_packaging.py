"""The sdist, the wheel and the pre-commit hooks. The other tests run on an editable install."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from tests.support.files import EXAMPLES, ROOT

PACKAGES = {
    "gp2c": ROOT / "gp2c",
    "gp2_runtime": ROOT / "runtime" / "gp2_runtime",
    "gp2c_templates": ROOT / "templates" / "gp2c_templates",
}
(README_EXAMPLE,) = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"))


def build(kind, source, folder):
    """Build an sdist or a wheel, and unpack it in the folder."""
    script = f"from setuptools import build_meta; build_meta.build_{kind}({str(folder)!r})"
    subprocess.run([sys.executable, "-c", script], cwd=source, check=True, capture_output=True)
    (archive,) = folder.iterdir()
    shutil.unpack_archive(archive, folder / "unpacked", "zip" if kind == "wheel" else "gztar")
    return folder / "unpacked"


@pytest.fixture(scope="module")
def sdist(tmp_path_factory):
    """The contents of an sdist. It is built from a copy, since a build leaves files behind."""
    left_out = [".git", ".venv", ".*_cache", "__pycache__", "*.egg-info", "build", "node_modules"]
    copy = tmp_path_factory.mktemp("copy") / "gp2c"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(*left_out))
    (contents,) = build("sdist", copy, tmp_path_factory.mktemp("sdist")).iterdir()
    return contents


@pytest.fixture(scope="module")
def installed(sdist, tmp_path_factory):
    """The contents of a wheel that is built from the sdist."""
    return build("wheel", sdist, tmp_path_factory.mktemp("wheel"))


def files_in(folder):
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path for path in paths if "__pycache__" not in path.parts and path.name[0] != "."}


@pytest.mark.parametrize("package", PACKAGES)
def test_the_wheel_has_every_file(package, installed):
    wanted = files_in(PACKAGES[package])
    if package == "gp2c":
        wanted |= {"_examples" / it for it in files_in(EXAMPLES) if it.name != "README.md"}
    assert files_in(installed / package) == wanted


def test_a_wheel_has_programs_to_run(installed, tmp_path):
    path = os.pathsep.join([str(installed), sysconfig.get_path("purelib")])

    def gp2c(*arguments):
        command, env = [sys.executable, "-S", "-m", "gp2c", *arguments], {"PYTHONPATH": path}
        return subprocess.check_output(command, cwd=tmp_path, env=os.environ | env, text=True)

    assert gp2c("library", "is-dag") == (EXAMPLES / "is-dag.gp2").read_text()
    assert "(0, empty # red)" in gp2c("run", "lib:bipartite", "lib:forest.host")


@pytest.mark.skipif(not (shutil.which("git") and (ROOT / ".git").exists()), reason="needs a clone")
def test_the_sdist_has_every_tracked_file(sdist):
    """Its tests read the docs, the examples, the benchmarks and the extension too."""
    tracked = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True).split("\0")
    assert [it for it in tracked if (ROOT / it).exists() and not (sdist / it).exists()] == []


def test_the_wheel_has_the_licence(installed):
    (info,) = installed.glob("*.dist-info")
    assert (info / "licenses" / "LICENSE").read_text() == (ROOT / "LICENSE").read_text()
    assert "\nLicense-Expression: MIT\n" in (info / "METADATA").read_text("utf-8")


def test_the_hooks_run_commands_that_exist(cli):
    hooks = (ROOT / ".pre-commit-hooks.yaml").read_text()
    fmt, check, stale = (shlex.split(it) for it in re.findall(r"entry: gp2c (.*)", hooks))
    Path("p.gp2").write_text("Main=skip")
    assert (cli(*fmt, "p.gp2").status, Path("p.gp2").read_text()) == (0, "Main = skip\n")
    assert cli(*check, "p.gp2").out == "p.gp2: ok\n"
    assert "p.py is stale" in cli(*stale, "p.gp2", "-o", "p.py").err


@pytest.mark.slow
@pytest.mark.parametrize("in_the_clone", [True, False])
def test_the_readmes_example_runs(in_the_clone, installed, tmp_path):
    """In the clone, Python imports the folder gp2c/ rather than the installed package."""
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    path = os.pathsep.join([str(installed), sysconfig.get_path("purelib")])
    done = subprocess.run(
        [sys.executable, "-S", "-c", f"{README_EXAMPLE}print(gp2c.__file__)"],  # -S: no editable.
        cwd=ROOT if in_the_clone else tmp_path,
        env={**os.environ, "PYTHONPATH": path},
        capture_output=True,
        text=True,
    )
    assert done.stdout.startswith(str((ROOT if in_the_clone else installed) / "gp2c")), done.stderr
