"""The tracer and the profiler, private. They watch a build made with `observed=True`."""

from .page import trace_page
from .profiler import Profiler
from .text import Narrator
from .tracer import DEFAULT_MAX_EVENTS, DEFAULT_MAX_ITEMS, Event, Tracer

__all__ = [
    "DEFAULT_MAX_EVENTS",
    "DEFAULT_MAX_ITEMS",
    "Event",
    "Narrator",
    "Profiler",
    "Tracer",
    "trace_page",
]
