"""Quartiles over runs, of which some may be infinitely bad."""

import numpy as np

_HUGE = 1e300  # it stands in for infinity, between which numpy cannot interpolate


def quartiles(values: np.ndarray) -> np.ndarray:
    """Give the three along the first axis."""
    found = np.percentile(np.minimum(values, _HUGE), [25, 50, 75], axis=0)
    return np.where(found > _HUGE**0.5, np.inf, found)
