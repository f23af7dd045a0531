"""Puts a plan into words, for `gp2c explain`. All analysis is the planner's."""

from .costs import describe_call, explain_costs
from .plans import explain_plans

__all__ = ["describe_call", "explain_costs", "explain_plans"]
