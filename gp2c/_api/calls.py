"""Calls a program on a user's own graph, and gives the answer back in the same kind of object."""

from dataclasses import replace
from typing import Any

from gp2_runtime._core.labels import MARK_NAMES
from gp2c._core.engine import Engine
from gp2c._graph import Graph
from gp2c._graphs.mapping.options import AttributeMapping, ResultMapping
from gp2c._graphs.mapping.restoration import labelled_graph, plain_graph
from gp2c._graphs.networkx_graphs import read_networkx
from gp2c._messages import Notify


def call(engine: Engine, graph: Any, keywords: dict[str, Any], notify: Notify) -> Any:
    signature, mapping = engine.needs.signature, AttributeMapping()
    of_run = {"seed", "max_steps", "timeout"}.difference(signature.names if signature else ())
    limits = {name: value for name, value in keywords.items() if name in of_run}
    settings = {name: [value] for name, value in keywords.items() if name not in of_run}
    if hasattr(graph, "is_multigraph"):
        own = read_networkx(graph)
    elif hasattr(graph, "dtypes"):
        from gp2c._graphs.data_frames import read_frames  # Slow to import.

        own = read_frames(graph, None, None, True, notify)
    elif not isinstance(graph, Graph):
        raise TypeError(f"expected a NetworkX graph, a DataFrame or a Graph, not {type(graph)}")
    elif not (signature or settings):
        return engine.run(graph, **limits)
    elif graph._origin.graph.is_encoded:  # It has no attributes, so it keeps its labels.
        own = labelled_graph(*graph._parts, ResultMapping(), notify)
        mapping = AttributeMapping(mark=signature and MARK_NAMES[signature.usual("node").mark])
    else:
        own = plain_graph(*graph._parts, ResultMapping())
        if not graph._origin.has_run:  # Its options stay, but `own` already has their marks.
            mapping = replace(graph._origin.mapping, mark=None, marks={}, roots=())
    result = engine.run(Graph._of(*engine.labeller(settings)(own, mapping, notify)), **limits)
    if isinstance(graph, Graph):
        return result
    return result.to_pandas() if hasattr(graph, "dtypes") else result.to_networkx(plain=True)
