"""Messages whose advice names options, which the command, Python and the playground spell apart."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, Self

from gp2_runtime._command.command import describe_error

Notify = Callable[[str], None]  # Takes a note for the user, which may be a Message.


class Option(NamedTuple):
    """An option by its Python keyword. The value `...` leaves it to the user."""

    name: str
    value: object = ...


Spell = Callable[[Option], str]


def as_keyword(option: Option) -> str:
    if option.name == "set" and isinstance(option.value, dict):  # A keyword of a program's call.
        option = Option(*next(iter(option.value.items())))
    name = "format" if option.name in ("from", "to") else option.name
    return f"{name}={'...' if option.value is ... else repr(option.value)}"


class Message(str):
    """A cause, and advice with a `{}` for each option. As a string, it is in Python's terms."""

    cause: str
    advice: str
    options: tuple[Option, ...]

    def __new__(cls, cause: str, advice: str, *options: Option) -> Self:
        self = super().__new__(cls, f"{cause}; {_filled(advice, options, as_keyword)}")
        self.cause, self.advice, self.options = cause, advice, options
        return self

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)


def spelt(message: object, spell: Spell | None) -> str:
    """A message or an error as text. Without `spell`, the advice is left out."""
    if isinstance(message, BaseException) and message.args and isinstance(message.args[0], Message):
        message = message.args[0]
    if not isinstance(message, Message):
        return str(message)
    if spell is None:
        return message.cause
    return f"{message.cause}; {_filled(message.advice, message.options, spell)}"


def error_text(error: BaseException, spell: Spell | None) -> str:
    """The line that reports an error, with its advice spelt for one front."""
    has_advice = error.args and isinstance(error.args[0], Message)
    return f"error: {spelt(error, spell)}" if has_advice else describe_error(error)


def prefixed(start: str, message: object) -> str:
    """A message with a place or a subject in front. It keeps its advice."""
    if isinstance(message, Message):
        return Message(start + message.cause, message.advice, *message.options)
    return f"{start}{message}"


@contextmanager
def notes_as_warnings() -> Iterator[Notify]:
    """Collect notes, and at the end issue them as warnings from the line that called gp2c."""
    notes: list[str] = []
    yield notes.append
    for note in notes:
        warnings.warn(note, stacklevel=4)


def _filled(advice: str, options: tuple[Option, ...], spell: Spell) -> str:
    return advice.format(*(f"`{spell(option)}`" for option in options))
