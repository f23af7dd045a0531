"""Checks a program on all small graphs."""
