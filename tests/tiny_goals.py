"""Tiny drawn scenarios with all rules, and their enumerated best under every goal."""

import numpy as np

from lrp_deap import InfeasibleError, solve
from tests.enumeration import complete_front, missing
from tests.random_scenarios import any_scenario, with_max_routes

ROUNDING = 1e-6


def tiny_scenario(seed, max_routes=True):
    scenario = any_scenario(seed, most_customers=5, most_periods=2)
    return with_max_routes(scenario, seed) if max_routes else scenario


def goals(seed):
    """Each objective, each price and both: the settings of `solve`, and the weights that they mean."""
    rng = np.random.default_rng([seed, 6])
    tonne, hour = (np.array([100, 0.5]) * 100 ** rng.random(2)).tolist()
    return [
        *(({"objective": name}, row) for name, row in zip(("cost", "time", "co2"), np.eye(3), strict=True)),
        ({"hour_price": hour}, np.array([1, hour, 0])),
        ({"carbon_price": tonne}, np.array([1, 0, tonne / 1000])),
        ({"hour_price": hour, "carbon_price": tonne}, np.array([1, hour, tonne / 1000])),
    ]  # fmt: skip


def misses(seed, max_routes=True, **settings):
    return misses_on(tiny_scenario(seed, max_routes), seed, **settings)


def misses_on(scenario, seed, **settings):
    """List the goals under which `solve` falls short, each with its gap or the points that it lacks."""
    front = complete_front(scenario)
    found = []
    for goal, weights in [*goals(seed), ({"plans": 0}, None)] if len(front) else ():
        try:
            plans = solve(scenario, workers=1, **goal, **settings).plans
        except InfeasibleError:
            found.append(f"{goal}: no plan")
            continue
        if weights is None:
            if lacking := missing(front, plans):
                found.append(f"the front: lacks {len(lacking)} of {len(front)} points")
        elif (value := weights @ plans[0].objectives) > (best := (front @ weights).min()) * (
            1 + ROUNDING
        ) + ROUNDING:
            found.append(f"{goal}: {100 * (value / best - 1):.2f} % above the best")
    return found
