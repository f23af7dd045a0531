"""The program that is examined, and the words for its parts."""

from collections.abc import Callable, Iterable

from gp2c._compiler.check.bounds.kinds import Kinds
from gp2c._compiler.check.bounds.measures import Measure
from gp2c._compiler.check.bounds.paths import commands_in, loops_in, rules_in
from gp2c._compiler.check.facts import find_facts
from gp2c._compiler.check.model import Program, Rule, may_raise
from gp2c._compiler.syntax import tree
from gp2c._graph import Graph
from gp2c._tools.explain.words import excerpt, listing
from gp2c._verifier.exploration import Explorer
from gp2c._verifier.scope.hosts import Admits

from .symbolic.solver import Solver
from .symbolic.steps import Pattern


class Subject:
    """`explorer` starts a search of all runs, or raises GraphError if the host does not fit."""

    def __init__(
        self,
        program: Program,
        reflect_roots: bool,
        explorer: Callable[[Graph, int], Explorer],
        admits: Admits,
    ) -> None:
        self.program, self.explorer, self.admits = program, explorer, admits
        self.main, self.solver = program.procedures["Main"].body, Solver()
        self.reflect_roots = reflect_roots
        # The claims are about all runs, so the facts must hold whichever rule of a set is applied.
        self.facts = find_facts(program, reflect_roots, in_order=False)
        self.kinds = Kinds(self.facts, reflect_roots)
        self.loops = loops_in(program, self.main)
        called = set(self.rules_in(self.main))
        self.rules = [rule for rule in program.rules.values() if rule in called]

    def pattern(self, rule: Rule) -> Pattern:
        closed = frozenset(rule.deleted)
        return Pattern(rule, self.reflect_roots, rule.left.items, closed, rule.condition)

    def rules_in(self, command: tree.Command) -> list[Rule]:
        return rules_in(self.program, *commands_in(self.program, command))

    def set_of(self, command: tree.Command) -> list[Rule] | None:
        """The rules that can match, if a command is just a call of a rule or a set."""
        while isinstance(command, tree.ProcedureCall):
            command = self.program.procedures[command.name.text].body
        rules = [it for it in rules_in(self.program, command) if it not in self.facts.dead]
        return rules if isinstance(command, tree.RuleCall) else None


def is_regular(rule: Rule) -> bool:
    """True if a rule has just one result at a match: it draws no number, and raises no error."""
    terms = rule.right.terms
    return not (tree.random_values(*terms) or may_raise(*terms, *rule.conditions))


def named(command: tree.Command) -> str:
    return f"`{excerpt(command.span, 44)}` ({command.span.place})"


def names(rules: Iterable[Rule], last: str = "and") -> str:
    return listing((rule.name for rule in rules), last)


def spelt(measure: Measure) -> str:
    """Such as "the number of grey nodes", or "the measure 2 * (grey nodes) + (red edges)"."""
    (count, *others), terms = measure, sorted(measure.items(), key=lambda term: -term[1])
    if not others:
        return f"the number of {count.name}" if count.unit else count.name
    parts = (f"({it.name})" if weight == 1 else f"{weight} * ({it.name})" for it, weight in terms)
    return f"the measure {' + '.join(parts)}"
