"""Weight bands, which are copies of the matrix that hold only its lightest edges.

The narrowest band holds the lightest 1/64 of the edges, the next holds the lightest 1/32, and so on
up to 1/4. If only light edges can matter in a product, the product uses the narrowest band that
contains them, and never reads the heavier edges. Each band includes the narrower bands, so one
product is enough. Together the bands take about half as much memory as the matrix.

This module chooses the limits of the bands from a sample of the weights.
"""

import numpy as np

_SHARES = (1 / 64, 1 / 32, 1 / 16, 1 / 8, 1 / 4)
#: Quantiles of the weights come from a sample of this size.
_SAMPLE = 4096


def sorted_sample(weights: np.ndarray) -> np.ndarray:
    """Return a sorted random sample of the weights. It is repeatable, and never empty."""
    if len(weights) > _SAMPLE:
        weights = weights[sample_places(len(weights))]
    return np.sort(weights) if len(weights) else np.zeros(1, weights.dtype)


def sample_places(count: int) -> np.ndarray:
    """Return the indices that the sample takes from an array of `count` weights."""
    if count <= _SAMPLE:
        return np.arange(count)
    return np.random.default_rng(0).integers(0, count, _SAMPLE)


def quantile(sample: np.ndarray, share: float) -> float:
    """The weight that a share of a sorted sample does not exceed."""
    weight: float = sample[min(int(share * len(sample)), len(sample) - 1)].item()
    return weight


def share_within(sample: np.ndarray, weight: float) -> float:
    """The share of a sorted sample that does not exceed a weight."""
    return float(np.searchsorted(sample, float(weight), side="right")) / len(sample)


def band_limits(sample: np.ndarray, heaviest: float) -> tuple[float, ...]:
    """Return the heaviest weight of each band, and then that of the whole matrix.

    A band is left out if so many weights are equal that it would hold more than half of the edges.
    """
    limits = {quantile(sample, share) for share in _SHARES}
    return (*sorted(w for w in limits if share_within(sample, w) <= 1 / 2), heaviest)
