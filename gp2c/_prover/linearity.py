"""Proves that the compiled program takes O(n + m) time, for n nodes and m edges.

Each outermost loop gets one weighted count of items, which every round lowers, be it of that loop
or of one in it. So the rounds are linear in the graph, as are the calls and the items that they
add. Each call in a loop must then take constant time, and any other call one pass over the graph.
"""

import functools
from collections import Counter
from collections.abc import Container, Iterator

from gp2c._compiler.check.bounds.measures import Rounds, find_ranks
from gp2c._compiler.check.bounds.paths import loops_in, undone_in
from gp2c._compiler.check.model import Rule
from gp2c._compiler.plan import Plan
from gp2c._compiler.plan.analysis.pattern import edge_tests
from gp2c._compiler.plan.costs.progress import Progress
from gp2c._compiler.plan.costs.rules import RuleCost, rule_cost, scans
from gp2c._compiler.plan.search.plans import Matcher, Search
from gp2c._compiler.syntax import tree
from gp2c._tools.explain.caveats import compares_lists, editing_rules, lists_in
from gp2c._tools.explain.costs import cost_in_words
from gp2c._tools.explain.words import list_name, listing

from .subject import Subject, named, spelt
from .symbolic.solver import Undecided
from .termination import no_measure
from .weights import find_weights

_UNLESS = ", unless many roots are alike, many edges are parallel, or it tests for an edge"


def prove_linearity(subject: Subject, plan: Plan) -> str:
    """The proof in words. It raises Undecided at the first loop or rule that is in the way."""
    outermost = loops_in(subject.program, subject.main, inner=False)
    bounds = [f"{named(loop)}: {_bound(subject, loop)}" for loop in outermost]
    in_loops = {rule for loop in outermost for rule in subject.rules_in(loop)}
    calls = "so there are O(n + m) calls" if bounds else "there is no loop, so the calls are few"
    heading = f"{calls}, each cheap if an operation on atoms is one step:"
    return "\n".join([*bounds, heading, *(f"  {line}" for line in _cheap_calls(plan, in_loops))])


def _bound(subject: Subject, outer: tree.Loop) -> str:
    program, facts = subject.program, subject.facts
    loops, undone = loops_in(program, outer), undone_in(program, facts, outer)
    if wasted := next((it for it in loops if id(it) in undone), None):
        raise Undecided(f"{named(wasted)}: its rounds can be rolled back, and then made again")
    rounds = Rounds(program, facts, loops)
    if not rounds.loops:
        return "no round succeeds"
    for measure in find_weights(subject, rounds, for_all=True):
        if rounds.all_lower(measure):
            inner = ", and each of a loop in it," * bool(loops[1:])
            return f"each round{inner} lowers {spelt(measure)}"
    rest = find_ranks(rounds, functools.partial(find_weights, subject))[1]
    loop = (rest.loops or loops)[-1]
    own = Rounds(program, facts, [loop], rest.banned)
    raise Undecided(no_measure(loop, own if own.loops else rounds, "count of nodes and edges"))


def _cheap_calls(plan: Plan, in_loops: Container[Rule]) -> Iterator[str]:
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
        first = [list_name(it.move) for it in levels if it.limit == "first"]
        words = [f"there are few {listing(few)}"] if few else []
        words += (f"any of the {name} will do" for name in first)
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
    growing, costly = [], []
    for rule in plan.flow.called:
        sizes = {name: len(it.label) for it in rule.left.items for name in lists_in(it.label, rule)}
        written = [(it.label, lists_in(it.label, rule)) for it in rule.right.items]
        if any(its[1:] or (its and len(label) > sizes[its[0]]) for label, its in written):
            growing.append(rule.name)
        uses = Counter(name for _, its in written for name in its)
        tested = [it.label.list for it in edge_tests(*rule.conditions) if it.label]
        copies = any(its[1:] for _, its in written) or max(uses.values(), default=0) > 1
        if copies or compares_lists(rule) or any(lists_in(it, rule) for it in tested):
            costly.append(rule.name)
    if growing and (costly := costly or editing_rules(plan, with_ropes=False)):
        cause = f"it compares, copies or joins whole lists, and {growing[0]} makes lists longer"
        raise Undecided(f"rule {costly[0]}: {cause}")
    if growing:
        yield "to add or remove an atom at an end of a list counts as one step"
