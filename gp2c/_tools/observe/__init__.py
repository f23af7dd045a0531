"""The tracer and the profiler, private. They watch a build made with `observed=True`."""
