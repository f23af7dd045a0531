"""Integers that are known to be small, as machine words."""

from mypy_extensions import i64 as Count
from mypy_extensions import u8 as Mark

__all__ = ["Count", "Mark"]
