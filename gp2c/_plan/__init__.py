"""Stage 3, private: every decision about the generated code. Templates only print it."""

from .passes import Plan, RulePlan, plan_program

__all__ = ["Plan", "RulePlan", "plan_program"]
