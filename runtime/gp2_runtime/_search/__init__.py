"""What makes a repeated search incremental. The manual explains it, under that name."""
