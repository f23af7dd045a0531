"""The verifier, private: `gp2c why`, `explore` and `verify`.

matching      lists a rule's matches with generated code, and gives graphs canonical forms
space         searches all runs from one graph
traces        the events of a run, with their text and JSON
runs          matches and single runs, with the host's own keys
exploration   what `gp2c explore` reports; `chances` adds probabilities, and `tally` estimates them
reasons       why a rule has no match: `gp2c why`
scope         all small graphs: `gp2c verify`
"""
