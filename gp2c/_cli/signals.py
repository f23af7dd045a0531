"""Signal handling that leaves no worker or half-written file behind."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

TERMINATING = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def exit_on_termination() -> Iterator[None]:
    """Turn SIGTERM and SIGHUP into SystemExit, so that each `finally` runs."""

    def leave(number: int, _: object) -> None:
        raise SystemExit(128 + number)

    is_main = threading.current_thread() is threading.main_thread()
    numbers = [n for n in TERMINATING if is_main and signal.getsignal(n) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, leave)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)


@contextmanager
def exit_at_once_on_signals() -> Iterator[None]:
    """Have the operating system end the process, where a handler's exception could get lost.

    pygls would catch it, and then wait for its input to end. z3's destructors would ignore it.
    """
    is_main = threading.current_thread() is threading.main_thread()
    numbers = (n for n in (signal.SIGINT, *TERMINATING) if signal.getsignal(n) != signal.SIG_IGN)
    handlers = {number: signal.signal(number, signal.SIG_DFL) for number in numbers if is_main}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
