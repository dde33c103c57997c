"""Compile every kernel to PTX, which finds the errors of type that the simulator cannot.

    pip install ".[cuda]" && python tests/gpu/compile_kernels.py

This needs no GPU. The compiler's wheels are large, so it is not among the usual tests.
"""

from itertools import product
from types import SimpleNamespace
from unittest.mock import patch

from numba import types

from sssp_la.kernels.gpu import arrays, runtime, search_kernels, word_kernels

CAPABILITIES = (7, 5), (9, 0)
DISTANCES = types.int32, types.int64, types.uint64, types.float64
i32, i64, u64, flag = types.int32, types.int64, types.uint64, types.boolean


def signatures():
    """Each kernel with each list of argument types that the library gives it."""
    for x in DISTANCES:
        yield runtime.fill, (x[::1], x)
        yield arrays.gather, (x[::1], i64[::1], x[::1])
        yield arrays.scatter, (x[::1], i64[::1], x)
        yield arrays.scatter, (x[::1], i32[::1], x)
        yield arrays.gather_columns, (x[::1], i64, i64[::1], x[:, ::1])
        yield arrays.reduce, (x[::1], x, types.float64[:, ::1], x[::1])
        yield word_kernels.assign, (x[::1], u64[:, ::1], x)
    for index in i32, i64:
        own = index[::1], types.uint8[::1], i32[::1], i32, i32[::1], index[:, ::1], i64[::1]
        yield search_kernels.mark, (i32[::1], *own)
        lists = i32[::1], i64, i64, index[:, ::1], i64, i64
        for x in DISTANCES:
            assignment = x[::1], x, flag
            yield search_kernels.push, (*lists, *assignment, i32[::1], *own)
            yield search_kernels.pull, (i32[::1], i32, *assignment, index[::1], i32[::1], *own)
        own = index[::1], flag[::1], u64[:, ::1], u64[:, ::1], u64[:, ::1], i64[::1]
        yield word_kernels.mark, (i64[::1], *own)
        for kernel in word_kernels.push, word_kernels.pull:
            yield kernel, (u64[:, ::1], i32[::1], index[::1], i32[::1], *own)


if __name__ == "__main__":
    listed = list(signatures())
    for module in arrays, runtime, search_kernels, word_kernels:
        for name, thing in vars(module).items():
            if hasattr(thing, "py_func") and not name.startswith("_"):
                assert any(thing is kernel for kernel, _ in listed), f"{name} has no signature"
    for (kernel, signature), capability in product(listed, CAPABILITIES):
        # To compile a function that a kernel calls, numba asks the present device for its kind.
        device = SimpleNamespace(compute_capability=capability)
        with patch("numba.cuda.dispatcher.get_current_device", return_value=device):
            ptx, _ = runtime.cuda.compile_ptx(kernel.py_func, signature, cc=capability)
        assert f"sm_{capability[0]}{capability[1]}" in ptx
        # Mixing signed and unsigned integers would silently bring in floats.
        assert "f64" not in ptx or kernel is arrays.reduce or types.float64[::1] in signature
    print(f"compiled {len(listed)} kernels for the compute capabilities 7.5 and 9.0")
