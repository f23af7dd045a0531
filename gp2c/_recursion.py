"""Room on Python's stack, for the recursive walks over programs and graphs."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_FRAMES = 20_000
_lock = threading.Lock()
_limits_found: list[int] = []  # One for each `deep_recursion` under way, in any thread.


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Raise the process's recursion limit. The last thread to leave restores it."""
    with _lock:
        _limits_found.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_limits_found[0], _FRAMES))
    try:
        yield
    finally:
        with _lock:
            sys.setrecursionlimit(_limits_found.pop())
