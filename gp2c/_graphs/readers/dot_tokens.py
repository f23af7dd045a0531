"""The tokens of the DOT language."""

import re

from gp2_runtime._errors import GraphError

from ..files.input_file import at_line, line_at
from ..wording import excerpt

KEYWORDS = ("node", "edge", "graph", "digraph", "subgraph", "strict")
LETTER = r"[^\s\x00-\x2d/:-@\[-^`{-\x7f]"  # With digits, `_`, `.` and all beyond ASCII.
WORD = rf"(?:{LETTER}++|-[0-9.]{LETTER}*+)"
STRING = r'"[^"\\]*+(?>\\(?s:.)[^"\\]*+)*+"'
_SPACE = r"(?>\s++|(?://|#)[^\n]*+|/\*(?s:.*?)\*/)*+"
_TOKEN = re.compile(rf"{_SPACE}(?:(?P<word>{WORD})|(?P<string>{STRING})|(?P<mark>-[->]|.|\Z))")
_ANGLE = re.compile("[<>]")
_ESCAPE = re.compile(r"\\(?s:.)")
_UNESCAPED = {'\\"': '"', "\\\n": ""}


def unquote(token: str) -> str:
    """The text of a word or string. Only an escaped quote or line end is resolved here."""
    if "\\" not in token:
        return token.strip('"')
    return _ESCAPE.sub(lambda found: _UNESCAPED.get(found[0], found[0]), token[1:-1])


class Tokens:
    """A cursor, with one token of lookahead."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.html: set[str] = set()  # The strings that were written in angle brackets.
        self.has_comments = False
        self.kind = ""  # "name", a keyword, or the token itself.
        self.value = ""
        self.start = self.end = 0
        self.seek(0)

    def seek(self, offset: int) -> None:
        found = _TOKEN.match(self.text, offset)
        assert found and found.lastgroup
        self.start, self.end = found.span(found.lastgroup)
        self.has_comments |= bool(self.text[offset : self.start].strip())
        self.kind = self.value = token = found[found.lastgroup]
        if found.lastgroup == "word":
            self.kind = token.lower() if token.lower() in KEYWORDS else "name"
        elif found.lastgroup == "string":
            self.kind, self.value = "name", unquote(token)
        elif token == "<":
            self._html()

    def name(self, wanted: str = "a name") -> str:
        parts = [self.value]
        self.expect("name", wanted)
        while self.accept("+"):
            parts.append(self.value)
            self.expect("name", "a string")
        return "".join(parts) if parts[1:] else parts[0]

    def accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.seek(self.end)
        return True

    def expect(self, kind: str, wanted: str = "") -> None:
        if not self.accept(kind):
            raise self.unexpected(wanted or f"`{kind}`")

    def unexpected(self, wanted: str) -> GraphError:
        found = {
            "": "the end of the file",
            '"': "a string with no end",
            "-": "`-` (a name with a hyphen needs quotes)",
        }.get(self.kind, excerpt(self.value))
        return self.error(f"this is not DOT: expected {wanted}, found {found}")

    def error(self, message: str) -> GraphError:
        return at_line(message, line_at(self.text, self.start))

    def _html(self) -> None:
        depth = 0
        for bracket in _ANGLE.finditer(self.text, self.start):
            depth += 1 if bracket[0] == "<" else -1
            if depth == 0:
                self.kind, self.end = "name", bracket.end()
                self.value = self.text[self.start + 1 : bracket.start()]
                self.html.add(self.value)
                return
        raise self.error("this is not DOT: this `<` has no `>`")
