"""A result's statistics are enough to run the search again."""

import pytest
from support import WEIGHTED

import sssp_la
from sssp_la import generators

CALLS = {name: solve for name, solve in WEIGHTED.items() if name != "stepping"} | {
    "dawn": sssp_la.dawn,
    "a_star": lambda A, s, **options: sssp_la.a_star(A, s, 9, [0] * A.shape[0], **options),
}


def replay(A, s, stats):
    return sssp_la.shortest_paths(A, s, stats.method, **stats.parameters)


@pytest.mark.parametrize("options", [{}, {"unweighted": True}], ids=["weights", "hops"])
@pytest.mark.parametrize("name", CALLS)
def test_the_method_and_parameters_give_the_same_distances(name, options):
    for A in generators.road(200), 5 * generators.grid(9, weights="constant"):
        r = CALLS[name](A, 0, **options)
        assert list(replay(A, 0, r.stats)) == list(r)


@pytest.mark.parametrize("A", [-generators.dag(50, 4), generators.dag(50, 4)])
def test_so_does_the_automatic_choice_on_a_graph_without_cycles(A):
    r = sssp_la.shortest_paths(A, 0)
    assert list(replay(A, 0, r.stats)) == list(r)


@pytest.mark.parametrize(
    ("name", "parameter"),
    [("delta_stepping", "delta"), ("delta_star_stepping", "delta"), ("rho_stepping", "rho")],
)
def test_a_run_repeats_exactly_unless_it_says_that_it_adapted(name, parameter):
    A = generators.road(20_000)
    default = CALLS[name](A, 0).stats
    given = replay(A, 0, default).stats
    again = replay(A, 0, given).stats
    assert default.adaptive in (("step",), (parameter,))
    assert given.adaptive == ()
    assert (again.rounds, again.edges_scanned) == (given.rounds, given.edges_scanned)
