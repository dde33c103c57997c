"""Read a sparse matrix that `scipy.sparse.save_npz` wrote.

SciPy's own loader is not used, because it allocates as much memory as an array's header declares,
and does not check the indices.
"""

import math
import zipfile
from io import BytesIO
from tokenize import TokenError

import numpy as np
from scipy import sparse

from ...errors import GraphFormatError, SSSPError
from .. import limits
from ..edges import Edges
from ..source import Content, read_limited, reporting_damage

_MEMBERS = ("format", "shape", "data", "indices", "indptr", "row", "col", "coords", "offsets")
_COMPRESSED = {"csr": sparse.csr_array, "csc": sparse.csc_array, "bsr": sparse.bsr_array}
_HEADER_READERS = {1: np.lib.format.read_array_header_1_0, 2: np.lib.format.read_array_header_2_0}

Arrays = dict[str, np.ndarray]


def read_npz(content: Content, weighted: bool) -> Edges:
    """Return every stored entry as a link, including repeated entries and zeros."""
    try:
        arrays = {name: _array(data) for name, data in _members(content).items()}
        n = _side(arrays, content.name)
        matrix = _matrix(arrays, n)
    except SSSPError:
        raise
    except KeyError as error:
        cause = f"it lacks {error}, so it is not a matrix from scipy.sparse.save_npz"
        raise GraphFormatError(cause, content.name) from None
    except (ValueError, TypeError, IndexError, ArithmeticError, SyntaxError, TokenError) as error:
        raise GraphFormatError(f"the matrix is damaged ({error})", content.name) from None
    return Edges(n, matrix.row, matrix.col, matrix.data if weighted else None)


def _members(content: Content) -> dict[str, bytes]:
    if not content.is_zip:
        raise GraphFormatError("this is not a .npz archive", content.name)
    members, room = {}, limits.room_to_expand(len(content.data))
    with reporting_damage(content.name), zipfile.ZipFile(BytesIO(content.data)) as archive:
        for name in _MEMBERS:
            if f"{name}.npy" in archive.namelist():
                members[name] = read_limited(archive.open(f"{name}.npy"), room, content.name)
                room -= len(members[name])
    return members


def _array(data: bytes) -> np.ndarray:
    """The array in a .npy file, as a view of the bytes that are really there."""
    stream = BytesIO(data)
    major, _ = np.lib.format.read_magic(stream)
    shape, by_column, dtype = _HEADER_READERS[min(major, 2) or 1](stream)
    if dtype.hasobject or math.prod(shape) * dtype.itemsize != len(data) - stream.tell():
        raise ValueError("an array is pickled, or not of its declared size")
    array = np.frombuffer(data, dtype, offset=stream.tell())
    array = array.astype(dtype.newbyteorder("="), copy=False)
    return array.reshape(shape, order="F" if by_column else "C")


def _side(arrays: Arrays, name: str) -> int:
    if any(arrays[key].dtype.kind not in "iu" for key in arrays.keys() - {"format", "data"}):
        raise ValueError("an index is not an integer")
    shape = tuple(arrays["shape"].tolist())
    if len(shape) != 2 or shape[0] != shape[1]:
        raise GraphFormatError(f"the matrix has shape {shape}, but a graph's is square", name)
    limits.check_declared(shape[0], arrays["data"].size, name)
    return int(shape[0])


def _matrix(arrays: Arrays, n: int) -> sparse.coo_array:
    form, values = arrays["format"].astype(str).item(), arrays["data"]
    if form == "coo":
        coords = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
        return sparse.coo_array((values, tuple(coords)), shape=(n, n))
    if form == "dia":
        return sparse.dia_array((values, arrays["offsets"]), shape=(n, n)).tocoo()
    starts = arrays["indptr"]
    if (starts[1:] < starts[:-1]).any():
        raise ValueError("indptr descends")
    matrix = _COMPRESSED[form]((values, arrays["indices"], starts), shape=(n, n))
    matrix.check_format(full_check=True)
    return matrix.tocoo()
