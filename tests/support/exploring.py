"""Holds the verifier against the reference interpreter, on random programs and hosts.

`python -m tests.support.exploring FIRST COUNT` runs a longer range of seeds.
"""

import random
import re
from collections import Counter

import gp2c
from gp2_runtime._core.labels import MARK_NAMES, UNMARKED, format_label
from gp2c._compiler.check.model import Node, mark_adjective
from gp2c._compiler.syntax import tree
from gp2c._graphs.isomorphism import Classes, isomorphic
from tests import reference
from tests.reference.labels import Evaluator, mark_fits, unify
from tests.reference.rewriting import results_of

from .differential import run_long
from .generators import DenseRuleWriter, random_host, random_program
from .sampling import with_chance


def check_seed(seed):
    rng, counts = random.Random(seed), Counter()
    dense = rng.random() < 0.6
    text = random_program(rng, rng.choice([2, 2, 2, 3, 4]), dense)
    if rng.random() < 0.3:
        text = with_chance(text, rng, share=0.4)
    program = gp2c.compile(text, reflect_roots=rng.random() < 0.2)
    for nodes, edges in [(2, 2), (3, 4), (4, 8), (6, 16), (rng.randint(0, 1), 0), (24, 70)]:
        graph = gp2c.Graph.parse(random_host(rng, nodes, edges, dense))
        try:
            for rule in program._engine.checked.rules.values():
                if nodes < 10 or len(rule.left.nodes) < 4:
                    counts += check_matches(program, rule, graph)
            if nodes < 10:
                counts += check_search(program, graph)
                counts += check_steps(program, graph)
        except Exception as error:
            error.add_note(f"seed {seed}, {program._engine.options}\n{text}\n{graph}")
            raise
    return counts + check_system(rng)


def check_system(rng):
    """Rules that apply freely to alike parts. Counts and shortest runs are judged here too."""
    names = [f"r{number}" for number in range(rng.randint(1, 3))]
    rules = [DenseRuleWriter(rng, 2).rule(name) for name in names]
    program = gp2c.compile("\n".join([f"Main = {{{', '.join(names)}}}!", *rules]))
    part, graph = gp2c.Graph.parse(random_host(rng, 2, rng.randint(0, 3), True)), gp2c.Graph()
    for copy in range(rng.randint(2, 4)):
        for key, *rest in part.nodes.values():
            graph.add_node(2 * copy + key, *rest)
        for _, source, target, *rest in part.edges:
            graph.add_edge(2 * copy + source, 2 * copy + target, *rest)
    classes, depths, transitions, stuck = Classes(), [0], 0, {}
    classes.number(graph)
    for number, state in enumerate(classes.graphs):
        if number > 40 or len(state.edges) > 16:
            return Counter()
        called = program._engine.checked.rules.values()
        results = [it for rule in called for it in reference.rewrites(rule, state, False)]
        stuck |= {} if results else {number: depths[number]}
        for result in (it for it in results if isinstance(it, gp2c.Graph)):
            transitions += 1
            depths += [depths[number] + 1] * (classes.number(result) == len(depths))
    found = program.explore(graph)
    assert (found.states, found.transitions) == (len(depths), transitions), (rules, graph)
    runs = [run for run in found.runs if run.ending == "result"]
    assert {classes.number(run.graph): len(run.steps) for run in runs} == stuck, (rules, graph)
    # A warning of an endless loop says that no run which starts it can leave it.
    is_warned = any("never ends" in it.message for it in program.warnings)
    assert not (is_warned and len(names) == 1 and transitions and runs), (rules, graph)
    return Counter({"systems": 1, "their transitions": transitions, "warned loops": is_warned})


def reference_matches(program, rule, graph):
    return list(reference.matches(rule, graph, program._engine.options.reflect_roots))


def as_label(value):
    return value if isinstance(value, tuple) else (value,)


def summary(match):
    """A public match or step, in a form that can be counted."""
    variables = {name: as_label(value) for name, value in match.variables.items()}
    edges = {id: edge.key for id, edge in match.edges.items()}
    return tuple(frozenset(part.items()) for part in (match.nodes, edges, variables))


def reference_summary(match, graph):
    nodes = {node.id: key for node, key in match.nodes.items()}
    edges = {edge.id: graph._edges[at][0] for edge, at in match.edges.items()}
    return tuple(frozenset(part.items()) for part in (nodes, edges, match.assignment))


def check_matches(program, rule, graph):
    expected = reference_matches(program, rule, graph)
    try:
        found = list(program.matches(rule.name, graph))
    except gp2c.RunError as error:
        assert str(error) in map(str, expected)
        return Counter(["errors in conditions"])
    by_summary = {reference_summary(match, graph): match for match in expected}
    assert Counter(map(summary, found)) == Counter(list(by_summary))
    for match in found[:3]:
        results = [it for it, _ in results_of(rule, graph, by_summary[summary(match)])]
        try:
            result = match.apply()
        except gp2c.RunError as error:
            assert str(error) in map(str, results)
        else:
            assert any(is_same_result(graph, result, other) for other in results)
    if found:
        return Counter({"matches": len(found)})
    return check_miss(program, rule, graph)


def is_same_result(before, result, other):
    """They are isomorphic, and agree on each item that they keep."""

    def kept(graph):
        nodes = {row for key, row in graph._nodes.items() if key in before._nodes}
        old = {row[0] for row in before._edges}
        return nodes, {row[:1] + row[3:] for row in graph._edges if row[0] in old}

    return (
        isinstance(other, gp2c.Graph) and isomorphic(result, other) and kept(result) == kept(other)
    )


def check_miss(program, rule, graph):
    """Each obstacle is true, and says what is there. No placement has fewer than a lone one."""
    (miss,) = program.why(graph, rule.name).misses
    assert miss.obstacles
    variables = {name: as_label(value) for name, value in miss.variables.items()}
    for kind, id, message in miss.obstacles:
        is_edge = kind in ("edge", "direction") or re.search(r"rule's edges? ", message)
        items = rule.left.edges if is_edge else rule.left.nodes
        item = next((it for it in items if it.id == id), None)
        assert is_true(program, rule, graph, miss, variables, kind, item, message), miss
    if len(graph) < 5 and miss.obstacles[1:]:
        assert not has_single_fault(program, rule, graph), miss
    return Counter(f"reasons: {obstacle.kind}" for obstacle in miss.obstacles)


def is_true(program, rule, graph, miss, variables, kind, item, message):
    if kind == "node":
        return len(graph) == 0
    if kind == "where":
        evaluator = Evaluator(rule.types, variables, miss.nodes, graph._edges, min)
        values = re.findall(r"[:,] ([a-z]) = ([^,]*)", message.rpartition("` is false")[2])
        assert all(format_label(variables[name], UNMARKED) == text for name, text in values)
        terms = (it for it in tree.walk(rule.condition) if f"`where {it.span.flat}`" in message)
        return not evaluator.holds(next(terms))
    if kind == "edge":
        ends = miss.nodes[item.source.id], miss.nodes[item.target.id]
        ways = {ends, ends[::-1]} if item.bidirectional else {ends}
        rows = [row for row in graph._edges if row[1:3] in ways]
        rows_that_fit = [
            row
            for row in rows
            if mark_fits(item.mark, row[4])
            and unify(item.label, row[3], rule.types, variables) is not None
        ]
        return not (rows if message.startswith("there is no") else rows_that_fit)
    is_node = isinstance(item, Node)
    host = graph.nodes[miss.nodes[item.id]] if is_node else miss.edges[item.id]
    assert f"{'node' if is_node else 'edge'} {host.key}" in message
    mark = MARK_NAMES.index(host.mark or "none")
    if kind == "mark":
        return not mark_fits(item.mark, mark) and f"is {mark_adjective(mark)}," in message
    if kind == "root":
        assert ("is a root" in message) == host.root
        return host.root != item.root and (item.root or program._engine.options.reflect_roots)
    if kind == "label":
        assert f"has the label {format_label(host.label, UNMARKED)}," in message
        return unify(item.label, host.label, rule.types, variables) is None
    if kind == "direction":
        ends = miss.nodes[item.target.id], miss.nodes[item.source.id]
        return (host.source, host.target) == ends and not item.bidirectional
    if kind == "same":
        rival = re.search(r"s (\w+) and ", message)[1]
        return miss.nodes[rival] == host.key if is_node else miss.edges[rival] == host
    edge = next(it for it in graph.edges if f"leave edge {it.key} " in message)
    is_deleted = item in rule.deleted and host.key in (edge.source, edge.target)
    return kind == "dangling" and is_deleted and edge not in miss.edges.values()


def has_single_fault(program, rule, graph):
    """Does the rule match once the mark of one node is changed?"""
    for key, label, _, root in graph._nodes.values():
        for mark in range(5):
            changed = graph._derive(graph._nodes | {key: (key, label, mark, root)}, graph._edges)
            if any(
                not isinstance(it, gp2c.RunError)
                for it in reference_matches(program, rule, changed)
            ):
                return True
    return False


def check_search(program, graph):
    options = {"reflect_roots": program._engine.options.reflect_roots, "max_states": 60}
    expected = reference.explore(program._engine.checked, graph, **options)
    found = program.explore(graph, max_states=60)
    counts = Counter()
    for run in found.runs:
        Replayer(program, graph, run).check()
        counts[f"runs: {run.ending}"] += 1
        counts["rollbacks"] += sum(step.rule is None for step in run.steps)
    if not expected.complete:
        return counts + Counter(["cut-offs"])
    assert found.complete and found.states == len(expected.states)
    assert (found.can_fail, found.can_diverge) == (expected.can_fail, expected.can_diverge)
    assert found.errors == expected.errors
    classes = Classes()
    numbers = [sorted(map(classes.number, each.results)) for each in (expected, found)]
    assert numbers[0] == numbers[1]
    for name, rule in program._engine.checked.rules.items():
        matches = (
            it for state in expected.states for it in reference_matches(program, rule, state)
        )
        can_match = any(not isinstance(match, gp2c.RunError) for match in matches)
        runs = program.explore(graph, never=name).runs
        forbidden = [run for run in runs if run.ending == "forbidden"]
        assert len(forbidden) == can_match
        for run in forbidden:
            Replayer(program, graph, run).check()
            counts["runs: forbidden"] += 1
    return counts + Counter({"searches": 1, "states": found.states})


def check_steps(program, graph):
    """The steps of the compiled run are applications, and lead to its result."""
    try:
        result = program.run(graph, max_steps=30)
    except gp2c.Error as error:
        if isinstance(error, gp2c.ProgramFailed):
            found = program.why(graph)
            assert found.message.startswith(str(error))
            for name in (it.rule for it in found.misses):
                assert not reference_matches(
                    program, program._engine.checked.rules[name], found.graph
                )
        return Counter()
    for step in program.steps(graph):
        if step.rule:
            check_application(program, graph, step)
        graph = step.graph
    assert isomorphic(graph, result)
    return Counter(["compiled runs in steps"])


def check_application(program, graph, step):
    rule = program._engine.checked.rules[step.rule]
    (match,) = (
        it
        for it in reference_matches(program, rule, graph)
        if not isinstance(it, gp2c.RunError) and reference_summary(it, graph) == summary(step)
    )
    results = (it for it, _ in results_of(rule, graph, match) if isinstance(it, gp2c.Graph))
    assert any(isomorphic(step.graph, result) for result in results)


class Replayer:
    """Runs the commands as the language defines them, with the reference's matches.

    Each call must take the run's next step. Only `or` is tried both ways.
    """

    def __init__(self, program, host, run):
        self.program, self.host, self.run, self.steps = program, host, run, run.steps

    def check(self):
        run, main = self.run, self.program._engine.checked.procedures["Main"].body
        graphs = [self.host, *(step.graph for step in self.steps)]
        assert graphs[-1] == run.graph
        self.last = len(self.steps)
        if run.ending == "loop":
            assert isomorphic(graphs[run.cycle], run.graph)
        wanted = {"result": "ok", "failure": "fail"}.get(run.ending, run.ending)
        assert (wanted, self.last) in {ending[:2] for ending in self.go(main, 0, self.host)}, run

    def go(self, command, at, graph):
        """Each way to end: how, after how many steps, and in which graph."""
        if self.run.ending == "forbidden" and at == self.last:
            rule = self.program._engine.checked.rules[self.run.message.split()[1]]
            assert reference_matches(self.program, rule, graph)
            return [("forbidden", at, graph)]
        match command:
            case tree.Simple(word):
                return [("ok" if word == "skip" else word, at, graph)]
            case tree.RuleCall():
                return self.call(command, at, graph)
            case tree.ProcedureCall(name):
                return self.go(self.program._engine.checked.procedures[name.text].body, at, graph)
            case tree.Choice(first, second):
                return distinct(self.go(first, at, graph) + self.go(second, at, graph))
            case tree.Sequence(commands):
                endings = [("ok", at, graph)]
                for each in commands:
                    endings = distinct(
                        it
                        for ending in endings
                        for it in (self.go(each, *ending[1:]) if ending[0] == "ok" else [ending])
                    )
                return endings
            case tree.Branch(keyword, condition, then, otherwise):
                endings = []
                for how, *reached in self.go(condition, at, graph):
                    if how not in ("ok", "fail"):
                        endings.append((how, *reached))
                        continue
                    kept = how == "ok" and keyword == "try"
                    for start in [reached] if kept else self.rollback(*reached, graph):
                        endings += self.go(then if how == "ok" else otherwise, *start)
                return distinct(endings)
            case tree.Loop():
                return self.loop(command, at, graph)

    def loop(self, loop, at, graph):
        endings, rounds = [], [(at, graph)]
        for at, graph in rounds:
            for how, *reached in self.go(loop.body, at, graph):
                if how == "ok":
                    is_named = f"`{loop.span.flat[:30]}" in self.run.message
                    if is_named and reached[0] == self.last:
                        endings.append(("loop", *reached))
                    if reached[0] not in (it for it, _ in rounds):
                        rounds.append(reached)
                elif how == "fail":
                    endings += (("ok", *it) for it in self.rollback(*reached, graph))
                else:
                    endings.append(("ok" if how == "break" else how, *reached))
        return distinct(endings)

    def rollback(self, at, graph, saved):
        if graph == saved:
            return [(at, saved)]
        is_next = at < self.last and self.steps[at].rule is None and self.steps[at].graph == saved
        return [(at + 1, saved)] if is_next else []

    def call(self, call, at, graph):
        rules = [self.program._engine.checked.rules[name.text] for name in call.names]
        found = [
            (it, match) for it in rules for match in reference_matches(self.program, it, graph)
        ]
        if not found:
            return [("fail", at, graph)]
        if at == self.last:
            outcomes = (it for rule, match in found for it, _ in results_of(rule, graph, match))
            errors = [str(it) for it in outcomes if isinstance(it, gp2c.RunError)]
            return [("error", at, graph)] if self.run.message in errors else []
        step = self.steps[at]
        if step.rule not in (rule.name for rule in rules):
            return []
        check_application(self.program, graph, step)
        is_last = self.run.ending == "forbidden" and at + 1 == self.last
        return self.go(call, at + 1, step.graph) if is_last else [("ok", at + 1, step.graph)]


def distinct(endings):
    return list({ending[:2]: ending for ending in endings}.values())


if __name__ == "__main__":
    run_long(check_seed)
