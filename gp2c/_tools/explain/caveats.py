"""The assumptions behind the costs in `gp2c explain`. Each caveat names the rules it affects."""

from collections.abc import Iterable, Iterator, Mapping

from gp2c._compiler.check.model import Rule, mark_adjective
from gp2c._compiler.plan import Plan
from gp2c._compiler.plan.analysis.supply import lone_lists, without_host_roots
from gp2c._compiler.plan.costs.rules import RuleCost
from gp2c._compiler.plan.ir.walk import terms_in
from gp2c._compiler.plan.passes.long_labels import cuts_or_joins
from gp2c._compiler.syntax import tree

from .words import list_name, listing

_MOST_NAMED = 4


def list_caveats(plan: Plan, costs: Mapping[Rule, RuleCost]) -> Iterator[str]:
    rules = plan.flow.called
    if roots := [move for cost in costs.values() for move in cost.few_roots]:
        names = _some(rule.name for rule, cost in costs.items() if cost.few_roots)
        many = listing(map(list_name, roots), "or")
        if plan.program.signature:  # Then the roots that it allows are counted already.
            yield f"Many {many} with the same tag slow {names}."
        else:
            yield f"A host that brings many {many} slows {names}."
    if lone := [it for it in lone_lists(without_host_roots(plan.flow)) if it.kind == "root"]:
        only = listing(f"one {mark_adjective(it.mark)} root" for it in lone)
        yield f"A signature may prove that there is at most {only}, which gives faster code."
    parallel = [rule.name for rule in rules if _asks_for_parallel_edges(rule)]
    if parallel and _may_have_parallel_edges(plan):
        yield f"Many parallel edges slow {_some(parallel)}."
    if editing := editing_rules(plan, with_ropes=True):
        yield f"A long label adds logarithmic time to {_some(editing)}."
    has_lists = any(tally.shape.open for tally in plan.flow.facts.always.values())
    if comparing := [rule.name for rule in rules if has_lists and compares_lists(rule)]:
        yield f"Long lists that are alike at both ends add their length to {_some(comparing)}."


def editing_rules(plan: Plan, with_ropes: bool) -> list[str]:
    """The rules that cut or join values, either as ropes or by copying them."""
    has_ropes = {"label": plan.module.long_lists, "str": plan.module.long_strings}
    return [
        function.rule
        for function in plan.module.functions
        for term in terms_in(function.body)
        if cuts_or_joins(term) and has_ropes[term.type] == with_ropes
    ]


def _may_have_parallel_edges(plan: Plan) -> bool:
    signature, rules = plan.program.signature, plan.flow.applied
    adds_edges = any(not edge.keeps for rule in rules for edge in rule.right.edges)
    return adds_edges or not (signature and "no parallel edges" in signature.properties)


def _asks_for_parallel_edges(rule: Rule) -> bool:
    return len({edge.ends for edge in rule.left.edges}) < len(rule.left.edges)


def lists_in(parts: tree.List, rule: Rule) -> list[str]:
    """The list variables among the parts of a label."""
    names = (part.name for part in parts if isinstance(part, tree.Variable))
    return [name for name in names if rule.types[name] == "list"]


def compares_lists(rule: Rule) -> bool:
    """Is a list variable twice on the left side, or is one on each side of a comparison?"""
    on_left = lists_in(rule.left.terms, rule)
    return len(set(on_left)) < len(on_left) or any(
        isinstance(it, tree.Comparison) and lists_in(it.left, rule) and lists_in(it.right, rule)
        for it in tree.walk(*rule.conditions)
    )


def _some(rules: Iterable[str]) -> str:
    names = list(dict.fromkeys(rules))
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} other rules"]
    return listing(names)
