"""Graph files as other tools and people write them."""

import gzip
import random
import shutil
from pathlib import Path
from unittest import mock

import pytest

import gp2c
from gp2c._graphs.isomorphism import isomorphic
from gp2c._graphs.readers import dot_parser, graphml
from tests.support.counting import count_calls
from tests.support.dots import by_gp2c, by_graphviz, random_dot
from tests.support.files import EXAMPLES, FILE_CASES
from tests.support.fuzz import SEEDS, check_file, mutate

CASES = {f"{group}/{case.name}": case for group, cases in FILE_CASES.items() for case in cases}


def is_allowed(done, kind, text, exact):
    if kind == "refused":
        message = done.err.partition("\n")[0]
        return done[:2] == (2, "") and all(word in message for word in text.split())
    if done.status != 0:
        return False
    found, wanted = gp2c.Graph.parse(done.out), gp2c.Graph.parse(text)
    if exact or all(isinstance(key, str) for key in wanted):
        return found == wanted
    return isomorphic(found, wanted)


@pytest.mark.parametrize("name", CASES)
def test_cases(name, cli):
    case = CASES[name]
    data = case.text.encode()
    Path(case.name).write_bytes(gzip.compress(data) if case.name.endswith(".gz") else data)
    done = cli("convert", case.name, *case.flags)
    done = done._replace(err=done.err.replace(case.name, ""))
    exact = not name.startswith("common")  # Those number their nodes in any way.
    assert any(is_allowed(done, *outcome, exact) for outcome in case.outcomes), done
    assert [word for word in case.says if word not in done.err] == []


ROAD = gp2c.Graph.parse('[ (1, empty) (2, empty) | (0, 1, 2, "café") ]')
SAMPLES = {
    "graphml": '<?xml version="1.0" encoding="UTF-8"?>\n<graphml>\n<key id="label"/>\n<graph>\n'
    '<node id="1"/><node id="2"/>\n<edge source="1" target="2"><data key="label">café</data>'
    "</edge>\n</graph></graphml>\n",
    "json": '{"nodes": [{"id": 1}, {"id": 2}],\n'
    '"links": [{"source": 1, "target": 2, "label": "café"}]}',
    "dot": "// roads\ndigraph {\n1 -> 2 [label=café]\n}\n",
    "gml": 'graph [\nnode [ id 1 ]\nnode [ id 2 ]\nedge [ source 1 target 2 label "café" ]\n]\n',
    "csv": "Source,Target,Label\n1,2,café\n",
    "tsv": "source\ttarget\tlabel\n1\t2\tcafé\n",
    "edgelist": "# roads\n1 2 café\n",
    "mtx": "%%MatrixMarket matrix coordinate pattern general\n% café\n2 2 1\n1 2\n",
    "dimacs": "c café\np sp 2 1\na 1 2\n",
    "host": f"// roads\n{ROAD}",
}
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"]


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.slow
def test_every_way_of_saving_gives_the_same_graph(format, cli):
    wanted = str(ROAD).replace('"café"', "empty") if format in ("mtx", "dimacs") else str(ROAD)
    for encoding in ENCODINGS:
        for line_end in ("\n", "\r\n", "\r"):
            data = ("\n" + SAMPLES[format] + "\n\n").replace("\n", line_end).encode(encoding)
            files = {f"A.{format.upper()}": data, "a.txt": data, "a.txt.gz": gzip.compress(data)}
            for name, content in files.items():
                Path(name).write_bytes(content)
            for name in [*files, "-"]:
                done = cli("convert", name, stdin=data)
                assert done[:2] == (0, wanted), (encoding, line_end, name)


@pytest.mark.parametrize("format", SAMPLES)
def test_a_code_page_must_be_named(format, cli):
    data = SAMPLES[format].replace("UTF-8", "windows-1250").replace("é", "ł").encode("cp1250")
    done = cli("convert", "-", stdin=data)
    assert done[:2] == (2, "") and "not UTF-8" in done.err and "`--encoding cp1252`" in done.err
    done = cli("convert", "-", "--encoding", "cp1250", stdin=data)
    assert done.status == 0 and ('"cafł"' in done.out) == (format not in ("mtx", "dimacs"))
    for unknown in ("rot13", "latin-99"):
        done = cli("convert", "-", "--encoding", unknown, stdin=data)
        assert done.status == 2 and unknown in done.err


@pytest.mark.parametrize("command", ["convert", "check", "draw", "run", "trace", "explore", None])
def test_every_command_takes_the_same_options(command, cli):
    Path("skip.gp2").write_text("Main = skip")
    Path("roads.dot").write_text("a;b;km\nhome;mill;0,7\n")
    start = [command] * bool(command) + ["skip.gp2"] * (command not in ("convert", "check", "draw"))
    options = ["--from", "csv", "--label", "km", "--mark", "red", "--header"]
    done = cli(*start, "roads.dot", *options, "--scale", 110, *["--to=host"] * (command == "run"))
    assert done.status == 0 and ("77" in done.out or done.out == "roads.dot: ok\n")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Main = r", "no rule"),
        ("// a slip\nr(x: list) [ (1, x) | ] => [ | ]", "interface"),
        ("", "<stdin>:1:1"),
        ("[ (0, x) | ]", "quoted string"),
        ("digraph { a -> }", "not DOT"),
        ("a,b\nc,", "no target"),
    ],
)
def test_check_tells_programs_from_graphs(text, words, cli):
    done = cli("check", "-", stdin=text.encode())
    assert done.status == 2 and words in done.err


PAIRS = " ".join(map(str, range(2000)))


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("a.dot", b"digraph {" + b"{" * 100_000, "200 deep"),
        ("a.dot", f"digraph {{ {{{PAIRS}}} -> {{{PAIRS}}} }}".encode(), "too many edges"),
        ("a.gml", b"graph [" + b"a [" * 100_000, "200 deep"),
        ("a.graphml", b"<graphml>" + b'<graph><node id="a">' * 300, "XML is broken"),
        (
            "a.graphml",
            b"<graphml>%b%b</graphml>" % (b'<graph><node id="a">' * 300, b"</node></graph>" * 300),
            "200 deep",
        ),
        ("a.json", b'{"nodes": ' + b"[" * 100_000, "too deep"),
        ("a.json", b'{"nodes": [1e99999999999999999999]}', "out of range"),
        ("a.edgelist", b"a b {1: " + b"[" * 100_000 + b"}", "dictionary"),
        ("a.csv.gz", gzip.compress(b"\n" * (17 << 20)), "16 MiB"),
        ("a.csv.gz", gzip.compress(b"a,b\n")[:-6], "damaged"),
        ("a.csv", b"a,b\nc,\0\n", "a.csv:2: this is not text"),
        ("a.xlsx", b"PK\x03\x04", "save it as CSV"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_limits(name, data, words, cli):
    Path(name).write_bytes(data)
    done = cli("convert", name, "out.host")
    assert (done.status, Path("out.host").exists()) == (2, False) and words in done.err


@pytest.mark.parametrize("format", ["graphml", "json", "dot", "csv", "edgelist"])
def test_a_large_file_is_read_whole_with_linear_work(format, cli):
    def calls(size):
        cli("generate", "list", size, "-o", f"a.{format}")
        count, graph = count_calls(lambda: gp2c.Graph.read(f"a.{format}", mark="grey"))
        assert str(graph) == str(gp2c.Graph.parse(cli("generate", "list", size).out))
        return count

    calls(4_000)  # This compiles the patterns.
    assert calls(24_000) < 6.1 * calls(4_000)


def test_marking_a_host_builds_no_graph(cli):
    marked = cli("run", EXAMPLES / "bfs.gp2", "-", stdin=cli("generate", "grid", 90).out.encode())
    host = cli("generate", "grid", 90, "--mark", "none").out.encode()
    with mock.patch("gp2_runtime._core.machine.Machine.dump", side_effect=AssertionError):
        assert cli("run", EXAMPLES / "bfs.gp2", "-", "--mark", "grey", stdin=host) == marked


@pytest.mark.skipif(not shutil.which("gvpr"), reason="needs Graphviz")
def test_dot_means_what_it_does_in_graphviz():
    for seed in range(300):
        text = random_dot(random.Random(seed))
        assert by_gp2c(text.encode()) == by_graphviz(text.encode()), text


def spy(owner, name):
    return mock.patch.object(owner, name, autospec=True, side_effect=getattr(owner, name))


def random_graphml(rng):
    def item(tag, *attributes):
        keys = rng.sample(["d0", "d1", "d2", "d3"], rng.randrange(4))
        texts = {"d3": ["red", ""], "d1": ["1", "2.0", " 3 ", "", "NaN"]}
        plain = ["x", "", "é &amp;lt; &quot;", "a\nb", "7", "&#65;"]
        data = "".join(f'<data key="{k}">{rng.choice(texts.get(k, plain))}</data>\n' for k in keys)
        text = f"<{tag} {' '.join(attributes)}" + (f">{data}</{tag}>" if data else " />")
        return rng.choice(
            [text] * 20 + [f"<!-- {text} {text} -->{text}", f"<a>{text * 2}</a>{text}"]
        )

    keys = """<key id="d0" attr.name="label"><default>d</default></key><key id="d2" attr.name="id"/>
        <key id="d1" attr.name="weight" attr.type="double"/><key id="d3" attr.name="mark"/>"""
    items = [item("node", f'id="{number}"') for number in range(5)]
    for number in range(6):
        ends, id = f'source="{rng.randrange(5)}" target="{rng.randrange(5)}"', f'id="{number}"'
        items.append(item("edge", *rng.choice([[ends], [id, ends], [ends, id]])))
    return f"<graphml>{keys}<graph>{rng.choice(['', chr(10)]).join(items)}</graph></graphml>"


@pytest.mark.slow
def test_runs_of_items_are_read_like_all_others(monkeypatch):
    texts = [random_graphml(random.Random(seed)).encode() for seed in range(400)]
    texts += [mutate(text, random.Random(number)) for number, text in enumerate(texts)]
    with spy(graphml._Reader, "_record") as by_parser:
        quick = [contents(check_file(text, "graphml")) for text in texts]
        few = by_parser.call_count
        monkeypatch.setattr(graphml, "_MAX_KEYS", -1)
        for text, one in zip(texts, quick, strict=True):
            assert contents(check_file(text, "graphml")) == one, text
    assert by_parser.call_count > 3 * few


def contents(outcome):
    """An error, or a graph with all its attributes."""
    if isinstance(outcome, str):
        return outcome
    graph = outcome._origin.graph
    records = [
        [sorted(map(repr, it.items())) for it in table.records()]
        for table in (graph.nodes, graph.edges)
    ]
    return outcome, graph.edges.keys, records


@pytest.mark.slow
def test_plain_statements_are_read_like_all_others(monkeypatch):
    texts = [random_dot(random.Random(seed), plain=seed % 2).encode() for seed in range(400)]
    texts += [mutate(text, random.Random(number)) for number, text in enumerate(texts)]
    monkeypatch.setattr(dot_parser, "_SLOW_STATEMENTS", 0)
    monkeypatch.setattr(dot_parser, "_CHUNK", 70)
    with spy(dot_parser.Parser, "_add_run") as run:
        quick = [contents(check_file(text, "dot")) for text in texts]
    assert run.call_count > 300
    monkeypatch.setattr(dot_parser, "_SLOW_STATEMENTS", 10**9)
    for text, one in zip(texts, quick, strict=True):
        assert contents(check_file(text, "dot")) == one, text


@pytest.mark.parametrize("format", sorted(SEEDS.keys() - {"host", "program"}))
@pytest.mark.slow
def test_a_damaged_file_is_read_or_refused(format):
    rng = random.Random(format)
    outcomes = [check_file(mutate(rng.choice(SEEDS[format]), rng), format) for _ in range(1500)]
    assert 20 < sum(isinstance(each, gp2c.Graph) for each in outcomes) < 1480
