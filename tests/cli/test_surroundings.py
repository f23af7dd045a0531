"""The commands amid early signals and streams that fail, and on other platforms."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from gp2c._cli import processes
from tests.support.files import EXAMPLES, HOSTS, ROOT

IS_DAG, DAG = EXAMPLES / "is-dag.gp2", HOSTS / "dag.host"
needs_full_disk = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


def shell(command):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    command = f"'{sys.executable}' {command}"
    done = subprocess.run(command, shell=True, capture_output=True, text=True, env=environment)
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize(
    "redirection", [pytest.param("2>/dev/full", marks=[needs_full_disk, pytest.mark.slow]), "2>&-"]
)
@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("-m gp2c run p.gp2 a.host --time", 0),
        ("-m gp2c run p.gp2 a.host a.host -j2", 0),
        ("-m gp2c run --no-such-option", 2),
        ("p.py a.host --time", 0),
        ("p.py missing.host", 2),
    ],
)
def test_lost_messages_change_neither_output_nor_status(command, status, redirection, cli):
    Path("p.gp2").write_text("Main = skip\nunused() [ | ] => [ | ] interface = {}")
    Path("a.host").write_text("[ (0, 1) | ]")
    cli("compile", "p.gp2", "-o", "p.py")
    wanted = cli(*command.split()[2:]).out if "gp2c" in command else "[\n  (0, 1)\n|\n]\n"
    assert shell(f"{command} {redirection}") == (status, "" if status else wanted, "")


def test_every_message_goes_through_print_message():
    sources = [*(ROOT / "gp2c").rglob("*.py"), *(ROOT / "runtime").rglob("*.py")]
    texts = [path.read_text("utf-8") for path in sources]
    assert sum(it.count("file=sys.stderr") + it.count("stderr.write") for it in texts) == 1


@needs_full_disk
@pytest.mark.parametrize("command", [["run", IS_DAG, DAG], ["generate", "list", 10_000]])
def test_a_full_device_is_named(command, cli):
    done = cli(*command, "-o", "/dev/full")
    assert done == (2, "", "error: /dev/full: No space left on device\n")


INTERRUPT = """
import os, runpy, signal, sys

def interrupt(frame, event, _):
    if event == "call" and frame.f_code.co_qualname == {function!r}:
        sys.setprofile(None)
        os.kill(os.getpid(), signal.SIGINT)

sys.setprofile(interrupt)
runpy.{start}, run_name="__main__")
"""


@pytest.mark.parametrize(
    ("start", "function"),
    [
        ("run_module('gp2c'", "Source"),  # A class body, so this is during an import.
        ("run_module('gp2c'", "cached_property.__set_name__"),  # Python 3.11 wraps its errors.
        ("run_module('gp2c'", "_get_module_lock.<locals>.cb"),  # Its errors are only printed.
        ("run_module('gp2c'", "Command.declare"),
        ("run_path('p.py'", "ArgumentParser.parse_args"),
        ("run_path('p.py'", "State.__init__"),
    ],
)
def test_ctrl_c_during_start_up_is_quiet(start, function, cli):
    cli("compile", IS_DAG, "-o", "p.py")
    script = INTERRUPT.format(start=start, function=function)
    Path("start.py").write_text(f"import gp2c, pkgutil\n{script}")
    assert shell(f"start.py '{DAG}' --time") == (130, "", "")


# A worker that is spawned runs this file under another name, and one that is forked runs the hook.
INTERRUPT_WORKERS = """
import multiprocessing, multiprocessing.util, os, signal, sys

def interrupt(_=None):
    os.kill(os.getpid(), signal.SIGINT)

if __name__ == "__main__":
    from gp2c._cli.processes import parallel_map

    multiprocessing.set_start_method(sys.argv[1])
    multiprocessing.util.register_after_fork(interrupt, interrupt)
    with parallel_map(2, 2) as map_all:
        print(*map_all(abs, [-1, -2]), signal.pthread_sigmask(signal.SIG_BLOCK, []))
else:
    interrupt()
"""


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_a_starting_worker_leaves_ctrl_c_to_its_parent(method, tmp_path):
    (tmp_path / "start.py").write_text(INTERRUPT_WORKERS)
    assert shell(f"'{tmp_path}/start.py' {method}") == (0, "1 2 set()\n", "")


@pytest.mark.parametrize("jobs", [0, 100])
@pytest.mark.parametrize(("platform", "workers"), [("win32", 61), ("linux", 100)])
def test_windows_gets_no_more_workers_than_it_allows(platform, workers, jobs, monkeypatch):
    asked = []
    monkeypatch.setattr(
        processes, "ProcessPoolExecutor", lambda n, **_: asked.append(n) or ThreadPoolExecutor(1)
    )
    monkeypatch.setattr(os, "cpu_count", lambda: 100)
    monkeypatch.setattr(sys, "platform", platform)
    if platform == "win32":
        monkeypatch.delattr("signal.pthread_sigmask")
    with processes.parallel_map(jobs, 1000) as map_all:
        assert (list(map_all(abs, [-1])), asked) == ([1], [workers])


@pytest.fixture
def on(monkeypatch):
    """Pretends to be on another platform."""
    import tqdm  # noqa: F401  (It would look for Windows' own modules.)

    return lambda platform: monkeypatch.setattr(sys, "platform", platform)


def test_wildcards_are_expanded_on_windows(cli, on):
    for name in ("b[1].host", "a.host"):
        Path(name).write_text("[ | ]")
    Path("p.gp2").write_text("Main = skip\n")
    Path("p.cases").write_text("=== a*\n--- program p.gp2\n--- host a.host\n--- graph a.host\n")
    assert cli("check", "*.host").status == 2
    on("win32")
    assert cli("check", "*.host") == (0, "a.host: ok\nb[1].host: ok\n", "")
    assert cli("check", "b[1].hos?").out == "b[1].host: ok\n"
    assert cli("run", "p.gp2", "*.host").out.count("// ") == 2
    assert cli("fmt", "*.gp2") == (0, "", "")
    assert cli("test", "*.cases", "-k", "a*").out == "1 passed, 0 failed\n"
    assert "*.rule: No such file" in cli("check", "*.rule").err


@pytest.mark.parametrize(("platform", "status"), [("win32", 2), ("darwin", 2), ("linux", 0)])
def test_results_whose_names_differ_only_in_case(platform, status, cli, on):
    os.mkdir("other")
    for name in ("a.host", "other/A.host"):
        Path(name).write_text("[ | ]")
    on(platform)
    done = cli("run", IS_DAG, "a.host", "other/A.host", "-o", "results")
    assert (done.status, "same name" in done.err) == (status, status == 2)
    assert os.path.exists("results") == (status == 0)
