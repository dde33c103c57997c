"""Answers that students are likely to give, and words that the verdict on each must contain.

An answer is an expression, which is evaluated after the notebook has run. It can also be a pair of
strings, which stands for the model solution with the first string replaced by the second.
"""

CORRECT, READY_MADE = "Correct.", "ready-made solver"

ANSWERS = {
    "products": {
        "19": "still holds the last vertex",
        "7": "on paper",
        "20.0": CORRECT,
        "[20, 20]": "a single number",
    },
    "to_castle": {
        "{p: bellman_ford(town, p)['Castle'] for p in town.labels}": CORRECT,
        "bellman_ford(town.transpose, 'Castle').distances": CORRECT,
        "bellman_ford(town.transpose, 'Castle').vector": CORRECT,
        "bellman_ford(town.transpose, 'Castle').vector.to_dict()": CORRECT,
        "bellman_ford(town.transpose, 'Castle').to_pandas()": CORRECT,
        "bellman_ford(town, 'Castle')": "distances from the Castle",
        "{'Castle': 0}": "but it should be",
        "{'Palace': 0}": "should be vertices",
        "16": "one number for each of the 13 vertices",
    },
    "plain": {
        "bellman_ford": "python-graphblas alone",
        "sssp_la.bellman_ford": READY_MADE,
        ("while f.nvals:", "for _ in range(2):"): "Counterexample",
        "3": "a function",
    },
    "gentlest": {
        "'min_max'": CORRECT,
        "semiring.min_max": CORRECT,
        "(min, max)": CORRECT,
        "max_min": "first operation chooses",
        "min_plus": "second operation",
        "'max.max'": "Look at the first",
        "4": "a `Semiring`",
    },
    "days": {"7": "shortest route", "18": "at the same time"},
    "squared": {
        "sssp_la.closure": READY_MADE,
        ("return D", "return D.to_dense(np.inf)"): CORRECT,
        ("return D", "pass"): "returned None",
        ("A.nrows.bit_length()", "A.nrows"): "Multiply D by itself",
        ("A.nrows.bit_length()", "4"): "Is that enough",
        ("0.0)", "99.0)"): "diagonal",
        ("D @ D", "D @ E"): "NameError",
    },
    "entries": {"180": "two entries", "400": "border"},
    "count": {
        (", replace=True", ""): "does not end",
        ("plus_first", "plus_times"): "weights",
        ("plus_first", "any_pair"): "must be added",
        "lambda A, s: sssp_la.dawn(A, s).path_counts": READY_MADE,
    },
    "all_hops": {
        ("~hops.S", "~hops.V"): "counts as false",
        ("<< level", "<< level + 1"): "write k",
        ("while F.nvals:", "for _ in range(n):"): "one product for each level",
        "lambda A: [dawn(A, s).distances for s in range(A.nrows)]": "python-graphblas alone",
    },
    "dijkstra_rounds": {"625": "share a round", "557": "for the source 0"},
    "safe_rule": {"np.min": "too low", "np.max": "too high", "lambda keys: keys": "single number"},
    "without_split": {
        "delta_stepping": "A_L or A_H",
        "sssp_la.delta_stepping": READY_MADE,
        ("Q.pop(end)", "Q.pop(np.inf)"): "earlier bucket",
        ("S.bucket_end(least, delta)", "least"): "part of a bucket",
        (", **options", ""): "reads the trace",
    },
    "never_counted_down": {"{'the harbour'}": CORRECT, "'Island'": "own count", "3": "a string"},
    "by_out_weight": {
        "sp": "out-weight rule",
        (
            '"out-weight")',
            '"out") | S.fix(waiting <= waiting.min() + A.lightest_in()[0], "in")',
        ): "alone",
        ("waiting <= bound", "waiting <= waiting.min()"): "not only the nearest",
    },
    "pruned": {
        ("weights <= exact", "weights < exact"): "equals d[v]",
        ("exact[heads]", "exact[tails]"): "not of the tail",
        ("exact[heads]", "farther_end"): "not of the far end",
        "social.matrix": "pass the test",
        "[[0, 1], [1, 0]]": "`nrows` and `ncols`",
    },
    "best_gap": {"4": "too narrow", "256": "too wide", "5": "Choose one of"},
    "trap": {
        "'st1 tx1 sx3'": CORRECT,
        "lettered('st1 tx1 sx2')": "is right on your graph",
        "lettered('st1 tx1 sx3', directed=False)": "fewer than 6",
        "lettered('ab1')": "needs a vertex s",
        "lettered('ss-1')": "no negative weight",
        "'s to t'": "should be a graph",
    },
    "with_heap": {
        "sssp_la.dijkstra": READY_MADE,
        "lambda A, s: __import__('scipy').sparse.csgraph.dijkstra(A, indices=s)": READY_MADE,
        "careful": "do not come off a heap",
        ("return d", "return dict(enumerate(d))"): CORRECT,
    },
    "star_shortcuts": {
        "[90, 0]": CORRECT,
        "(45, 0)": "has a direction",
        "(90, 10)": "first number is right",
        "90": "a pair",
    },
    "shortest_trip": {"table[0].min() + table[2].min()": "same shop"},
    "by_hub_labels": {
        "lambda A, s: substitute(*eliminate(A), s).distances": "two sets of hub labels",
        ("filled.T.new()", "filled"): "G differs from H",
    },
    "lower_bound": {"42": "upper bound", "18": "second landmark"},
    "within": {
        ("for _ in range(k):", "while F:"): "should stop after",
        ("range(k)", "range(k - 1)"): "one more edge",
        ("return S.result()", "Searches(S.graph, sources, min_plus); return S.result()"): "Use one",
        "lambda A, sources, k: sssp_la.distance_matrix(A, sources)": READY_MADE,
    },
    "estimate": {
        "by_one_landmark": "greatest bound",
        (".max(axis=0)", ".sum(axis=0)"): "too high",
        "from_each(city, [office])[0]": "exact distances",
    },
    "middle": {"4": "both orders"},
    "farness": {
        ("F.positions", "F.rows"): "from each vertex",
        "lambda A: sssp_la.distance_matrix(A).sum(axis=0)": READY_MADE,
    },
    "best_width": {
        "16": "First keep only the rows",
        "1024": "reads fewer edges",
        "30": "from the column `delta`",
        "widths": "a single number",
    },
    "verdict": {
        (", weights=negative_first", ""): "no weight is negative",
        "'wrong'": "looks at the weights",
        "'error'": "Run the comparison",
        "['refused', 'refused']": "one string",
        "'Refused'": CORRECT,
    },
}
