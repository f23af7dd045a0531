"""The prover, private: `gp2c prove`. docs/reference/prover.md gives the methods.

symbolic      graphs whose labels are terms of the solver z3, and rewriting on them
termination   measures for each loop, from `weights` and the counts of `patterns`
linearity     one measure for each outermost loop, and the cost of each call
uniqueness    joins the critical `pairs`
refutation    has the verifier run the small `hosts` that the rules suggest
conflicts     counts and draws the critical pairs
proving       decides each claim about a `subject`, and gives the `verdicts`

Only `verdicts` can be imported without z3.
"""
