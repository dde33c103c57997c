"""GraphBLAS vectors and matrices that borrow NumPy's arrays for the length of one product.

Freeing a C object also frees the arrays that it holds, so an object must never be freed while it
holds a loan. Each object is owned through a cell, a pointer that cffi frees the object through when
the cell is dropped. A loan follows the order that `handover` describes:

1. Empty the cell, so that nothing can free the object.
2. Lend the arrays, run the product, and take the arrays back.
3. Put the object back in the cell.

An exception in step 2 leaves the cell empty. The object then leaks a few hundred bytes, and the
next loan makes a new object. No Python finalizer is involved, so no exception is lost in one.
"""

import threading
from functools import cache
from typing import Any, TypeVar

import numpy as np
from graphblas import dtypes

from ..graph.adjacency import Entries
from ..handover import check, claim_buffer, ffi, lib, unclaim_buffer

_Kind = TypeVar("_Kind")

NULL = ffi.NULL
_INDEX = np.dtype(np.int64)
_INDICES, _BYTES = ffi.typeof("uint64_t[]"), ffi.typeof("char[]")
_address = ffi.from_buffer


@cache
def _c_type(dtype: np.dtype) -> Any:
    return dtypes.lookup_dtype(dtype).gb_obj


def new_matrix(dtype: np.dtype, height: int, width: int) -> Any:
    """The cell of a new, empty matrix."""
    cell = ffi.gc(ffi.new("GrB_Matrix*"), lib.GrB_Matrix_free)
    check(lib.GrB_Matrix_new(cell, _c_type(dtype), height, width))
    return cell


class _Vector:
    """A vector that stays in one storage format, with the pointers that its C calls write to."""

    _FORMAT = lib.GxB_SPARSE

    def __init__(self, dtype: Any, n: int) -> None:
        self.dtype, self._n = np.dtype(dtype), n
        self._one = np.ones(1, self.dtype)
        self._indices, self._values = ffi.new("uint64_t**"), ffi.new("void**")
        self._count, self._is_uniform = ffi.new("uint64_t*"), ffi.new("bool*")
        #: The C calls must be given somewhere to write these two, which nothing reads.
        self._size, self._is_jumbled = ffi.new("uint64_t*"), ffi.new("bool*")
        self._pack, self._unpack = lib.GxB_Vector_pack_CSC, lib.GxB_Vector_unpack_CSC
        self._renew()

    def _renew(self) -> None:
        cell = ffi.gc(ffi.new("GrB_Vector*"), lib.GrB_Vector_free)
        check(lib.GrB_Vector_new(cell, _c_type(self.dtype), self._n))
        # A change of format would make GraphBLAS free the arrays that it has borrowed.
        check(lib.GrB_Vector_set_INT32(cell[0], self._FORMAT, lib.GxB_SPARSITY_CONTROL))
        self._unpack_arguments = (
            *(cell[0], self._indices, self._values, self._size, self._size),
            *(self._is_uniform, self._count, self._is_jumbled, NULL),
        )
        self.handle, self._cell = cell[0], cell

    def _disown(self) -> None:
        """Empty the cell. If it is empty already, the last loan was cut short."""
        if not self._cell[0]:
            self._renew()
        self._cell[0] = NULL


class Output(_Vector):
    """The sparse vector that a product writes to."""

    def take(self) -> Entries:
        """Move the entries out, which leaves the vector empty."""
        if status := self._unpack(*self._unpack_arguments):
            check(status)
        count = self._count[0]
        indices = claim_buffer(ffi, self._indices[0], count, _INDEX)
        if count and self._is_uniform[0]:  # GraphBLAS stores the value once if all are equal.
            value = claim_buffer(ffi, self._values[0], 1, self.dtype)
            return indices, value if count == 1 else value.repeat(count)
        return indices, claim_buffer(ffi, self._values[0], count, self.dtype)


class SparseLoan(_Vector):
    def lend(self, indices: np.ndarray, values: np.ndarray | None, jumbled: bool = True) -> Any:
        """Hold these entries, of which there is at least one. Without values, hold their pattern.

        Entries that are not known to be sorted are `jumbled`, and GraphBLAS may sort them in place.
        """
        given, count = self._one if values is None else values, len(indices)
        assert given.dtype is self.dtype or given.dtype == self.dtype
        assert indices.itemsize == 8
        if not self._cell[0]:  # This is `_disown`, written out because every round comes here.
            self._renew()
        self._cell[0] = NULL
        i, x = self._indices, self._values
        i[0], x[0] = _address(_INDICES, indices), _address(_BYTES, given)
        if status := self._pack(
            self.handle, i, x, 8 * count, given.nbytes, values is None, count, jumbled, NULL
        ):
            check(status)
        return self.handle

    def give_back(self) -> None:
        if status := self._unpack(*self._unpack_arguments):
            check(status)
        self._cell[0] = self.handle


class FullLoan(_Vector):
    """This loan may last for many products, and changes to the array show through it."""

    #: If the empty vector could not stay sparse, GraphBLAS would allocate n entries for it.
    _FORMAT = lib.GxB_FULL + lib.GxB_SPARSE
    _held: np.ndarray | None = None

    def lend(self, values: np.ndarray) -> Any:
        """Hold an array of length n."""
        if values is not self._held:
            assert values.dtype == self.dtype
            self.give_back()
            self._disown()
            self._values[0] = _address(_BYTES, values)
            check(lib.GxB_Vector_pack_Full(self.handle, self._values, values.nbytes, False, NULL))
            self._held = values
        return self.handle

    def give_back(self) -> None:
        held, self._held = self._held, None
        if held is not None:
            check(
                lib.GxB_Vector_unpack_Full(
                    self.handle, self._values, self._size, self._is_uniform, NULL
                )
            )
            self._cell[0] = self.handle


class BitmapLoan(_Vector):
    _FORMAT = lib.GxB_BITMAP

    def __init__(self, dtype: Any, n: int) -> None:
        super().__init__(dtype, n)
        self._flags, self._present = ffi.new("int8_t**"), np.zeros(n, bool)

    def lend(self, indices: np.ndarray, values: np.ndarray | None) -> Any:
        """Hold these entries of an array of length n, or just their pattern if there is none."""
        given, present = self._one if values is None else values, self._present
        assert given.dtype == self.dtype
        present.fill(False)
        present[indices] = np.True_
        self._disown()
        self._flags[0], self._values[0] = _address("int8_t[]", present), _address(_BYTES, given)
        sizes = present.nbytes, given.nbytes, values is None, len(indices)
        check(lib.GxB_Vector_pack_Bitmap(self.handle, self._flags, self._values, *sizes, NULL))
        return self.handle

    def give_back(self) -> None:
        sizes = self._size, self._size, self._is_uniform, self._count
        check(lib.GxB_Vector_unpack_Bitmap(self.handle, self._flags, self._values, *sizes, NULL))
        self._cell[0] = self.handle


class MatrixLoan:
    """A full matrix in the shape of a 2-D array."""

    def __init__(self, shape: tuple[int, ...], dtype: np.dtype) -> None:
        self._shape, self._dtype = shape, dtype
        # GraphBLAS holds a single column by column, and would otherwise convert it.
        order = "C" if shape[1] == 1 else "R"
        self._pack = getattr(lib, f"GxB_Matrix_pack_Full{order}")
        self._unpack = getattr(lib, f"GxB_Matrix_unpack_Full{order}")
        self._values, self._size = ffi.new("void**"), ffi.new("uint64_t*")
        self._renew()

    def _renew(self) -> None:
        cell = new_matrix(self._dtype, *self._shape)
        self.handle, self._cell = cell[0], cell

    def lend(self, values: np.ndarray) -> Any:
        if not self._cell[0]:
            self._renew()
        self._cell[0] = NULL
        self._values[0] = _address(_BYTES, values)
        if status := self._pack(self.handle, self._values, values.nbytes, False, NULL):
            check(status)
        return self.handle

    def give_back(self) -> None:
        if status := self._unpack(self.handle, self._values, self._size, NULL, NULL):
            check(status)
        self._cell[0] = self.handle

    def fill(self, value: Any) -> Any:
        """Own a new array that holds this number everywhere, or that is a copy of this array."""
        values = np.empty(self._shape, self._dtype)
        values[...] = value
        self._values[0], size = _address(_BYTES, values), values.nbytes
        unclaim_buffer(values)
        if status := self._pack(self.handle, self._values, size, False, NULL):
            check(status)
        return self.handle

    def take(self) -> np.ndarray:
        """Move out the array that the matrix owns."""
        if status := self._unpack(self.handle, self._values, self._size, NULL, NULL):
            check(status)
        height, width = self._shape
        flat: np.ndarray = claim_buffer(ffi, self._values[0], height * width, self._dtype)
        return flat.reshape(height, width)


class _Spares(threading.local):
    def __init__(self) -> None:
        self.objects: dict[Any, Any] = {}


_spares = _Spares()


def spare(role: str, kind: type[_Kind], *arguments: Any) -> _Kind:
    """`kind(*arguments)`, kept for the calling thread, since making it costs a product's time."""
    objects, key = _spares.objects, (role, kind, *arguments)
    if (found := objects.get(key)) is None:
        if len(objects) > 512:
            objects.clear()
        found = objects[key] = kind(*arguments)
    return found
