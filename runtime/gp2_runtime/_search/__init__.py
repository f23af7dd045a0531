"""What keeps repeated searches from going over the whole graph (docs/internals/incremental.md).

waste      when a plain loop has passed over enough candidates to pay for one of the following
agenda     worklists of changed items, from which a rule searches; `ranked` takes the best first
index      a list's candidates by key, so that a loop meets only those that can fit
pool       the candidates from which `sampler` draws a random match, with `dice`
"""
