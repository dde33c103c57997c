"""A small graph to try things on."""

from importlib.resources import files

from .files import read_graph
from .graph import Graph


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
    with files(__package__).joinpath("example.csv").open("rb") as file:
        return read_graph(file, weight="minutes")
