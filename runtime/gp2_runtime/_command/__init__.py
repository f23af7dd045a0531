"""Running a program: its machine, its limits and its command line."""
