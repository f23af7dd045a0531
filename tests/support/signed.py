"""Random programs with random signatures. Each proved fact is checked as they run.

The long mode:  python -m tests.support.signed FIRST_SEED COUNT
"""

import random
from collections import Counter

from gp2_runtime._core.labels import DELETED
from gp2_runtime._graph import Graph
from gp2_runtime._long.values import plain_label
from gp2c._compiler.check import check_program
from gp2c._compiler.check.facts import MANY
from gp2c._compiler.check.shapes import implies, shape_of
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.options import Options
from gp2c._compiler.sources import Sources
from gp2c._compiler.stages import compile_checked
from gp2c._compiler.syntax import tree
from tests import reference

from . import generators
from .differential import Auditor, check_result, check_same_run, run_long, some_thresholds
from .invariants import require
from .structure import check_structure

LABELS = {"": ["empty", "0", "1", '"a"', "0:1"], "(v: int)": ["0", "1", "2"]}
LABELS["(s: string; w: int)"] = ['"a":0', '"b":1']


class TokenRuleWriter(generators.RuleWriter):
    """Rules that test little but marks, and pass roots around, so that much can be proved."""

    node_marks = ("none", "none", "none", "red", "blue")
    edge_marks = ("none", "none", "none", "red")
    root_chance = 0.4
    change_chance = 0.4
    condition_chance = 0.1

    def pattern(self):
        shape = self.rng.choice(["L"] * 12 + ["L:I", "I", '"a":I', '"a":L'])
        kinds = {"L": "list", "I": "int"}
        return "".join(self.variable(kinds[char]) if char in kinds else char for char in shape)

    def variable(self, kind):
        self.types[name := f"{kind[0]}{len(self.types)}"] = kind
        return name

    def label(self):
        lists = [f"{name}:1" for name in self.bound("list")]
        return self.rng.choice(["0", "empty", '"a":0', '"b":1', *lists])

    def follower(self, name, text):
        """A rule whose left side is nearly the right side of another, so that it may be certain."""
        rng = self.rng
        nodes, edges = (it.strip(" []") for it in text.split("\n")[2].split("|"))
        self.types, items = {}, []
        for some in (nodes, edges):
            items.append([])
            for item in some[1:-1].split(") (") if some else ():
                head, mark = item.rpartition(", ")[0], item.rpartition("# ")[2]
                mark = rng.choice([mark] * 5 + ["any", "red", "none"])
                items[-1].append((head, self.pattern(), mark))
        left = " | ".join(" ".join(f"({h}, {x} # {m})" for h, x, m in it) for it in items)
        right = " | ".join(
            " ".join(f"({h}, {x} # {rng.choice([m, m, 'none', 'blue'])})" for h, x, m in it)
            for it in items
        )
        declared = "; ".join(f"{variable}: {kind}" for variable, kind in self.types.items())
        interface = ", ".join(head.removesuffix("(R)") for head, _, _ in items[0])
        return f"{name}({declared})\n[ {left} ] =>\n[ {right} ]\ninterface = {{{interface}}}"


def random_kinds(rng):
    """Each kind has its word, whether it is a root, its variables and its mark."""

    def kind(word, marks, root=False):
        return word, root, rng.choice(["", "", *LABELS]), rng.choice(marks)

    kinds = [kind("nodes", ["none", "none", "red"]), kind("edges", ["none"] * 4 + ["red"])]
    for name, mark in rng.sample(
        [("one", "blue"), ("two", "red"), ("three", "none")], rng.randint(0, 2)
    ):
        root = rng.random() < 0.7 or mark == kinds[0][3]
        kinds.append(kind(f"node {name}", [mark], root))
    if rng.random() < 0.1:
        kinds.append(kind("nodes", ["green"], root=True))
    return kinds


def random_host(rng, kinds, has_loops):
    nodes = [it for it in kinds if it[0].startswith("node ")]
    nodes += rng.choices([it for it in kinds if it[0] == "nodes"], k=rng.randint(1, 4))
    pairs = [rng.choices(range(len(nodes)), k=2) for _ in range(rng.randint(0, 12))]
    _, _, types, mark = kinds[1]
    return "[ {} | {} ]".format(
        " ".join(
            f"({n}{'(R)' * root}, {rng.choice(LABELS[types])} # {mark})"
            for n, (_, root, types, mark) in enumerate(nodes)
        ),
        " ".join(
            f"({e}, {a}, {b}, {rng.choice(LABELS[types])} # {mark})"
            for e, (a, b) in enumerate(pairs)
            if has_loops or a != b
        ),
    )


# Rules that keep a tagged root, and that dash the edges of a search tree, and some that spoil both.
IDIOMS = {
    "make": '() [ | ] => [ (1(R), "a":0 # green) | ] interface = {}',
    "count": '(n: int) [ (1(R), "a":n # green) | ] => [ (1(R), "a":1 # green) | ] interface = {1}',
    "other": '() [ | ] => [ (1(R), "b" # green) | ] interface = {}',
    "rename": '(x: list) [ (1, x # green) | ] => [ (1, "c" # green) | ] interface = {1}',
    "descend": "(x, y, z: list) [ (1, x) (2, y) | (e, 1, 2, z) ] =>"
    " [ (1, x) (2, y # blue) | (e, 1, 2, z # dashed) ] interface = {1, 2}",
    "reopen": "(x: list) [ (1, x # blue) | ] => [ (1, x) | ] interface = {1}",
    "climb": "(x, y, z: list) [ (1, x) (2, y # blue) | (e, 1, 2, z # dashed) ] =>"
    " [ (1, x) (2, y # blue) | (e, 1, 2, z # grey) ] interface = {1, 2}",
    "pass": "(x, y, z: list) [ (1, x) (2, y # any) | (e(B), 1, 2, z # grey) ] =>"
    " [ (1, x) (2, y # any) | (e(B), 1, 2, z # blue) ] interface = {1, 2}",
}


def idiomatic_program(rng):
    parts = [
        "make",
        "count",
        "other; rename",
        "rename",
        "descend",
        "descend",
        "reopen",
        "climb; pass",
    ]
    main = "; ".join(f"try ({it})" for it in rng.choices(parts, k=rng.randint(3, 9)))
    main = rng.choice(["{}", "make; {}; count", "({}; descend)!; try climb"]).format(main)
    return "\n".join([f"Main = {main}", *map("".join, IDIOMS.items())])


def random_program(rng):
    if rng.random() < 0.2:
        return idiomatic_program(rng)
    if rng.random() < 0.25:
        return generators.random_program(rng, 2, rng.random() < 0.5)
    rules = {f"r{n}": TokenRuleWriter(rng, 2).rule(f"r{n}") for n in range(rng.randint(2, 4))}
    pairs = []
    for name, text in list(rules.items())[:2]:
        for each in "ab":
            rules[name + each] = TokenRuleWriter(rng, 2).follower(name + each, text)
        pairs.append(
            rng.choice(["{0}; {0}a", "{0}; {{{0}a, {0}b}}", "{0}; try {0}a else {0}b"]).format(name)
        )
    parts = [*pairs, *(generators.random_command(rng, list(rules), [], 2, False) for _ in "12")]
    rng.shuffle(parts)
    main = "; ".join(rng.choice(["try ({})", "try ({})", "({})!"]).format(it) for it in parts)
    main = rng.choice(["{}", "({}; r0)!", "try ({}; fail); r1!"]).format(main)
    return "\n".join([f"Main = {main}", *rules.values()])


def check_signed(seed):
    rng = random.Random(seed)
    kinds, has_loops = random_kinds(rng), rng.random() < 0.7
    lines = [f"{word} {'(R)' * root} {types} # {mark}" for word, root, types, mark in kinds]
    text = "".join(f"//@ input {it}\n" for it in lines + ["no loops"] * (not has_loops))
    text += random_program(rng)
    options = Options(optimise=rng.random() < 0.9, reflect_roots=rng.random() < 0.2)
    counts, host = Counter(programs=1), ""
    try:
        program = check_program(Sources.alone(Source.of(text, "signed.gp2")))
        observed = compile_checked(program, options, observed=True)
        ordinary = compile_checked(program, options)
        for _ in range(4):
            graph = Graph.parse(host := random_host(rng, kinds, has_loops))
            with some_thresholds(rng):
                FactChecker(observed, options, rng, counts, "small").run(graph, 30)
        check_result(observed, options, graph, counts)
        check_same_run(observed, ordinary, graph, counts)
    except Exception as error:
        error.add_note(f"seed {seed}, {options}\n{text}\n{host}")
        raise
    return counts


def check_census(g, census):
    groups = {}
    for node in g.nodes:
        groups.setdefault(("root" if node.root else "node", node.mark), []).append(node)
    for edge in g.edges:
        groups.setdefault(("loop" if edge.source is edge.target else "edge", edge.mark), []).append(
            edge
        )
    for group in {*groups, *census}:
        items = groups.get(group, [])
        if group[1] != DELETED:
            require(group in census, "a fact is false")
            least, most, shape = census[group]
            require(least <= len(items) and (most == MANY or len(items) <= most), "a fact is false")
            for item in items:
                own = shape_of(tuple(map(tree.Constant, plain_label(item.label))), {})
                require(implies(own, shape), "a fact is false")


def check_degrees(g, degrees):
    """Returns True if some edge is in a list that is said to have no second one."""
    counts = Counter()
    for edge in (it for it in g.edges if it.mark != DELETED):
        ends = [(edge.source, "out"), (edge.target, "in")]
        ends += [(node, "incident") for node, _ in ends]
        lists = [(edge.source, "loop")] if edge.source is edge.target else ends
        counts.update((node, (kind, edge.mark)) for node, kind in lists)
    bounds = [
        (count, degrees.get(("root" if node.root else "node", node.mark), Counter())[name])
        for (node, name), count in counts.items()
    ]
    require(all(most == MANY or count <= most for count, most in bounds), "a fact is false")
    return any(most == 1 for _, most in bounds)


class FactChecker(Auditor):
    def locate(self, event, file, start, end):
        super().locate(event, file, start, end)
        call = self.rule_calls.get(self.place)
        if event == "call" and id(call) in self.compilation.plan.flow.facts.certain:
            rules = [self.program.rules[name.text] for name in call.names]
            graph = self.snapshot()
            found = (
                it for rule in rules for it in reference.matches(rule, graph, self.reflect_roots)
            )
            require(next(found, None) is not None, "a certain call has no match")
            self.counts["certain calls"] += 1

    def match(self, rule, match, g):
        plan = self.compilation.plan
        require(rule in plan.flow.facts.at_calls, "a fact is false")
        check_census(g, plan.flow.facts.at_calls[rule])
        if (degrees := plan.matchers[rule].pattern.supply.degrees) is not None:
            self.counts["calls with single edges"] += check_degrees(g, degrees)
        return super().match(rule, match, g)

    def apply(self, rule, apply, g):
        applied = super().apply(rule, apply, g)
        self.check(g)
        return applied

    def scope(self, operation, g):
        super().scope(operation, g)
        self.check(g)

    def check(self, g):
        plan = self.compilation.plan
        check_census(g, plan.flow.facts.always)
        check_structure(g, plan.module.storage, self.namespace)
        self.counts.update(
            f"steps with a lone {it}"
            for it in ("root", "node", "edge")
            if it in plan.module.storage.lists
        )


if __name__ == "__main__":
    run_long(check_signed)
