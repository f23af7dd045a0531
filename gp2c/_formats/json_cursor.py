"""Goes through a JSON text piece by piece, as the whole would take several times its memory."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from gp2_runtime._errors import GraphError

from .input_file import InputFile, line_at
from .names import text_key

_SPACE = re.compile(r"[ \t\n]*")
_COMMA = re.compile(r"[ \t\n]*(,?)[ \t\n]*")


class Cursor:
    def __init__(self, file: InputFile) -> None:
        self.file = file
        self.text = file.text()
        self.at = 0
        self.decode = json.JSONDecoder(parse_float=Decimal).raw_decode
        self._skip(0)

    def sees(self, bracket: str) -> bool:
        return self.text.startswith(bracket, self.at)

    def members(self) -> Iterator[str]:
        """The names in an object. The caller takes the value of each."""
        self._expect("{")
        more = not self.sees("}")
        while more:
            if not self.sees('"'):
                raise self._broken("expected a name in double quotes", self.at)
            name = self.value()
            self._expect(":")
            yield name
            more = self._comma()
        self._expect("}")

    def elements(self) -> Iterator[tuple[Any, int]]:
        """The values in an array, with their offsets."""
        self._expect("[")
        more = not self.sees("]")
        while more:
            start = self.at
            value, self.at = self._decode()
            yield value, start
            more = self._comma()
        self._expect("]")

    def value(self) -> Any:
        value, end = self._decode()
        self._skip(end)
        return value

    def close(self) -> None:
        if self.at < len(self.text):
            raise self._broken("expected nothing after the graph", self.at)

    def _decode(self) -> tuple[Any, int]:
        try:
            return self.decode(self.text, self.at)
        except json.JSONDecodeError as error:
            raise self._broken(error.msg.removesuffix(" at"), error.pos) from None
        except (RecursionError, ArithmeticError) as error:
            cause = "nests too deep" if isinstance(error, RecursionError) else "is out of range"
            raise self.file.error(f"a value {cause}", line_at(self.text, self.at)) from None
        except ValueError:  # An integer is too long for `int`.
            self.decode = json.JSONDecoder(parse_float=Decimal, parse_int=_integer).raw_decode
            return self._decode()

    def _comma(self) -> bool:
        found = _COMMA.match(self.text, self.at)
        assert found
        self.at = found.end()
        return found[1] == ","

    def _expect(self, mark: str) -> None:
        if not self.sees(mark):
            raise self._broken(f"expected {'`,` or ' * (mark in ']}')}`{mark}`", self.at)
        self._skip(self.at + 1)

    def _skip(self, start: int) -> None:
        found = _SPACE.match(self.text, start)
        assert found
        self.at = found.end()

    def _broken(self, cause: str, offset: int) -> GraphError:
        return self.file.error(f"this is not JSON: {cause}", line_at(self.text, offset))


def _integer(text: str) -> int | str:
    return 0 if text == "-0" else text_key(text)
