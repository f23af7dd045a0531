import functools
import gc
import io
import os
import signal
import sys
from typing import NamedTuple

import pytest

import tests.support  # noqa: F401 (it has each compilation verified)
from gp2c._cli import main
from gp2c._compiler.syntax import parser, tokens

# Tests with one of these marks run only if pytest is given the flag of that name.
OPTIONAL = {
    "slow": "all that CI runs: more seeds and hosts, native builds, browsers; needs the extra dev",
    "long": "what is too slow for CI: all conformance cases natively, and the largest models",
}


# These import Playwright, which only the extra `dev` installs.
IN_A_BROWSER = "playground", "test_viewer.py"


def pytest_ignore_collect(collection_path, config):
    return True if collection_path.name in IN_A_BROWSER and not config.getoption("slow") else None


def pytest_addoption(parser):
    parser.addoption("--update-snapshots", action="store_true", help="rewrite tests/snapshots")
    for name, what in OPTIONAL.items():
        parser.addoption(f"--{name}", action="store_true", help=f"also run {what}")


def pytest_collection_modifyitems(config, items):
    off = [name for name in OPTIONAL if not config.getoption(name)]
    left_out = {item for item in items if any(map(item.get_closest_marker, off))}
    config.hook.pytest_deselected(items=list(left_out))
    items[:] = [item for item in items if item not in left_out]


def pytest_configure(config):
    for name, what in OPTIONAL.items():
        config.addinivalue_line("markers", f"{name}: {what}")
    os.environ["GP2C_CACHE"] = "off"  # Tests change the compiler's thresholds, which no key covers.
    # The tests start Python hundreds of times, and each start would compile gp2c's modules anew.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    # A shell's background job ignores Ctrl-C, and so would the programs that tests interrupt.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # At its default pace the collector walks the tests' large graphs over and over.
    gc.set_threshold(50_000)


_parse_once = functools.lru_cache(maxsize=512)(parser.parse_text)


@pytest.fixture
def shared_parsing(monkeypatch):
    """For tests that compile the same declarations many times. textX takes a third of that time."""
    for module in parser, tokens:
        monkeypatch.setattr(module, "parse_text", _parse_once)


class Done(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capfd, monkeypatch, tmp_path):
    """Calls the gp2c command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as error:
            status = error.code
        finally:
            gc.unfreeze()
            gc.enable()
        return Done(status, *capfd.readouterr())

    return call
