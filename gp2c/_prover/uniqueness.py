"""Proves that all runs on a host end alike, given that they all end.

A loop over a set of rules has one result if each critical pair is strongly joinable (Plump 2005):
further steps make its two results isomorphic, in a way that holds in every context. Any other call
must give the same graph at all its matches. Other commands have one result if their parts do.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations_with_replacement, islice, zip_longest

import z3

from gp2c._compiler.check.bounds.paths import commands_in
from gp2c._compiler.check.model import Rule
from gp2c._compiler.syntax import tree

from .pairs import Overlap, conflict, overlaps
from .subject import Subject, is_regular, named, names
from .symbolic.graphs import Graph, isomorphisms, within
from .symbolic.solver import Solver, Term, Undecided
from .symbolic.steps import Derivation, Pattern, derivations

_MOST_DERIVATIONS = 24  # Tried from each result of a pair.
_SEVERAL = "two matches may give different graphs, and only a loop over a set can join them"


class NotJoined(Undecided):
    """A critical pair, and the condition under which it was not joined. It may refute the claim."""

    def __init__(self, message: str, graph: Graph, condition: Term) -> None:
        super().__init__(message)
        self.graph, self.condition = graph, condition


def prove_uniqueness(subject: Subject, terminates: bool) -> str:
    """The proof in words. It raises Undecided at the first command or pair that is in the way."""
    if not terminates:
        raise Undecided("the proof needs a program that is proved to terminate")
    if odd := [it for it in subject.rules if not (is_regular(it) or it in subject.facts.dead)]:
        raise Undecided(f"rule {odd[0].name} draws a random number, or may divide by zero")
    lines = []
    for command, rules in _choices(subject):
        if isinstance(command, tree.Loop):
            pairs = _join_all(subject, command, rules)
            listed = "; ".join(f"{count} of {both}" for both, count in pairs.items())
            why = f"each critical pair is strongly joinable ({listed})"
            lines.append(f"{named(command)}: {why if pairs else 'there is no critical pair'}")
        elif not all(rule.changes_nothing for rule in rules):
            _join_all(subject, command, rules)
            lines.append(f"{named(command)}: any two matches give the same graph")
    return "\n".join([*lines, f"no {'other ' * bool(lines)}command has a choice"])


def _choices(subject: Subject) -> Iterator[tuple[tree.Command, list[Rule]]]:
    """Each loop over a set of rules, and each other call that applies one, with the rules."""
    calls = [subject.main]
    for command in commands_in(subject.program, subject.main):
        if isinstance(command, tree.Choice):
            raise Undecided(f"{named(command)} chooses between two commands")
        if isinstance(command, tree.Loop) and (rules := subject.set_of(command.body)) is not None:
            yield command, rules
        else:  # An `if` discards what its call has done.
            is_if = isinstance(command, tree.Branch) and command.keyword == "if"
            calls += tree.subcommands(command)[is_if:]
    yield from ((it, rules) for it in calls if (rules := subject.set_of(it)))


def _join_all(subject: Subject, command: tree.Command, rules: list[Rule]) -> Counter[str]:
    """Join the pairs of a loop, and count them. Those of a single call must be joined at once."""
    counts: Counter[str] = Counter()
    solver, patterns = subject.solver, list(map(subject.pattern, rules))
    further = patterns if isinstance(command, tree.Loop) else []
    for one, other in combinations_with_replacement(patterns, 2):
        for pair in overlaps(solver, one, other):
            _, first, second = pair
            if further and not (conflict(first, second) or conflict(second, first)):
                continue
            premise = z3.And(pair.premise, within(subject.facts.at_calls[one.rule], pair.graph))
            if solver.is_impossible(premise):
                continue
            counts[both := names([one.rule, other.rule])] += 1
            if (rest := _unjoined(solver, pair, premise, further)) is not None:
                why = f"a critical pair of {both} was not joined" if further else _SEVERAL
                raise NotJoined(f"{named(command)}: {why}", pair.graph, rest)
    return counts


def _unjoined(solver: Solver, pair: Overlap, premise: Term, rules: list[Pattern]) -> Term | None:
    """The labels and contexts for which no derivations join a pair, or None if there are none."""
    sides = (derivations(solver, result, premise, rules) for result in pair.results())
    found: list[list[Derivation]] = [[], []]
    open_cases = premise
    for both in islice(zip_longest(*sides), _MOST_DERIVATIONS):
        for side, new in ((side, it) for side, it in enumerate(both) if it):
            found[side].append(new)
            for other in found[1 - side]:
                for is_same in isomorphisms(solver, new.graph, other.graph):
                    joined = z3.And(new.condition, other.condition, is_same)
                    if solver.is_impossible(open_cases := z3.And(open_cases, z3.Not(joined))):
                        return None
    return open_cases
