"""Indexes, which spare one loop of a search the candidates that cannot fit.

An index has three parts, which a generated module puts together as `Cursor(Table(), Policy())`:

table     holds the candidates of a list in buckets, by key, and follows the changes to the graph
policy    decides which lists are worth indexing, from the waste of the loop
cursor    is the loop's position in a bucket

Three cursors extend the plain one, each the one before: `parking`, `ordered` and `hubs`.
"""
