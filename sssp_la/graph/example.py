"""A small graph to try things on."""

from pathlib import Path

from .files import read_graph
from .graph import Graph

EXAMPLE_FILE = Path(__file__).with_name("example.csv")


def example_graph() -> Graph:
    """Travel times in minutes between 13 places in a made-up town. Most links are one-way.

    From "Station", the direct links to the Park, the Harbour and the Airport all lose to routes
    with more stops, so distances improve several times. No link leads to the Island.

    Examples
    --------
    >>> from sssp_la import shortest_paths
    >>> r = shortest_paths(example_graph(), "Station")
    >>> r["Harbour"], r.path_to("Harbour"), r["Island"]
    (13, ['Station', 'Market', 'Bridge', 'Harbour'], inf)
    """
    return read_graph(EXAMPLE_FILE)
