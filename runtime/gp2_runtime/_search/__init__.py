"""Structures that spare repeated searches a scan of the graph (docs/internals/incremental.md).

waste      counts a plain loop's rejected candidates, which decides when to build the others
agenda     worklists of changed items, from which a rule searches; `ranked` takes the best first
index      a list's candidates by key, so that a loop meets only those that can fit
pool       the candidates from which `sampler` draws a random match, with `dice`
"""
