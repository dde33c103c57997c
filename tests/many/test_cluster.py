"""A real Dask cluster: worker processes on this machine's loopback."""

import asyncio
import gc
import logging
import os
import subprocess
import sys
import time
from functools import partial

import numpy as np
import psutil
import pytest
from scipy.sparse import csgraph

import sssp_la
from sssp_la import generators

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")

ROAD = generators.road(2500, one_way=0.1)


@pytest.fixture(scope="module")
def client():
    # By default, Dask gives up on a worker that is absent 15 seconds after its death. A worker that
    # two tests kill in turn can be absent at just that moment, and would then never restart.
    with (
        dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"}),
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            silence_logs=logging.CRITICAL,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def deliveries(client):
    names = client.run(lambda dask_worker: list(dask_worker.plugins))
    return [sum(name.startswith("sssp_la") for name in some) for some in names.values()]


@pytest.mark.parametrize(
    ("A", "options"),
    [
        (ROAD, {}),
        (ROAD, {"cutoff": 1200}),
        (generators.kronecker(10), {"unweighted": True}),
        (generators.uniform_random(1000), {}),
        (-generators.dag(300, 10), {}),
        (sssp_la.Graph(ROAD, no_through=range(0, 2500, 7)), {}),
    ],
    ids=["sweeps", "balls", "bits", "one by one", "Johnson", "closed vertices"],
)
def test_a_cluster_gives_the_same_answers(client, A, options):
    sources, targets = np.arange(100), np.arange(299, 199, -1)
    D = sssp_la.distance_matrix(A, sources, targets, **options)
    assert np.array_equal(sssp_la.distance_matrix(A, sources, targets, client=client, **options), D)
    pairs = sssp_la.pair_distances(A, sources, targets, client=client, **options)
    assert np.array_equal(pairs, D.diagonal())


def test_the_graph_goes_to_each_worker_once_and_few_blocks_are_held(client):
    blocks = sssp_la.iter_distances(ROAD, block_size=16, client=client)
    next(blocks), next(blocks)
    assert deliveries(client) == [1, 1]
    assert len(client.futures) <= 6
    blocks.close()
    assert deliveries(client) == [0, 0]


def test_an_error_on_a_worker_comes_back(client):
    with pytest.raises(sssp_la.DistanceOverflowError, match="uint8"):
        sssp_la.distance_matrix(ROAD, range(30), dtype=np.uint8, client=client)


def test_the_command_line_takes_a_scheduler(client):
    words = ["matrix", "example", "--sources", "Station", "--targets", "Harbour", "--scheduler"]
    command = [sys.executable, "-m", "sssp_la", *words, client.scheduler.address]
    assert subprocess.check_output(command, text=True) == "source,Harbour\nStation,13\n"


@pytest.mark.parametrize("victims", [1, 2])
def test_the_answer_is_complete_when_workers_are_killed(client, victims):
    found = []
    for _, block in sssp_la.iter_distances(ROAD, range(800), block_size=20, client=client):
        found.append(block)
        if len(found) == 5:
            for pid in list(client.run(os.getpid).values())[:victims]:
                psutil.Process(pid).kill()
    assert np.array_equal(np.vstack(found), csgraph.dijkstra(ROAD, indices=range(800)))
    client.wait_for_workers(2, timeout=60)


def holds_a_job(client):
    scheduler = client.cluster.scheduler
    plugins = [*scheduler.plugins, *scheduler.worker_plugins]
    return any(deliveries(client)) or any("sssp_la" in name for name in plugins)


def is_released(client):
    """Wait for the workers and the scheduler, which drop a job at different moments."""
    deadline = time.monotonic() + 30
    while holds_a_job(client) and time.monotonic() < deadline:
        time.sleep(0.05)
    return not holds_a_job(client)


def test_an_iterator_that_is_collected_on_the_event_loop_releases_the_graph(client, monkeypatch):
    # If the event loop waited for the withdrawal, `drop` would now take a whole minute.
    monkeypatch.setattr("sssp_la.many.cluster._WITHDRAW_SECONDS", 60)
    held = [sssp_la.iter_distances(ROAD, block_size=16, client=client)]
    next(held[0])
    assert holds_a_job(client)

    async def drop():
        held.clear()
        gc.collect()

    started = time.monotonic()
    client.sync(drop)
    assert time.monotonic() - started < 30
    assert is_released(client)


def test_a_program_that_leaves_an_iterator_open_ends_and_releases_the_graph(client):
    call = f"iter_distances(example_graph(), block_size=1, client={client.scheduler.address!r})"
    program = f"from sssp_la import example_graph, iter_distances; next(blocks := {call})"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (0, b"")
    assert is_released(client)


def test_workers_that_join_late_get_their_share():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with (
        distributed.LocalCluster(
            n_workers=1, processes=False, protocol="tcp://", **options
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        blocks = sssp_la.iter_distances(ROAD, range(300), block_size=5, client=client)
        next(blocks)
        cluster.scale(4)
        client.wait_for_workers(4, timeout=60)
        time.sleep(0.1)
        next(blocks)
        assert len(client.futures) >= 8
        assert len(list(blocks)) == 58
        assert all(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_bad_clients(client):
    with pytest.raises(sssp_la.ParameterError, match=r"distributed\.Client"):
        sssp_la.distance_matrix(ROAD, [0], client=4)
    (closed := distributed.Client(client.scheduler.address, set_as_default=False)).close()
    with pytest.raises(sssp_la.ParameterError, match="closed"):
        sssp_la.distance_matrix(ROAD, [0], client=closed)
    local = pytest.importorskip("networkx").path_graph([lambda: 0, lambda: 1])
    with pytest.raises(sssp_la.ParameterError, match="labels cannot be sent"):
        sssp_la.distance_matrix(local, client=client)
    forking = dask.config.set({"distributed.worker.multiprocessing-method": "fork"})
    with forking, pytest.raises(sssp_la.ParameterError, match="spawn"):
        sssp_la.distance_matrix(ROAD, [0], client=client)


def test_an_asynchronous_client_is_refused(client):
    async def call():
        address = client.scheduler.address
        async with distributed.Client(address, asynchronous=True, set_as_default=False) as other:
            sssp_la.distance_matrix(ROAD, [0], client=other)

    with pytest.raises(sssp_la.ParameterError, match="asynchronous"):
        asyncio.run(call())


def test_the_measures_on_a_cluster(client):
    G = sssp_la.Graph(sssp_la.generators.grid(8))
    for name in "closeness", "eccentricity", "diameter", "betweenness":
        for hops in False, True:
            measure = partial(getattr(sssp_la.measures, name), G, unweighted=hops)
            assert measure(client=client) == pytest.approx(measure())
    nearest = partial(sssp_la.measures.nearest, G, [0, 9, 40], 2)
    assert np.array_equal(nearest(client=client), nearest())
