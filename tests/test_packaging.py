"""gp2c as `pip install .` leaves it. The other tests run on an editable install."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig

import pytest

from tests.support.files import EXAMPLES, ROOT

PACKAGES = {
    "gp2c": ROOT / "gp2c",
    "gp2_runtime": ROOT / "runtime" / "gp2_runtime",
    "gp2c_templates": ROOT / "templates" / "gp2c_templates",
}
(README_EXAMPLE,) = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"))


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The contents of a wheel. It is built from a copy, since a build leaves files behind."""
    folder = tmp_path_factory.mktemp("wheel")
    ignore = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "editors", "tests")
    source = shutil.copytree(ROOT, folder / "source", ignore=ignore)
    build = "from setuptools import build_meta; build_meta.build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    (wheel,) = folder.glob("*.whl")
    shutil.unpack_archive(wheel, folder / "installed", "zip")
    return folder / "installed"


def files_in(folder):
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path for path in paths if "__pycache__" not in path.parts and path.name[0] != "."}


@pytest.mark.parametrize("package", PACKAGES)
def test_the_wheel_has_every_file(package, installed):
    assert files_in(installed / package) == files_in(PACKAGES[package])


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
