"""Stage 1, private: text to syntax tree. textX objects do not leave this package."""

from .parser import DECLARATION, parse
from .tokens import Token, read_tokens

__all__ = ["DECLARATION", "Token", "parse", "read_tokens"]
