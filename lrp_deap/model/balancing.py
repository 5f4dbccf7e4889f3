"""Choosing a few periods, and their weights, so that their figures add up to those of many."""

import numpy as np

RIDGE = 1e-3  # keeps the weights near each other
LEAST_WEIGHT = 0.3  # as a share of the mean


def balanced_sample(features: np.ndarray, repeats: np.ndarray, count: int) -> dict[int, float]:
    """Choose rows, and the share of all `repeats` that each stands for.

    A row of `features` describes one time that its period happens.
    """
    mean = repeats @ features / repeats.sum()
    features = features[:, mean > 0] / mean[mean > 0]
    rows = _balanced_rows(features - 1, count)
    return dict(zip(rows, _weights(features[rows]), strict=True))


def _balanced_rows(deviations: np.ndarray, count: int) -> list[int]:
    """Choose rows whose deviations from the mean nearly cancel out. Each is then chosen anew."""
    rows: list[int] = []
    for turn in range(2 * count):
        rows = rows[1:] if turn >= count else rows
        misfits = ((deviations[rows].sum(axis=0) + deviations) ** 2).sum(axis=1)
        misfits[rows] = np.inf
        rows.append(int(misfits.argmin()))
    return rows


def _weights(features: np.ndarray) -> np.ndarray:
    """Give the rows nearly equal weights, under which each feature's sum is nearer still to 1."""
    count, width = features.shape
    even = np.full(count, 1 / count)
    gram = features @ features.T / width + RIDGE * np.eye(count)
    shifts = np.linalg.solve(gram, features @ (1 - even @ features) / width)
    return np.maximum(even + shifts, LEAST_WEIGHT * even)
