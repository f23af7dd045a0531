"""Divides a test's parameters between the default run and --slow."""

import pytest


def mostly_slow(values, quick, id=None):
    """Parameters for a test, of which only those in `quick` run without --slow."""
    return [
        pytest.param(it, marks=[] if it in quick else pytest.mark.slow, id=id and id(it))
        for it in values
    ]
