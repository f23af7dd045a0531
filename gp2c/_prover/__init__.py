"""The prover, private: `gp2c prove`. docs/reference/prover.md gives the methods.

symbolic      graphs whose labels are terms of the solver z3, and rewriting on them
termination   measures for each loop, from `weights` and the counts of `patterns`
linearity     one measure for each outermost loop, and the cost of each call, from `calls`
uniqueness    joins the critical `pairs`
witnesses     small hosts that refute a claim, each confirmed by the verifier
proving       decides each claim, and gives the `verdicts`

Only `verdicts` can be imported without z3.
"""
