"""The corpus: small graphs, each of which is designed to catch one particular mistake.

The graphs are ordered from basic mistakes to special mistakes, so the first graph on which a solver
fails is the best guide to what is wrong. The text `u>v:w` stands for an edge from u to v with the
weight w. If a graph does not specify a Δ, it gets a Δ that is larger than all its weights.
"""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from .case import Case


def _aim(
    name: str,
    edges: str | Iterable[tuple[int, int, float]],
    mistake: str,
    source: int = 0,
    delta: float | None = None,
    n: int = 1,
) -> Case:
    if isinstance(edges, str):
        edges = [(int(u), int(v), float(w)) for u, v, w in re.findall(r"(\d+)>(\d+):(\S+)", edges)]
    edges = list(edges)
    n = max([n, *(max(u, v) + 1 for u, v, _ in edges)])
    return Case.of(edges, n, source=source, delta=delta, name=name, mistake=mistake)


# fmt: off
_SHAPES = [
    _aim("there-and-back", "0>1:1 1>0:1",
         "something basic, such as the source's own distance or the number of rounds"),
    _aim("ring", "0>1:1 1>2:1 2>0:1",
         "edges are followed backwards or both ways, or the search stops after one round"),
    _aim("other-source", "0>1:1 1>2:1 2>0:1", "the search does not start from the source given", 1),
    _aim("dead-end", "0>1:1", "a vertex with no edge out of it is mishandled"),
    _aim("unreached", "0>1:1 1>0:1 2>0:1", "an unreached vertex is not left at inf, or absent"),
    _aim("other-component", "0>1:1 1>0:1 2>3:1 3>2:1", "edges out of unreached vertices are used"),
    _aim("isolated-last", "0>1:1 1>0:1", "the number of vertices is taken from the edges", n=3),
    _aim("source-is-a-sink", "0>1:1", "a source with no edge out of it is mishandled", 1),
    _aim("one-vertex", "", "a graph with no edge is mishandled"),
    _aim("no-edges", "", "a graph with no edge is mishandled", 2, n=3),
    _aim("fan", "0>1:1 0>2:1 0>3:1 1>4:1 3>5:1", "not every edge or frontier vertex is expanded"),
    _aim("chain", "0>1:1 1>2:1 2>3:1 3>4:1 4>5:1", "the search stops a round too early"),
    _aim("chain-backwards", "5>4:1 4>3:1 3>2:1 2>1:1 1>0:1",
         "there are too few rounds, or vertices are taken in the order of their numbers", 5),
    _aim("chain-between-strays", "1>2:1 2>3:1 3>4:1",
         "the search ends when it comes to an unreached vertex", 1, n=6),
    _aim("loops", "0>0:1 0>1:1 1>1:1 1>2:1", "a self-loop changes a distance, or blocks a vertex"),
    _aim("tie", "0>1:1 0>2:1 1>3:1 2>3:1 3>4:1", "equal offers are added up, or one hides another"),
    _aim("late-offer", "0>1:1 0>2:1 1>2:1 2>3:1",
         "a distance is overwritten by a worse one: a min or a mask is missing"),
    _aim("cycle-on-the-way", "0>1:1 1>2:1 2>3:1 3>1:1 3>4:1",
         "a reached vertex is reached again, or waits for a predecessor that lies behind it"),
    _aim("unreached-predecessor", "0>1:1 3>1:1 1>2:1",
         "a vertex waits for a predecessor that the source never reaches"),
    _aim("depth-first", "0>1:1 0>4:1 1>2:1 2>3:1 4>3:1 3>5:1",
         "vertices are not taken nearest first"),
    _aim("depth-first-mirrored", "0>4:1 0>1:1 4>2:1 2>3:1 1>3:1 3>5:1",
         "vertices are not taken nearest first"),
]

_WEIGHTS = [
    _aim("weights", "0>1:2 1>2:3", "weights are ignored or not added, or counted in place of hops"),
    _aim("two-weights", "0>1:5 1>0:2 1>2:3 2>1:7", "the two directions of an edge are confused"),
    _aim("detour", "0>1:1 0>2:5 1>2:1", "a vertex is fixed too early, or keeps the first offer"),
    _aim("detour-mirrored", "0>2:1 0>1:5 2>1:1",
         "a vertex is fixed too early, or keeps the first offer"),
    _aim("two-offers", "0>1:1 0>2:2 1>3:1 2>3:5 1>4:5 2>4:1",
         "of two offers in one round the last or the first is kept, and not the least"),
    _aim("improved-twice", "0>1:9 0>2:1 2>3:1 3>1:1 1>4:1 4>5:1",
         "a vertex that improves is not expanded again, or keeps its old place in the queue"),
    _aim("stale-key", "0>1:1 0>2:9 0>3:5 1>2:1 2>3:1 3>4:1",
         "a vertex that improves keeps its old place in the queue"),
    _aim("light-edge-far-away", "0>1:3 0>2:4 1>3:2 2>4:3 3>4:1 4>5:1",
         "the queue is ordered by an edge's weight, or a rule fixes a vertex too early"),
    _aim("near-tie", "0>1:3 0>2:5 1>2:1 2>3:1 3>2:4",
         "a vertex is fixed although its lightest edge in could still improve it"),
    _aim("heavy-way-out", "0>1:1 0>2:3 1>2:1 2>3:9 0>3:9",
         "a vertex is fixed by its own edges out, and not by those that lead to it"),
    _aim("long-way-round", "0>1:9 0>2:9 0>3:9 0>4:9 0>5:1 5>4:1 4>3:1 3>2:1 2>1:1",
         "the search ends once every vertex is reached, though distances still fall"),
    _aim("zero-weight", "0>1:4 1>2:0", "a stored 0 is taken for no edge"),
    _aim("zero-distance", "0>1:0 1>2:4 0>2:9 2>1:1",
         "a distance of 0 is taken for unreached, as by a mask of values"),
    _aim("zero-chain", "0>3:1 3>2:0 2>1:0 1>4:2", "a vertex at an equal distance is not expanded"),
    _aim("zero-detour", "0>1:2 0>2:1 2>1:0 1>3:1", "a rule assumes that weights are above 0"),
    _aim("zero-cycle", "0>1:2 1>2:0 2>1:0 2>3:1",
         "an equal offer counts as an improvement: ≤ stands where < should"),
    _aim("zero-loop", "0>0:0 0>1:1 1>1:0", "an equal offer counts as an improvement"),
    _aim("all-zero", "0>1:0 1>2:0 2>0:0", "something is divided by a weight, or steps by one"),
    _aim("halves", "0>1:0.5 1>2:1.25 0>2:2", "weights or distances are kept as integers"),
    _aim("fractional-order", "0>1:0.75 0>2:0.25 2>1:0.25 1>3:1",
         "keys are rounded, or every weight is assumed to be 1 or more"),
    _aim("tenths", "0>1:0.1 1>2:0.2 2>3:0.7", "distances are kept as float32"),
    _aim("many-digits", "0>1:0.123456789123 1>2:3.14159265358979", "distances are rounded"),
    _aim("small-gain", "0>2:2.0000001 0>1:1 1>2:1 2>3:1", "a small improvement is ignored"),
    _aim("tiny", "0>1:1e-20 1>2:1e-20 0>2:3e-20 2>3:1e-20",
         "a tiny weight or improvement is taken for none"),
    _aim("hundreds", "0>1:200 1>2:100 0>2:250 2>3:70000",
         "sums overflow a narrow type, or a finite number stands for infinity"),
    _aim("billions", "0>1:2e9 1>2:2e9 2>3:2e9",
         "sums overflow 32 bits, or a finite number stands for infinity"),
    _aim("huge", "0>1:1e19 1>2:1e37", "a finite number stands for infinity"),
    _aim("beyond-float32", "0>1:1e300", ""),
    _aim("absorbed", "0>3:1e17 3>2:1 2>1:1 1>2:1", "adding a weight is assumed to raise a sum"),
]

_BUCKETS = [
    _aim("heavy", "0>1:3", "heavy edges are not relaxed, or the source's bucket is last", delta=2),
    _aim("equal-to-delta", "0>1:2 1>2:2", "a weight of Δ is neither light nor heavy, "
         "or a distance on a bucket's edge is in no bucket", delta=2),
    _aim("bucket-edge", "0>1:1 1>2:1 2>3:1 3>4:1 4>5:1",
         "a distance on a bucket's edge is in no bucket, or the next bucket is lost", delta=2),
    _aim("empty-buckets", "0>1:9 1>2:9", "the search ends at the first empty bucket", delta=2),
    _aim("heavy-from-latecomer", "0>1:1 1>2:5",
         "heavy edges are relaxed only from a bucket's first members", delta=3),
    _aim("heavy-from-every-phase", "0>1:1 1>2:1 0>3:5 1>4:5 2>5:5",
         "heavy edges are relaxed only from some of a bucket's members", delta=3),
    _aim("heavy-without-min", "0>1:1 1>2:1 0>2:7",
         "a heavy edge overwrites a better distance: its min is missing", delta=3),
    _aim("heavy-backwards", "0>1:4 1>0:4", "a heavy edge reopens a finished vertex", delta=2),
    _aim("heavy-after-gain", "0>1:3 0>2:1 2>1:1 1>3:9",
         "heavy edges are relaxed before the bucket's distances are final", delta=4),
    _aim("moves-bucket", "0>1:9 0>2:3 2>1:1 1>3:1",
         "a vertex that improves stays in its old bucket", delta=2),
    _aim("light-leaves-bucket", "0>1:3 1>2:4 0>3:5 3>2:1 2>4:9",
         "a light edge is assumed to stay in its bucket", delta=4),
    _aim("refilled-bucket", "0>1:5 1>2:3 1>3:1 3>2:1 2>4:1",
         "a bucket is not emptied again after it refills", delta=5),
    _aim("fractional-delta", "0>1:1 1>2:2 0>2:4 2>3:1",
         "Δ or a bucket's bounds are kept as integers", delta=0.5),
    _aim("rounded-bucket", "0>1:1.7 0>2:4.3 1>3:0.1 2>4:0.1",
         "floor(d / Δ) · Δ is trusted, but in floats d can lie outside that bucket", delta=0.1),
    _aim("wide-bucket", "0>1:1 1>2:2", "something is sized by Δ, or cannot hold it", delta=1e12),
]

_NEGATIVE = [
    _aim("negative-edge", "0>1:-2 1>2:1", "negative weights or distances are dropped or refused"),
    _aim("negative-detour", "0>1:2 0>2:5 2>1:-4 1>3:1", "a vertex is fixed, as by Dijkstra"),
    _aim("back-to-zero", "0>1:1 1>2:-1 2>3:-1 3>4:2", "a distance of 0 or -1 means unreached"),
    _aim("negative-unreached", "0>1:1 2>3:-5", "infinity is a finite number, which an edge lowers"),
    _aim("negative-chain", "5>4:-1 4>3:-1 3>2:-1 2>1:-1 1>0:-1",
         "the last round that is needed is taken as the sign of a cycle", 5),
    _aim("many-gains", "0>4:9 0>1:1 0>2:1 0>3:1 1>4:6 2>4:4 3>4:2 3>2:-3 2>1:-5",
         "a vertex that often improves is taken as the sign of a cycle"),
    _aim("cycle-of-zero", "0>1:1 1>2:-3 2>1:3", "a cycle of length 0 is taken for a negative one"),
    _aim("negative-cycle", "0>1:1 1>2:2 2>1:-3 2>3:1", "a negative cycle is not reported"),
    _aim("cycle-at-source", "0>1:1 1>0:-2", "a negative cycle through the source is not reported"),
    _aim("negative-loop", "0>1:1 1>1:-1", "a negative self-loop is not reported"),
    _aim("faint-cycle", "0>1:99 1>2:1 2>3:1 3>4:1 4>1:-3.0009765625",
         "a cycle that is only just negative is not reported"),
    _aim("unreached-cycle", "0>1:2 2>3:-1 3>2:-1 3>1:1",
         "a negative cycle is reported although the source does not reach it"),
]

#: These run last, after the random graphs, because a smaller graph may show the same mistake.
LARGE = [
    _aim("many-buckets", "0>1:1100 1>2:1", "the number of buckets is limited", delta=1),
    _aim("wide-star", [(0, v, 1) for v in range(1, 257)] + [(v, 257, 1) for v in range(1, 257)],
         "a frontier, a queue or a count of edges has too little room"),
    _aim("long-chain", [(v, v - 1, 1) for v in range(1, 300)],
         "rounds, levels or the depth of recursion are limited", 299),
]
# fmt: on


def aimed(negative: bool, takes_delta: bool) -> list[Case]:
    """Return the small graphs of the corpus.

    If the solver takes no Δ, the graphs about buckets lose their hints, which would mislead.
    """
    buckets = _BUCKETS if takes_delta else [replace(case, mistake="") for case in _BUCKETS]
    return [*_SHAPES, *_WEIGHTS, *buckets, *(_NEGATIVE if negative else [])]


def likely_mistake(failed: Case, shrunk: Case) -> str:
    """Return the mistake that the case `failed` is designed to catch, or "" if that is unlikely.

    The mistake is unlikely if shrinking has removed an unusual feature of the graph, such as a
    weight of 0, and the solver still fails.
    """
    kept = all(_oddities(shrunk) >= _oddities(failed))
    return failed.mistake if kept else ""


def _oddities(case: Case) -> np.ndarray:
    w = case.weights
    return np.any([w == 0, w < 0, w > 99, w % 1 > 0, case.tails == case.heads], axis=1)
