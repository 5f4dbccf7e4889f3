"""Seeded scenarios that use every feature of the model, for property tests."""

from dataclasses import replace

import numpy as np

from lrp_deap import Customer, Depot, RoadMatrix, Scenario, Vehicle


def random_scenario(seed, most_customers=12, most_periods=3):
    """A small feasible scenario; each constraint and each matrix is present half the time."""
    rng = np.random.default_rng(seed)

    def maybe(value, otherwise=None):
        return value if rng.random() < 0.5 else otherwise

    def position():
        return {"x": rng.uniform(0, 50), "y": rng.uniform(0, 50)}

    periods = [str(n + 1) for n in range(rng.integers(1, most_periods + 1))]
    sizes = [rng.integers(0 if n else 1, most_customers + 1) for n in range(len(periods))]
    customers = [
        Customer(
            f"c{n}",
            **position(),
            demand=maybe(rng.uniform(0, 20), int(rng.integers(0, 20))),
            service_minutes=rng.uniform(0, 30),
            period=period,
        )
        for period, size in zip(periods, sizes, strict=True)
        for n in range(size)
    ]
    count = rng.integers(1, 5)
    most_open = maybe(int(rng.integers(1, count + 1)))
    busiest = max(sum(c.demand for c in customers if c.period == p) for p in periods)
    switching = maybe(1, 0)
    depots = [
        Depot(
            f"D{n}",
            **position(),
            cost=rng.uniform(0, 300),
            capacity=maybe(1.2 * busiest / (most_open or count) + 25),
            opening_cost=switching * rng.uniform(0, 500),
            closing_cost=switching * rng.uniform(0, 200),
            open_at_start=maybe(True, False),
        )
        for n in range(count)
    ]
    ids = [depot.id for depot in depots] + [f"c{n}" for n in range(max(sizes))]
    return Scenario(
        name=f"random-{seed}",
        depots=depots,
        customers=customers,
        periods=periods,
        max_open_depots=most_open,
        vehicle=Vehicle(
            capacity=50,
            count=maybe(int(max(sizes) // 2 + 1)),
            fixed_cost=maybe(40, 0),
            cost_per_km=2,
            max_hours=maybe(5),
        ),
        distances=maybe(RoadMatrix(ids, rng.uniform(1, 60, (len(ids), len(ids))))),
        durations=maybe(RoadMatrix(ids, rng.uniform(1, 70, (len(ids), len(ids))))),
    )


def with_depot_rules(scenario, seed):
    """The scenario with some of `must_open`, `must_close` and `keep_depots`; it stays feasible."""
    rng = np.random.default_rng([seed, 1])
    depots = list(scenario.depots)
    most_open = scenario.max_open_depots or len(depots)
    for index in rng.permutation(len(depots))[: rng.integers(min(most_open, 2) + 1)]:
        depots[index] = replace(depots[index], must_open=True)
    spare = [index for index, depot in enumerate(depots) if not depot.must_open]
    if len(depots) > most_open and rng.random() < 0.7:
        depots[spare[0]] = replace(depots[spare[0]], must_close=True)
    return replace(scenario, depots=depots, keep_depots=bool(rng.random() < 0.6))
