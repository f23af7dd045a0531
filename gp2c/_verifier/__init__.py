"""Finds out whether a program is right, and why not. It is private.

matching      lists a rule's matches with generated code, and gives graphs canonical forms
space         searches all runs from one graph
runs          single runs, as events, text and steps
exploration   what `gp2c explore` reports; `chances` adds probabilities, and `tally` estimates them
reasons       why a rule has no match: `gp2c why`
scope         all small graphs: `gp2c verify`
"""
