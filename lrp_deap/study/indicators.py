"""Quality indicators of fronts, on one scale."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import moocore
import numpy as np

from lrp_deap.files.results.result import Result
from lrp_deap.kernels.hypervolume import REFERENCE
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn
from lrp_deap.model.plan import OBJECTIVES
from lrp_deap.study.reference import Reference, objective_names, read_reference, reference_of

# Each indicator, and 1 if more of it is better or -1 if less is.
INDICATORS = {"hypervolume": 1, "igd_plus": -1}
MOST_EXACT = 6  # objectives; with more, hypervolume is estimated, as it would take minutes
_NOISE = 1e-11


class Indicators(NamedTuple):
    """More `hypervolume` is better, and less `igd_plus`. An empty front has 0 and infinity."""

    hypervolume: float
    igd_plus: float


def indicators(fronts: Iterable[Any] | Mapping[Any, Any], reference: Any = None) -> Any:
    """Give the hypervolume and IGD+ of several fronts on one scale, as a study does.

    Parameters
    ----------
    fronts
        A list or a dict of results, or of arrays with a row for each point, in which less is
        better. Results are compared by their `fitness` if all have the same kind, and else by cost,
        time and CO2.
    reference
        What to scale by and to measure IGD+ from: a result, an array, or the path of a file such as
        a study's reference/SCENARIO.csv. By default 0 is the best and 1 the worst value on any of
        the fronts, and IGD+ is measured from the best points of them all.

    Returns
    -------
    list or dict
        For each front, a named tuple of `hypervolume`, which is measured to 1.1, and `igd_plus`.

    Examples
    --------
    >>> one, other = indicators([[(0, 1), (1, 0)], [(1, 1)]])
    >>> round(one.hypervolume, 2), other.igd_plus
    (0.21, 1.0)
    """
    if isinstance(fronts, Mapping):
        return dict(zip(fronts, indicators(list(fronts.values()), reference), strict=True))
    if not isinstance(fronts, Iterable):
        raise InputError("fronts must be a list, such as [result].")
    is_file = isinstance(reference, str | os.PathLike)
    given = [*fronts, *([] if reference is None or is_file else [reference])]
    results = [front for front in given if isinstance(front, Result)]
    kinds = {(own.objective_names, len(own.plans[0].fitness or ())) for own in results}
    by_fitness = len(kinds) == 1 and min(kinds)[1] > 0
    if len(kinds) > 1:
        warn("These results have different objectives, so cost, time and CO2 are compared.")
    arrays = [_points_of(front, by_fitness) for front in given]
    if len(widths := {points.shape[1] for points in arrays if len(points)}) > 1:
        raise InputError("The fronts and the reference must all have as many objectives.")
    width = min(widths, default=len(OBJECTIVES))
    names = objective_names(*min(kinds)) if by_fitness else OBJECTIVES if results else None
    if is_file:
        scale = read_reference(Path(reference), names)
        if len(scale.names) != width and widths:
            raise InputError(f"{reference}: has {len(scale.names)} objectives, and not {width}.")
    elif reference is not None and not len(arrays[-1]):
        raise InputError("reference has no points.")
    else:
        scale = reference_of(
            arrays if reference is None else [arrays.pop()], objective_names((), width)
        )
    return [score(points, scale) for points in arrays]


def _points_of(front: Any, by_fitness: bool) -> np.ndarray:
    if isinstance(front, Result):
        return np.array([plan.fitness if by_fitness else plan.objectives for plan in front.plans])
    try:
        points = np.array(front, dtype=float)
    except (TypeError, ValueError):
        points = np.array(np.nan)
    if points.size and (points.ndim != 2 or not np.isfinite(points).all()):
        raise InputError(
            "Each front must be a result, or have a row of finite numbers for each point."
        )
    return points if points.size else np.empty((0, 0))


def score(points: np.ndarray, reference: Reference) -> Indicators:
    if not len(points) or not len(reference.front):
        return Indicators(0.0, np.inf)
    scaled, best = reference.scaled(points), reference.scaled(reference.front)
    if (width := scaled.shape[1]) == 1:
        return Indicators(
            max(0.0, REFERENCE - float(scaled.min())), max(0.0, float(scaled.min() - best.min()))
        )
    measure = moocore.hypervolume if width <= MOST_EXACT else moocore.hv_approx
    within = scaled[(scaled < REFERENCE).all(axis=1)]
    hypervolume = float(measure(within, ref=[REFERENCE] * width)) if len(within) else 0.0
    return Indicators(hypervolume, float(moocore.igd_plus(scaled, ref=best)))


def c_metric(one: np.ndarray, other: np.ndarray) -> float:
    """The share of `other` that some row of `one` equals or beats in every objective.

    Any plan beats a front that has none.
    """
    if not (len(one) and len(other)):
        return float(len(one) > 0)
    covers = np.ones((len(one), len(other)), bool)
    for own, theirs in zip(one.T, (other + _NOISE * np.abs(other)).T, strict=True):
        covers &= own[:, None] <= theirs
    return float(covers.any(axis=0).mean())
