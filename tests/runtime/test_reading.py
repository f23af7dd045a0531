"""Host graphs and programs as people save and type them."""

import random

import pytest

import gp2c
from tests.support.fuzz import SEEDS, check_host, check_program, mutate

HOST = '// café\n[\n(0, "é€":-1 # red)\n(n1 (R), empty)\n|\n(0, 0, n1, 5) // end\n]\n'
PROGRAM = (
    '// café\nMain = r\nr(x: list)\n[ (1, "é€":x # red) | ] => [ (1, "ü":x) | ]\ninterface = {1}\n'
)
RESULT = '[\n  (0, "ü":-1)\n  (n1(R), empty)\n|\n  (0, 0, n1, 5)\n]\n'
LONG_NUMBERS = ["1234", "12345", "0012345", "9" * 18, "9" * 19]
TAILS = ["", " # red", ':"a":-1#blue', ":empty", " <1, 2>"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("space", [" ", "\xa0", "\t"])
def test_saved_in_any_way(encoding, line_end, space):
    def save(text):
        return text.rstrip().replace("\n", line_end).replace(" ", space).encode(encoding)

    assert str(gp2c.compile(save(PROGRAM)).run(gp2c.Graph.parse(save(HOST)))) == RESULT


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("[ (0, “a”) | ]", "1:7", "curly quote"),
        ("[ (0, 'a') | ]", "1:7", "single quote"),
        ("[ (0, 1 # gray) | ]", "1:11", "did you mean `grey`?"),
        ("[\r(0, 1 # Red) | ]", "2:9", "did you mean `red`?"),
        ("[ (0, 1),\r\n(1, 1) | ]", "1:9", "commas"),
        ("Main = skip", "1:1", "is a GP 2 program"),
        ("[ (0, 1) ]", "1:10", "`|`"),
        ("[ (0, 1) (0, 0, 0, 1) | ]", "1:11", "twice"),
        ("[ (0, 1) (1, 0, 0, 1) | ]", "1:15", "edges come after"),
        ('[ (0, "é") | (0(B), 0, 0, 1) ]', "1:16", "(B)"),
        ("[ (0, 1.5) | ]", "1:8", "`.`"),
        ("[ (0, 1) | (0, 0) ]", "1:17", "an edge has an identifier, a source"),
        ("[ (0, 1) | (0, 0, empty) ]", "1:24", "an edge has an identifier, a source"),
        ("[ (0, 1) | (0, 0, 00, 1) ]", "1:19", "missing node, 00"),
        ("[ | ] [ | ]", "1:7", "nothing after"),
        ('[ (0, "a\n") | ]', "1:7", "closing"),
        ('[ (0, "é'.encode() + b'\xff") | ]', "1:9", "not UTF-8"),
    ],
)
def test_host_errors(text, place, words):
    with pytest.raises(gp2c.GraphError) as caught:
        gp2c.Graph.parse(text, "h")
    assert str(caught.value).startswith(f"h:{place}: error:")
    assert words in str(caught.value)


def test_identifiers_and_order_are_kept():
    host = "[ (7, 1) (007, 2) (x, 3) (99999999999999999999, 4) |"
    host += " (e, x, 7, 1) (3, 7, 7, 2) (3, 007, x, 3) ]"
    add = "Main = r\nr() [ | ] => [ (1, 5) | (e, 1, 1, 6) ] interface = {}"
    result = gp2c.compile(add).run(gp2c.Graph.parse(host))
    assert list(result) == [7, "007", "x", 10**20 - 1, 10**20]
    assert [edge.key for edge in result.edges] == ["e", 3, 3, 4]


def test_scanners_agree_across_chunks():
    rng = random.Random(0)
    spellings = ["({}, empty)"] * 40 + [
        "({}(R), 1)",
        '( {} ,"a)" # red)',
        "({}, 1 <1, 2>)// (",
        "({},\n// c\n2)",
    ]
    nodes = "\n".join(rng.choice(spellings).format(n) for n in range(6000))
    edges = " ".join(
        f'({e}, {rng.randrange(6000)},{rng.randrange(6000)}, {e}:"%")' for e in range(6000)
    )
    assert check_host(f"[{nodes}\n|{edges}]".encode())


@pytest.mark.parametrize(
    ("item", "is_valid"),
    [
        *((f"(900, {number}{tail})", True) for number in LONG_NUMBERS for tail in TAILS),
        *((f"(900, 12345{tail})", False) for tail in [" 6", "x", ":", " # dashed", ".5"]),
        ("(10000000, 1)", True),
        ("(name, 1)", True),
        ("(7, 1)", False),
        ("| (1, 1, 800, 1)", False),
        ("| (1, 1, 10000000, 1)", False),
        ("| (1, name, 1, 1)", False),
    ],
)
def test_scanners_agree_on_long_numbers_and_on_gaps_between_identifiers(item, is_valid):
    nodes = " ".join(f"({n}, {50_000 + n} # red)" for n in [*range(700), 850])
    rest = "(2, 2, 3, 12345)" if "|" in item else "(901, 54321 # red) | (0, 850, 901, 0)"
    assert check_host(f"[ {nodes} {item} {rest} ]".encode()) == is_valid


@pytest.mark.parametrize(
    ("target", "check", "count"), [("host", check_host, 4000), ("program", check_program, 400)]
)
def test_mutated_inputs(target, check, count):
    rng = random.Random(0)
    accepted = sum(check(mutate(rng.choice(SEEDS[target]), rng)) for _ in range(count))
    assert 0 < accepted < count


@pytest.mark.parametrize("odd", ["5 # red", "55", '"5"', "5:5"])
@pytest.mark.parametrize("gap", ["", "\n", "\r\n  "])
def test_long_runs_of_one_label(odd, gap):
    labels = ["5"] * 3000 + [odd] + ["5"] * 100
    nodes = gap.join(f"({n},{label})" for n, label in enumerate(labels))
    edges = gap.join(f"({n}, {n}, 5, {label})" for n, label in enumerate(labels))
    lines = str(gp2c.Graph.parse(f"[ {nodes} | {edges} ]")).splitlines()
    assert lines[1:3102] == [f"  ({n}, {label})" for n, label in enumerate(labels)]
    assert lines[3103:-1] == [f"  ({n}, {n}, 5, {label})" for n, label in enumerate(labels)]
    with pytest.raises(gp2c.GraphError, match="an edge has an identifier, a source"):
        gp2c.Graph.parse(f"[ {nodes} | {edges.replace('(2000, 2000,', '(2000,')} ]")
