"""Integers that are known to be small. A native build holds them in machine words."""

Mark = int
Count = int
