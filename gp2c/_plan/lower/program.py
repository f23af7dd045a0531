"""Lowers a whole program: its procedures, and then each rule's functions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ..._check.model import Rule
from ..analysis.flow import Flow
from ..ir import nodes as ir
from ..search.plans import Matcher
from .commands import Stratify, lower_commands
from .context import Context
from .matchers import lower_matcher
from .rewrites import lower_rewrite


def lower_program(
    flow: Flow, matchers: Mapping[Rule, Matcher], context: Context, stratify: Stratify
) -> ir.Module:
    functions = lower_commands(flow, context.names, stratify)
    for rule, matcher in matchers.items():
        own = lower_matcher(context, matcher, always_applied=rule not in flow.tested)
        if rule in flow.applied:
            own.insert(0, lower_rewrite(context, matcher.pattern, own[0], rule in flow.logged))
        functions += [replace(own[0], doc=flow.program.source.excerpt(rule.span)), *own[1:]]
    return ir.Module(tuple(functions), tuple(context.members))
