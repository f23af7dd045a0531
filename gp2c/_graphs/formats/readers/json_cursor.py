"""Goes through a JSON text piece by piece, as parsing it whole takes several times the memory."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any

from gp2_runtime._errors import GraphError

from ...attributes.names import text_key
from ...attributes.values import parse_real
from ..input_file import InputFile, line_at

_CHUNK = 1 << 15
_STRIDE = 1 << 16  # A place is a batch's offset times this, plus the number of a value in it.
_SPACE = re.compile(r"[ \t\n]*")
_COMMA = re.compile(r"[ \t\n]*(,?)[ \t\n]*")


class Cursor:
    def __init__(self, file: InputFile, keeps_all: bool = False) -> None:
        self.file = file
        self.text = file.text()
        self.at = 0
        # A Decimal is as good for a label as a float, and is faster to make than by `parse_real`.
        self.parse_float = parse_real if keeps_all else Decimal
        self.decode = json.JSONDecoder(parse_float=self.parse_float).raw_decode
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

    def batches(self) -> Iterator[tuple[list[Any], range]]:
        """The values in an array, some at a time, with their places."""
        self._expect("[")
        more, next_guess = not self.sees("]"), 0
        while more:
            start = self.at
            values = self._several() if start >= next_guess else None
            if values is None:
                next_guess = start + _CHUNK if start >= next_guess else next_guess
                value, self.at = self._decode()
                values = [value]
            yield values, range(start * _STRIDE, start * _STRIDE + len(values))
            more = self._comma()
        self._expect("]")

    def _several(self) -> list[Any] | None:
        """Parse several objects at once, up to a guessed end. Return None if the guess is wrong."""
        end = self.text.rfind("},", self.at, self.at + _CHUNK) + 1
        text = f"[{self.text[self.at : end]}]"
        with suppress(ValueError, RecursionError, ArithmeticError):
            values, length = self.decode(text)
            if values and length == len(text):
                self.at = end
                return list(values)
        return None

    def line_of(self, place: int) -> int:
        self.at, earlier = divmod(place, _STRIDE)
        for _ in range(earlier):
            self.value()
            self._comma()
        return line_at(self.text, self.at)

    def error(self, message: str) -> GraphError:
        return self.file.error(message, line_at(self.text, self.at))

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
            raise self.error(f"a value {cause}") from None
        except ValueError:  # An integer is too long for `int`.
            decoder = json.JSONDecoder(parse_float=self.parse_float, parse_int=_integer)
            self.decode = decoder.raw_decode
            return self._decode()

    def _comma(self) -> bool:
        found = _COMMA.match(self.text, self.at)
        assert found
        self.at = found.end()
        return found[1] == ","

    def _expect(self, mark: str) -> None:
        if not self.sees(mark):
            wanted = f"`,` or `{mark}`" if mark in "]}" else f"`{mark}`"
            raise self._broken(f"expected {wanted}", self.at)
        self._skip(self.at + 1)

    def _skip(self, start: int) -> None:
        found = _SPACE.match(self.text, start)
        assert found
        self.at = found.end()

    def _broken(self, cause: str, offset: int) -> GraphError:
        return self.file.error(f"this is not JSON: {cause}", line_at(self.text, offset))


def _integer(text: str) -> int | str:
    return 0 if text == "-0" else text_key(text)
