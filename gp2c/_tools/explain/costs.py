"""One line for each rule and each loop: its cost, or the limit that it meets and a workaround."""

from collections.abc import Iterator

from gp2c._compiler.check.model import Rule, item_name
from gp2c._compiler.diagnostics import Span
from gp2c._compiler.options import Options
from gp2c._compiler.plan import Plan, SearchPlanner
from gp2c._compiler.plan.analysis.pattern import edge_tests
from gp2c._compiler.plan.analysis.triggers import Triggers
from gp2c._compiler.plan.costs.progress import Progress
from gp2c._compiler.plan.costs.rules import RuleCost, SlowLoop, rule_cost
from gp2c._compiler.plan.search.plans import Matcher
from gp2c._compiler.plan.search.samplings import Sampling
from gp2c._compiler.syntax import tree

from .caveats import editing_rules, list_caveats
from .words import excerpt, list_name, listing

_AMORTISED = (
    "An amortised cost is the average over all calls and changes, beyond one pass over the graph."
)
_NEVER = "none, as it never matches"


def describe_call(planner: SearchPlanner, rule: Rule) -> Iterator[str]:
    """Yield the cost of an ordinary call of a rule and that of `[r]`, if the program has them."""
    flow = planner.flow
    if rule not in flow.searched | flow.sampled:
        yield _NEVER
    if rule in flow.searched:
        matcher = planner.matcher(rule)
        cost = rule_cost(matcher, Progress(flow, planner.triggers))
        words = cost_in_words(flow.options, matcher, cost)
        if cost.few_roots and ";" not in words:  # After a `;`, a worse limit is already named.
            roots = listing(map(list_name, cost.few_roots), "or")
            words += f", unless the host brings many {roots}"
        yield words
    if rule in flow.sampled:
        yield _sampling(flow.options, planner.triggers, planner.sampling(rule))


def explain_costs(plan: Plan, last_line: str = "--plans shows the searches.\n") -> str:
    progress, options, triggers = Progress(plan.flow, plan.triggers), plan.options, plan.triggers
    costs = {rule: rule_cost(it, progress) for rule, it in plan.matchers.items()}
    calls = [(r, r.name, cost_in_words(options, it, costs[r])) for r, it in plan.matchers.items()]
    calls += [
        (r, f"[{r.name}]", _sampling(options, triggers, it)) for r, it in plan.samplings.items()
    ]
    live = plan.flow.searched | plan.flow.sampled
    calls += [(rule, rule.name, _NEVER) for rule in plan.flow.called if rule not in live]
    copying = editing_rules(plan, with_ropes=False)
    rules = [
        (rule.span, name, cost + ", plus the length of its labels" * (rule.name in copying))
        for rule, name, cost in calls
    ]
    loops = [
        (loop.span, excerpt(loop.span, 32), _loop(plan, progress, loop))
        for procedure in plan.program.procedures.values()
        for loop in tree.walk_commands(procedure.body)
        if isinstance(loop, tree.Loop) and plan.flow.rules_in(loop) <= set(plan.flow.called)
    ]
    tables = [(("rule", "cost of a call"), rules), (("loop", "rounds"), loops)]
    notes = [_AMORTISED] if any("amortised" in cost for _, _, cost in rules) else []
    notes += [*list_caveats(plan, costs), last_line]
    return "\n".join([*(_table(heads, rows) for heads, rows in tables if rows), *notes])


def _table(heads: tuple[str, str], rows: list[tuple[Span, str, str]]) -> str:
    rows = sorted(rows, key=lambda row: (row[0].order, row[0].end, row[1]))
    cells = [("line", *heads), *((at.short_place, *rest) for at, *rest in rows)]
    left, middle = (max(len(row[column]) for row in cells) for column in (0, 1))
    return "".join(f"{line:>{left}}  {name:{middle}}  {cost}\n" for line, name, cost in cells)


def cost_in_words(options: Options, matcher: Matcher, cost: RuleCost) -> str:
    if not options.uses("indexes"):
        tests = edge_tests(*matcher.pattern.rule.conditions)
        lists = [list_name(loop.level.move) for loop in cost.slow_loops]
        lists += [f"edges out of node {test.source.text}" for test in tests]
        if lists:
            return f"can try all {listing(lists)}; {_way_back(options)}"
    if matcher.pattern.tests_paths:
        return "can search for a path from each match of the rest; keep those few"
    if cost.rescans:
        return "can be linear after each change, as the left side is so large; split the rule"
    return _slow_loops(cost.slow_loops) if cost.slow_loops else "".join(_bound(cost))


def _sampling(options: Options, triggers: Triggers, sampling: Sampling) -> str:
    pattern, draws = sampling.pattern, sampling.draws
    if not draws:
        if not pattern.items:
            return "constant"
        if not options.uses("pools"):
            return f"lists all matches; {_way_back(options)}"
        if sampling.may_raise:
            return "lists all matches, as its condition may divide by zero"
        return "lists all matches, as two of its edges meet; draw one edge, and mark it"
    own = [each for move in draws for each in pattern.own_conditions(move.items)]
    shares = sum(len(pattern.variables_of(it.items)) for it in draws) > len(pattern.holders)
    is_tried = shares or pattern.late or any(each not in own for each in pattern.early)
    ends = [node for move in draws for node in move.items[1:] if triggers.of(pattern, node)]
    words = "expected constant, amortised"
    if is_tried:
        words += ", while a fair share of what it draws fits"
    if pattern.tests_paths:
        words += ", times a search for a path"
    if ends:
        words += f", plus the degree of node {listing([n.id for n in ends], 'or')} when it changes"
    return words


def _way_back(options: Options) -> str:
    return "leave out --without" if options.optimise else "leave out -O0"


def _bound(cost: RuleCost) -> Iterator[str]:
    if cost.one_pass:
        yield "one pass over the graph, as it is called once"
    else:
        yield "logarithmic" if cost.logarithmic else "constant"
        if cost.amortised:
            yield ", amortised"
    if cost.changing:
        nodes = listing(sorted(node.id for node in cost.changing), "or")
        yield f", plus the degree of node {nodes} when it changes"


def _slow_loops(slow_loops: list[SlowLoop]) -> str:
    """Describe the worst slow loop. A scan of the graph is worse than any loop at a node."""
    if scans := [loop for loop in slow_loops if loop.level.move.near is None]:
        level, obstacle = scans[0].level, scans[0].obstacle
        key = [part.variable.name for part in level.index.key] if level.index else []
        tried = list_name(level.move) + (f" with one {listing(key)}" if key else "")
        if level.alternative:
            other = list_name(level.alternative[0].move)
            return f"can try all {tried}, or else all {other}; slow only if both are many"
        tried = f"can try all {tried}"
        if obstacle:
            test = excerpt(obstacle.condition.span, 30)
            return f"{tried}, as no index decides `{test}`; mark those that are done"
        return f"{tried} for {item_name(level.move.item)}; keep them few, by a mark or a root"
    single = sorted(
        near.id for it in slow_loops if not it.level.alternative and (near := it.level.move.near)
    )
    joined = [[w.move.near.id for w in it.level.ways if w.move.near] for it in slow_loops]
    met = next((sorted(nodes) for nodes in joined if nodes[1:]), None)
    lesser = f"the lesser degree of nodes {listing(met)}" if met else ""
    if lesser and not single:
        return f"{lesser}; slow only where hubs meet"
    degree = f"the degree of node {listing(single or joined[0], 'or')}"
    cost = f"{degree}, times {lesser}" if lesser else degree
    return f"{cost}; at a hub, mark the edges that are done"


def _loop(plan: Plan, progress: Progress, loop: tree.Loop) -> str:
    if rounds := progress.rounds(loop):
        return f"at most linear {rounds}"
    rules = plan.flow.rules_in(loop)
    parts = [part for rule, it in plan.matchers.items() if rule in rules for part in it.parts]
    for best in (anchor.improvement for part in parts for anchor in part.incremental):
        if best:
            extreme = "least" if best.least_first else "greatest"
            return f"depend on the labels; the {extreme} {best.variable.name} spreads first"
    if (
        isinstance(loop.body, tree.RuleCall)
        and not loop.body.draws
        and all(any(level.index and level.index.order for level in part.plain) for part in parts)
    ):
        return "depend on the labels; each takes the best candidate for its comparison"
    return "no bound found from marks and constants; try gp2c prove"
