"""Lists the matches of a rule in a graph, and applies them. All of the verifier rests on this."""
