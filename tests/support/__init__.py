"""Helpers for the tests. The long runs are scripts here too."""

from gp2c._compiler.plan import pipeline

from .ir_verifier import verify

_last_pass = pipeline.choose_storage


def _verified(module, keep_all):
    """Every program that a test compiles in its own process has its IR verified."""
    verify(module := _last_pass(module, keep_all=keep_all))
    return module


pipeline.choose_storage = _verified
