"""Filtering and thinning of points whose objectives are all minimised."""

from collections.abc import Sequence

import moocore
import numpy as np

from lrp_deap.kernels.hypervolume import REFERENCE, drop_least

_DENSE = 250
_SIGNIFICANT_BITS = 36  # about 11 digits: above the noise of adding up in another order


def nondominated(points: np.ndarray) -> np.ndarray:
    """The indices of the distinct non-dominated rows, ignoring differences that are rounding."""
    if len(points) <= 1:
        return np.arange(len(points))
    rounded = _rounded(points)
    if points.shape[1] == 1:
        return np.array([rounded.argmin()])
    return np.flatnonzero(moocore.is_nondominated(rounded))


def thin(
    points: np.ndarray, count: int, roughly: bool = False, favourites: Sequence[int] = ()
) -> np.ndarray:
    """The indices of at most `count` of some non-dominated rows (0: all of them).

    Each objective's best row stays, and so do `favourites`. Of the others, the one that adds least
    hypervolume goes first, with objectives scaled to the rows' range. `roughly` lets a large count
    be met by a grid alone, and be overshot: that is far quicker, and loses little of so dense a
    front. With more than three objectives hypervolume is too slow, and rows far apart are kept.
    """
    kept = np.arange(len(points))
    if not 0 < count < len(points):
        return kept
    bests = [best_row(points, column) for column in range(points.shape[1])]
    ends = np.array(list(dict.fromkeys([*bests, *favourites])))
    if count <= len(ends):
        return np.sort(ends[:count])
    ranges = np.ptp(points, axis=0)
    scaled = (points - points.min(axis=0)) / np.where(ranges > 0, ranges, 1)
    if points.shape[1] > 3:
        return _far_apart(scaled, ends.tolist(), count)
    if points.shape[1] < 3:
        while len(kept) > count:
            shares = moocore.hv_contributions(scaled[kept], ref=[REFERENCE] * points.shape[1])
            shares[np.isin(kept, ends)] = np.inf
            kept = np.delete(kept, shares.argmin())
        return kept
    if roughly and count >= _DENSE:
        return np.union1d(_one_per_cell(scaled, count), ends)
    wanted = 3 * count if roughly else max(3 * count, min(12 * count, 2500))
    kept = np.union1d(_one_per_cell(scaled, wanted), ends)
    kept = kept[np.argsort(scaled[kept, 0], kind="stable")]
    alive = np.ones(len(kept), dtype=bool)
    shares = np.where(np.isin(kept, ends), np.inf, 0.0)
    drop_least(scaled[kept], shares, alive, count, np.empty((len(kept) + 1, 2)))
    return np.sort(kept[alive])


def _far_apart(scaled: np.ndarray, rows: list[int], count: int) -> np.ndarray:
    """Adds to `rows`, again and again, the one that lies farthest from them."""
    apart = np.full(len(scaled), np.inf)
    for done in range(count - 1):
        apart = np.minimum(apart, ((scaled - scaled[rows[done]]) ** 2).sum(axis=1))
        apart[rows[done]] = -1
        if done + 1 == len(rows):
            rows.append(int(apart.argmax()))
    return np.sort(rows)


def least_regret(
    points: np.ndarray, weights: np.ndarray, count: int, enough: float, had: Sequence[int] = ()
) -> list[int]:
    """Up to `count` rows, among which each weighting finds one within `enough` of its best.

    Each row taken is the best for the weighting that has lost the largest share so far, with the
    rows that were `had` before.
    """
    values = weights @ points.T
    least = values.min(axis=1, keepdims=True)
    regrets = (values - least) / np.where(least > 0, least, 1)
    rows: list[int] = []
    lost = regrets[:, list(had)].min(axis=1, initial=np.inf)
    while len(rows) < count and lost.max() > enough:
        rows.append(int(regrets[lost.argmax()].argmin()))
        lost = np.minimum(lost, regrets[:, rows[-1]])
    return rows


def best_row(points: np.ndarray, column: int) -> int:
    """The row that is least in `column`; ties go to the least in the first columns."""
    rounded = _rounded(points[:, column])
    tied = np.flatnonzero(rounded == rounded.min())
    return int(tied[np.lexsort(points[tied].T[::-1])[0]])


def _rounded(values: np.ndarray) -> np.ndarray:
    fraction, exponent = np.frexp(values)
    return np.ldexp(np.rint(np.ldexp(fraction, _SIGNIFICANT_BITS)), exponent - _SIGNIFICANT_BITS)


def _one_per_cell(scaled: np.ndarray, wanted: int) -> np.ndarray:
    """A quick first cut to about `wanted` rows: the best of each cell of a grid."""
    if len(scaled) <= 1.5 * wanted:
        return np.arange(len(scaled))
    order = np.argsort(scaled.sum(axis=1), kind="stable")
    cells_per_side = 0.5 * wanted**0.5
    while cells_per_side < 2**20:
        cells = (scaled[order] * cells_per_side).astype(np.int64) @ [1, 2**21, 2**42]
        first = np.unique(cells, return_index=True)[1]
        if len(first) >= wanted:
            return order[first]
        cells_per_side *= max(1.1, (wanted / len(first)) ** 0.5)
    return order
