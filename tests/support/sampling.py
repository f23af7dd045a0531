"""Holds probabilistic programs against the reference interpreter.

The long mode:  python -m tests.support.sampling FIRST_SEED COUNT
"""

import math
import random
import re
from collections import Counter
from contextlib import suppress

import gp2c
from gp2_runtime import shared
from gp2_runtime._core.labels import DELETED
from gp2_runtime._errors import RunError
from gp2_runtime._graph import Graph
from gp2c._compiler.check import check_program
from gp2c._compiler.diagnostics import Source
from gp2c._compiler.options import Options
from gp2c._compiler.sources import Sources
from gp2c._compiler.stages import compile_checked
from gp2c._graphs.isomorphism import Classes
from tests import reference

from .differential import Auditor, check_same_run, focus_of, run_long, some_thresholds
from .generators import DenseRuleWriter, random_host, random_program
from .invariants import members
from .stirring import stirring_program

# The chance that a fair sampler strays so far from one probability is below e to the minus this.
SURPRISE = 16


def with_chance(text, rng, share=0.7):
    """Make some calls of a program probabilistic, and give its rules weights, paths and dice."""

    def call(found):
        names = found[0].strip("{}")
        if rng.random() > share:
            return found[0]
        others = rng.sample(rules, rng.choice([0, 0, 1, min(2, len(rules))]))
        return f"{rng.choice(['', 'g_uniform:'])}[{', '.join([names, *others])}]"

    def weight(found):
        return found[0] + rng.choice(["", " [2]", " [0.25]"])

    def path(found):
        test = f"{rng.choice(['', 'not '])}path({found[2]}, {found[3]})"
        return f"{found[1]} where {test} and " if rng.random() < 0.2 else found[0]

    def value(found):
        values = ["rand_int(0, 2)", "bound(rand_int(-1, 2), 0, 1)", "rand_int(1, rand_int(0, 2))"]
        return found[1] + rng.choice([*values, *[found[2]] * 4])

    rules = re.findall(r"(?m)^([rs]\d)\(", text)
    text = re.sub(r"(?m)^[A-Z].*", lambda line: re.sub(r"\{.*?\}|\b[rs]\d\b", call, line[0]), text)
    text = re.sub(r"(?m)^[rs]\d\(.*?\)", weight, text)
    text = re.sub(r"(interface = \{(\w+), (\w+)[^}]*\}) where ", path, text)
    return re.sub(r"(=>\s*\[[^]]*?, )(\d)(?= #|\))", value, text)


def audit_seed(seed):
    """Check each probabilistic call of a long run by brute force."""
    rng = random.Random(seed)
    focus, dense = focus_of(seed), seed % 2 or rng.random() < 0.6
    text = stirring_program(rng, focus) if focus else random_program(rng, 3, dense)
    text, host = with_chance(text, rng), ""
    options = Options(optimise=rng.random() < 0.9, reflect_roots=rng.random() < 0.2)
    counts = Counter(programs=1)
    try:
        program = check_program(Sources.alone(Source.of(text, "random.gp2")))
        observed = compile_checked(program, options, observed=True)
        for _ in range(2):
            host = random_host(rng, rng.randint(3, 8), rng.randint(3, 18), dense)
            with some_thresholds(rng):
                SamplingAuditor(observed, options, rng, counts, "small").run(Graph.parse(host), 40)
        check_same_run(observed, compile_checked(program, options), Graph.parse(host), counts)
    except Exception as error:
        error.add_note(f"seed {seed}, {options}\n{text}\n{host}")
        raise
    return counts


class SamplingAuditor(Auditor):
    chosen = False

    def choose(self, rules, choose):
        graph, g, names = self.snapshot(), self.machine, self.compilation.plan.names
        found = {rule: list(reference.matches(rule, graph, self.reflect_roots)) for rule in rules}
        will_raise = any(isinstance(each, RunError) for its in found.values() for each in its)
        for rule in [] if will_raise else rules:
            self._check_sampler(getattr(g, names.sampler(rule)), rule, found[rule])
        if self.rng.random() < 0.03 and (pools := members(g, shared.Pool)):
            self.rng.choice(pools).clear()
        try:
            choice = choose()
        except ArithmeticError:
            assert will_raise
            raise
        assert not will_raise and (choice < 0) == (not any(found.values()))
        self.chosen = choice >= 0
        self.counts["choices" if self.chosen else "failed choices"] += 1
        return choice

    def _check_sampler(self, sampler, rule, matches):
        """Each match is listed once, and can be drawn in just one way."""
        g, layout = self.machine, self.compilation.plan.samplings[rule].layout
        nodes = {node.id: node for node in g.nodes if node.mark != DELETED}
        edges = [edge for edge in g.edges if edge.mark != DELETED]
        wanted = Counter(
            tuple(
                nodes[it.nodes[item]] if item in it.nodes else edges[it.edges[item]]
                for item in layout
            )
            for it in matches
        )
        if self.rng.random() < 0.3:
            sampler.offer = (listed := []).append
            sampler.list_all(g)
            del sampler.offer
            assert Counter(listed) == wanted, rule.name
            self.counts["listed matches"] += len(listed)
        if sampler.pools:
            ways = [()]
            for pool in sampler.pools:
                pool.size()
                assert len(pool.items) == len(pool.present) == len(set(pool.items))
                own = [it for it in pool.items if pool.key_of(g, it) not in (None, shared.WAITING)]
                if pool.sides:
                    turned = [(e, e.target, e.source) for e in own if pool.sides == 2]
                    drawn = [(e, e.source, e.target) for e in own] + turned
                ways = [a + b for a in ways for b in (drawn if pool.sides else zip(own))]
            fits = sampler.fits or (lambda *_: True)
            assert Counter(way for way in ways if fits(g, *way)) == wanted, rule.name
            self.counts["drawable matches"] += len(wanted)

    def match(self, rule, match, g):
        if not self.chosen:
            return super().match(rule, match, g)
        graph, found, self.chosen = self.snapshot(), match(g), False
        self.expect(rule, graph, found, reference.matches(rule, graph, self.reflect_roots))
        return found


def stray_outcomes(exact, counted):
    """The endings whose count does not fit their probability, by Chernoff's bound."""
    classes, shares = Classes(), []
    for each in (exact, counted):
        results = {classes.number(graph): share for graph, share in each.results}
        shares.append(Counter({**results, **each.errors, "failure": each.failure}))
    chances, counts = shares
    runs = counts.total()

    def surprise(seen, chance):
        pairs = (seen / runs, chance), (1 - seen / runs, 1 - chance)
        return sum(runs * a * math.log(a / b) if b else math.inf for a, b in pairs if a)

    return [it for it in {*chances, *counts} if surprise(counts[it], chances[it]) > SURPRISE]


def compare_seed(seed, runs=400):
    """Sample a short random program. Its ordinary calls may leave it without probabilities."""
    rng = random.Random(seed)
    rules = "\n".join(DenseRuleWriter(rng, 3).rule(f"r{number}") for number in range(2))
    forms = ["try {0}", "try {0}; try {1}", "try ({0}; {1}; skip or fail) else {1}"]
    forms += ["try ({0}; fail); try {1}", "if ({0}; {1}) then {1}", "({0}; skip or break)!"]
    main = rng.choice(forms).format(*rng.choices(["r0", "r1", "{r0, r1}"], k=2))
    text = with_chance(f"Main = {main}\n{rules}", rng, share=0.9)
    program = gp2c.compile(text, optimize=rng.random() < 0.85)
    for _ in range(6):
        graph = gp2c.Graph.parse(
            random_host(rng, rng.randint(3, 5), rng.randint(4, 12), dense=True)
        )
        with suppress(gp2c.Error):
            exact = program.probabilities(graph, max_states=100)
            if len(exact.results) > 1 and not exact.divergence:
                with some_thresholds(rng):
                    counted = program.tally(graph, runs, seed=seed)
                assert not stray_outcomes(exact, counted), f"seed {seed}\n{text}\n{graph}"
                return Counter({"distributions": 1, "with (B)": "(B)" in text})
    return Counter()


def check_seed(seed):
    return audit_seed(seed) + compare_seed(seed)


if __name__ == "__main__":
    run_long(check_seed)
