"""Random programs, whose verdicts are held against all runs on small hosts and work on large ones.

The long mode:  python -m tests.support.proved FIRST_SEED COUNT
"""

import random
import re
from collections import Counter
from contextlib import suppress

import gp2c
from gp2_runtime._command.driver import drive
from gp2c._prover.verdicts import CLAIMS
from tests import reference

from . import generators, signed, traps
from .counting import count_calls
from .differential import run_long
from .files import EXAMPLES
from .invariants import require

SIZES = 120, 720
LINEAR = [EXAMPLES / f"{it}.gp2" for it in ("is-dag", "bfs", "component-numbering", "is-connected")]
LABELS = ["empty", "empty", "0", "1", "2", "3", "-1", '"a"', '"b"', "0:1"]


class PlainRuleWriter(generators.RuleWriter):
    """Rules over few marks and constants, like those of the literature."""

    node_marks = ("none", "none", "none", "red")
    edge_marks = ("none", "none", "none", "red")
    root_chance = 0.05
    change_chance = 0.3
    condition_chance = 0.25

    def pattern(self):
        shape = self.rng.choice(
            ["empty"] * 6 + ['"a"', '"a"', '"b"', "L", "L", "L", "I", "I", "I:L"]
        )
        kinds = {"L": "list", "I": "int"}
        return "".join(self.variable(kinds[char]) if char in kinds else char for char in shape)

    def label(self):
        near = [f"{name} {step}" for name in self.bound("int") for step in ("- 1", "- 1", "+ 1")]
        return self.rng.choice(["empty", '"a"', '"b"', *self.bound(), *near])

    def condition(self, depth):
        tests = [
            f"{name} {it}" for name in self.bound("int") for it in ("> 0", "> 0", "< 3", "!= 0")
        ]
        return self.rng.choice(tests) if tests and self.chance(0.7) else super().condition(0)


def loops_over_sets(rng):
    rules = {
        f"r{n}": PlainRuleWriter(rng, 3).rule(f"r{n}") for n in range(rng.choice([1, 1, 2, 3]))
    }
    sets = [", ".join(rng.sample(list(rules), rng.randint(1, len(rules)))) for _ in "12"]
    main = rng.choice(
        ["{{{0}}}!"] * 4 + ["{{{0}}}!; {{{1}}}!", "try {{{0}}}; {{{1}}}!", "({{{0}}}; {{{1}}}!)!"]
    )
    return "\n".join([f"Main = {main.format(*sets)}", *rules.values()])


def mutant(rng):
    """A linear program with a few marks, roots or calls changed."""
    text = rng.choice(LINEAR).read_text()
    head, rules = text[: text.index("\n\n")], text[text.index("\n\n") :]
    for _ in range(rng.choice([1, 1, 2])):
        if rng.random() < 0.25:
            start, end = rng.choice(
                [*re.finditer(r"(?<=[ ({])[a-z_]+(?=[;!,}]| else| then)", head)]
            ).span()
            other = rng.choice(re.findall(r"(?m)^([a-z_]+)\(", rules))
            head = head[:start] + rng.choice([other, f"try ({other}!; fail)"]) + head[end:]
        else:
            start, end = rng.choice([*re.finditer(r" # \w+|\(R\)|(?<=z)(?=\) \])", rules)]).span()
            marks = ["", *(f" # {it}" for it in ("red", "blue", "grey", "green"))]
            rules = (
                rules[:start] + rng.choice([""] if "R" in rules[start:end] else marks) + rules[end:]
            )
    return head + rules


def of_traps(rng, seed):
    names = [list(traps.RULES)[seed // 8 % len(traps.RULES)], *rng.sample(list(traps.RULES), 2)]
    mains = [
        "{0}!",
        "{{{0}, {1}}}!",
        "({0}; try ({1}!; fail))!",
        "({0}; if {1}! then skip)!",
        "({0}; {1}!)!; {2}!",
    ]
    other = generators.random_command(rng, names, [], 2, in_loop=True)
    mains = [it.format(*names) for it in mains] + [f"(({other}); {names[0]})!"]
    return traps.with_rules(rng.choice(mains))


def on_words(rng):
    """Rules that rewrite the word along a path, whose inner nodes have no other edge."""

    def path(word, inner):
        nodes = [1, *range(inner, inner + len(word) - 1), 2]
        edges = (
            f'(e{inner}{at}, {nodes[at]}, {nodes[at + 1]}, "{it}")' for at, it in enumerate(word)
        )
        return f"{' '.join(f'({it}, empty)' for it in nodes)} | {' '.join(edges)}"

    rules = {}
    for number in range(rng.choice([1, 1, 2])):
        left, right = rng.choices("ab", k=2), rng.choices("ab", k=rng.randint(1, 3))
        rules[f"r{number}"] = traps.rule(f"r{number}()", path(left, 3), path(right, 5))
    return f"Main = {{{', '.join(rules)}}}!\n{''.join(rules.values())}"


def random_program(seed):
    """A program, and the kinds of item that its hosts may have: None if it has no signature."""
    rng = random.Random(seed)
    if seed % 4 == 0:
        return mutant(rng), [("nodes", False, "", "grey"), ("edges", False, "", "none")]
    if seed % 4 == 1:
        kinds = signed.random_kinds(rng)
        lines = (
            f"//@ input {word} {'(R)' * root} {types} # {mark}\n"
            for word, root, types, mark in kinds
        )
        return "".join(lines) + rng.choice([signed.random_program, loops_over_sets])(rng), kinds
    if seed % 8 == 2:
        return of_traps(rng, seed), None
    writers = {6: on_words, 14: lambda rng: generators.random_program(rng, 2)}
    return writers.get(seed % 16, loops_over_sets)(rng), None


def small_host(rng, program, kinds):
    """Without a signature, a host is glued from left sides, so that rules match and overlap."""
    if kinds:
        return gp2c.Graph.parse(signed.random_host(rng, kinds, has_loops=True))
    nodes, edges = {}, []
    for rule in rng.choices(list(program._engine.checked.rules.values()), k=rng.randint(1, 3)):
        values = {it: rng.choice(["1", "1", "2", "3", "0", "-1"]) for it in rule.types}
        values |= {it: rng.choice(LABELS) for it in rule.types if rule.types[it] == "list"}

        def label(item, values=values):
            parts = [values.get(it.span.text, it.span.text) for it in item.label]
            mark = ["none", "red", "green", "blue", "grey", "dashed", "", "red"][item.mark]
            return f"{':'.join(it for it in parts if it in LABELS) or 'empty'} # {mark}"

        keys = dict(
            zip(
                rule.left.nodes,
                rng.sample(range(rng.choice([3, 4])), len(rule.left.nodes)),
                strict=True,
            )
        )
        for node, key in keys.items():
            nodes.setdefault(
                key, f"({key}{'(R)' * (node.root or rng.random() < 0.1)}, {label(node)})"
            )
        edges += (
            f"(0, {keys[it.source]}, {keys[it.target]}, {label(it)})" for it in rule.left.edges
        )
    if edges and rng.random() < 0.25:  # A cycle, on which rules for paths may never end.
        keys, labels = list(nodes), [it.split(", ", 3)[3] for it in edges]
        edges = [f"(0, {keys[at - 1]}, {key}, {rng.choice(labels)}" for at, key in enumerate(keys)]
    for _ in range(rng.choice([0, 0, 1, 2]) if nodes else 0):  # A context, which no rule asks for.
        edges.append("(0, {}, {}, 7)".format(*rng.choices(list(nodes), k=2)))
    return gp2c.Graph.parse(f"[ {' '.join(nodes.values())} | {' '.join(edges)} ]")


def large_host(seed, kinds, size):
    """A host whose style depends only on the seed. Hubs and parallel edges are the hard cases."""
    rng = random.Random(seed)
    shape = ["star", "parallel", "path", "random"][seed % 4]
    if kinds is None:
        marks = [rng.sample(["none", "none", "red"], 2) for _ in "ne"]
        labels = [rng.sample(LABELS, 2) for _ in "ne"]
        pools = [
            [f"{it} # {mark}" for it in its for mark in some]
            for its, some in zip(labels, marks, strict=True)
        ]
        nodes = [(rng.random() < 0.3 * (seed % 3 == 0), rng.choice(pools[0])) for _ in range(size)]
    else:
        pools = [[f"{it} # {mark}" for it in signed.LABELS[types]] for _, _, types, mark in kinds]
        single = [at for at, it in enumerate(kinds) if it[0].startswith("node ")]
        many = rng.choices([at for at, it in enumerate(kinds) if it[0] == "nodes"], k=size)
        nodes = [(kinds[at][1], rng.choice(pools[at])) for at in [*single, *many][:size]]
    pairs = {
        "star": [pair for n in range(1, size) for pair in ((0, n), (n, 0))],
        "parallel": [pair for n in range(size) for pair in ((0, 1), (1, 0), (1, n))],
        "path": [(n - 1, n) for n in range(1, size)],
        "random": [(n, rng.randrange(size)) for n in range(size) for _ in range(2)],
    }[shape]
    return "[ {} | {} ]".format(
        " ".join(f"({n}{'(R)' * root}, {label})" for n, (root, label) in enumerate(nodes)),
        " ".join(f"({e}, {a}, {b}, {rng.choice(pools[1])})" for e, (a, b) in enumerate(pairs)),
    )


def work_per_item(program, host):
    machine = program._engine.loaded.machine()
    machine.read(host.encode())
    size = machine.size()

    def run():
        with suppress(gp2c.ProgramFailed):
            drive(machine, 0, 60 * size, None)

    try:
        return 1 + count_calls(run)[0] / size
    except gp2c.RunError as error:
        require(not isinstance(error, gp2c.LimitExceeded), "a linear program takes too many steps")
        return None


def check_linear(program, kinds, seed):
    for style in range(4 * seed, 4 * seed + 4):
        small, large = (work_per_item(program, large_host(style, kinds, it)) for it in SIZES)
        # The sizes differ by 6. A run that is short in the small host may be long in the large one.
        require(not (small and large) or large < max(3 * small, 60), "a linear program is slow")


def check_small(program, proof, host):
    found = program.explore(host, max_states=150)
    if proof.terminates:
        require(not found.can_diverge, "a terminating program can go on for ever")
        with suppress(gp2c.ProgramFailed):
            try:
                program.run(host, max_steps=3000, timeout=5)
            except gp2c.RunError as error:
                require(not isinstance(error, gp2c.LimitExceeded), "a run does not end")
    if proof.unique:
        endings = len(found.results) + found.can_fail + len(found.errors)
        require(endings <= 1, "a program with one result has two endings")


def check_witnesses(program, proof, reflect_roots):
    """The reference interpreter shares no matching code with the verifier."""
    checked = program._engine.checked
    if proof.terminates.witness is not None:
        found = reference.explore(
            checked, proof.terminates.witness, reflect_roots=reflect_roots, max_states=15
        )
        require(found.can_diverge or not found.complete, "all runs on a witness end")
    if proof.unique.witness is not None:
        found = reference.explore(
            checked, proof.unique.witness, reflect_roots=reflect_roots, max_states=200
        )
        endings = len(found.results) + found.can_fail + len(found.errors)
        require(endings > 1 or not found.complete, "a witness has one ending")


def check_proved(seed):
    text, kinds = random_program(seed)
    rng, host = random.Random(seed), None
    options = {"optimize": rng.random() < 0.5, "reflect_roots": rng.random() < 0.15}
    try:
        program = gp2c.compile(text, **options)
    except gp2c.CompileError:
        return Counter(["invalid mutants"])
    try:
        proof = program.prove(timeout=2)
        check_witnesses(program, proof, options["reflect_roots"])
        for _ in range(36 if proof.unique else 12 if proof.terminates else 0):
            check_small(program, proof, host := small_host(rng, program, kinds))
        if proof.linear:
            check_linear(program, kinds, seed)
    except Exception as error:
        error.add_note(f"seed {seed}, {options}\n{text}\n{host}")
        raise
    return Counter(["programs", *(f"{it}: {getattr(proof, it).verdict}" for it in CLAIMS)])


if __name__ == "__main__":
    run_long(check_proved)
