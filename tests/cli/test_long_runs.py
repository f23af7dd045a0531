"""`gp2c run` moves a long run to native code, and `--time` and `--profile` write tables."""

import csv
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest

from gp2c._cli import long_runs
from gp2c._compiler.native import background, machines
from gp2c._core.engine import Engine
from gp2c._extras import ToolError
from tests.support.files import EXAMPLES, HOSTS

needs_compiler = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
COUNT = """Main = (down; (flip or skip))!
down(n, m: int) [ (1, n:m) | ] => [ (1, n - 1:m) | ] interface = {1} where n > 0
flip(n, m: int) [ (1, n:m) | ] => [ (1, n:m + 1) | ] interface = {1}
"""
RUN = "run", "p.gp2", "p.host", "--seed", 3


@pytest.fixture
def long_at_once(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GP2C_CACHE", "cache")
    for name in ("LONG", "QUIET", "_PAUSE"):
        monkeypatch.setattr(long_runs, name, 0)
    Path("p.gp2").write_text(COUNT)
    Path("p.host").write_text("[ (0, 2000:0) | ]")


@pytest.fixture
def builds(long_at_once, monkeypatch):
    """A list of the builds that were started. Each ends at the third look, with no result."""
    started = []

    @contextmanager
    def in_background(build):
        started.append(build)
        yield SimpleNamespace(poll=iter([None, None, 0]).__next__)

    monkeypatch.setattr(background, "in_background", in_background)
    monkeypatch.setattr(machines, "require_tools", list)
    return started


@pytest.mark.parametrize("more", [[], ["--to", "json"], ["--max-steps", 2500], ["p.host"]])
def test_a_run_that_starts_again_gives_the_same(more, builds, cli, monkeypatch):
    wanted = cli(*RUN[:3], *more, *RUN[3:], "--no-native")
    assert not builds
    monkeypatch.setattr(Engine, "take_native_build", lambda engine: bool(builds))
    assert cli(*RUN[:3], *more, *RUN[3:]) == wanted and builds


def test_a_failed_build_costs_only_time(builds, cli):
    assert cli(*RUN) == cli(*RUN, "--no-native") and len(builds) == 1
    assert cli(*RUN, "--time").status == 0 and len(builds) == 1


def test_a_terminal_gets_progress_and_advice_once(builds, cli, monkeypatch):
    def missing():
        raise ToolError("--native needs a C compiler")

    monkeypatch.setattr(machines, "require_tools", missing)
    assert cli(*RUN).err == ""
    monkeypatch.setattr(long_runs, "sys", SimpleNamespace(stderr=SimpleNamespace(isatty=lambda: 1)))
    shown = cli(*RUN).err
    assert shown.count("needs a C compiler") == 1 and " s, 512 steps" in shown
    assert shown.endswith(" \r") and "C compiler" not in cli(*RUN, "--no-native").err


@pytest.mark.slow
@needs_compiler
def test_a_real_build_is_taken_up_and_then_cached(long_at_once, cli, monkeypatch):
    wanted, real, taken = cli(*RUN, "--no-native"), background.in_background, []

    @contextmanager
    def finished(build):
        with real(build) as process:
            taken.append(process.wait())
            yield process

    def reload(job, original=long_runs.Job.reload):
        original(job)
        taken.append(type(job.machine).__module__[:5])

    monkeypatch.setattr(background, "in_background", finished)
    monkeypatch.setattr(long_runs.Job, "reload", reload)
    assert cli(*RUN) == wanted == cli(*RUN) and taken == [0, "_gp2_"]


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["pass", "os._exit(9)"])
def test_no_process_and_no_file_outlives_the_command(ending, tmp_path):
    """The build's own child holds a pipe open, so the pipe ends only once that is gone too."""
    os.mkfifo(pipe := tmp_path / "pipe")
    script = f"""
import functools, os, sys
from gp2c._compiler.native.background import in_background
with in_background(functools.partial(os.system, "sleep 100 > {pipe}")):
    sys.stdin.read()
    {ending}"""
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    command = [sys.executable, "-c", script]
    with (
        subprocess.Popen(command, stdin=subprocess.PIPE, env=environment) as parent,
        pipe.open() as held,
    ):
        parent.stdin.close()
        assert subprocess.run(["cat"], stdin=held, timeout=30).returncode == 0
    assert os.listdir(tmp_path) == ["pipe"]


def test_one_command_times_several_hosts(cli):
    hosts = HOSTS / "dag.host", HOSTS / "cycle-with-tail.host", "missing.host"
    done = cli("run", EXAMPLES / "is-dag.gp2", *hosts, "--time", "--csv", "-")
    good, failed = csv.DictReader(done.out.splitlines())
    assert done.status == 2 and "missing.host" in done.err
    assert [*good] == ["host", "nodes", "edges", "status", "steps", "read", "rules", "write"]
    assert (good["nodes"], good["status"], failed["status"]) == ("4", "0", "1")
    assert float(good["write"]) > 0 == float(failed["write"]) and int(good["steps"]) > 4
    text = cli("run", EXAMPLES / "is-dag.gp2", *hosts[:2], "--time", "--profile").err
    assert text.count(".host: read ") == text.count("applications") == 2


def test_a_profile_has_a_row_for_each_rule_and_host(cli):
    for size in 10, 20:
        cli("generate", "discrete", size, "--mark", "grey", "-o", f"={size}x.host")
    run = "run", EXAMPLES / "is-dag.gp2", "=10x.host", "=20x.host", "--profile", "--csv"
    assert cli(*run, "table.csv") == (0, "", "")
    rows = csv.DictReader(Path("table.csv").read_text().splitlines())
    found = [(it["host"], it["applications"]) for it in rows if it["rule"] == "init"]
    assert found == [("'=10x.host", "10"), ("'=20x.host", "20")]
    assert "would replace the input" in cli(*run, "=10x.host").err
    assert cli(*run[:3], "--time", "--csv", "one.csv", "-o", "one.host").status == 0
    assert Path("one.host").read_text().count("# blue") == 10
