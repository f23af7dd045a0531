"""The tracer and the profiler, private. They watch a build made with `observed=True`."""

from .profiler import Profiler
from .tracer import DEFAULT_MAX_EVENTS, DEFAULT_MAX_ITEMS, Tracer

__all__ = [
    "DEFAULT_MAX_EVENTS",
    "DEFAULT_MAX_ITEMS",
    "Profiler",
    "Tracer",
]
