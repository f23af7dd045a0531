"""The Python interface: the classes `Program` and `Graph`, which the package `gp2c` exports."""
