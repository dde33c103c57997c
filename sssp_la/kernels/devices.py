"""The keyword `device`. Nothing of CUDA is imported until a call asks for it."""

from typing import Any

from ..errors import ParameterError


def uses_gpu(device: Any) -> bool:
    """Whether the keyword asks for the GPU. If it does and there is none, raise an error."""
    if device is not None and not (isinstance(device, str) and device in ("cpu", "cuda")):
        raise ParameterError(f"device must be 'cpu' or 'cuda'; got {device!r}")
    if device == "cuda":
        from .gpu.runtime import require_device

        require_device()
    return bool(device == "cuda")
