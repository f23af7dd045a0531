"""Modules that a native build links in the place of their namesakes.

They give the same results, by means that are fast under mypyc and slow under the interpreter.
"""
