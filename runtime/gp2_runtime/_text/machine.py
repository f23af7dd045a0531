"""A machine that reads and writes host syntax."""

from __future__ import annotations

from collections.abc import Callable

from .._core.machine import Machine
from .reader import read_host
from .writer import write_host


class TextMachine(Machine):
    __slots__ = ()

    def read(self, data: bytes) -> None:
        read_host(self, data)

    def write(self, write: Callable[[bytes], object]) -> None:
        write_host(self, write)
