"""The algebra again, in plain python-graphblas and with no regard for speed.

This is the definition that the real algebra is tested against. Every statement is the statement of
python-graphblas with the same spelling. Only what docs/algebra.md lists is added:

- `<<` returns the entries that changed.
- A frontier is a view of its vector.
- A vector stores nothing that is no better than its semiring's zero, or than the cutoff.
- Closed vertices take edges out of the matrix.
"""

import math
import operator

import graphblas as gb
import numpy as np

ACCUMULATORS = {min: "min", max: "max", any: "lor", "+": "plus", "-": "minus", "*": "times"}


class Semiring:
    def __init__(self, add, multiply):
        self.add, self.multiply = add, multiply
        self.zero = {"min": math.inf, "max": -math.inf, "plus": 0, "any": False}[add]
        if (add, multiply) == ("max", "times"):
            self.zero = 0

    def __call__(self, pairing):
        return self, pairing

    def beats(self, a, b):
        return a < b if self.add == "min" else a != b if self.add == "plus" else a > b


def container(values, is_entry):
    """A GraphBLAS vector or matrix with the values of an array, where `is_entry` is true."""
    kind = gb.Vector if values.ndim == 1 else gb.Matrix
    return kind.from_dense(values).dup(mask=kind.from_dense(is_entry).V)


def pattern(thing):
    return thing.apply(gb.unary.one[bool]).new(bool)


def has_entry(thing):
    return np.array(pattern(thing).to_dense(False))


class Row:
    def __matmul__(self, A):
        return self, A, False

    def __rmatmul__(self, A):
        return self, A, True

    def __invert__(self):
        return ~self.places().S

    @property
    def S(self):
        return self.places().S

    @property
    def T(self):
        return Matrix(self.entries().T, self.places().T)

    def __array__(self, dtype=None, copy=None):
        return np.array(self.entries().dup(float).to_dense(float(self.semiring.zero)))


def as_mask(mask):
    return mask.S if isinstance(mask, Row) else mask


class Vector(Row):
    def __init__(self, S, semiring, is_count=False, cutoff=None):
        self.search, self.semiring, self.is_count, self.cutoff = S, semiring, is_count, cutoff
        self.v = container(
            np.zeros(S.shape, bool if semiring.add == "any" else float), np.zeros(S.shape, bool)
        )

    def entries(self):
        return self.v

    def places(self):
        return pattern(self.v)

    def drop_zeros(self):
        values = np.asarray(self).astype(self.v.dtype.np_type)
        is_kept = self.semiring.beats(values, self.semiring.zero)
        if self.cutoff is not None:
            is_kept &= ~self.semiring.beats(self.cutoff, values)
        self.v = container(values, is_kept)

    def __call__(self, mask=None, accum=None):
        return Target(self, as_mask(mask), accum)

    def __getitem__(self, where):
        if isinstance(where, Row):
            return Frontier(self, pattern(self.v.dup(mask=where.S)))
        is_chosen = np.zeros(self.search.shape, bool)
        is_chosen[where] = True
        return Frontier(self, container(is_chosen, is_chosen & has_entry(self.v)))

    def __setitem__(self, where, value):
        self.v(where.S) << (value.entries().dup() if isinstance(value, Row) else value)
        self.drop_zeros()


class Target:
    def __init__(self, vector, mask, accum):
        self.vector, self.mask, self.accum = vector, mask, accum

    def __lshift__(self, right):
        vector, semiring = self.vector, None
        if isinstance(right, Row):
            result = right.entries().dup()
        else:
            semiring, (f, A, matrix_first) = right
            result = vector.search.product(vector, semiring, f, A, matrix_first)
        before = np.asarray(vector)
        if self.accum == "-" and vector.is_count:  # A vector of counts is full of zeros.
            vector.v(~vector.v.S) << 0
        vector.v(mask=self.mask, accum=ACCUMULATORS.get(self.accum, self.accum)) << result
        vector.drop_zeros()

        is_changed = has_entry(result.dup(mask=self.mask)) & (np.asarray(vector) != before)
        if self.accum is None and vector.semiring.zero:
            is_changed &= has_entry(vector.v)
        changed = container(is_changed, is_changed)
        if (
            semiring
            and semiring.add == "plus"
            and self.accum == "+"
            and semiring.multiply != "pair"
        ):
            return Frontier(vector, changed, own=result.dup(mask=changed.S))
        return Frontier(vector, changed)


class Frontier(Row):
    def __init__(self, vector, places, own=None):
        self.vector, self._places, self.own, self.semiring = vector, places, own, vector.semiring

    def places(self):
        return self._places

    def entries(self):
        return self.vector.v.dup(mask=self._places.S) if self.own is None else self.own

    def _kept(self, mask):
        own = None if self.own is None else self.own.dup(mask=mask)
        return Frontier(self.vector, self._places.dup(mask=mask), own)

    def _passing(self, test, x):
        passes = test(np.asarray(self), np.asarray(x) if isinstance(x, Row) else x)
        return self._kept(container(passes, passes).S)

    def _combined(self, name, x):
        left, operate = self.entries().dup(float), getattr(gb.binary, name)
        if not self.semiring.zero:
            left(~left.S) << gb.binary.second(self._places, 0.0).new(float)
        if not isinstance(x, Row):
            x = np.broadcast_to(np.float64(x), self._places.shape).copy()
            result = operate(left & container(x, np.ones(x.shape, bool))).new()
        elif name in ("plus", "minus") and not x.semiring.zero:
            result = left.ewise_union(x.entries(), operate, 0, 0).new(mask=left.S)
        else:
            result = operate(left & x.entries()).new()
        if self.semiring.zero:
            result = result.select("!=", self.semiring.zero).new()
        return Frontier(self.vector, pattern(result), result)

    def __le__(self, x):
        return self._passing(operator.le, x)

    def __gt__(self, x):
        return self._passing(operator.gt, x)

    def __eq__(self, x):
        return self._passing(operator.eq, x)

    def __add__(self, x):
        return self._combined("plus", x)

    def __sub__(self, x):
        return self._combined("minus", x)

    def __mul__(self, x):
        return self._combined("times", x)

    def __truediv__(self, x):
        return self._combined("truediv", x)

    def __and__(self, mask):
        return self._kept(as_mask(mask))

    def __or__(self, other):
        if not (self._places.nvals and other._places.nvals):
            return self if self._places.nvals else other
        places = gb.binary.lor(self._places | other._places).new()
        if self.vector is other.vector and self.own is other.own is None:
            return Frontier(self.vector, places)
        own = gb.binary.first(self.entries() | other.entries()).new()
        if not self.semiring.zero:
            own(~own.S) << gb.binary.second(places, 0.0).new(float)
        return Frontier(self.vector, places, own)


class Matrix:
    def __init__(self, weights, places=None):
        self.weights, self.places = weights, weights if places is None else places
        self.is_graph, self.is_transposed = places is None, False

    @property
    def T(self):
        transposed = Matrix(self.weights.T)
        transposed.is_transposed = True
        return transposed

    def split(self, delta):
        return (Matrix(self.weights.select(test, float(delta)).new()) for test in ("<=", ">"))


class Queue:
    """A set of positions. `keys()` gives the present key of every position."""

    def __init__(self, shows, keys):
        self.shows, self.keys, self.sign = shows, keys, 1 if shows.semiring.add == "min" else -1
        self.is_queued, self.theta = np.zeros(shows.search.shape, bool), None

    def push(self, f):
        self.is_queued |= has_entry(f.places())

    def remove(self, f):
        self.is_queued &= ~has_entry(f.places())

    def min(self):
        return self.keys()[self.is_queued].min(initial=math.inf)

    def max(self):
        return self.keys()[self.is_queued].max(initial=-math.inf)

    def pop(self, theta=None):
        self.theta = (self.min() if self.sign > 0 else self.max()) if theta is None else theta
        taken = self.is_queued & (self.sign * self.keys() <= self.sign * self.theta)
        self.is_queued &= ~taken
        return Frontier(self.shows, container(taken, taken))

    def fuse(self):
        return self.pop(self.theta)


class Search:
    """With `is_many`, this stands for `Searches`."""

    def __init__(self, weights, sources, semiring, one, is_many, closed=(), cutoff=None):
        n = weights.nrows
        self.shape, self.semiring = (len(sources), n) if is_many else (n,), semiring
        self.A, self.d = Matrix(weights), Vector(self, semiring, cutoff=cutoff)
        is_source, is_closed = np.zeros(self.shape, bool), np.isin(np.arange(n), closed)
        is_source[(np.arange(len(sources)), sources) if is_many else sources] = True
        self.sources = Frontier(self.d, container(is_source, is_source))
        self.d[self.sources] = one
        self.may_leave = container(is_source, ~is_closed | is_source)
        self.may_enter = container(is_source, ~(is_closed & is_source))

    def product(self, target, semiring, f, A, matrix_first):
        A = Matrix(A.entries(), A.places()) if isinstance(A, Row) else A
        tails, heads = self.may_leave, self.may_enter
        is_backward = A.is_transposed != matrix_first if A.is_graph else False
        if is_backward and target is not self.d:
            tails, heads = heads, tails
        ignored = ("pair", "first" if matrix_first else "second")
        f = (f.places() if semiring.multiply in ignored else f.entries()).dup(mask=tails.S)
        ignored = ("pair", "second" if matrix_first else "first")
        M = A.places if semiring.multiply in ignored else A.weights
        ring = getattr(gb.semiring, f"{semiring.add}_{semiring.multiply}")[target.v.dtype]
        return ring(M @ f if matrix_first else f @ M).new(mask=heads.S)
