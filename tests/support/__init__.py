"""Helpers for the tests. The long runs are scripts here too."""
