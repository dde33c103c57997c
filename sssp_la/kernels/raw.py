"""Push and pull through GraphBLAS's C interface, on vectors that NumPy owns.

A round on a road network relaxes a few hundred edges, so the fixed cost of a call decides the
running time. Here NumPy's arrays are lent to GraphBLAS and the product's arrays are taken
from it, with no copy and no sort.
"""

from functools import cache, cached_property
from math import prod
from typing import Any

import numpy as np
from graphblas import Matrix, dtypes
from graphblas.semiring import min_plus
from suitesparse_graphblas import ffi, lib
from suitesparse_graphblas.utils import claim_buffer, unclaim_buffer

from ..errors import LimitError
from ..graph.adjacency import Entries

#: Each is told the target, mask, accumulator, left side, semiring and right side of each product.
listeners: list[Any] = []

NULL = ffi.NULL
_INDEX = np.dtype(np.int64)
_INDICES, _BYTES = ffi.typeof("uint64_t[]"), ffi.typeof("char[]")
_address, _PACK, _UNPACK = ffi.from_buffer, lib.GxB_Vector_pack_CSC, lib.GxB_Vector_unpack_CSC
_BY_ROW = lib.GxB_Matrix_pack_FullR, lib.GxB_Matrix_unpack_FullR
_BY_COLUMN = lib.GxB_Matrix_pack_FullC, lib.GxB_Matrix_unpack_FullC


def check(status: int) -> None:
    if status:  # GrB_SUCCESS is 0
        if status == lib.GrB_OUT_OF_MEMORY:
            raise LimitError("the memory has run out; free some, or ask for less")
        raise RuntimeError(f"GraphBLAS failed with status {status}")


#: For a push under a complemented mask. Left to choose, GraphBLAS copies a full mask into its
#: workspace and runs on one thread; asking for its hash method makes it read the mask in place.
_MASKED = ffi.new("GrB_Descriptor*")
check(lib.GrB_Descriptor_new(_MASKED))
check(lib.GrB_Descriptor_set_INT32(_MASKED[0], lib.GrB_COMP, lib.GrB_MASK))
check(lib.GrB_Descriptor_set_INT32(_MASKED[0], lib.GxB_AxB_HASH, lib.GxB_AxB_METHOD))


@cache
def _type(dtype: np.dtype) -> Any:
    return dtypes.lookup_dtype(dtype).gb_obj


class _Owner:
    """Owns a C object that may hold arrays on loan.

    A `graphblas.Vector` would have a finalizer of its own, which the garbage collector may run
    first, and that would free the arrays that were only lent.
    """

    _free: Any

    def __init__(self) -> None:
        self._loan: Any = None
        self._cell: Any = None

    def release(self) -> None:
        """Give back the arrays that are on loan."""

    def __del__(self, check: Any = check) -> None:
        try:
            self.release()
        except MemoryError:  # it still holds the loan, so to free it would free that too
            return
        if self._cell is not None:
            check(self._free(self._cell))


class _Slot(_Owner):
    """A GraphBLAS vector held in one format, and the cells that its C calls fill."""

    _free = lib.GrB_Vector_free

    def __init__(self, dtype: Any, n: int, layout: int) -> None:
        super().__init__()
        self.dtype = np.dtype(dtype)
        self._cell = ffi.new("GrB_Vector*")
        check(lib.GrB_Vector_new(self._cell, _type(self.dtype), n))
        self.handle = self._cell[0]
        # A change of format would make GraphBLAS free the arrays that it was lent.
        check(lib.GrB_Vector_set_INT32(self.handle, layout, lib.GxB_SPARSITY_CONTROL))
        self._indices, self._values = ffi.new("uint64_t**"), ffi.new("void**")
        self._sizes = [ffi.new("uint64_t*") for _ in range(3)]
        self._iso, self._jumbled = ffi.new("bool*"), ffi.new("bool*")
        self._unpack = (
            *(self.handle, self._indices, self._values, *self._sizes[:2]),
            *(self._iso, self._sizes[2], self._jumbled, NULL),
        )


class _Output(_Slot):
    def __init__(self, dtype: Any, n: int) -> None:
        super().__init__(dtype, n, lib.GxB_SPARSE)

    def take(self) -> Entries:
        """Move the entries out, and leave the vector empty."""
        check(lib.GxB_Vector_unpack_CSC(*self._unpack))
        count = self._sizes[2][0]
        indices = claim_buffer(ffi, self._indices[0], count, _INDEX)
        if not (self._iso[0] and count):
            return indices, claim_buffer(ffi, self._values[0], count, self.dtype)
        return indices, claim_buffer(ffi, self._values[0], 1, self.dtype).repeat(count)


class _Sparse(_Slot):
    def __init__(self, dtype: Any, n: int) -> None:
        super().__init__(dtype, n, lib.GxB_SPARSE)
        self._one = np.ones(1, self.dtype)

    def lend(self, indices: np.ndarray, values: np.ndarray | None, jumbled: bool = True) -> Any:
        """Hold these entries; without values, a pattern. GraphBLAS may sort jumbled ones."""
        if self._loan is not None and (status := _UNPACK(*self._unpack)):  # `release`, in line
            check(status)
        self._loan, iso = None, values is None
        given = self._one if values is None else values
        assert given.dtype is self.dtype or given.dtype == self.dtype
        assert indices.itemsize == 8
        i, x = self._indices, self._values
        i[0], x[0] = self._loan = _address(_INDICES, indices), _address(_BYTES, given)
        size = indices.nbytes
        if status := _PACK(self.handle, i, x, size, given.nbytes, iso, size >> 3, jumbled, NULL):
            check(status)
        return self.handle

    def release(self, unpack: Any = lib.GxB_Vector_unpack_CSC) -> None:
        if self._loan is not None:
            check(unpack(*self._unpack))
            self._loan = None


class _Full(_Slot):
    def __init__(self, dtype: Any, n: int) -> None:
        super().__init__(dtype, n, lib.GxB_FULL)

    def lend(self, values: np.ndarray) -> Any:
        """Hold this array. Later changes to it show through."""
        if values is not self._loan:
            self.release()
            assert values.dtype == self.dtype
            self._loan = values
            self._values[0] = ffi.from_buffer(_BYTES, values)
            check(lib.GxB_Vector_pack_Full(self.handle, self._values, values.nbytes, False, NULL))
        return self.handle

    def release(self, unpack: Any = lib.GxB_Vector_unpack_Full) -> None:
        if self._loan is not None:
            check(unpack(self.handle, self._values, self._sizes[0], self._iso, NULL))
            self._loan = None


class _Bitmap(_Slot):
    def __init__(self, dtype: Any, n: int) -> None:
        super().__init__(dtype, n, lib.GxB_BITMAP)
        self._one, self._bits = np.ones(1, self.dtype), ffi.new("int8_t**")
        self._present = np.zeros(n, bool)

    def lend(self, indices: np.ndarray, values: np.ndarray | None) -> Any:
        """Hold these entries of a full array; without one, a pattern."""
        self.release()
        given, present = self._one if values is None else values, self._present
        assert given.dtype == self.dtype
        present.fill(False)
        present[indices] = np.True_
        self._loan = _address("int8_t[]", present), _address(_BYTES, given)
        self._bits[0], self._values[0] = self._loan
        sizes = present.nbytes, given.nbytes, values is None, len(indices)
        check(lib.GxB_Vector_pack_Bitmap(self.handle, self._bits, self._values, *sizes, NULL))
        return self.handle

    def release(self, unpack: Any = lib.GxB_Vector_unpack_Bitmap) -> None:
        if self._loan is not None:
            sizes = *self._sizes[:2], self._iso, self._sizes[2]
            check(unpack(self.handle, self._bits, self._values, *sizes, NULL))
            self._loan = None


class Products:
    """Matrix-vector products over one typed semiring. One thread uses it at a time."""

    def __init__(self, semiring: Any, n: int) -> None:
        self._typed, self._semiring = semiring, semiring.gb_obj
        dtype, self._n = semiring.return_type.np_type, n
        self._frontier, self._mask = _Sparse(dtype, n), _Full(bool, n)
        self._product = _Output(dtype, n)

    def push(
        self, indices: np.ndarray, values: np.ndarray | None, A: Matrix, closed: Any = None
    ) -> Entries:
        """r⟨¬closed⟩ = f ⊗ A, for a sparse f and a boolean array.

        A full mask must be a complemented one. With a plain one, GraphBLAS 9 leaves rows of over
        256 entries out of the size of its hash table, fills the table, and never returns.
        """
        if not len(indices):
            return indices, np.empty(0, self._product.dtype)
        f = self._frontier.lend(indices, values)
        M, how = (NULL, NULL) if closed is None else (self._mask.lend(closed), _MASKED[0])
        check(lib.GrB_vxm(self._product.handle, M, NULL, self._semiring, f, A.gb_obj[0], how))
        for tell in listeners:
            tell("r", "" if closed is None else "¬closed", None, "f", self._typed, A)
        return self._product.take()

    def pull(
        self, rows: np.ndarray, AT: Matrix, indices: np.ndarray, values: np.ndarray | None
    ) -> Entries:
        """r⟨rows⟩ = Aᵀ ⊗ f, one dot product for each of some sorted rows.

        f has entries at the distinct `indices`. Its `values` come as a full array.
        """
        if not len(indices):
            return rows[:0], np.empty(0, self._product.dtype)
        mask, operand = self._pull_operands
        mask.release()  # which leaves it empty
        M = mask.lend(rows, None, jumbled=False) if len(rows) else mask.handle
        f = operand.lend(indices, values)
        r, structural = self._product.handle, lib.GrB_DESC_S
        check(lib.GrB_mxv(r, M, NULL, self._semiring, AT.gb_obj[0], f, structural))
        for tell in listeners:
            tell("r", "rows", None, AT, self._typed, "f")
        return self._product.take()

    @cached_property
    def _pull_operands(self) -> tuple[_Sparse, _Bitmap]:
        return _Sparse(bool, self._n), _Bitmap(self._product.dtype, self._n)


class _Block(_Owner):
    """A full GraphBLAS matrix of an array's shape. A flat array is a single column."""

    _free = lib.GrB_Matrix_free

    def __init__(self, shape: tuple[int, ...], dtype: np.dtype) -> None:
        super().__init__()
        self._shape, self._dtype = shape, dtype
        self._pack, self._unpack = _BY_COLUMN if len(shape) == 1 else _BY_ROW
        self._values, self._size = ffi.new("void**"), ffi.new("uint64_t*")
        self._cell = ffi.new("GrB_Matrix*")
        check(lib.GrB_Matrix_new(self._cell, _type(dtype), shape[0], prod(shape[1:])))
        self.handle = self._cell[0]

    def lend(self, values: np.ndarray) -> Any:
        """Hold this array, as an input only: GraphBLAS may free the array of an output."""
        self._loan = values
        return self._hold(ffi.from_buffer(_BYTES, values), values.nbytes)

    def fill(self, value: Any) -> Any:
        values = np.empty(self._shape, self._dtype)
        values[...] = value
        buffer = ffi.from_buffer(_BYTES, values)
        unclaim_buffer(values)
        return self._hold(buffer, values.nbytes)

    def take(self) -> np.ndarray:
        check(self._unpack(self.handle, self._values, self._size, NULL, NULL))
        flat: np.ndarray = claim_buffer(ffi, self._values[0], prod(self._shape), self._dtype)
        return flat.reshape(self._shape)

    def _hold(self, buffer: Any, size: int) -> Any:
        self._values[0] = buffer
        check(self._pack(self.handle, self._values, size, False, NULL))
        return self.handle

    def release(self) -> None:
        if self._loan is not None:
            check(self._unpack(self.handle, self._values, self._size, NULL, NULL))
            self._loan = None


class FullProducts:
    """Products with one contiguous array X, by default over min.+. Changes to X show through."""

    def __init__(self, X: np.ndarray, zero: Any, semiring: Any = None) -> None:
        self._X, self._zero, self._semiring = X, zero, semiring or min_plus[X.dtype]
        self._sum = self._semiring.monoid.binaryop
        if X.size:
            self._operand = _Block(X.shape, X.dtype)
            self._operand.lend(X)

    def times(self, A: Matrix, onto: np.ndarray | None = None) -> np.ndarray:
        """onto ⊕ A ⊗ X as a new array, for a sparse A of X's type. By default `onto` is `zero`."""
        X, start = self._X, self._zero if onto is None else onto
        shape = A.shape[0], *X.shape[1:]
        if not (shape[0] and X.size):
            return np.full(shape, start, X.dtype)
        # Only a full output with an accumulator gets the kernels that make a single pass.
        output, add, semiring = _Block(shape, X.dtype), self._sum, self._semiring
        C, B = output.fill(start), self._operand.handle
        check(lib.GrB_mxm(C, NULL, add.gb_obj, semiring.gb_obj, A.gb_obj[0], B, NULL))
        for tell in listeners:
            tell("Y", "", add.name, A, semiring, "X")
        return output.take()
