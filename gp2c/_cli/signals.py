"""Signal handling that leaves no worker or half-written file behind."""

import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager

TERMINATING = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


def exit_on_termination() -> AbstractContextManager[None]:
    """Turn SIGTERM and SIGHUP into SystemExit, so that each `finally` runs."""
    numbers = (it for it in TERMINATING if signal.getsignal(it) == signal.SIG_DFL)
    return _handling(numbers, lambda number, _: sys.exit(128 + number))


def exit_at_once_on_signals() -> AbstractContextManager[None]:
    """Have the operating system end the process, where a handler's exception could get lost.

    pygls would catch it, and then wait for its input to end. z3's destructors would ignore it.
    """
    numbers = (it for it in (signal.SIGINT, *TERMINATING) if signal.getsignal(it) != signal.SIG_IGN)
    return _handling(numbers, signal.SIG_DFL)


@contextmanager
def _handling(
    numbers: Iterable[int], handler: Callable[..., object] | signal.Handlers
) -> Iterator[None]:
    is_main = threading.current_thread() is threading.main_thread()  # No other may set a handler.
    before = {number: signal.signal(number, handler) for number in numbers if is_main}
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)
