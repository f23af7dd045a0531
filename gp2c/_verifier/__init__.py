"""Finds out whether a program is right, and why not. It is private.

matching   lists a rule's matches with generated code, and gives graphs canonical forms
space      all runs from one graph: `gp2c explore`
runs       single runs, as events, text and steps
reasons    why a rule has no match: `gp2c why`
scope      all small graphs: `gp2c verify`
"""
