"""Graph files: how one is opened, told by its format, read, and written without loss."""
