import pytest


@pytest.fixture(scope="session")
def edges():
    """Turns a `Graph` into {(tail, head): weight}, by label."""

    def edges(G):
        A, labels = G.to_scipy().tocoo(), G.labels.tolist()
        triples = zip(A.row, A.col, A.data.tolist(), strict=True)
        return {(labels[u], labels[v]): w for u, v, w in triples}

    return edges
