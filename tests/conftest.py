import gc
import io
import os
import signal
import sys
from typing import NamedTuple

import pytest

from gp2c._cli import main

# Tests with one of these marks run only if pytest is given the flag of that name.
OPTIONAL = {
    "slow": "random programs, most native builds, the playground and the longer counts, as CI does",
    "long": "what is too slow for CI: all conformance cases natively, and the largest models",
}


def pytest_addoption(parser):
    parser.addoption("--update-snapshots", action="store_true", help="rewrite tests/snapshots")
    for name, what in OPTIONAL.items():
        parser.addoption(f"--{name}", action="store_true", help=f"also run {what}")


def pytest_runtest_setup(item):
    for name in OPTIONAL:
        if item.get_closest_marker(name) and not item.config.getoption(name):
            pytest.skip(f"needs --{name}")


def pytest_configure(config):
    for name, what in OPTIONAL.items():
        config.addinivalue_line("markers", f"{name}: {what}")
    os.environ["GP2C_CACHE"] = "off"  # Tests change the compiler's thresholds, which no key covers.
    # A shell's background job ignores Ctrl-C, and so would the programs that tests interrupt.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # At its default pace the collector walks the tests' large graphs over and over.
    gc.set_threshold(50_000)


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
