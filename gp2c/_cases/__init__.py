"""Test cases for GP 2 programs, private. docs/how-to/writing.md gives their format."""
