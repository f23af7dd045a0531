"""Host graphs outside a run: file formats, attributes and isomorphism.

    readers -> AttributedGraph -> mapping.labelling -> a GP 2 graph, with its Origin
    writers <- AttributedGraph <- mapping.restoration <- the result of a run

`files` joins those steps for a file. `networkx_graphs` and `data_frames` read and write in memory.
"""
