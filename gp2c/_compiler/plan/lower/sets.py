"""Lowers a call of a rule or of a set of rules, which takes the first that applies.

try_push_or_pop(g) -> bool:
  sole n in roots(g, #none):
    if length(label(n)) >= 1:
      let constant = atom(label(n), 0)
      if constant = "push" and call apply_push(g):
        return true
      ...
      return false
  return call apply_push(g) or call apply_pop(g) or ...
"""

import functools
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

from ...check.model import Rule, mark_adjective
from ...operators import Operator
from ...options import Optimisation
from ..ir import nodes as ir
from ..ir.build import FALSE, TRUE, G, apply, connect, do, mark, number, text
from ..ir.ops import Op
from ..search.branching import Branching, plan_branching, plan_guards, stratify
from ..search.plans import Matcher
from .context import Context
from .values import has_length

_NODE, _CONSTANT = ir.Var("n", "node"), ir.Var("constant", "atom")


def _skip(rules: Sequence[Rule]) -> ir.Expression:
    return apply(Op.SKIP, *(text(rule.name) for rule in rules))


class RuleSets:
    def __init__(self, context: Context, matchers: Mapping[Rule, Matcher]) -> None:
        self.context = context
        self.matchers = matchers  # A rule that never matches has none.
        self.uses = context.flow.options.uses
        self.functions: list[ir.Function] = []
        self.apply_first = functools.cache(self._apply_first)

    def loops(self, rules: Sequence[Rule]) -> list[ir.While]:
        """Lower `{rules}!` to a loop for each stratum.

        After each step an observer is told that the rules of the earlier strata were skipped, so a
        trace shows the calls that the program asks for.
        """
        triggers, loops, earlier = self.context.triggers, [], 0
        for stratum in stratify(rules, self.matchers, triggers) if self.uses("strata") else [rules]:
            skip = do(Op.SKIP_FIRST, number(earlier))
            loops.append(ir.While(self.apply_first(tuple(stratum)), (skip,) if earlier else ()))
            earlier += len(stratum)
        return loops

    def any_matches(self, rules: Iterable[Rule]) -> ir.Expression:
        def test(rule: Rule) -> ir.Expression:
            return apply(Op.FOUND, ir.Call(self.context.names.of(rule, "match"), (G,), "match"))

        return connect(Op.OR, [test(it) if it in self.matchers else _skip([it]) for it in rules])

    def _of(self, rules: Sequence[Rule], wanted: Optimisation) -> list[Matcher]:
        """The rules' matchers, if an optimisation is on."""
        return [self.matchers[it] for it in rules if it in self.matchers and self.uses(wanted)]

    def _apply(self, rule: Rule) -> ir.Expression:
        if rule not in self.matchers:
            return _skip([rule])
        return ir.Call(self.context.names.of(rule, "apply"), (G,), "bool")

    def _apply_first(self, rules: tuple[Rule, ...]) -> ir.Expression:
        branching = plan_branching(self._of(rules, "branching"))
        return self._branch(rules, branching) if branching else self._in_turn(rules)

    def _in_turn(self, rules: Sequence[Rule]) -> ir.Expression:
        guards = plan_guards(self._of(rules, "guards"))
        attempts = []
        for nodes, group in groupby(rules, guards.get):
            run = list(group)
            attempt = connect(Op.OR, list(map(self._apply, run)))
            if nodes:
                has = apply(Op.HAS_ROOT if nodes.kind == "roots" else Op.HAS_NODE, mark(nodes.mark))
                if field := self.matchers[run[0]].pattern.supply.field(nodes):
                    has = apply(Op.HAS_LONE, text(field.field))
                attempt = connect(Op.AND, [apply(Op.OR, has, _skip(run)), attempt])
            attempts.append(attempt)
        return connect(Op.OR, attempts)

    def _branch(self, rules: Sequence[Rule], branching: Branching) -> ir.Call:
        nodes, atom, constants = branching
        label = apply(Op.LABEL, _NODE)
        body: list[ir.Statement] = [ir.Let(_CONSTANT, apply(Op.ATOM, label, number(atom)))]
        for constant, group in groupby(rules, constants.get):
            run = list(group)
            attempt = ir.If(self._in_turn(run), (ir.Return(TRUE),))
            if constant is not None:
                wanted = ir.Const(constant, "int" if isinstance(constant, int) else "str")
                skips = (ir.Do(_skip(run)),)
                attempt = ir.If(apply(Operator.EQUAL, _CONSTANT, wanted), (attempt,), skips)
            body.append(attempt)
        alone = ir.If(has_length(label, atom + 1, at_least=True), (*body, ir.Return(FALSE)))
        field = self.matchers[next(iter(constants))].pattern.supply.field(nodes)
        sole = ir.First(_NODE, ir.Walk(field or nodes, G), (alone,), is_sole=not field)
        code = sole, ir.Return(self._in_turn(rules))
        name = self.context.names.new(f"try_{'_or_'.join(rule.name for rule in rules[:2])}")
        what = f"{mark_adjective(nodes.mark)} {nodes.kind.removesuffix('s')}"
        doc = (
            f"Apply the first of {len(rules)} rules that can. A lone {what} rules most of them out."
        )
        self.functions.append(ir.Function(name, "command", "", doc, (G,), "bool", code))
        return ir.Call(name, (G,), "bool")
