"""Graphs that stand for all hosts with some subgraph, and the steps that rules make on them."""
