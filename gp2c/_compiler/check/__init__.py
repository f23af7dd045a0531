"""Stage 2, private: names, types and context conditions. It yields the checked program."""

from .programs import check_declarations, check_program, check_rules

__all__ = ["check_declarations", "check_program", "check_rules"]
