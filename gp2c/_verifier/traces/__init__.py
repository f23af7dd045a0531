"""The events that the tracer and the verifier record of a run, and their text and JSON."""
