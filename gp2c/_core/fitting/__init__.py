"""Makes a user's own graph fit a program's signature, or says why it cannot.

The signature supplies the mapping's marks, labels, scales and results. An option overrides its own
part. Whether the outcome fits is left to the generated code's check, which `refusals` words.
"""
