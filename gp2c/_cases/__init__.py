"""Test cases for GP 2 programs, private. docs/how-to/writing.md gives their format."""

from .checking import check_case
from .reading import read_cases

__all__ = ["check_case", "read_cases"]
