"""Runs a machine within its limits, and turns the built-in errors that it raises into ours."""

from __future__ import annotations

import time
from collections.abc import Callable

from .._core.machine import STEPS_PER_GRANT
from .._errors import GraphError, LimitExceeded, ProgramFailed, RunError, diagnose
from .._text.machine import TextMachine
from .files import decode_text


def read_into(machine: TextMachine, data: bytes, file: str) -> None:
    """Read a host graph in UTF-8, UTF-16 or UTF-32."""
    if not data.isascii() or 0 in data[:2]:
        text = decode_text(data, file)
        if not isinstance(text, str):
            raise GraphError(text)
        data = text.encode()
    try:
        machine.read(data)
    except ValueError as error:
        message, offset = error.args
        at = len(data[:offset].decode("utf-8", "replace"))
        raise GraphError(diagnose(file, data.decode(), at, message)) from None


def holds_remarks(data: bytes) -> bool:
    """True if a host has comments or positions, which no graph keeps."""
    return any(b"//" in it or b"<" in it for it in data.replace(b"\0", b"").split(b'"')[::2])


def require_fit(machine: TextMachine) -> None:
    """Refuse a loaded host that does not fit the signature. The error's cause has the details."""
    try:
        machine.check_host()
    except ArithmeticError as error:
        raise RunError(str(error)) from None
    except ValueError as error:
        advice = "change the host, or compile the program with --ignore-signature"
        found, wanted, *_ = error.args
        raise GraphError(f"{found}, but the program takes {wanted}; {advice}") from error


def drive(machine: TextMachine, seed: int, max_steps: int | None, timeout: float | None) -> None:
    Supervisor(seed, max_steps, timeout).drive(machine)


class Supervisor:
    """Supplies the callbacks of `Machine.execute`: the step budget, the clock and the coin."""

    def __init__(self, seed: int, max_steps: int | None, timeout: float | None) -> None:
        if max_steps is not None and max_steps < 0:
            raise ValueError("max_steps cannot be negative")
        if timeout is not None and not timeout >= 0:
            raise ValueError("timeout cannot be negative")
        self.seed = seed
        self.max_steps = max_steps
        self.timeout = timeout
        self.started = time.monotonic()

    def drive(self, machine: TextMachine) -> None:
        """Run a loaded machine to its end. Its code relies on the signature, so that is checked."""
        self.granted = 0
        self.random: Callable[[], float] | None = None
        require_fit(machine)
        try:
            reason = machine.execute(self.grant, self.check_clock, self.coin)
        except ArithmeticError as error:
            raise RunError(str(error)) from None
        if reason is not None:
            raise ProgramFailed(reason)

    def grant(self, place: str) -> int:
        steps = STEPS_PER_GRANT
        if self.timeout is not None:
            self.check_clock(place)
            steps = 1  # A label can double at each step, so check the clock at every one.
        if self.max_steps is not None:
            steps = min(steps, self.max_steps - self.granted)
            if steps <= 0:
                raise LimitExceeded(f"{place}: the limit of {self.max_steps} steps was reached")
        self.granted += steps
        return steps

    def check_clock(self, place: str) -> None:
        if self.timeout is not None and time.monotonic() - self.started > self.timeout:
            raise LimitExceeded(f"{place}: the time limit of {self.timeout:g} s was reached")

    def coin(self) -> bool:
        if self.random is None:
            import random  # Slow to import, and most programs have no `or`.

            self.random = random.Random(self.seed).random
        return self.random() < 0.5
