"""Random DOT, and what gp2c and Graphviz each make of a text."""

import subprocess
from collections import Counter

from gp2c._graphs.files.input_file import InputFile
from gp2c._graphs.readers.dot_parser import Parser

NAMES = ["a", "b", "c", '"a"', "1", "-2.5", '"x y"', "é", '"q\\"r"', '"node"', "nodes", '"a" + "b"']
GAPS = [" ", " ", " ", "\n", " /* c */ ", " // c\n", "\n# c\n"]
PRINT = """
N { printf("N\\001%s\\001%s\\002", $.name, aget($, "label")); }
E { printf("E\\001%s\\001%s\\001%s\\002", $.tail.name, $.head.name, aget($, "label")); }
"""


def random_dot(rng, plain=False):
    """If `plain`, most statements are single nodes or edges."""
    directed, node_share = rng.random() < 0.6, rng.choice([0, 0.2, 0.8])

    def attributes():
        pairs = [
            f"{rng.choice(['label', 'label', 'name'])}={rng.choice([*NAMES, '<<b>]</b>>'])}"
            for _ in range(rng.randrange(3))
        ]
        return f"[{rng.choice([', ', ' ', '; ', '][']).join(pairs)}]"

    def end(depth):
        if depth < 3 and rng.random() < 0.2:
            return (
                f"{rng.choice(['', 'subgraph ', 'subgraph s ', 'SubGraph t '])}{block(depth + 1)}"
            )
        ports = [
            rng.choice(["", "", "", "", ":p", ":p:n"]) for _ in range(rng.choice([1, 1, 1, 2]))
        ]
        return ", ".join(rng.choice(NAMES) + port for port in ports)

    def statement(depth):
        if plain and rng.random() < 0.8:
            tail, head = rng.choices(NAMES, k=2)
            if rng.random() < node_share:
                tail = rng.choice([tail, *[rng.randrange(99)] * 5])
                return f"{tail} {rng.choice(['', attributes()])};"
            return f"{tail} {'->' if directed else '--'} {head} {rng.choice(['', attributes()])};"
        if rng.random() < 0.2:
            return rng.choice([f"{kind} {attributes()}" for kind in ("node", "Edge")] + ["label=g"])
        arrow = rng.choice(["{}", " {} ", " /* c */{}\n"]).format("->" if directed else "--")
        ends = [end(depth) for _ in range(rng.choice([1, 1, 2, 2, 3]))]
        return arrow.join(ends) + rng.choice(["", rng.choice(GAPS) + attributes()])

    def block(depth):
        statements = (
            statement(depth) for _ in range(rng.randrange((3 if depth else 9) + 20 * plain))
        )
        gaps = [*GAPS, *[" "] * 20 * plain]
        ended = (each.removesuffix(";") + rng.choice(["", ";"]) for each in statements)
        return f"{{{''.join(each + rng.choice(gaps) for each in ended)}}}"

    return f"{'strict ' * (rng.random() < 0.2)}{'di' * directed}graph {block(0)}\n"


def by_gp2c(data):
    """The nodes in order, and the edges, with their raw labels."""
    parser = Parser(InputFile(data, "a.dot").text)
    nodes, edges = ([it or "" for it in table.pop("label")] for table in parser.tables())
    ends = zip(parser.tails, parser.heads, edges, strict=True)
    return list(zip(parser.nodes, nodes, strict=True)), Counter(ends)


def by_graphviz(data):
    def printed(program):
        done = subprocess.run(["gvpr", "-q", program], input=data, capture_output=True, check=True)
        text = InputFile(b" " + done.stdout, "").text[1:]
        return [tuple(row.split("\1")) for row in text.split("\2")[:-1]]

    rows = printed(PRINT)
    return [row[1:] for row in rows if row[0] == "N"], Counter(r[1:] for r in rows if r[0] == "E")
