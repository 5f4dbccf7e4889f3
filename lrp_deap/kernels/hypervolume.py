"""Thinning three-objective points by the hypervolume that each alone adds.

moocore gives all contributions at once, but thinning needs one at a time, thousands of times.
"""

import numpy as np

from lrp_deap.kernels.compiling import lean_kernel, shared_kernel

REFERENCE = 1.1


@lean_kernel
def drop_least(
    points: np.ndarray, shares: np.ndarray, alive: np.ndarray, count: int, stairs: np.ndarray
) -> None:
    """Clear `alive` for the least contributor, until `count` are left.

    `points` are sorted by their first column. `shares` starts as 0, or inf for a point to keep.
    A share only grows as others go, so an old one is a lower bound, and only the least is redone.
    """
    for index in range(len(points)):
        if shares[index] == 0:
            shares[index] = _contribution(points, alive, index, stairs)
    left = len(points)
    while left > count:
        least, runner_up = 0, np.inf
        for index in range(1, len(points)):
            if shares[index] < runner_up:
                runner_up = max(shares[index], shares[least])
                least = index if shares[index] < shares[least] else least
        shares[least] = _contribution(points, alive, least, stairs)
        if shares[least] <= runner_up:
            alive[least], shares[least] = False, np.inf
            left -= 1


@shared_kernel
def _contribution(points: np.ndarray, alive: np.ndarray, own: int, stairs: np.ndarray) -> float:
    """Sweep along x, tracking the y-z area that only `own` covers: a box less a staircase."""
    x, y, z = points[own, 0], points[own, 1], points[own, 2]
    y_end = z_end = REFERENCE
    area, volume, steps = (y_end - y) * (z_end - z), 0.0, 0
    for index in range(len(points) - 1):
        # The order of those before it is free, and the nearest first shrink the box soonest.
        other = own - 1 - index if index < own else index + 1
        if (points[other, 1] >= y_end) | (points[other, 2] >= z_end) | ~alive[other]:
            continue
        volume += area * max(0.0, points[other, 0] - x)
        x = max(x, points[other, 0])
        step_y, step_z = max(points[other, 1], y), max(points[other, 2], z)
        if step_y == y and step_z == z:
            return volume
        if step_y == y:
            z_end = step_z
        elif step_z == z:
            y_end = step_y
        else:
            position = steps
            while position > 0 and stairs[position - 1, 0] > step_y:
                stairs[position, 0], stairs[position, 1] = (
                    stairs[position - 1, 0],
                    stairs[position - 1, 1],
                )
                position -= 1
            stairs[position, 0], stairs[position, 1] = step_y, step_z
            steps += 1
        area, left_y, top, kept = 0.0, y, z_end, 0
        for step in range(steps):
            if stairs[step, 0] < y_end and stairs[step, 1] < top:
                area += (stairs[step, 0] - left_y) * (top - z)
                left_y, top = stairs[step, 0], stairs[step, 1]
                stairs[kept, 0], stairs[kept, 1] = left_y, top
                kept += 1
        area, steps = area + (y_end - left_y) * (top - z), kept
    return volume + area * (REFERENCE - x)
