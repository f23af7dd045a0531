"""What the three fronts share: the command, the Python interface and the playground.

`engine` runs and examines a program, on a host that `suitability` has checked against its rules.
`flags` has the options for graphs as they are typed, on the command line or in the playground.
`arguments` is what they are declared with.
"""
