"""Bounds the rounds of loops by measures: weighted sums of counts, which rounds lower.

paths      how a command can end, and the most that it can add to a measure on the way
kinds      counts of the items with some mark or constant, and what each rule does to them
measures   finds a lexicographic order of measures, and checks each

`gp2c explain` and the checker use this as it is. `gp2c prove` adds a solver, and further counts.
"""
