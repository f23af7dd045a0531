"""Properties of the parsers that hold for any bytes, and a fuzzer for them.

With atheris installed:  python -m tests.support.fuzz host|program|FORMAT -max_total_time=600
"""

import gc
import io
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from unittest import mock

import gp2c
from gp2_runtime._native.scanner import Scanner as NativeScanner
from gp2_runtime._native.writer import write_host as write_natively
from gp2_runtime._text.builder import Builder
from gp2_runtime._text.machine import TextMachine
from gp2_runtime._text.reader import HostReader
from gp2_runtime._text.scanner import Scanner
from gp2c._graphs.files.detection import format_by_name, is_program
from gp2c._graphs.files.input_file import InputFile
from gp2c._graphs.files.reading import GraphFile
from gp2c._graphs.files.writing import WRITABLE, Destination
from gp2c._graphs.mapping.options import AttributeMapping

from .files import CASES, FILE_CASES, TESTS


class NoScanner(Scanner):
    def scan(self, start):
        return start


def _read(data, scanner):
    g = TextMachine()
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


def check_file(data, format):
    """A graph, which gp2c can write and read back, or else a short message that names the file."""

    def read(data, label=None, scale=None, **options):
        mapping = AttributeMapping(label, scale=scale)
        file = GraphFile(InputFile(data, "file"), mapping, **options)
        return gp2c.Graph._of(*file.read(ignore))

    def ignore(message):
        pass

    choice = len(data)
    options = {
        "label": [None, None, "weight", "id"][choice % 4],
        "scale": [None, 10][choice % 5 == 0],
        "header": {0: True, 1: False}.get(choice % 7),
        "ends": {0: ("2", "1"), 1: ("source", "3")}.get(choice % 11),
        "separator": {0: "space", 1: ":"}.get(choice % 13),
    }
    try:
        is_program(InputFile(data, "file"))
        with mock.patch("gp2c._graphs.readers.numbered.IMPLIED_ITEMS", 1000):
            graph = read(data, format=None if format == "any" else format, **options)
    except gp2c.GraphError as error:
        assert str(error).startswith("file") and len(str(error)) < 1000
        return str(error)
    target = WRITABLE[choice % len(WRITABLE)]
    for plain in (False, True) if target != "host" else ():
        written = io.BytesIO()
        Destination(None, target, plain).write(*graph._parts, written.write, ignore)
        ends = target in ("csv", "tsv") and graph._origin.graph.edges.key_headings
        label = "none" if plain else None
        again = read(written.getvalue(), label, format=target, ends=ends or None)
        assert len(again.edges) == len(graph.edges)
        if not plain and target not in ("edgelist", "csv", "tsv"):
            assert [it[1:] for it in again.nodes.values()] == [
                it[1:] for it in graph.nodes.values()
            ]
            assert [edge[3:] for edge in again.edges] == [edge[3:] for edge in graph.edges]
    assert len(gp2c.Graph.parse(str(graph))) == len(graph)
    return graph


def mutate(data, rng):
    """Change a few bytes, to others of the text or to punctuation."""
    data = bytearray(data)
    for _ in range(rng.randint(1, 2)):
        at, start = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        marks = rng.choices(b'()[]{}|,;:#%"\\/ \t\n-.019Re<>=&\xa0\0', k=rng.randrange(3))
        data[at : at + rng.randrange(3)] = rng.choice([marks, marks, data[start : start + 12]])
    return bytes(data)


SEEDS = {
    "host": [it.text.encode() for case in CASES for it, _ in case.runs[:1] if len(it.text) < 400],
    "program": [case.program.text.encode() for case in CASES if len(case.program.text) < 400],
}
for name, text in [
    *((case.name, case.text.encode()) for cases in FILE_CASES.values() for case in cases),
    *((path.name, path.read_bytes()) for path in sorted(TESTS.glob("stored/v1.*"))),
]:
    if (format := format_by_name(name)) not in (None, "host"):
        SEEDS.setdefault(format, []).append(text)
        SEEDS.setdefault("any", []).append(text)

if __name__ == "__main__":
    import atheris

    target, *flags = sys.argv[1:]
    checks = {"host": check_host, "program": check_program}
    check = checks.get(target, lambda data: check_file(data, target))
    for each in gc.get_objects():
        if isinstance(each, FunctionType) and str(each.__module__).startswith("gp2"):
            atheris.instrument_func(each)
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(SEEDS[target]):
            Path(corpus, str(number)).write_bytes(seed)
        atheris.Setup(
            [sys.argv[0], corpus, "-timeout=20", *flags], lambda data: [check(data), None][1]
        )
        atheris.Fuzz()
