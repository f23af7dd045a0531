"""Random valid programs and random hosts, as text.

Marks and labels come from small sets, so that rules match often and enable each other.
"""

import functools
import random
from typing import NamedTuple

NODE_MARKS = ["none", "none", "red", "red", "blue"]
EDGE_MARKS = ["none", "none", "none", "red", "dashed"]
DENSE_MARKS = ["none", "none", "none", "none", "red"]
HOST_LABELS = [
    "0",
    "0",
    "1",
    "1",
    "2",
    "-1",
    "empty",
    "empty",
    '"a"',
    '"ab"',
    "0:1",
    '"a":1',
    "1:1",
]
RELATIONS = ["=", "!=", "<", "<=", ">", ">="]
VARIABLES = {"list": "xyz", "int": "ijk", "atom": "ab", "string": "st", "char": "cd"}


def random_host(rng, nodes, edges, dense=False, acyclic=False, labels=None):
    """A host in which a few hubs have many of the edges."""
    given, labels = labels, rng.choice([HOST_LABELS, ["0", "1"], ["0", "1", "2", "3", "0:1"]])
    node_marks, edge_marks = NODE_MARKS, EDGE_MARKS
    if dense:
        labels, node_marks, edge_marks = ["0", "1", "2"], DENSE_MARKS, DENSE_MARKS
    labels = given or labels
    roots = set(rng.sample(range(nodes), min(nodes, rng.choice([0, 1, 1, 2, 3]))))

    def end():
        return rng.randrange(min(nodes, 3) if rng.random() < 0.35 else nodes)

    def ends():
        return "{}, {}".format(*(sorted if acyclic else list)([end(), end()]))

    return "[ {} | {} ]".format(
        " ".join(
            f"({n}{'(R)' * (n in roots)}, {rng.choice(labels)} # {rng.choice(node_marks)})"
            for n in range(nodes)
        ),
        " ".join(
            f"({e}, {ends()}, {rng.choice(labels)} # {rng.choice(edge_marks)})"
            for e in range(edges)
        ),
    )


def random_program(rng, max_nodes=3, dense=False):
    names = [f"r{number}" for number in range(rng.randint(1 + dense, 4))]
    rules = [
        (DenseRuleWriter if dense else RuleWriter)(rng, max_nodes).rule(name) for name in names
    ]
    helper = random_command(rng, names, [], 2, in_loop=False)
    main = random_command(rng, names, ["P"], 3, in_loop=False)
    if rng.random() < 0.7:  # Most of what can go wrong needs rules that are called again.
        main = f"({main}; {random_command(rng, names, ['P'], 2, in_loop=True)})!"
    if rng.random() < (
        0.8 if dense else 0.2
    ):  # Stir the rules without end, and undo some of what they do.
        helper = functools.reduce(lambda a, b: f"({a}) or ({b})", [f"try {n}" for n in names])
        again = "!" * (rng.random() < 0.2)
        main = f"(P; P; try (P; ({rng.choice(names)}{again}); P; skip or fail); P; P)!"
    if rng.random() < 0.2:  # Without a loop, much depends on which rules run between two calls.
        parts = [random_command(rng, names, [], rng.randint(0, 1), in_loop=False) for _ in range(4)]
        main = "; ".join(f"try ({part})" for part in parts)
    return "\n".join([f"Main = {main}", f"P = {helper}", *rules])


def random_command(rng, rules, procedures, depth, in_loop):
    def inner(in_loop=in_loop):
        return f"({random_command(rng, rules, procedures, depth - 1, in_loop)})"

    kinds = (
        ["rule"] * 4
        + ["set", "set", "attempt", "attempt", "undone"]
        + ["procedure"] * len(procedures)
    )
    if depth:
        kinds += ["sequence"] * 6 + [
            "loop",
            "loop",
            "try",
            "try",
            "try",
            "if",
            "if",
            "or",
            "simple",
        ]
    match rng.choice(kinds):
        case "rule":
            return rng.choice(rules)
        case "set":
            return "{" + ", ".join(rng.sample(rules, rng.randint(1, len(rules)))) + "}"
        case "attempt":
            return f"try {rng.choice(rules)}"
        case "undone":
            return f"try ({rng.choice(rules)}; try {rng.choice(rules)}; fail)"
        case "procedure":
            return rng.choice(procedures)
        case "sequence":
            return "; ".join(inner() for _ in range(rng.randint(2, 3)))
        case "loop":
            return inner(in_loop=True) + "!"
        case "try" | "if" as keyword:
            return f"{keyword} {inner(in_loop=False)} then {inner()} else {inner()}"
        case "or":
            return f"{inner()} or {inner()}"
    return rng.choice(["skip", "fail", *["break"] * 3 * in_loop])


class Node(NamedTuple):
    id: str
    root: bool
    label: str
    mark: str

    def __str__(self):
        return f"({self.id}{'(R)' * self.root}, {self.label} # {self.mark})"


class Edge(NamedTuple):
    id: str
    both: bool
    source: str
    target: str
    label: str
    mark: str

    def __str__(self):
        ends = f"{self.source}, {self.target}"
        return f"({self.id}{'(B)' * self.both}, {ends}, {self.label} # {self.mark})"


class RuleWriter:
    node_marks = NODE_MARKS
    edge_marks = EDGE_MARKS
    root_chance = 0.13
    change_chance = 0.25  # Of a new edge; half of it, of a change of root.
    condition_chance = 0.5

    def __init__(self, rng: random.Random, max_nodes):
        self.rng = rng
        self.max_nodes = max_nodes
        self.types = {}
        self.ids = []

    def chance(self, probability):
        return self.rng.random() < probability

    def rule(self, name):
        rng = self.rng
        count = 0 if self.chance(0.03) else rng.randint(1, self.max_nodes)
        self.ids = [f"n{number}" for number in range(count)]
        nodes = [
            Node(
                id,
                self.chance(self.root_chance),
                self.pattern(),
                rng.choice([*self.node_marks, "any"]),
            )
            for id in self.ids
        ]
        edges = []
        pairs = [
            rng.sample([id, rng.choice(self.ids[:at])], 2)
            for at, id in enumerate(self.ids)
            if at and self.chance(0.8)
        ]
        pairs += [rng.choices(self.ids, k=2) for _ in range(2) if count and self.chance(0.13)]
        for source, target in pairs:
            both = self.chance(0.3) and not self.bidirectional(edges, source, target)
            mark = rng.choice([*self.edge_marks, "any"])
            edges.append(Edge(f"e{len(edges)}", both, source, target, self.pattern(), mark))
        kept = [node for node in nodes if self.chance(0.88)]
        right = [
            self.changed(node, self.node_marks)._replace(
                root=node.root ^ self.chance(self.change_chance / 2)
            )
            for node in kept
        ]
        if self.chance(0.15):
            right.append(Node("new", self.chance(0.1), self.label(), rng.choice(self.node_marks)))
        right_edges = self.right_edges(edges, [node.id for node in right])
        condition = f" where {self.condition(2)}" if self.chance(self.condition_chance) else ""
        declared = "; ".join(f"{variable}: {kind}" for variable, kind in self.types.items())
        sides = [
            f"[ {' '.join(map(str, some_nodes))} | {' '.join(map(str, some_edges))} ]"
            for some_nodes, some_edges in ((nodes, edges), (right, right_edges))
        ]
        interface = ", ".join(node.id for node in kept)
        return (
            f"{name}({declared})\n{sides[0]} =>\n{sides[1]}\ninterface = {{{interface}}}{condition}"
        )

    def bidirectional(self, edges, source, target):
        return any(e.both and {e.source, e.target} == {source, target} for e in edges)

    def right_edges(self, left, ids):
        edges = []
        for edge in left:
            if edge.source in ids and edge.target in ids and self.chance(0.7):
                edge = self.changed(edge, self.edge_marks)
                if edge.both and self.chance(0.3):
                    edge = edge._replace(source=edge.target, target=edge.source)
                if edge.both and self.chance(0.25):
                    edge = edge._replace(both=False)
                elif edge.mark != "any" and self.chance(0.1):
                    edge = edge._replace(id=edge.id + "x")
                edges.append(edge)
        if ids and self.chance(self.change_chance):
            ends = self.rng.choices(ids, k=2)
            edges.append(Edge("f", False, *ends, self.label(), self.rng.choice(self.edge_marks)))
        return edges

    def changed(self, item, marks):
        if self.chance(0.35):
            item = item._replace(label=self.label())
        return item._replace(mark=self.rng.choice(marks)) if self.chance(0.45) else item

    def variable(self, kind):
        """A variable for the left side: new, or now and then one that is there already."""
        name = self.rng.choice(VARIABLES[kind])
        if name in self.types and self.chance(0.65):
            name += str(len(self.types))
        self.types[name] = kind
        return name

    def pattern(self):
        rare = ["S", "C", '"a".S', "C.S", "S.C:L", "A:L:A", "C.C", '"a":I', 'S.""', "-1"]
        usual = ["L"] * 12 + ["I"] * 7 + ["0", "1", "A", "L:I", "I:L", "A:L", "empty", "I:I", "L:1"]
        shape = self.rng.choice([*usual, self.rng.choice(rare)])
        kinds = {"L": "list", "I": "int", "A": "atom", "S": "string", "C": "char"}
        return "".join(self.variable(kinds[char]) if char in kinds else char for char in shape)

    def bound(self, *kinds):
        return [name for name, kind in self.types.items() if not kinds or kind in kinds]

    def number(self, depth=1):
        choices = ["0", "1", "2", *self.bound("int") * 4]
        choices += [f"{self.rng.choice(['indeg', 'outdeg'])}({id})" for id in self.ids]
        choices += [f"length({name})" for name in self.bound()[:1]]
        if depth and self.chance(0.3):
            operator = self.rng.choice("+++---*/")
            return f"{'-' * self.chance(0.1)}({self.number(depth - 1)} {operator} {self.number(0)})"
        return self.rng.choice(choices)

    def label(self):
        def atom():
            choices = [self.number(), self.number(), "0", "1", "empty", *self.bound()]
            choices += [f'{name}."b"' for name in self.bound("string", "char")]
            return self.rng.choice(choices)

        return ":".join(atom() for _ in range(1 + self.chance(0.15)))

    def condition(self, depth):
        rng = self.rng
        kinds = (
            ["compare"] * 3
            + ["equal"]
            + ["edge"] * 3 * bool(self.ids)
            + ["type"] * bool(self.types)
        )
        kinds += ["solve"] * 3 * (len(self.bound("int")) > 1)
        match rng.choice(kinds + ["not", "not", "and", "and", "or"] * bool(depth)):
            case "compare":
                return f"{self.number()} {rng.choice(RELATIONS)} {self.number()}"
            case "solve":
                one, other = rng.sample(self.bound("int"), 2)
                return rng.choice(
                    [f"{one} = {other}", f"{one} + 1 = {other}", f"1 - {one} = {other}"]
                )
            case "equal":
                return f"{self.label()} {rng.choice(['=', '!='])} {self.label()}"
            case "edge":
                label = f", {self.label()} # {rng.choice([*self.edge_marks, 'any'])}" * self.chance(
                    0.3
                )
                sign = "not " * self.chance(0.5)
                return f"{sign}edge({', '.join(rng.choices(self.ids, k=2))}{label})"
            case "type":
                return (
                    f"{rng.choice(['int', 'char', 'string', 'atom'])}({rng.choice(self.bound())})"
                )
            case "not":
                return f"not ({self.condition(depth - 1)})"
            case connective:
                return f"({self.condition(depth - 1)}) {connective} ({self.condition(depth - 1)})"


class DenseRuleWriter(RuleWriter):
    """Rules over two marks and three numbers, which keep enabling and disabling each other."""

    node_marks = edge_marks = DENSE_MARKS
    root_chance = 0.25
    change_chance = 0.5
    condition_chance = 0.7

    def pattern(self):
        return self.rng.choice(["0", "1", "2"]) if self.chance(0.1) else self.variable("int")

    def label(self):
        return self.rng.choice(["0", "1", "2", *(f"2 - {name}" for name in self.bound())])

    def condition(self, depth):
        degrees = [f"{function}({id})" for id in self.ids for function in ("indeg", "outdeg")]
        one, other = self.rng.sample(["1", "2", *self.bound() * 3, *degrees], 2)
        simple = f"{one} {self.rng.choice(['=', '=', '<', '>'])} {other}"
        if self.ids and self.chance(0.35):
            return f"{'not ' * self.chance(0.6)}edge({', '.join(self.rng.sample(self.ids * 2, 2))})"
        return super().condition(depth) if self.chance(0.3) else simple
