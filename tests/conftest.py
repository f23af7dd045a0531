import gc
import io
import os
import signal
import sys
from typing import NamedTuple

import pytest

from gp2c._cli import main


def pytest_addoption(parser):
    parser.addoption("--update-snapshots", action="store_true", help="rewrite tests/snapshots")
    parser.addoption("--long", action="store_true", help="also run the slow tests")


def pytest_configure():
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
