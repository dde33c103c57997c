"""Improves a small layout by moving one vertex at a time to where it causes the least clutter.

Points are complex numbers, scaled so that neighbours are about 1 apart.
"""

import numpy as np

_SWEEPS, _TRIES = 14, 40
#: How near a vertex may come to another, and to an edge that is not its own.
_VERTEX_ROOM, _EDGE_ROOM = 0.9, 0.42


def clutter(z: np.ndarray, edges: np.ndarray) -> float:
    """Edges that cross, and edges that graze another vertex."""
    tails, heads = z[edges[:, :1]], z[edges[:, 1:]]
    crossings = _cross(tails, heads, tails.T, heads.T).sum() / 2
    return float(crossings + _graze(tails, heads, z).sum())


def untangled(z: np.ndarray, edges: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The layout with less clutter, inside the same rectangle."""
    home, z = z, z.copy()
    low, high = complex(z.real.min(), z.imag.min()), complex(z.real.max(), z.imag.max())
    for reach in np.geomspace(1, 0.1, _SWEEPS):
        for v in range(len(z)):
            tries = z[v] + np.append(0, rng.normal(0, reach, (_TRIES, 2)) @ (1, 1j))
            tries = tries.real.clip(low.real, high.real) + 1j * tries.imag.clip(low.imag, high.imag)
            costs = _costs(z, edges, v, tries) + 0.3 * np.abs(tries - home[v])
            z[v] = tries[costs.argmin()]
    return z


def _costs(z: np.ndarray, edges: np.ndarray, v: int, tries: np.ndarray) -> np.ndarray:
    """For each place that v might take, the clutter that it would cause."""
    own = (edges == v).any(axis=1)
    ends, others = z[edges[own].sum(axis=1) - v][:, None], np.delete(z, v)
    tails, heads, here = z[edges[~own, 0]], z[edges[~own, 1]], tries[:, None, None]
    parts = (
        _cross(here, ends, tails, heads),
        _graze(here, ends, others),
        _graze(tails, heads, here),
        30 * np.maximum(_VERTEX_ROOM - np.abs(here - others), 0) ** 2,
        0.5 * np.maximum(np.abs(here - ends) - 1.6, 0) ** 2,
    )
    costs: np.ndarray = np.sum([part.sum(axis=(1, 2)) for part in parts], axis=0)
    return costs


def _cross(a: np.ndarray, b: np.ndarray, c: np.ndarray, d: np.ndarray) -> np.ndarray:
    """Whether the segments ab and cd cross."""

    def parts(p: np.ndarray, q: np.ndarray, r: np.ndarray, s: np.ndarray) -> np.ndarray:
        return ((r - p) * (q - p).conj()).imag * ((s - p) * (q - p).conj()).imag < -1e-9

    return parts(a, b, c, d) & parts(c, d, a, b)


def _graze(a: np.ndarray, b: np.ndarray, point: np.ndarray) -> np.ndarray:
    """A cost that rises as a point nears the inside of the segment ab."""
    seen = (point - a) / np.where(a == b, 1, b - a)  # as if the segment ran from 0 to 1
    nearness = np.maximum(1 - np.abs(seen.imag * (b - a)) / _EDGE_ROOM, 0)
    return 6 * nearness * (np.abs(seen.real - 0.5) < 0.499)
