"""The products that GraphBLAS's C library computes on arrays that NumPy owns.

A round on a road network relaxes only a few hundred edges, so the fixed cost of a call decides the
running time. The functions here therefore bypass python-graphblas. They lend NumPy's arrays to the
C library for one product, and take the arrays of the result from it, without copying or sorting.
"""

from functools import cache, cached_property
from typing import Any

import numpy as np
from graphblas import dtypes
from graphblas import semiring as graphblas_semirings

from ..graph.adjacency import Entries
from ..handover import check, ffi, given_away, lib, taken
from .loans import BitmapLoan, FullLoan, MatrixLoan, Output, SparseLoan, new_matrix

#: Each listener is called after every product, with its target, mask, accumulator, left operand,
#: semiring and right operand. `algebra.Formulas` listens here.
listeners: list[Any] = []

NULL = ffi.NULL
_INDEX = np.dtype(np.int64)

#: The descriptor of a push under a complemented mask. Left to choose, GraphBLAS copies a full mask
#: into its workspace and uses one thread. Asking for the hash method makes it read the mask in place.
_MASKED = ffi.new("GrB_Descriptor*")
check(lib.GrB_Descriptor_new(_MASKED))
check(lib.GrB_Descriptor_set_INT32(_MASKED[0], lib.GrB_COMP, lib.GrB_MASK))
check(lib.GrB_Descriptor_set_INT32(_MASKED[0], lib.GrB_REPLACE, lib.GrB_OUTP))
check(lib.GrB_Descriptor_set_INT32(_MASKED[0], lib.GxB_AxB_HASH, lib.GxB_AxB_METHOD))


@cache
def typed(name: str, dtype: np.dtype) -> Any:
    """GraphBLAS's own semiring for a name such as "min.plus", on numbers of this type."""
    return getattr(graphblas_semirings, name.replace(".", "_"))[dtype]


def mirrored(name: str) -> str:
    """The name of the semiring that gives the same result when the two operands change places."""
    add, multiply = name.split(".")
    swapped = {"first": "second", "second": "first"}
    return f"{add}.{swapped.get(multiply, multiply)}"


class Products:
    """Products of a vector of length n with a matrix. Only one thread may use it at a time.

    A pull has the matrix on the left, so it uses the semiring `pulling` if that is given.
    """

    def __init__(self, semiring: Any, n: int, pulling: Any = None) -> None:
        self._pushing, self._pulling, self._n = semiring, pulling or semiring, n
        dtype = semiring.return_type.np_type
        self._frontier, self._product = SparseLoan(dtype, n), Output(dtype, n)

    def push(
        self, indices: np.ndarray, values: np.ndarray | None, A: Any, closed: Any = None
    ) -> Entries:
        """Compute f ⊗ A by walking the rows of A at which f has entries.

        f has the `values` at the `indices`, and GraphBLAS may sort both arrays. The result has no
        entry where the Boolean array `closed` is true. The mask is given in this complemented form
        because a plain full mask hangs: GraphBLAS 9 then makes its hash table too small.
        """
        if not len(indices):
            return indices, np.empty(0, self._product.dtype)
        f = self._frontier.lend(indices, values)
        M, how = (NULL, NULL) if closed is None else (self._mask.lend(closed), _MASKED[0])
        r = self._product.handle
        status = lib.GrB_vxm(r, M, NULL, self._pushing.gb_obj, f, A.gb_obj[0], how)
        self._frontier.give_back()
        if closed is not None:
            self._mask.give_back()
        if status:
            check(status)
        for tell in listeners:
            tell("r", "" if closed is None else "¬closed", None, "f", self._pushing, A)
        return self._product.take()

    def pull(
        self, rows: np.ndarray, AT: Any, indices: np.ndarray, values: np.ndarray | None
    ) -> Entries:
        """Compute Aᵀ ⊗ f at some sorted rows, by one dot product for each row.

        f has entries at the `indices`. Its `values` are given as a full array of length n.
        """
        if not len(indices):
            return rows[:0], np.empty(0, self._product.dtype)
        mask, operand = self._pull_operands
        M, f = mask.lend(rows, None, jumbled=False), operand.lend(indices, values)
        r, structural = self._product.handle, lib.GrB_DESC_RS
        status = lib.GrB_mxv(r, M, NULL, self._pulling.gb_obj, AT.gb_obj[0], f, structural)
        mask.give_back()
        operand.give_back()
        check(status)
        for tell in listeners:
            tell("r", "rows", None, AT, self._pulling, "f")
        return self._product.take()

    @cached_property
    def _mask(self) -> FullLoan:
        return FullLoan(bool, self._n)

    @cached_property
    def _pull_operands(self) -> tuple[SparseLoan, BitmapLoan]:
        return SparseLoan(bool, self._n), BitmapLoan(self._product.dtype, self._n)


class SparseRows:
    """A copy of some compressed sparse rows in the C library, to use as an operand.

    It has the attributes of a `graphblas.Matrix` that the products here read, and is far quicker
    to make.
    """

    def __init__(
        self, starts: np.ndarray, columns: np.ndarray, values: np.ndarray, width: int, name: str
    ) -> None:
        self.shape, self.name, self.nvals = (len(starts) - 1, width), name, len(columns)
        if not len(columns):
            self.gb_obj = new_matrix(values.dtype, *self.shape)
            return
        kind = dtypes.lookup_dtype(values.dtype)
        self.gb_obj = ffi.gc(ffi.new("GrB_Matrix*"), lib.GrB_Matrix_free)
        arrays = (
            ffi.from_buffer("uint64_t[]", np.ascontiguousarray(starts, _INDEX)),
            ffi.from_buffer("uint64_t[]", np.ascontiguousarray(columns, _INDEX)),
            ffi.from_buffer(f"{kind.c_type}[]", np.ascontiguousarray(values)),
        )
        load, lengths = getattr(lib, f"GrB_Matrix_import_{kind.name}"), map(len, arrays)
        check(load(self.gb_obj, kind.gb_obj, *self.shape, *arrays, *lengths, lib.GrB_CSR_FORMAT))


def sparse_product(F: SparseRows, A: Any, semiring: Any) -> tuple[np.ndarray, ...]:
    """Compute F ⊗ A for two sparse matrices, as row starts, sorted columns and values."""
    dtype, height = semiring.return_type.np_type, F.shape[0]
    R = new_matrix(dtype, height, A.shape[1])
    check(lib.GrB_mxm(R[0], NULL, NULL, semiring.gb_obj, F.gb_obj[0], A.gb_obj[0], NULL))
    for tell in listeners:
        tell("R", "", None, F, semiring, A)
    arrays = ffi.new("uint64_t**"), ffi.new("uint64_t**"), ffi.new("void**")
    sizes, is_uniform = [ffi.new("uint64_t*") for _ in arrays], ffi.new("bool*")
    check(lib.GxB_Matrix_unpack_CSR(R[0], *arrays, *sizes, is_uniform, NULL, NULL))
    starts = taken(arrays[0], height + 1, _INDEX)
    count = starts.item(-1)
    columns = taken(arrays[1], count, _INDEX)
    if is_uniform[0] and count:  # GraphBLAS stores the value once if all entries are equal.
        return starts, columns, taken(arrays[2], 1, dtype).repeat(count)
    return starts, columns, taken(arrays[2], count, dtype)


def full_product(A: Any, X: np.ndarray, semiring: Any, zero: Any) -> np.ndarray:
    """Compute A ⊗ X for a sparse matrix A and a contiguous 2-D array X of the semiring's type.

    The result is a new array, which holds `zero` in the rows where A has no entry.
    """
    start = np.full((A.shape[0], X.shape[1]), zero, X.dtype)
    if not (start.size and X.size):
        return start
    operand, output = MatrixLoan(X.shape, X.dtype), MatrixLoan(start.shape, X.dtype)
    # GraphBLAS uses its single-pass kernels only for a full output with an accumulator. It may
    # free the array of an output, so that array is given away instead of being lent.
    output.fill(given_away(start), start.nbytes)
    add, B = semiring.monoid.binaryop, operand.lend(X)
    status = lib.GrB_mxm(output.handle, NULL, add.gb_obj, semiring.gb_obj, A.gb_obj[0], B, NULL)
    operand.give_back()
    check(status)
    for tell in listeners:
        tell("Y", "", add.name, A, semiring, "X")
    return output.take()
