"""The state space of a program on a graph: all its runs, with graphs taken up to isomorphism."""
