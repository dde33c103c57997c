"""Choosing the number type of a product, and refusing vectors that do not suit its semiring.

GraphBLAS would cast silently, and some of its casts wrap around.
"""

import numpy as np

from ...errors import ParameterError
from ...kernels.raw import mirrored
from ...kernels.shares import kernel_for
from ...kernels.vectors import VectorKernel
from ...results.laws import Laws
from ...results.query import check_weights
from .stores import Store


def new_kernel(semiring: Laws, matrix_first: bool, source: Store, target: Store) -> VectorKernel:
    """`matrix_first` says that the product was written with the matrix on the left."""
    run = target.run
    name = mirrored(semiring.name) if matrix_first else semiring.name
    dtype = _dtype(semiring, name.partition(".")[2], source, target)
    may_wrap = run.may_wrap and semiring.is_min_plus and dtype.kind == "i"
    kernel = kernel_for(run.edges, name, dtype, run.shape[1], may_wrap)
    is_checked = semiring is run.query.semiring and dtype == run.d.dtype
    if kernel.reads_weights and not (is_checked or run.query.hops):
        check_weights(run.graph, semiring, in_floats=dtype.kind == "f")
    return kernel


def _dtype(semiring: Laws, multiply: str, source: Store, target: Store) -> np.dtype:
    held = target.values.dtype
    if multiply == "pair":
        if (held.kind == "b") != semiring.selects:
            raise _mixed(semiring, "Boolean" if semiring.selects else "numeric", source, target)
        return np.dtype(bool if semiring.selects else np.int32)
    involved = [target] if multiply == "second" else [source, target]
    if any((x.laws.add, x.laws.zero) != (semiring.add, semiring.zero) for x in involved):
        raise _mixed(
            semiring, f"added up by {semiring.add}, with the zero {semiring.zero}", source, target
        )
    if semiring.add != "min" or held.kind == "f":
        return np.dtype(np.float64)
    if multiply not in ("plus", "first", "second"):
        raise _mixed(semiring, "float64", source, target)
    return np.dtype(held)


def _mixed(semiring: Laws, needs: str, source: Store, target: Store) -> ParameterError:
    return ParameterError(
        f"mixed types: {semiring.name} needs vectors that are {needs}, but the frontier belongs to "
        f"a vector of {source.kind}, and the target is {target.kind}; d[f] gives d's values at a "
        "frontier, and S.vector(semiring) or S.matrix(semiring) makes a vector that suits"
    )
