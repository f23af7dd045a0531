"""Lowers a rule to the functions with which the verifier lists its matches and applies them.

list_r(g) -> match(n1, e1, v_x):          gives every match, without the condition's late tests
passes_r(g, n1, e1, v_x) -> bool:         the late tests, which are separate as they can raise
labels_r(g, n1, e1, v_x) -> key:          the labels of the items that the rule writes
"""

from dataclasses import dataclass

from ...check.model import Item, Rule, is_written
from ...limits import MAX_TAME_NODES
from ..analysis.flow import Flow
from ..analysis.pattern import Pattern
from ..analysis.supply import Supply
from ..analysis.triggers import Triggers
from ..ir import nodes as ir
from ..ir.build import G, apply, connect
from ..ir.ops import Op
from ..passes.polling import insert_polls
from ..passes.splitting import split_deep_searches
from ..search.samplings import plan_sampling
from .context import Context
from .indexes import RuleLowering
from .searches import SearchLowering


@dataclass(frozen=True)
class Listing:
    """A match holds the left items in written order, and then the values of `variables`."""

    module: ir.Module
    lister: str
    passes: str | None
    labels: str
    variables: tuple[str, ...]
    written: tuple[Item, ...]  # The right items that are new or may change, nodes first.


def lower_listing(flow: Flow, rule: Rule) -> Listing:
    supply = Supply(flow.facts.always, own_roots=frozenset(ir.ItemList("roots", ir.EVERY).marks))
    pattern = Pattern(rule, flow.options, supply, turns=False)
    late, pattern.late = pattern.late, []
    # The verifier builds an index afresh for each graph. Its flow has no rules, so no triggers.
    context = Context(flow, Triggers(flow))
    lowering = RuleLowering(context, pattern)
    values = lowering.values
    bound = pattern.variables_of(pattern.items)
    variables = tuple(name for name in rule.types if name in bound)
    match = (*map(values.item, pattern.items), *map(values.variable, variables))

    def of_match(stem: str, doc: str, value: ir.Expression) -> ir.Function:
        name, body = context.names.new(f"{stem}_{rule.name}"), (ir.Return(value),)
        return ir.Function(name, "test", rule.name, doc, (G, *match), value.type, body)

    search = plan_sampling(pattern, repeated=False).listing
    body = SearchLowering(lowering, (ir.Found(match),)).lower(search)
    name = context.names.new(f"list_{rule.name}")
    lister = ir.Function(name, "search", rule.name, "Every match.", (G,), "match", body, match)
    written = tuple(filter(is_written, rule.right.items))
    new_labels = apply(Op.KEY, *(values.label(item.label) for item in written))
    functions = [lister, labels := of_match("labels", "The labels to write.", new_labels)]
    if tests := lowering.conditions(late):
        functions.append(of_match("passes", "The late tests.", connect(Op.AND, tests)))
    module = ir.Module((*functions, *lowering.functions), tuple(context.members))
    if len(rule.left.nodes) > MAX_TAME_NODES:
        module = insert_polls(module)
    module = split_deep_searches(module, context.names.new)
    passes = functions[-1].name if tests else None
    return Listing(module, lister.name, passes, labels.name, variables, written)
