"""Worker processes, which end with their parent."""

from __future__ import annotations

import functools
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, NoReturn

from tqdm import tqdm

from gp2_runtime._errors import RunError

from .signals import TERMINATING

_MAX_WINDOWS_WORKERS = 61  # ProcessPoolExecutor refuses more there.


def progress_bar(total: int, unit: str) -> tqdm[NoReturn]:
    """A bar that only a terminal shows, and that vanishes at the end."""
    return tqdm(total=total, unit=unit, disable=None, leave=False)


@contextmanager
def parallel_map(jobs: int, tasks: int) -> Iterator[Callable[..., Iterator[Any]]]:
    """Yield a `map` that runs in `jobs` processes, or in one for each core if `jobs` is 0."""
    jobs = min(jobs or os.cpu_count() or 1, tasks)
    if sys.platform == "win32":
        jobs = min(jobs, _MAX_WINDOWS_WORKERS)
    if jobs <= 1:
        yield map
        return
    pool = ProcessPoolExecutor(jobs, initializer=_start_worker)
    try:
        yield functools.partial(_map_in_pool, pool)
    except BrokenExecutor:
        raise RunError("a worker process was killed, perhaps for lack of memory") from None
    finally:
        for worker in multiprocessing.active_children():
            worker.kill()
        pool.shutdown()


def _map_in_pool(
    pool: ProcessPoolExecutor, function: Callable[..., Any], tasks: Iterable[Any]
) -> Iterator[Any]:
    """Unlike `pool.map`, this cancels no task when its caller stops early.

    Under Python 3.11, a pool prints a traceback if its workers are killed after a cancellation.
    """
    with _interrupts_blocked():
        futures = deque(pool.submit(function, task) for task in tasks)
    while futures:
        yield futures.popleft().result()


@contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """Submitting starts the workers. They inherit the block, so Ctrl-C cannot hit their start."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker() -> None:
    """A worker leaves Ctrl-C and SIGHUP to its parent, and exits if the parent is killed."""
    for number in (signal.SIGINT, *TERMINATING):
        signal.signal(number, signal.SIG_DFL if number == signal.SIGTERM else signal.SIG_IGN)
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
