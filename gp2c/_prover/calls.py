"""Proves that each call is cheap, from the searches that the compiler has planned for its rule.

A loop of a search is cheap if its list is short, or if one of its first few items is sure to
complete the match. The facts decide both, also for a plan that was made without them, as with -O0.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterator
from dataclasses import replace

from gp2c._compiler.check.model import Node, Rule
from gp2c._compiler.plan import Plan, SearchPlanner
from gp2c._compiler.plan.analysis.pattern import Pattern, edge_tests
from gp2c._compiler.plan.costs.progress import Progress
from gp2c._compiler.plan.costs.rules import rule_cost
from gp2c._compiler.plan.search.plans import Level, Matcher, Search
from gp2c._compiler.plan.search.searches import limit_of, may_meet_rival
from gp2c._compiler.syntax import tree
from gp2c._tools.explain.caveats import compares_lists, editing_rules
from gp2c._tools.explain.words import list_name, listing

from .subject import names
from .symbolic.solver import Undecided

_CHEAP = ("facts", "degree", "first")  # The limits of levels that try only a few candidates.
_ONE_PASS = "it is called outside loops, and makes one pass over the graph"


def cheap_calls(plan: Plan, in_loops: Container[Rule]) -> Iterator[str]:
    """Why each rule's calls are cheap. It raises Undecided at the first that may not be."""
    planner = SearchPlanner(plan.program, replace(plan.options, optimise=True))
    progress = Progress(plan.flow)
    reasons: dict[str, list[Rule]] = {}
    for rule in filter(plan.flow.facts.at_calls.__contains__, plan.flow.called):
        if rule in plan.samplings:
            raise Undecided(f"rule {rule.name} is called at random, which has no certain cost")
        if matcher := plan.matchers.get(rule):
            cost = rule_cost(matcher, plan.triggers, progress)
            is_steady = not (cost.changing or cost.logarithmic or cost.rescans)
            call = _Call(matcher, planner.patterns[rule], is_steady, rule in in_loops)
            reasons.setdefault(call.why_cheap(), []).append(rule)
    yield from (f"{', '.join(it.name for it in rules)}: {why}" for why, rules in reasons.items())
    yield from _long_lists(plan)


class _Call:
    """`is_steady` says that indexes and worklists take constant time for each change."""

    def __init__(self, matcher: Matcher, known: Pattern, is_steady: bool, in_loop: bool) -> None:
        self.matcher, self.known, self.rule = matcher, known, known.rule
        self.is_steady, self.in_loop = is_steady, in_loop

    def why_cheap(self) -> str:
        matcher, reasons = self.matcher, []
        for part in filter(None, [*matcher.parts, matcher.fallback]):
            for anchor in part.incremental:
                for search in self._variants(anchor.search):
                    if not self._why_amortised(search, 1):
                        self._refuse(search)
            for search in self._variants(part.plain):
                reasons.append(self._why_cheap(search, bool(part.incremental)))
        return max(reasons, key=lambda it: (it == _ONE_PASS, "amortised" in it))

    def _variants(self, search: Search) -> Iterator[Search]:
        """Each order that a search can take at run time, with the limits that the facts give."""
        for levels in _orders(search):
            moves = [level.move for level in levels]
            limits = (limit_of(self.known, moves[at:]) for at in range(len(moves)))
            yield tuple(replace(it, limit=limit) for it, limit in zip(levels, limits, strict=True))

    def _why_cheap(self, search: Search, has_worklists: bool) -> str:
        slow = [level for level in search if level.limit not in _CHEAP]
        tests_edges = self.rule.condition and edge_tests(self.rule.condition)
        if self.known.tests_paths or (tests_edges and (slow or self.in_loop)):
            raise Undecided(f"rule {self.rule.name}: its condition has to search among edges")
        if not (slow or tests_edges):
            few = [list_name(it.move) for it in search if it.limit != "first"]
            words = [f"there are few {listing(few)}"] if few else []
            words += (
                f"any of the {list_name(it.move)} will do" for it in search if it.limit == "first"
            )
            return ", and ".join(dict.fromkeys(words)) or "it needs no item"
        if not slow:
            return _ONE_PASS
        if why := self._why_amortised(search, has_worklists):
            return why
        first, *others = slow
        # The edges at each node in turn are still one pass.
        is_pass = [it.move.near for it in others] in ([], [first.move.item])
        if self.in_loop or not is_pass or any(it.index and it.index.order for it in slow):
            self._refuse(search)
        return _ONE_PASS

    def _why_amortised(self, search: Search, start: int) -> str:
        """Why a search is cheap, or "". A worklist serves its first `start` levels."""
        slow = [level for level in search[start:] if level.limit not in _CHEAP]
        if not self.is_steady or (slow and not (slow == [search[-1]] and self._decides(slow[0]))):
            return ""
        means = ["it starts from the items that have changed"] * start
        means += [f"an index holds just the {list_name(it.move)} that fit" for it in slow]
        return f"{listing(means)}, which takes constant time, amortised"

    def _decides(self, level: Level) -> bool:
        """Does the level's index offer only candidates that complete the match?"""
        move, index = level.move, level.index
        if index is None or index.residual or move.indexed_items != move.items or self.known.late:
            return False
        return isinstance(move.item, Node) or bool(
            move.near and not may_meet_rival(self.known, move)
        )

    def _refuse(self, search: Search) -> None:
        slow = [list_name(it.move) for it in search if it.limit not in _CHEAP and it.move.list]
        what = f"may try all {listing(slow)}" if slow else "has no constant bound on its worklists"
        raise Undecided(f"rule {self.rule.name}: a call {what}")


def _orders(search: Search) -> Iterator[Search]:
    if not search:
        yield ()
        return
    yield from ((search[0], *rest) for rest in _orders(search[1:]))
    yield from _orders(search[0].alternative) if search[0].alternative else ()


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
            f"it compares, copies or joins whole lists, and {names(growing[:1])} makes lists longer"
        )
        raise Undecided(f"rule {costly[0]}: {cause}")
    if growing:
        yield "to add or remove an atom at an end of a list counts as one step"
