"""The one place that imports CUDA: finding the device, taking its memory, and launching kernels."""

from functools import cache
from typing import Any

import numpy as np

from ...errors import LimitError, ParameterError, import_extra
from ...memory import gigabytes

import_extra("numba_cuda", "cuda")
cuda: Any = import_extra("numba.cuda", "cuda")

#: The number of threads in a block. It must be a multiple of `search_kernels.LANES`.
BLOCK = 256
#: Every kernel loops over its work, so a grid needs only enough blocks to fill the device.
_BLOCKS_PER_PROCESSOR = 8
#: Numba warns of a grid with fewer blocks. A block without work ends at once.
_FEWEST_BLOCKS = 128


def require_device() -> None:
    if not cuda.is_available():
        raise ParameterError(
            'device="cuda" needs an NVIDIA GPU, its driver, and the compiler of the cuda extra, '
            "but CUDA does not find them all on this machine; leave device out to run on the CPU"
        )


def launch(kernel: Any, threads: int, *arguments: Any) -> None:
    """Start a kernel that has work for about this many threads. This does not wait for its end."""
    kernel[min(max(-(-threads // BLOCK), _FEWEST_BLOCKS), _most_blocks()), BLOCK](*arguments)


def empty(shape: int | tuple[int, ...], dtype: Any) -> Any:
    """A plain allocation on the device."""
    try:
        return cuda.device_array(shape, dtype)
    except Exception as error:  # The class depends on which bindings of the driver are in use.
        if not isinstance(error, MemoryError) and "OUT_OF_MEMORY" not in repr(error):
            raise
        size = gigabytes(int(np.prod(shape)) * np.dtype(dtype).itemsize)
        raise LimitError(
            f"the GPU has no room for {size} more; use fewer sources at a time, free its memory, "
            "or leave device out"
        ) from None


def full(shape: int | tuple[int, ...], value: Any, dtype: Any) -> Any:
    set_all(array := empty(shape, dtype), value)
    return array


def set_all(array: Any, value: Any) -> None:
    if array.size:
        launch(fill, array.size, array.reshape(array.size), array.dtype.type(value))


def upload(array: np.ndarray) -> Any:
    copy = empty(array.shape, array.dtype)
    if array.size:
        copy.copy_to_device(np.ascontiguousarray(array))
    return copy


def free_bytes() -> float:
    context = cuda.current_context()
    # Numba frees dropped arrays only from time to time. The simulator has no list of them.
    if hasattr(manager := getattr(context, "memory_manager", None), "deallocations"):
        manager.deallocations.clear()  # type: ignore[union-attr]
    return float(context.get_memory_info().free)


@cache
def _most_blocks() -> int:
    """The simulator describes no device. It runs each thread in Python, so it gets a small grid."""
    if not hasattr(device := cuda.current_context().device, "MULTIPROCESSOR_COUNT"):
        return 2
    return int(max(device.MULTIPROCESSOR_COUNT * _BLOCKS_PER_PROCESSOR, _FEWEST_BLOCKS))


@cuda.jit
def fill(array: Any, value: Any) -> None:
    for k in range(cuda.grid(1), len(array), cuda.gridsize(1)):
        array[k] = value
