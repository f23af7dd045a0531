"""Stage 1, private: text to syntax tree. textX objects do not leave this package."""

from .drafts import Draft, DraftParser
from .parser import check_size, parse
from .tokens import Phrase, Token, read_tokens

__all__ = ["Draft", "DraftParser", "Phrase", "Token", "check_size", "parse", "read_tokens"]
