"""Indexes, which let one loop of a search skip the candidates that cannot match.

An index has three parts, which a generated module puts together as `Cursor(Table(), Policy())`:

table     holds the candidates of a list in buckets, by key, and follows the changes to the graph
policy    decides which lists are worth indexing, from the waste of the loop
cursor    is the loop's position in a bucket

Three more cursors form a chain of subclasses of the plain one: `parking`, `ordered` and `hubs`.
"""
