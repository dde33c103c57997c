"""The products that GraphBLAS's C library computes on arrays that NumPy owns.

A round on a road network relaxes only a few hundred edges, so the fixed cost of a call decides the
running time. The functions here therefore bypass python-graphblas. They lend NumPy's arrays to the
C library for one product, and take the arrays of the result from it, without copying or sorting.
"""

from functools import cache
from typing import Any

import numpy as np
from graphblas import semiring as graphblas_semirings

from .._cached import cached_property
from ..graph.adjacency import Entries
from ..handover import check, claim_buffer, ffi, give_rows, lib
from .loans import BitmapLoan, FullLoan, MatrixLoan, Output, SparseLoan, new_matrix, spare

#: Each listener is called after every product, with its target, mask, accumulator, left operand,
#: semiring and right operand. `algebra.Formulas` listens here.
listeners: list[Any] = []

NULL = ffi.NULL
_INDEX = np.dtype(np.int64)

#: The descriptor of a push under a complemented mask. Left to choose, GraphBLAS copies a full mask
#: into its workspace and uses one thread. With the hash method, it reads the mask in place.
_MASKED = ffi.new("GrB_Descriptor*")
check(lib.GrB_Descriptor_new(_MASKED))
check(lib.GrB_Descriptor_set_INT32(_MASKED[0], lib.GrB_COMP, lib.GrB_MASK))
check(lib.GrB_Descriptor_set_INT32(_MASKED[0], lib.GrB_REPLACE, lib.GrB_OUTP))
check(lib.GrB_Descriptor_set_INT32(_MASKED[0], lib.GxB_AxB_HASH, lib.GxB_AxB_METHOD))


@cache
def typed(name: str, dtype: np.dtype) -> Any:
    """GraphBLAS's own semiring for a name such as "min.plus", on numbers of this type."""
    return getattr(graphblas_semirings, name.replace(".", "_"))[dtype]


@cache
def mirrored(name: str) -> str:
    """The name of the semiring that gives the same result when the two operands change places."""
    add, multiply = name.split(".")
    swapped = {"first": "second", "second": "first"}
    return f"{add}.{swapped.get(multiply, multiply)}"


class Products:
    """Products of a vector of length n with a matrix. Only one thread may use it at a time.

    A pull has the matrix on the left, so it uses the semiring `pulling` if that is given. With
    `keeps_mask`, a mask stays on loan from one push to the next, and the user must call `close`.
    """

    def __init__(
        self, semiring: Any, n: int, pulling: Any = None, keeps_mask: bool = False
    ) -> None:
        self._vxm, self._semiring, self._keeps_mask = lib.GrB_vxm, semiring.gb_obj, keeps_mask
        self._mask: FullLoan | None = None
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
        M = how = NULL
        if closed is not None:
            self._mask = self._mask or FullLoan(bool, self._n)
            M, how = self._mask.lend(closed), _MASKED[0]
        r, f = self._product.handle, self._frontier.lend(indices, values)
        status = self._vxm(r, M, NULL, self._semiring, f, A.gb_obj[0], how)
        self._frontier.give_back()
        if closed is not None and not self._keeps_mask:
            self.close()
        if status:
            check(status)
        for tell in listeners:
            tell("r", "" if closed is None else "¬closed", None, "f", self._pushing, A)
        return self._product.take()

    def pull(
        self, rows: np.ndarray, AT: Any, indices: np.ndarray | None, values: np.ndarray | None
    ) -> Entries:
        """Compute Aᵀ ⊗ f at some sorted rows, by one dot product for each row.

        f has entries at the `indices`, or everywhere if those are None. Its `values` are given as a
        full array of length n.
        """
        if indices is not None and not len(indices):
            return rows[:0], np.empty(0, self._product.dtype)
        empty = None if len(rows) else Output(bool, self._n)
        M = empty.handle if empty else self._rows.lend(rows, None, jumbled=False)
        if indices is None:
            assert values is not None
            f = self._full.lend(values)
        else:
            f = self._bitmap.lend(indices, values)
        r, structural = self._product.handle, lib.GrB_DESC_RS
        status = lib.GrB_mxv(r, M, NULL, self._pulling.gb_obj, AT.gb_obj[0], f, structural)
        if not empty:
            self._rows.give_back()
        (self._full if indices is None else self._bitmap).give_back()
        check(status)
        for tell in listeners:
            tell("r", "rows", None, AT, self._pulling, "f")
        return self._product.take()

    def sweep(self, AT: Any, f: np.ndarray, zero: Any) -> np.ndarray:
        """Compute Aᵀ ⊗ f for a full vector f, as a full vector whose sums start from `zero`."""
        return full_product(AT, f[:, None], self._pulling, zero)[:, 0]

    def close(self) -> None:
        if self._mask is not None:
            self._mask.give_back()

    # The operands of a pull are made on first use, because a bitmap takes time in proportion to n.

    @cached_property
    def _rows(self) -> SparseLoan:
        return SparseLoan(bool, self._n)

    @cached_property
    def _bitmap(self) -> BitmapLoan:
        return BitmapLoan(self._product.dtype, self._n)

    @cached_property
    def _full(self) -> FullLoan:
        return FullLoan(self._product.dtype, self._n)


class SparseRows:
    """A copy of some compressed sparse rows in the C library, to use as an operand.

    It has the attributes of a `graphblas.Matrix` that the products here read, and is far quicker
    to make. The columns must rise within each row.
    """

    def __init__(
        self, starts: np.ndarray, columns: np.ndarray, values: np.ndarray, width: int, name: str
    ) -> None:
        self.shape, self.name, self.nvals = (len(starts) - 1, width), name, len(columns)
        self.gb_obj = new_matrix(values.dtype, *self.shape)
        # Left to choose, GraphBLAS would hold dense rows as a bitmap, whose kernels are slower.
        check(lib.GrB_Matrix_set_INT32(self.gb_obj[0], lib.GxB_SPARSE, lib.GxB_SPARSITY_CONTROL))
        if len(columns):
            copies = starts.astype(np.uint64), columns.astype(np.uint64), values.copy()
            give_rows(self.gb_obj[0], *copies)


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
    starts = claim_buffer(ffi, arrays[0][0], height + 1, _INDEX)
    count = starts.item(-1)
    columns = claim_buffer(ffi, arrays[1][0], count, _INDEX)
    if is_uniform[0] and count:  # GraphBLAS stores the value once if all entries are equal.
        return starts, columns, claim_buffer(ffi, arrays[2][0], 1, dtype).repeat(count)
    return starts, columns, claim_buffer(ffi, arrays[2][0], count, dtype)


def least_of_both(first: Entries, second: Entries, size: int) -> Entries:
    """Merge two sparse vectors of this size, whose indices are sorted and not empty, by min."""
    dtype = first[1].dtype
    left, right = (spare(side, SparseLoan, dtype, size) for side in "uv")
    output = spare("w", Output, dtype, size)
    u, v = left.lend(*first, jumbled=False), right.lend(*second, jumbled=False)
    least = _addition(typed("min.plus", dtype)).gb_obj
    status = lib.GrB_Vector_eWiseAdd_BinaryOp(output.handle, NULL, NULL, least, u, v, NULL)
    left.give_back()
    right.give_back()
    check(status)
    return output.take()


def full_product(A: Any, X: np.ndarray, semiring: Any, zero: Any) -> np.ndarray:
    """Compute A ⊗ X for a sparse matrix A and a contiguous 2-D array X of the semiring's type.

    The result is a new array. Its sums start from `zero`, which may be a number or an array.
    """
    shape, add = (A.shape[0], X.shape[1]), _addition(semiring)
    if not (shape[0] and X.size):
        return np.full(shape, zero, X.dtype)
    operand, output = (
        spare("X", MatrixLoan, X.shape, X.dtype),
        spare("Y", MatrixLoan, shape, X.dtype),
    )
    # GraphBLAS uses its single-pass kernels only for a full output with an accumulator. It may
    # free the array of an output, so that array is given away instead of being lent.
    Y, B = output.fill(zero), operand.lend(X)
    status = lib.GrB_mxm(Y, NULL, add.gb_obj, semiring.gb_obj, A.gb_obj[0], B, NULL)
    operand.give_back()
    if status:
        check(status)
    for tell in listeners:
        tell("Y", "", add.name, A, semiring, "X")
    return output.take()


@cache
def _addition(semiring: Any) -> Any:
    return semiring.monoid.binaryop
