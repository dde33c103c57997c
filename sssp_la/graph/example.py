"""The small example graph that the documentation and the notebooks use."""

from pathlib import Path

from .files import read_graph
from .graph import Graph

EXAMPLE_FILE = Path(__file__).with_name("example.csv")


def example_graph() -> Graph:
    """Return a small `Graph` of the travel times in minutes between 13 places in a made-up town.

    The vertices have names such as "Station", and most links are one-way. From the Station, the
    direct links to the Park, the Harbour and the Airport are all slower than routes with more
    stops, so a search improves their distances after it first reaches them. No link leads to the
    Island, which shows what a result holds for a vertex that is not reached.

    Examples
    --------
    >>> from sssp_la import shortest_paths
    >>> r = shortest_paths(example_graph(), "Station")
    >>> r["Harbour"], r.path_to("Harbour"), r["Island"]
    (13, ['Station', 'Market', 'Bridge', 'Harbour'], inf)
    """
    return read_graph(EXAMPLE_FILE)
