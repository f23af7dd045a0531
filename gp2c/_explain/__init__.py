"""Puts a plan into words, for `gp2c explain`. It works out nothing of its own."""

from .costs import explain_costs
from .plans import explain_plans

__all__ = ["explain_costs", "explain_plans"]
