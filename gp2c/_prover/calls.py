"""Proves that each call is cheap, from the searches that the compiler has planned for its rule."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterator

from gp2c._compiler.check.model import Rule
from gp2c._compiler.plan import Plan
from gp2c._compiler.plan.analysis.pattern import edge_tests
from gp2c._compiler.plan.costs.progress import Progress
from gp2c._compiler.plan.costs.rules import RuleCost, rule_cost, scans
from gp2c._compiler.plan.search.plans import Matcher, Search
from gp2c._compiler.syntax import tree
from gp2c._tools.explain.caveats import compares_lists, editing_rules
from gp2c._tools.explain.costs import cost_in_words
from gp2c._tools.explain.words import list_name, listing

from .symbolic.solver import Undecided

_UNLESS = ", unless many roots are alike, many edges are parallel, or it tests for an edge"


def cheap_calls(plan: Plan, in_loops: Container[Rule]) -> Iterator[str]:
    """Why each rule's calls are cheap. It raises Undecided at the first that may not be."""
    progress = Progress(plan.flow, plan.triggers)
    reasons: dict[str, list[str]] = {}
    for rule in (it for it in plan.flow.called if it in plan.flow.facts.at_calls):
        if rule in plan.samplings:
            raise Undecided(f"rule {rule.name} is called at random, which has no certain cost")
        if matcher := plan.matchers.get(rule):
            cost = rule_cost(matcher, progress)
            if not (why := _why_cheap(matcher, cost, rule in in_loops)):
                words = cost_in_words(plan.options, matcher, cost)
                unless = _UNLESS * (words in ("constant", "constant, amortised"))
                raise Undecided(f"a call of rule {rule.name}: {words}{unless}")
            reasons.setdefault(why, []).append(rule.name)
    yield from (f"{', '.join(rules)}: {why}" for why, rules in reasons.items())
    yield from _long_lists(plan)


def _why_cheap(matcher: Matcher, cost: RuleCost, in_loop: bool) -> str:
    if cost.is_constant and not cost.amortised:
        levels = cost.searches[0]
        few = [list_name(it.move) for it in levels if it.limit != "first"]
        words = [f"there are few {listing(few)}"] if few else []
        words += (
            f"any of the {list_name(it.move)} will do" for it in levels if it.limit == "first"
        )
        return ", and ".join(dict.fromkeys(words)) or "it needs no item"
    # Worklists take over only after a plain search has wasted enough, so that must be linear too.
    if not all(map(_is_one_pass, cost.searches)):
        return ""
    if cost.is_constant:
        return "an index or a worklist offers just what can fit, in constant time, amortised"
    reads_edges = matcher.pattern.tests_paths or matcher.pattern.tested_edges
    if in_loop or reads_edges or cost.logarithmic or any(it.incremental for it in matcher.parts):
        return ""
    return "it is called outside loops, and makes one pass over the graph"


def _is_one_pass(search: Search) -> bool:
    """True for one scan, and for a scan of the edges at each node in turn."""
    slow = scans(search)
    return not slow[1:] or [it.move.near for it in slow[1:]] == [slow[0].move.item]


def _long_lists(plan: Plan) -> Iterator[str]:
    """The host's labels count as short. If rules lengthen lists, none may read or copy one."""

    def lists(label: tree.List, rule: Rule) -> list[str]:
        variables = (part.name for part in label if isinstance(part, tree.Variable))
        return [name for name in variables if rule.types[name] == "list"]

    growing, costly = [], []
    for rule in plan.flow.called:
        sizes = {name: len(it.label) for it in rule.left.items for name in lists(it.label, rule)}
        written = [(it.label, lists(it.label, rule)) for it in rule.right.items]
        if any(its[1:] or (its and len(label) > sizes[its[0]]) for label, its in written):
            growing.append(rule)
        uses = Counter(name for _, its in written for name in its)
        tested = [it.label.list for it in edge_tests(*filter(None, [rule.condition])) if it.label]
        copies = any(its[1:] for _, its in written) or max(uses.values(), default=0) > 1
        if copies or compares_lists(rule) or any(lists(it, rule) for it in tested):
            costly.append(rule.name)
    if growing and (costly := costly or editing_rules(plan, with_ropes=False)):
        cause = (
            f"it compares, copies or joins whole lists, and {growing[0].name} makes lists longer"
        )
        raise Undecided(f"rule {costly[0]}: {cause}")
    if growing:
        yield "to add or remove an atom at an end of a list counts as one step"
