"""The arguments of a command line as values, so that commands can list them and share them."""

import argparse
from collections.abc import Callable, Iterable
from typing import Any, NoReturn

Argument = Callable[[argparse._ActionsContainer], object]  # Adds itself to a parser or a group.


def argument(usage: str, help: str, type: Callable[[str], object] = str, **more: Any) -> Argument:
    """`usage` has the names and then any placeholder, as in `host` or `-o --output FILE`."""
    names = usage.split()
    metavar = names.pop() if names[1:] and not names[-1].startswith("-") else None
    return lambda parser: parser.add_argument(*names, metavar=metavar, type=type, help=help, **more)


def repeated(usage: str, help: str, type: Callable[[str], object] = str, **more: Any) -> Argument:
    return argument(usage, help, type, action="append", default=[], **more)


def switch(usage: str, help: str) -> Argument:
    return lambda parser: parser.add_argument(*usage.split(), action="store_true", help=help)


def toggle(flag: str, help: str) -> Argument:
    """A switch that also has the form `--no-NAME`, and is None if neither is given."""
    return lambda parser: parser.add_argument(
        flag, action=argparse.BooleanOptionalAction, help=help
    )


def group(title: str, *members: Argument) -> Argument:
    return lambda parser: _add(parser.add_argument_group(title), members)


def one_of(*members: Argument) -> Argument:
    return lambda parser: _add(parser.add_mutually_exclusive_group(required=True), members)


def parse(words: list[str], *arguments: Argument) -> argparse.Namespace:
    """Parse words that are not the process's own. A fault raises ValueError, and does not exit."""
    _add(parser := _RaisingParser(add_help=False), arguments)
    return parser.parse_args(words)


class _RaisingParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(message)


def _add(parser: argparse._ActionsContainer, arguments: Iterable[Argument]) -> None:
    for add in arguments:
        add(parser)
