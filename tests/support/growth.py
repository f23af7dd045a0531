"""Counts the candidates of random programs at two sizes, with and without optimisation.

The long mode:  python -m tests.support.growth FIRST_SEED COUNT
"""

import random
from collections import Counter
from contextlib import suppress

from gp2_runtime._command.driver import drive
from gp2_runtime._errors import LimitExceeded, ProgramFailed, RunError
from gp2c._compiler.check import check_program
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.options import Options
from gp2c._compiler.sources import Sources
from gp2c._compiler.stages import compile_checked
from gp2c._tools.observe.profiler import Profiler

from . import generators
from .differential import run_long
from .invariants import require
from .stirring import FOCI, stirring_program

SIZES = 300, 1500
STEPS = 3  # For each node.
MOST = 100  # A run is stopped at this many candidates for each step that it may take.


def automaton(rng):
    """Marks that walk along edges, as told by the labels of other nodes. Items are in any order."""
    rules = []
    for number in range(rng.choice([1, 1, 2])):
        root, both = "(R)" * (rng.random() < 0.2), "(B)" * (rng.random() < 0.3)
        here, there, edge = (rng.choice([own, own, "c"]) for own in "xyz")
        nodes = {
            f"(w{root}, c # green)": f"(w{root}, {rng.choice(['1 - c', 'c', there])} # green)",
            f"(1, {here} # red)": f"(1, {rng.choice([here, here, f'1 - {here}'])})",
            f"(2, {there})": f"(2, {there} # red)",
        }
        if rng.random() < 0.4:
            table = f"(t, {rng.choice(['c', edge, here, '0', 'v'])} # blue)"
            nodes[table] = table
        edges = f"(e{both}, {rng.choice(['1, 2', '1, 2', '2, 1'])}, {edge})"
        left = rng.sample(list(nodes), len(nodes))
        names = sorted({it for it in "cvxyz" if f", {it}" in f"{left}{edges}"})
        where = rng.choice(["", "", "", f" where {rng.choice(names)} <= {rng.choice(names)}"])
        rules.append(
            f"r{number}({', '.join(names)}: int) [ {' '.join(left)} | {edges} ] =>"
            f" [ {' '.join(nodes.values())} | {edges} ]"
            f" interface = {{{', '.join(it[1] for it in nodes)}}}{where}"
        )
    return "\n".join([f"Main = {{{', '.join(it[:2] for it in rules)}}}!", *rules])


def host(rng, size):
    """A host whose style depends only on the seed of `rng`. Each mark is rare or common."""
    shape = rng.choice(["cycle", "cycle", "star", "random"])
    counts = {it: rng.choice([1, 1, 1, 12, size // 5]) for it in ("red", "green", "blue")}
    label = rng.choice([lambda n: n % 2, lambda n: n % 2, lambda n: 0, lambda n: rng.randrange(2)])
    rooted = rng.choice(["", "green", "red"])
    marks = [mark for mark, count in counts.items() for _ in range(count)]
    marks += ["none"] * (size - len(marks))
    rng.shuffle(marks)
    pairs = {
        "cycle": [(n, (n + 1) % size) for n in range(size)],
        "star": [pair for n in range(1, size) for pair in ((0, n), (n, 0))],
        "random": [(n, rng.randrange(size)) for n in range(size) for _ in range(4)],
    }[shape]
    nodes = (f"({n}{'(R)' * (it == rooted)}, {label(n)} # {it})" for n, it in enumerate(marks))
    edges = (f"({e}, {a}, {b}, {label(e)})" for e, (a, b) in enumerate(pairs))
    return f"[ {' '.join(nodes)} | {' '.join(edges)} ]"


class Counting(Profiler):
    most = 0

    def total(self):
        return sum(cost.candidates for cost in self.costs.values())

    def apply(self, rule, apply, g):
        if self.total() > self.most or any(len(repr(it.label)) > 100 for it in g.nodes[-1:]):
            raise LimitExceeded
        return super().apply(rule, apply, g)


def cost(compilation, text, size):
    """The candidates for each step or node, and the number of steps."""
    counting = Counting(compilation)
    counting.most, machine = MOST * STEPS * size, counting.machine
    machine.read(text.encode())
    with suppress(ProgramFailed, RunError):
        drive(machine, 0, STEPS * size, 5)
    steps = machine.granted - machine.fuel
    return 1 + counting.total() / (steps + size), steps


def check_growth(seed):
    rng = random.Random(seed)
    if seed % 2:
        text = automaton(rng)
    else:
        text = (
            stirring_program(rng, rng.choice(FOCI))
            if seed % 4
            else generators.random_program(rng, 3, True)
        )
    program = check_program(Sources.alone(Source.of(text, "growing.gp2")))
    builds = [compile_checked(program, Options(it), observed=True) for it in (True, False)]
    hosts = [(host(random.Random(seed), size), size) for size in SIZES]
    small, large = ([cost(build, *each) for build in builds] for each in hosts)
    (ours, steps), (plain, plain_steps) = large
    # The two builds may choose other matches. Only runs that last alike can be compared.
    if plain > MOST:
        return Counter(["gains" if ours < plain / 4 else "runs that are slow either way"])
    if plain_steps < steps / 2 and plain < MOST / 4:
        return Counter(["runs that went apart"])
    growth = (ours / small[0][0]) / (plain / small[1][0])
    try:
        require(growth < 2 or ours < 4 * plain or ours < 25, "the default grows faster than -O0")
    except AssertionError as error:
        error.add_note(f"seed {seed}: {small} and then {large}\n{text}\n{hosts[0][0][:300]}")
        raise
    return Counter(
        ["programs", *["long runs"] * (steps > SIZES[1]), *["gains"] * (plain > 4 * ours)]
    )


if __name__ == "__main__":
    run_long(check_growth)
