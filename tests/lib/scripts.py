"""A client of the data structures that takes its orders from the host graph.

A command is a red node labelled with an operation and its arguments, and commands form a chain.
Each is also the client's own node, at which a new entry points. A command that picks one up has
a blue edge to the command that made it. What an operation gives is appended to the command's label.
"""

import functools
import re

import gp2c
from gp2c._compiler.check import check_program
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.sources import Sources
from gp2c._tools.bundle import bundle

# How each operation gets its argument, and what becomes of the entry that it gives.
_GIVES, _TAKES_OUT = "record; Entry.release", "record; Entry.Discard"
_ALL = {"IsEmpty": ("ask", "agree"), "Clear": ("ask", "skip")}
_LIST = {"Push": ("new", "skip"), "Pop": ("ask", _TAKES_OUT)}
_HEAP = {"Insert": ("new", "skip"), "Least": ("ask", _GIVES), "RemoveLeast": ("ask", _TAKES_OUT)}
OPERATIONS = {
    "stack": _LIST,
    "queue": _LIST,
    "union-find": {"Make": ("new", "skip"), "Find": ("pick", _GIVES), "Union": ("pick!", _GIVES)},
    "priority-queue": _HEAP,
    "fibonacci-heap": _HEAP | {"DecreaseKey": ("rekey", "skip"), "Meld": ("ask", "skip")},
    "avl-tree": {
        "Insert": ("new", "skip"),
        "Find": ("ask", _GIVES),
        "Least": ("ask", _GIVES),
        "Next": ("pick", _GIVES),
        "Delete": ("try pick else ask", _TAKES_OUT),
    },
}
_RULES = """
new(op: string; x: list) [ (c(R), op:x # red) | ] =>
[ (c(R), op:x # red) (i(R), "entry":x # green) | (p, i, c, empty # green) ] interface = {c}
ask(op: string; x: list) [ (c(R), op:x # red) | ] =>
[ (c(R), op:x # red) (q(R), "ask":x # green) | ] interface = {c}
pick(x, y, z: list)
[ (c(R), x # red) (t, y # any) (i, z # green) | (e, c, t, empty # blue) (p, i, t, empty # green) ]
=> [ (c(R), x # red) (t, y # any) (i(R), z # green) | (p, i, t, empty # green) ]
interface = {c, t, i}
rekey(op: string; x, y, z: list) [ (c(R), op:x # red) (t, y # any) (i, z # green) |
(e, c, t, empty # blue) (p, i, t, empty # green) ] =>
[ (c(R), op:x # red) (t, y # any) (i(R), "entry":x # green) | (p, i, t, empty # green) ]
interface = {c, t, i}
record(x, y: list) [ (c(R), x # red) (i(R), "entry":y # green) | ] =>
[ (c(R), x:"=":y # red) (i(R), "entry":y # green) | ] interface = {c, i}
agree(x: list) [ (c(R), x # red) | ] => [ (c(R), x:"=":"yes" # red) | ] interface = {c}
next(x, y: list) [ (c(R), x # red) (d, y # red) | (e, c, d, empty) ] =>
[ (c, x # grey) (d(R), y # red) | ] interface = {c, d}
stop(x: list) [ (c(R), x # red) | ] => [ (c, x # grey) | ] interface = {c}
"""


def reversed_bundle(text):
    """gp2c tries a set's rules in order, but GP 2 allows any. So reversing sets must do no harm."""
    text = bundle(check_program(Sources.gather(Source.of(text, "client.gp2"))))
    text = re.sub(r"\{(.*?)\}", lambda it: f"{{{','.join(it[1].split(',')[::-1])}}}", text)
    return gp2c.compile(text, optimize=False)


BUILDS = {
    "O0": functools.partial(gp2c.compile, optimize=False),
    "O1": gp2c.compile,
    "reflect": functools.partial(gp2c.compile, optimize=False, reflect_roots=True),
    "reversed": reversed_bundle,
}


def client_text(module):
    tests, steps = [], []
    for name, (take, give) in (OPERATIONS[module] | _ALL).items():
        side = f'[ (c(R), "{name}":x # red) | ]'
        tests.append(f"is_{name}(x: list) {side} => {side} interface = {{c}}")
        steps.append(f"if is_{name} then (try ({take}; M.{name}) then ({give}))")
    head = f'import "lib:{module}" as M\nimport "lib:entry" as Entry'
    main = f"Main = ({'; '.join(steps)}; try next else break)!; stop"
    return "\n".join([head, main, *tests, _RULES])


@functools.cache
def client(module, build):
    return BUILDS[build](client_text(module))


def add_script(graph, commands, first=0):
    """A command is its label, and the numbers of the commands whose entries it picks up."""
    for number, (label, picked) in enumerate(commands, first):
        graph.add_node(f"c{number}", label=label, mark="red", root=number == first)
        if number > first:
            graph.add_edge(f"c{number - 1}", f"c{number}")
        for each in picked:
            graph.add_edge(f"c{number}", f"c{each}", mark="blue")
    return graph


class Session:
    """Runs one command at a time, so that the graph can be inspected in between."""

    def __init__(self, program):
        self.program, self.graph, self.count = program, gp2c.Graph(), 0

    def do(self, *label, picked=()):
        """What the operation gave, or None if it gave nothing or failed."""
        self.graph = self.program.run(add_script(self.graph, [(label, picked)], self.count))
        done = self.graph.nodes[f"c{self.count}"].label
        self.count += 1
        self.out = {key: [] for key in self.graph}
        self.into = {key: [] for key in self.graph}
        for edge in self.graph.edges:
            if edge.mark != "green":
                self.out[edge.source].append(edge)
                self.into[edge.target].append(edge)
        roots = [node.label[0] for node in self.graph.nodes.values() if node.root]
        assert set(roots) <= {"head", "ranks"}
        return done[len(label) + 1 :] or None

    def label(self, key):
        return self.graph.nodes[key].label

    def head(self, name):
        heads = [key for key in self.graph if self.label(key) == ("head", name)]
        assert len(heads) <= 1
        return heads[0] if heads else None

    def is_clean(self):
        """Only the commands are left. One that has failed still has its blue edge."""
        marks = {it.mark for it in self.graph.nodes.values()}, {it.mark for it in self.graph.edges}
        return marks[0] == {"grey"} and marks[1] <= {"blue"}
