"""Lowers a whole program: its procedures, and then each rule's functions."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

from ...check.model import Rule
from ...signature import without_comments
from ...syntax import tree
from ..analysis.flow import Flow
from ..analysis.pattern import tests_paths
from ..ir import nodes as ir
from ..search.plans import Matcher
from ..search.samplings import Sampling
from .commands import lower_commands
from .context import Context
from .matchers import MatcherLowering
from .rewrites import lower_rewrite
from .samplers import SamplerLowering
from .sets import RuleSets
from .signatures import lower_signature


def lower_program(
    flow: Flow,
    matchers: Mapping[Rule, Matcher],
    samplings: Mapping[Rule, Sampling],
    context: Context,
) -> ir.Module:
    names = context.names
    functions = lower_commands(flow, names, RuleSets(context, matchers, flow.options))
    unit = math.lcm(*(rule.weight.denominator for rule in samplings))  # Makes all weights integers.
    for rule in flow.called:
        own, logs = [], rule in flow.logged
        if matcher := matchers.get(rule):
            own = MatcherLowering(context, matcher, always_applied=rule not in flow.tested).lower()
            if rule in flow.rewritten:
                applier = lower_rewrite(context, matcher.pattern, own[0], names.applier(rule), logs)
                own.insert(0, applier)
        if sampling := samplings.get(rule):
            chosen, *others = SamplerLowering(context, sampling).lower(int(rule.weight * unit))
            name = names.applier(rule, chosen=True)
            own += [lower_rewrite(context, sampling.pattern, chosen, name, logs), chosen, *others]
        functions += [
            *(replace(it, doc=without_comments(rule.span.text)) for it in own[:1]),
            *own[1:],
        ]
    conditions = [rule.condition for rule in flow.called if rule.condition]
    labels = [part for rule in flow.applied for item in rule.right.items for part in item.label]
    shared: list[ir.Member] = []
    if samplings or tree.random_values(*labels):
        shared.append(ir.Dice())
    if tests_paths(*conditions):
        shared.append(ir.PathFinder())
    check, tests = lower_signature(flow.program, names)
    return ir.Module(
        (*functions, *tests), (*shared, *context.members), flow.program.signature, check
    )
