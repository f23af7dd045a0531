"""Pictures of graphs and rules in the paper's notation, private.

`graphs` and `rules` write DOT in the `notation`, `graphviz` lays that out and renders it, and
`tikz` turns a layout into LaTeX. `paper` chooses among the formats, and `notebook` has what Jupyter
shows.
"""
