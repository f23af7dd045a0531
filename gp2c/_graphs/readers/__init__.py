"""A reader for each format. Each turns a file into an attributed graph."""
