"""The formatter, private. Only the white space between a program's tokens and comments changes.

`gaps` says what may stand between each two tokens, and `page` decides where lines break.
"""

from .page import WIDTH, format_program

__all__ = ["WIDTH", "format_program"]
