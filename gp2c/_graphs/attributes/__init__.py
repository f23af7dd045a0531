"""The mapping between a user's attributes and GP 2's labels, private.

On import, a reader of a file, of NetworkX or of pandas hands its items to an `importer`, and
`conversion` makes labels, marks and roots of their attributes, as the `mapping` says. The
attributes that rules do not see stay beside the graph, as its `origin`. On export, `restoration`
joins a result with that origin into an `attributed` graph, which every writer takes.
"""
