"""Modules that a native build uses instead of those of the same name in `_text` and `_core`.

They give the same results, with code that is fast under mypyc and slow under the interpreter.
"""
