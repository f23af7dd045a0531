"""The library: the classes `Program` and `Graph`, which the package `gp2c` exports."""
