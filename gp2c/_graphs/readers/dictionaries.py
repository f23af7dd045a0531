"""Reads the Python dictionary that NetworkX writes after the ends of an edge."""

import ast
import functools
import re
import warnings

from ..values import parse_number

_CONSTANTS = {"True": True, "False": False, "None": None}
_NUMPY_SCALAR = re.compile(r"\bnp\.\w{1,12}\(([^()]*)\)")
# A plain name with a plain value. The last alternative takes all that is left.
_ENTRY = re.compile(r"'([^'\\]*+)': ('[^'\\]*+'|[\w.+-]++)(?:, |\Z)|.+")


def read_dictionary(text: str) -> dict[str, object] | None:
    """Parse a dictionary, or return None if the text is not one."""
    text = _NUMPY_SCALAR.sub(r"\1", text) if "np." in text else text
    entries = _ENTRY.findall(text[1:-1]) if text.endswith("}") else [("", "")]
    if not entries or entries[-1][1]:
        return {name: _plain_value(value) for name, value in entries}
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text, mode="eval").body
        if not isinstance(tree, ast.Dict):
            return None
        names = [str(key.value) if isinstance(key, ast.Constant) else "?" for key in tree.keys]
        pairs = zip(names, tree.values, strict=True)
        return {name: _value(value) for name, value in pairs}
    except (ValueError, SyntaxError, RecursionError, MemoryError):
        return None


@functools.lru_cache(1 << 12)
def _plain_value(text: str) -> object:
    if text[0] == "'":
        return text[1:-1]
    number = parse_number(text)
    return _CONSTANTS.get(text, text) if number is None else number


def _value(tree: ast.expr) -> object:
    """The value of a literal. Any other expression, such as a date, stays text."""
    try:
        return ast.literal_eval(tree)
    except (ValueError, TypeError, ArithmeticError):
        return _plain_value(ast.unparse(tree))
