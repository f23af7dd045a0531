"""What `gp2c run` does once a run takes long: it shows progress, and moves to native code.

A run depends only on its host and its seed. So when the build is ready, the run starts again.
"""

from __future__ import annotations

import argparse
import functools
import os
import sys
import time
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING

from gp2_runtime._command.driver import Supervisor
from gp2_runtime._command.files import print_message
from gp2c._compiler.cache import cache_folder
from gp2c._compiler.loading import load_program
from gp2c._extras import ToolError

from .jobs import Job

if TYPE_CHECKING:
    from subprocess import Popen

LONG = 1.0  # Seconds, after which a build starts. It takes a few more, on another core.
QUIET = 2.0  # Seconds, after which a terminal is told of the run.
_PAUSE = 0.1  # Seconds between two looks at the build, and two lines of progress.


class _NativeIsReady(Exception):
    pass


class Watcher(Supervisor):
    """Drives a job. Create this before the job reads its host, as reading counts as run time."""

    def __init__(self, job: Job, args: argparse.Namespace, shows_progress: bool) -> None:
        super().__init__(args.seed, args.max_steps, args.timeout)
        self.job, self.created = job, time.monotonic()
        self.next_look = self.created + LONG
        self.shows_progress = shows_progress and sys.stderr.isatty()
        self.may_build = args.native is None and not job.engine.native and os.name == "posix"
        self.build: Popen[bytes] | None = None
        self.cleanup = ExitStack()
        self.shown = self.advice = ""

    def run(self) -> None:
        self.started = time.monotonic()
        try:
            with self.job.engine.refusing(self.job.host):
                with self.cleanup, suppress(_NativeIsReady):
                    return self.drive(self.job.machine)
                self.job.reload()
                return self.drive(self.job.machine)
        finally:
            self._show("")

    def grant(self, place: str) -> int:
        self.check_clock(place)
        return super().grant(place)

    def check_clock(self, place: str) -> None:
        super().check_clock(place)
        if (now := time.monotonic()) < self.next_look:
            return
        self.next_look = now + _PAUSE
        if self.may_build:
            self.may_build = False
            self._start_build()
        if self.build and self.build.poll() is not None:
            self.build = None
            self.cleanup.close()
            if self.job.engine.take_native_build():
                raise _NativeIsReady
        if self.shows_progress and now > self.created + QUIET:
            if self.advice:
                self.job.notify(self.advice)
                self.advice = ""
            how = ", building native code" if self.build else ", natively" * self.job.engine.native
            self._show(f"{now - self.created:.0f} s, {self.granted:,} steps{how}")

    def _start_build(self) -> None:
        from gp2c._compiler.native.background import in_background  # These are slow to import.
        from gp2c._compiler.native.machines import require_tools

        engine = self.job.engine
        build = functools.partial(
            load_program, engine.sources, engine.options, native=True, cached=True
        )
        try:
            require_tools()
            if cache_folder():
                with suppress(OSError):
                    self.build = self.cleanup.enter_context(in_background(build))
        except ToolError as error:
            self.advice = f"native code would run this several times as fast, but {error}"

    def _show(self, line: str) -> None:
        if line != self.shown:
            print_message(f"\r{line:{len(self.shown)}}\r", end="")
            self.shown = line
