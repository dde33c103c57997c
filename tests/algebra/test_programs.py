"""What you write is what runs: random programs mean the same as they do in python-graphblas.

Each line of a program is run in the algebra and in `interpreter`, and then every vector and every
frontier is compared.
"""

import random
from collections import Counter

import interpreter
import numpy as np
import pytest
from support import STORAGE, as_if_large, coo

import sssp_la
from sssp_la import algebra, tuning
from sssp_la.algebra.execution import many_searches
from sssp_la.kernels import tables

SEMIRINGS = ["min.plus"] * 3 + [
    *("max.min", "min.max", "max.times", "min.times", "max.plus", "plus.times", "any.pair"),
    *("plus.first", "min.first"),
]
VECTORS, FRONTIERS = "dxcpb", "fgqh"


class Writer:
    """Writes the lines of one program.

    d and x are vectors of the search's semiring, c and p hold counts, and b is Boolean. The
    frontiers f and g come from d and x, q comes from c and p, and h comes from b.
    """

    def __init__(self, rng, add, n, is_many, is_square):
        self.pick, self.add, self.n = rng.choice, add, n
        self.is_many, self.is_square = is_many, is_square
        self.keep = {"min": "min", "max": "max", "plus": "'+'", "any": "any"}[add]

    def left(self, target, usual):
        masks = [None] * 5 + [
            f"~{target}",
            f"~{target}.S",
            "~b",
            "~b",
            "b",
            "f",
            "~g",
            "q.S",
            "~c",
            "x.S",
            "~h",
        ]
        others = [] if usual == "any" else ["min", "max", "'+'", "'-'", "'*'"]
        return f"{target}({self.pick(masks)}, {self.pick([usual] * 8 + [None] * 3 + others)})"

    def product(self, f):
        A = self.pick(["A", "A", "A", "A_L", "A_H"])
        spellings = [f"{f} @ {A}"] * 4 + [f"{f} @ {A}.T"]
        return self.pick(spellings + ([] if self.is_many else [f"{A}.T @ {f}", f"{A} @ {f}"]))

    def lines(self):
        pick, keep = self.pick, self.keep
        v, f, g, anything = pick("ddx"), pick("ffg"), pick("fg"), pick("fgqhdb")
        counts, number = pick("cp"), "True" if self.add == "any" else pick("0123")
        low = pick(range(self.n))
        span = f"{low}:{pick(range(low, self.n + 1))}"
        choices = [
            *[[f"{f} = {self.left(v, keep)} << ring({self.product(pick('ffgdx'))})"]] * 6,
            [
                f"{self.left('d', keep)} << ring(f @ A)",
                f"q = {self.left('c', repr('-'))} << plus_pair(f @ A)",
            ],
            [f"g = d(~b, {keep}) << ring(f @ A)", "q = c(~b, '+') << plus_pair(f @ A)"],
            [f"g = d(None, {keep}) << ring(f @ A_L)", f"f = d(None, {keep}) << ring(f @ A_H)"],
            [f"h = {self.left('b', 'any')} << any_pair({self.product(anything)})"],
            ["b[h] = True", *["h = b(~b) << any_pair(h @ A)", f"{v}[h] = {number}"] * pick([1, 2])],
            [f"q = {self.left(counts, repr('+'))} << plus_pair({self.product(anything)})"],
            [f"q = {self.left(counts, repr('+'))} << plus_first({self.product(pick('qqcp'))})"],
            [f"{f} = {self.left(v, keep)} << {pick('fgdx')}"],
            [f"{v}[{anything}] = {pick([number, 'f', 'g', 'x', 'd'])}"],
            [f"{counts}[{anything}] = {pick(['1', '2', 'q'])}"],
            [f"b[{anything}] = {pick(['True', 'False'])}", "h = b[:]"],
            [f"{f} = {v}[{pick([anything, ':'])}]"],
            [f"{f} = {v}[{':, ' * self.is_many}{span}]"],
            [f"{f} = {g} & {pick(['~b', 'b', '~q', 'x', '~h'])}"],
            [f"{f} = f | g"],
        ]
        if self.add != "any":
            term = pick(["1", "2", "0.5", "x", "d", "c", "g", "q", "array"])
            choices += [
                [f"{f} = {self.left(v, keep)} << {pick(['first', 'second'])}({self.product(g)})"],
                [f"{f} = {g} {pick(['<=', '>', '=='])} {term}"],
                [f"{f} = {g} {pick('++-*/')} {term}"],
                [f"q = q {pick('+-*/')} {pick(['2', 'c', 'p', 'array'])}"],
            ]
        if self.is_square:
            right = pick([f"d[{span}, :]", f"d[:, {span}].T", "x", "g"])
            choices += [[f"{f} = {self.left(v, keep)} << ring(d[:, {span}] @ {right})"]] * 3
        if self.add in ("min", "max") and not self.is_many:
            Q, theta = pick("QR"), pick(["", "1", "2.5", "4", "4.0"])
            step = [f"g = d(None, {keep}) << ring(f @ A)", f"{Q}.push(g)"]
            choices += [
                [
                    *(f"{Q}.remove(everything)", f"{Q}.push(d[:])", f"best = {Q}.{self.add}()"),
                    *(
                        f"f = {Q}.pop({theta})",
                        *step,
                        f"f = {Q}.{pick(['fuse()', f'pop({theta})'])}",
                    ),
                    *(*step, f"{Q}.remove(h)", f"best = {Q}.{self.add}()", f"f = {Q}.pop({theta})"),
                ]
            ] * 2
        return pick(choices)


def problem(rng, name, is_many):
    n = rng.choice([1, 2, 5, 8, 12])
    weights = (
        [0.0, 0.25, 0.5, 1.0] if "times" in name else rng.choice([[0, 1, 2, 5], [0.5, 1.0, 2.25]])
    )
    if name in ("min.plus", "max.plus", "max.min") and rng.random() < 0.4:
        weights = [*weights, -weights[1]]
    edges = [
        (rng.randrange(n), rng.randrange(n), rng.choice(weights))
        for _ in range(rng.randrange(4 * n) + 1)
    ]
    closed = rng.sample(range(n), n // 3) if rng.random() < 0.25 else []
    graph = sssp_la.Graph(
        coo(edges, n), directed=rng.random() < 0.7, duplicates="min", no_through=closed
    )
    sources = [
        rng.randrange(n)
        for _ in range(rng.choice([1, 3, 66] if is_many else [1, 1 + (not closed)]))
    ]
    if is_many and rng.random() < 0.3:
        sources = list(range(n))
    return graph, sources, closed


def namespaces(S, model, semiring, rng):
    """The same names for the algebra and for the interpreter."""
    is_many, n = isinstance(S, algebra.Searches), S.graph.n
    add, multiply = semiring.add, semiring.multiply
    shared = {"array": np.array([rng.choice([1, 2, 4]) for _ in range(n)]), "best": 0}
    make, delta = S.matrix if is_many else S.vector, rng.choice([0.25, 1, 2])
    ours = {
        "d": S.D if is_many else S.d,
        "x": make(),
        "c": make(0),
        "p": make(algebra.plus_first),
        "b": make(False),
    }
    counting, boolean = interpreter.Semiring("plus", "times"), interpreter.Semiring("any", "pair")
    theirs = {
        "d": model.d,
        "x": interpreter.Vector(model, model.semiring),
        "b": interpreter.Vector(model, boolean),
    }
    theirs |= {
        "c": interpreter.Vector(model, counting, is_count=True),
        "p": interpreter.Vector(model, counting),
    }
    for names, search, module in (ours, S, algebra), (theirs, model, interpreter):
        names |= shared | {"A": search.A, "f": search.sources, "g": search.sources}
        names["A_L"], names["A_H"] = search.A.split(delta)
        names["ring"] = semiring if module is algebra else model.semiring
        for ring in "any.pair", "plus.pair", "plus.first":
            names[ring.replace(".", "_")] = module.Semiring(*ring.split("."))
        for side in ("first", "second") if add != "any" else ():
            names[side] = module.Semiring(add, side)
        exec("b[f] = True; h = b[f]; p[f] = 1; q = p[f]", names)
    if add in ("min", "max") and not is_many:
        ours["everything"] = S.vector(True)[:]
        theirs["everything"] = interpreter.Frontier(
            model.d, interpreter.container(*np.ones((2, n), bool))
        )
        form, h = rng.choice(["auto", "array", "tournament"]), shared["array"] / 4
        ours["Q"], ours["R"] = S.queue(form), S.queue(form, keys=S.d + h)
        theirs["Q"] = interpreter.Queue(model.d, lambda: np.asarray(model.d))
        theirs["R"] = interpreter.Queue(model.d, lambda: np.asarray(model.d) + h)
    assert multiply == model.semiring.multiply
    return ours, theirs


def assert_same(ours, theirs, program):
    assert ours["best"] == theirs["best"], program
    for name in VECTORS + FRONTIERS:
        a, b = ours[name], theirs[name]
        if name in FRONTIERS:
            expected = np.flatnonzero(interpreter.has_entry(b.places()))
            cells = a.rows * b.places().shape[-1] + a.positions
            assert sorted(cells) == expected.tolist(), f"{name} after\n{program}"
        try:
            values = np.asarray(a, float)
        except sssp_la.ParameterError:  # It is a union of conflicting values.
            continue
        expected = np.asarray(b)
        if not np.array_equal(values, expected):
            np.testing.assert_allclose(
                values, expected, rtol=1e-12, err_msg=f"{name} after\n{program}"
            )


def run_program(seed, is_many, tally):
    rng = random.Random(seed)
    name = SEMIRINGS[seed % len(SEMIRINGS)]
    semiring = algebra.Semiring(*name.split("."))
    graph, sources, closed = problem(rng, name, is_many)
    options = {
        "direction": rng.choice(["auto", "auto", "push", "pull"]),
        "trace": rng.random() < 0.2,
    }
    if name == "min.plus" and graph.weight_range[0] >= 0 and rng.random() < 0.3:
        options["cutoff"] = 4
    sssp_la.prepare(graph)
    model = interpreter.Search(
        graph.matrix.dup(float), sources, interpreter.Semiring(*name.split(".")), semiring.one,
        is_many, closed, options.get("cutoff"),
    )  # fmt: skip
    with (algebra.Searches if is_many else algebra.Search)(
        graph, sources, semiring, **options
    ) as S:
        ours, theirs = namespaces(S, model, semiring, rng)
        writer = Writer(rng, semiring.add, graph.n, is_many, is_many and len(sources) == graph.n)
        program = f"# seed {seed}: {name} on {graph!r} from {sources[:5]}, {closed=}, {options}"
        for line in (line for _ in range(14) for line in writer.lines()):
            program += f"\n{line}"
            try:
                exec(line, ours)
            except (sssp_la.ParameterError, sssp_la.DistanceOverflowError) as error:
                # The algebra refuses what GraphBLAS would cast or round. Nothing may have changed.
                program += f"  # refused: {error}"
                tally["refused"] += 1
                assert_same(ours, theirs, program)
                if "Q." in program or "R." in program:
                    break
                continue
            exec(line, theirs)
            tally["run"] += 1
            assert_same(ours, theirs, program)


@pytest.mark.parametrize("part", range(4))
def test_random_programs_in_one_search(part, monkeypatch):
    monkeypatch.setattr(tuning, "STAND_IN_EDGES", 0)
    tally = Counter()
    with as_if_large():
        for seed in range(part * 36, (part + 1) * 36):
            run_program(seed, False, tally)
    assert tally["run"] > 600 > 10 * tally["refused"]


@pytest.mark.parametrize("storage", STORAGE)
def test_random_programs_in_many_searches(storage, monkeypatch):
    for name, value in STORAGE[storage].items():
        monkeypatch.setattr(tuning, name, value)
    tally = Counter()
    spied = {"bits": (tables.Bits, "assign"), "full block": (many_searches.blocks, "times_sparse")}
    owner, name = spied.get(storage, (many_searches.rows, "multiply"))
    real = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: tally.update([storage]) or real(*arguments))
    first = 48 * list(STORAGE).index(storage)
    for seed in range(first, first + 48):
        run_program(seed, True, tally)
    assert tally["run"] > 600 > 10 * tally["refused"]
    assert tally[storage] > 30
