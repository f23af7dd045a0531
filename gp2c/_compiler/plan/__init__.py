"""Stage 3: every decision about the generated code. Start at `pipeline.py`."""

from .pipeline import Plan, SearchPlanner, plan_program

__all__ = ["Plan", "SearchPlanner", "plan_program"]
