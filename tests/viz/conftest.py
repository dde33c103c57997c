import pytest

import sssp_la


@pytest.fixture(scope="session")
def town():
    return sssp_la.example_graph()


@pytest.fixture(scope="session")
def awkward():
    """A path whose labels look like markup, mathematics and escapes."""
    pandas = pytest.importorskip("pandas")
    names = ["<img src=x onerror=alert(1)>", "$x$", "</script>'\"", r"$\nonsense{$", "&amp;_1"]
    return sssp_la.Graph(pandas.DataFrame({"source": names[:-1], "target": names[1:], "weight": 2}))
