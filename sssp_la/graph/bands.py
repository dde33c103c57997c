"""Weight bands: the lightest 1/64 of the edges, the lightest 1/32, and so on.

A product with the narrowest band that can matter skips the heavier edges unseen. Each band
holds the narrower ones, so one product serves a window; together they add half a matrix.
"""

import numpy as np

_SHARES = (1 / 64, 1 / 32, 1 / 16, 1 / 8, 1 / 4)
#: Quantiles of the weights come from a sample of this size.
_SAMPLE = 4096


def sorted_sample(weights: np.ndarray) -> np.ndarray:
    """A seeded sample that is never empty."""
    if len(weights) > _SAMPLE:
        weights = weights[sample_places(len(weights))]
    return np.sort(weights) if len(weights) else np.zeros(1, weights.dtype)


def sample_places(count: int) -> np.ndarray:
    """Which of so many weights are in the sample."""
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
    """The heaviest weight of each band. Where ties swell a band past half, it is left out."""
    limits = {quantile(sample, share) for share in _SHARES}
    return (*sorted(w for w in limits if share_within(sample, w) <= 1 / 2), heaviest)
