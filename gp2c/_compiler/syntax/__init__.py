"""Stage 1, private: text to syntax tree. textX objects do not leave this package."""

from .drafts import Draft, DraftParser
from .parser import check_size, parse
from .signatures import parse_signature
from .tokens import Phrase, Token, read_tokens, signature_tokens

__all__ = [
    "Draft",
    "DraftParser",
    "Phrase",
    "Token",
    "check_size",
    "parse",
    "parse_signature",
    "read_tokens",
    "signature_tokens",
]
