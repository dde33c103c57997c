from io import BytesIO

import pytest
from file_samples import read_edges


@pytest.fixture(scope="session")
def listed():
    """Turns `Edges` into sorted (tail, head, weight), by the file's ids and in both directions."""

    def listed(edges):
        edges, _ = edges.arcs()
        ids = range(edges.first_id, edges.first_id + edges.n)
        ids = ids if edges.labels is None else edges.labels.tolist()
        weights = [None] * len(edges.tails) if edges.weights is None else edges.weights.tolist()
        triples = zip(edges.tails.tolist(), edges.heads.tolist(), weights, strict=True)
        found = [(ids[u], ids[v], w) for u, v, w in triples]
        return sorted(found + [(v, u, w) for u, v, w in found if u != v and not edges.directed])

    return listed


@pytest.fixture(scope="session")
def read(listed):
    """Lists the edges of a file that holds the given text or bytes."""

    def read(content, name=None, **options):
        file = BytesIO(content.encode() if isinstance(content, str) else content)
        file.name = name
        return listed(read_edges(file, **options))

    return read
