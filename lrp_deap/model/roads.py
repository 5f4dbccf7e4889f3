"""Distances: a user's road matrix, or the straight line between two positions."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_NUMBER

EARTH_RADIUS_KM = 6371.0088

TENTHS_SLACK = 1e-9  # so that 0.3 km is not cut to 0.2 for being 0.29999…

# How benchmark formats round a straight-line distance.
ROUNDINGS: dict[str, Callable[[float], float]] = {
    "none": float,
    "nearest": lambda km: math.floor(km + 0.5),
    "up": math.ceil,
    "down": math.floor,
    "tenths": lambda km: math.floor(10 * km + TENTHS_SLACK) / 10,
    "nearest_tenth": lambda km: math.floor(10 * km + 0.5) / 10,
}


class RoadMatrix:
    """A table of road km or of minutes of driving, for a scenario's `distances` or `durations`.

    Parameters
    ----------
    ids
        The ids of the depots, customers and sources, in the order of the rows and columns.
    values
        A square table, in which ``values[i][j]`` is from ``ids[i]`` to ``ids[j]``. Infinity means
        that there is no road.

    Examples
    --------
    >>> km = RoadMatrix(["Leeds", "Otley"], [[0, 17], [18, 0]])
    >>> km.between("Otley", "Leeds")
    18.0
    """

    def __init__(self, ids: Sequence[str], values: ArrayLike) -> None:
        self.ids = tuple(str(site_id) for site_id in ids)
        self.index = {site_id: row for row, site_id in enumerate(self.ids)}
        if len(self.index) < len(self.ids):
            twice = Counter(self.ids).most_common(1)[0][0]
            raise InputError(f'Road matrix: the id "{twice}" appears twice.')
        try:
            self.values = np.array(values, dtype=np.float64)
        except (TypeError, ValueError) as error:
            raise InputError(f"Road matrix: not a table of numbers ({error}).") from None
        size = len(self.ids)
        if self.values.shape != (size, size):
            shape = self.values.shape
            raise InputError(f"Road matrix: {size} ids need {size} × {size} values, not {shape}.")
        usable = (self.values >= 0) & ((self.values <= MAX_NUMBER) | np.isinf(self.values))
        if not usable.all():
            start, end = np.unravel_index(usable.argmin(), usable.shape)
            raise InputError(
                f'Road matrix, from "{self.ids[start]}" to "{self.ids[end]}": '
                f"{self.values[start, end]:g} is not between 0 and {MAX_NUMBER:g}."
            )
        self.values.flags.writeable = False

    def between(self, start: str, end: str) -> float:
        """Give the value from one site to another.

        Parameters
        ----------
        start, end
            The ids of the two sites.
        """
        return self.values.item(self.index[start], self.index[end])

    def along(self, ids: Sequence[str]) -> list[float]:
        """From each id to the next. Nothing lies between an id and itself."""
        rows = [self.index[site_id] for site_id in ids]
        return [self.values.item(a, b) if a != b else 0.0 for a, b in pairwise(rows)]

    def select(self, ids: Sequence[str]) -> np.ndarray:
        """A new array of the values between `ids`, in their order."""
        rows = [self.index[site_id] for site_id in ids]
        return self.values[np.ix_(rows, rows)]

    def with_copies(self, originals: Mapping[str, str]) -> "RoadMatrix":
        """Give a matrix of these ids alone, each with the roads of its original."""
        values, rows = self.select([*originals.values()]), np.array([*originals.values()])
        values[rows[:, None] == rows] = 0
        return RoadMatrix([*originals], values)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, RoadMatrix)
            and self.index.keys() == other.index.keys()
            and np.array_equal(self.values, other.select(self.ids))
        )

    def __hash__(self) -> int:
        return hash(frozenset(self.ids))

    def __repr__(self) -> str:
        return f"RoadMatrix({len(self.ids)} ids)"


def straight_km(start: Any, end: Any) -> float:
    """The Euclidean or great-circle distance between two sites with the same kind of position."""
    if start.lat is None:
        east, north = end.x - start.x, end.y - start.y
        return math.sqrt(east * east + north * north)
    lat1, lat2 = math.radians(start.lat), math.radians(end.lat)
    haversine = (
        math.sin((lat2 - lat1) / 2) ** 2
        + math.cos(lat1) * math.cos(lat2) * math.sin(math.radians(end.lon - start.lon) / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(haversine)))


def positions(sites: Sequence[Any]) -> np.ndarray:
    """A row of east and north for each site, with nan if it has no position."""
    return np.array([(s.x, s.y) if s.lat is None else (s.lon, s.lat) for s in sites], np.float64)


def straight_matrix(
    starts: np.ndarray, ends: np.ndarray, geographic: bool, arcsin: Callable[..., np.ndarray]
) -> np.ndarray:
    """`straight_km` from each of some `positions` to each of others.

    numpy's `arcsin` differs between processors, so what steers a search must pass another.
    """
    across = ends[:, 0] - starts[:, :1]
    if not geographic:
        up = ends[:, 1] - starts[:, 1:]
        return np.sqrt(across * across + up * up)
    lat1, lat2 = np.radians(starts[:, 1:]), np.radians(ends[:, 1])
    haversine = (
        np.sin((lat2 - lat1) / 2) ** 2
        + np.cos(lat1) * np.cos(lat2) * np.sin(np.radians(across) / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * arcsin(np.minimum(1.0, np.sqrt(haversine)))
