"""Long lists and strings in labels, which change at either end without being copied."""
