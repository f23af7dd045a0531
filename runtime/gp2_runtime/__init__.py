"""The runtime of programs that gp2c generates. runtime/README.md describes its parts.

It is for generated code only: programs written by hand use `gp2c`, or the generated module.
"""

__version__ = "0.4.0"
