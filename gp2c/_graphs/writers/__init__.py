"""A writer for each format. Each takes an attributed graph, and yields the text in pieces."""
