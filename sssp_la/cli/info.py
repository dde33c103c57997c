"""`sssp-la info`, which describes the graph in a file."""

from typing import Any

import click

from . import options
from .printing import show

_IDS_SHOWN = 5


@click.command(epilog=options.EPILOG.partition("\n\n")[0])
@click.argument("file")
@options.reading
def info(file: str, **reading: Any) -> None:
    """Describe the graph in a file, and say how the file was read.

    The table gives the numbers of vertices and edges, the ids, the range of the weights, whether
    the graph is symmetric, and the greatest degrees.
    """
    from ..graph import inside
    from .inputs import read_as_asked

    graph = read_as_asked(file, **reading)
    ids, out_degrees, in_degrees = graph.labels, graph.out_degrees, graph.in_degrees
    facts: dict[str, Any] = {"vertices": graph.n, "edges": graph.nedges}
    if ids.dtype == object:
        facts["first ids"] = ", ".join(map(repr, ids[:_IDS_SHOWN].tolist()))
    elif graph.n:
        facts["least id"], facts["greatest id"] = ids[[0, -1]].tolist()
    if graph.nedges:
        facts["weights"] = "integer" if inside(graph).numbers.integral else "float"
        facts["lightest"], facts["heaviest"] = graph.weight_range
    facts["symmetric"] = "yes" if graph.is_symmetric else "no"
    facts["greatest out-degree"] = out_degrees.max(initial=0)
    facts["greatest in-degree"] = in_degrees.max(initial=0)
    facts["isolated vertices"] = (out_degrees + in_degrees == 0).sum()
    facts["reading"] = inside(graph).described
    show(("property", "value"), list(facts.items()))
