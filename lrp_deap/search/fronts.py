"""Filtering and thinning of points whose objectives are all minimised."""

import moocore
import numpy as np

_SIGNIFICANT_BITS = 36  # about 11 digits: above the noise of adding up in another order


def nondominated(points: np.ndarray) -> np.ndarray:
    """The indices of the distinct non-dominated rows, ignoring differences that are rounding."""
    if len(points) <= 1:
        return np.arange(len(points))
    fraction, exponent = np.frexp(points)
    rounded = np.ldexp(np.rint(np.ldexp(fraction, _SIGNIFICANT_BITS)), exponent - _SIGNIFICANT_BITS)
    if points.shape[1] == 1:
        return np.array([rounded.argmin()])
    return np.flatnonzero(moocore.is_nondominated(rounded))


def thin(points: np.ndarray, count: int) -> np.ndarray:
    """The indices of at most `count` non-dominated rows (0: all). Each objective's best stays."""
    kept = np.arange(len(points))
    if not 0 < count < len(points):
        return kept
    ends = list(dict.fromkeys(points.argmin(axis=0).tolist()))[:count]
    span = np.ptp(points, axis=0)
    scaled = (points - points.min(axis=0)) / np.where(span > 0, span, 1)
    while len(kept) > count:
        shares = moocore.hv_contributions(scaled[kept], ref=np.full(points.shape[1], 1.1))
        shares[np.isin(kept, ends)] = np.inf
        kept = np.delete(kept, shares.argmin())
    return kept
