"""One writer for each format. It takes an attributed graph, and yields the text piece by piece."""
