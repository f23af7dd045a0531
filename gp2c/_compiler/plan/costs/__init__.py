"""What can be proved of a plan's cost. No decision depends on it; `gp2c explain` reports it."""
