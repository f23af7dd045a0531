"""Native builds: mypyc compiles a program's Python to an extension module."""
