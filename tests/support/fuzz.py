"""Properties of the two parsers that hold for any bytes, and a fuzzer for them.

With atheris installed:  python -m tests.support.fuzz host|program -max_total_time=600
"""

import gc
import io
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from types import FunctionType

import gp2c
from gp2_runtime._native.scanner import Scanner as NativeScanner
from gp2_runtime._native.writer import write_host as write_natively
from gp2_runtime._run.machine import Machine
from gp2_runtime._text.builder import Builder
from gp2_runtime._text.reader import HostReader
from gp2_runtime._text.scanner import Scanner

from .files import CASES


class NoScanner(Scanner):
    def scan(self, start):
        return start


def _read(data, scanner):
    g = Machine()
    try:
        HostReader(scanner(Builder(g), data)).read()
    except ValueError as error:
        return error.args
    text, native_text = io.BytesIO(), io.BytesIO()
    g.write(text.write)
    write_natively(g, native_text.write)
    assert text.getvalue() == native_text.getvalue()
    return g.dump(), text.getvalue(), g.unused_node_id, g.unused_edge_id


def check_host(data):
    """The scanners agree with the exact reader, on faults too, and what is written reads back."""
    with suppress(gp2c.GraphError):
        graph = gp2c.Graph.parse(data)
        assert gp2c.Graph.parse(str(graph)) == graph
    data = data.decode("utf-8", "ignore").encode()
    exact = _read(data, NoScanner)
    assert _read(data, Scanner) == exact
    assert _read(data, NativeScanner) == exact
    return not isinstance(exact[0], str)


def check_program(data):
    """A text is refused with a placed message, or else it compiles and runs."""
    try:
        program = gp2c.compile(data)
    except gp2c.CompileError as error:
        assert all(each.line >= 1 and each.column >= 1 and str(each) for each in error.diagnostics)
        return False
    with suppress(gp2c.ProgramFailed, gp2c.RunError):
        program.run(gp2c.Graph.parse('[ (0(R), 1) (1, "a" # red) | (0, 0, 1, 0) ]'), max_steps=8)
    return True


SEEDS = {
    "host": [host.encode() for case in CASES for host, _ in case.runs[:1] if len(host) < 400],
    "program": [case.program.encode() for case in CASES if len(case.program) < 400],
}

if __name__ == "__main__":
    import atheris

    target, *flags = sys.argv[1:]
    check = {"host": check_host, "program": check_program}[target]
    for each in gc.get_objects():
        if isinstance(each, FunctionType) and str(each.__module__).startswith("gp2"):
            atheris.instrument_func(each)
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(SEEDS[target]):
            Path(corpus, str(number)).write_bytes(seed)
        atheris.Setup(
            [sys.argv[0], corpus, "-timeout=20", *flags], lambda data: check(data) and None
        )
        atheris.Fuzz()
