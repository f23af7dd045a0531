"""Modules that a native build uses instead of those of the same name in `_text` and `_core`.

They give the same results, by means that are fast under mypyc and slow under the interpreter.
"""
