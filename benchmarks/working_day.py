"""Open routes, pickups, trips and a carrier: gaps to the published plans, beside PyVRP."""

import math
from multiprocessing import TimeoutError, get_context
from pathlib import Path
from typing import Any

import numpy as np

import lrp_deap
from benchmarks.gaps import by_seed, gap, mean_and_worst
from benchmarks.measuring import Options, print_table
from lrp_deap import Scenario

FOLDER = "day"  # in DATA: scenarios named KIND-NAME.toml, each with KIND-NAME.plan.json
SECONDS, PATIENCE = 15, 30
SCALE = 10_000  # PyVRP works in whole numbers


def day(options: Options) -> None:
    """PyVRP runs only with the first seed."""
    paths = sorted((options.data / FOLDER).glob("*.toml"))
    gaps = by_seed(options, _both_gaps, [(path,) for path in paths])
    kinds = [path.stem.partition("-")[0] for path in paths]
    groups = [(path.stem, gaps[[row]]) for row, path in enumerate(paths)]
    groups += [(kind, gaps[np.equal(kinds, kind)]) for kind in dict.fromkeys(kinds)]
    print_table(
        f"Least cost in {SECONDS * options.effort:g} s; inf is no feasible plan",
        ["Instances", "Mean gap %", "Worst gap %", "PyVRP's mean", "PyVRP's worst"],
        (
            [name, *mean_and_worst(own[..., 0]), *mean_and_worst(own[:, 0, 1])]
            for name, own in groups
        ),
    )


def _both_gaps(options: Options, seed: int, path: Path) -> tuple[float, float]:
    scenario, seconds = lrp_deap.read_scenario(path), SECONDS * options.effort
    (published,) = lrp_deap.read_plans(path.with_suffix(".plan.json"), scenario)
    result = lrp_deap.solve(scenario, objective="cost", seconds=seconds, seed=seed, workers=1)
    theirs = math.nan
    if seed == options.seed:
        with get_context("spawn").Pool(1) as pool:
            try:
                run = pool.apply_async(_their_cost, (scenario, seconds, seed))
                theirs = run.get(seconds + PATIENCE)
            except TimeoutError:
                theirs = math.inf
    return gap(result.plans[0].cost, published.cost), gap(theirs, published.cost)


def _their_cost(scenario: Scenario, seconds: float, seed: int) -> float:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data = _their_data(scenario)
    return pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).cost() / SCALE


def _their_data(scenario: Scenario) -> Any:
    """These scenarios have one depot and one type, and a km takes a minute."""
    import pyvrp

    def whole(value: float) -> int:
        return round(SCALE * value)

    def window(first: float | None, last: float | None) -> dict[str, int]:
        return {} if last is None else {"tw_early": whole(first or 0), "tw_late": whole(last)}

    (depot,), (vehicle,), sites = (
        scenario.depots,
        scenario.fleet,
        (*scenario.depots, *scenario.customers),
    )
    km = np.array([[whole(scenario.leg(a, b)[0]) for b in sites] for a in sites])
    km[:, 0] *= vehicle.returns
    hours = window(depot.opens_minutes, depot.closes_minutes)
    clients = [
        pyvrp.Client(
            location, delivery=[whole(c.demand)], pickup=[whole(c.pickup)],
            service_duration=whole(c.service_minutes), prize=whole(c.carrier_cost or 0),
            required=c.carrier_cost is None, **window(c.earliest_minutes, c.latest_minutes),
        )
        for location, c in enumerate(scenario.customers, 1)
    ]  # fmt: skip
    reloads = {"reload_depots": [0], "max_reloads": vehicle.max_trips - 1}
    fleet = pyvrp.VehicleType(
        vehicle.count or len(clients),
        [whole(vehicle.capacity)],
        **hours,
        **reloads if vehicle.max_trips > 1 else {},
    )
    locations = [pyvrp.Location(site.x, site.y) for site in sites]
    return pyvrp.ProblemData(locations, clients, [pyvrp.Depot(0, **hours)], [fleet], [km], [km])
