"""Every form of the queue behaves like a set of vertices."""

import numpy as np
import pytest

from sssp_la.algebra import Search, min_plus
from sssp_la.kernels.queue_forms import DenseQueue, SparseQueue, TournamentQueue, make_form


@pytest.mark.parametrize("dtype", [np.int32, np.uint64, np.float64])
@pytest.mark.parametrize("n", [1, 64, 65, 5000])
def test_all_forms_extract_the_same_sets(n, dtype):
    rng, infinity = np.random.default_rng(n), np.inf if dtype is np.float64 else 2**30
    keys, model = np.zeros(n, dtype), set()
    queues = [make_form(form, keys, infinity) for form in ("array", "tournament", "auto")]
    for _ in range(300):
        some = rng.choice(n, int(n ** rng.random()), replace=False)
        if rng.random() < 0.7:
            keys[some] = rng.integers(0, 100, len(some))
            model |= set(some)
            for queue in queues:
                queue.update(some)
        else:
            model -= set(some)
            for queue in queues:
                queue.remove(some)
        if rng.random() < 0.5:
            theta = infinity if rng.random() < 0.1 else int(rng.integers(0, 100))
            for queue in queues:
                assert queue.lowest() == min(keys[list(model)], default=infinity)
                assert sorted(queue.contents()[0]) == sorted(model)
                assert len(queue) == len(model)
                count = int(min(theta, 90)) + 1
                assert sorted(queue.least_keys(count))[:count] == sorted(keys[list(model)])[:count]
                assert sorted(queue.extract(theta)) == sorted(v for v in model if keys[v] <= theta)
            model = {v for v in model if keys[v] > theta}


@pytest.mark.parametrize(("form", "last"), [("array", DenseQueue), ("auto", TournamentQueue)])
def test_the_form_follows_the_load(form, last):
    keys = np.arange(400_000)
    queue = make_form(form, keys, 2**62)
    queue.update(keys[:10])
    assert type(queue._form) is SparseQueue
    queue.update(keys)
    assert [queue.extract(k).item() for k in range(200)] == list(range(200))
    assert type(queue._form) is last


@pytest.mark.parametrize("form", ["array", "tournament"])
def test_the_lazy_queue_behaves_like_a_set(form):
    rng, n = np.random.default_rng(0), 300
    with Search(np.zeros((n, n), int), 0, min_plus) as S:
        d, Q, keys, theta = S.d, S.queue(form), {0: 0}, 5
        for _ in range(3000):
            move = rng.choice(
                ["push", "again", "pop", "min", "remove"], p=[0.45, 0.35, 0.1, 0.05, 0.05]
            )
            some = rng.choice(n, rng.integers(0, 30), replace=False)
            if move == "push":
                for v in some.tolist():
                    d[v] = keys[v] = int(rng.integers(0, 50))
                Q.push(d[some])
            elif move == "remove":
                Q.remove(d[some])
                keys = {v: key for v, key in keys.items() if v not in some}
            elif move == "min":
                assert Q.min() == min(keys.values(), default=np.inf)
            else:
                theta = theta if move == "again" else int(rng.integers(0, 50))
                assert Q.pop(theta).to_dict() == {v: k for v, k in keys.items() if k <= theta}
                keys = {v: key for v, key in keys.items() if key > theta}
