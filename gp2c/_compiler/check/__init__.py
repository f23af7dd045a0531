"""Stage 2, private: names, types and context conditions. It yields the checked program."""

from .programs import check_declarations, check_program

__all__ = ["check_declarations", "check_program"]
