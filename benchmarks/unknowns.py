"""What is not known yet: designs judged on fresh samples of demand, and proposed sites."""

import tempfile
from dataclasses import replace
from typing import Any

import numpy as np

import lrp_deap
from benchmarks.gaps import gap
from benchmarks.measuring import Options, print_table, run_python
from benchmarks.networks import SIDE_KM, draw_places, log_uniform
from benchmarks.real_year import CARBON_PRICES, YEAR
from lrp_deap import Carrier, Customer, Depot, Scenario, Vehicle

LANDS = ("towns", "countryside", "mixed")
FIRMS, DAYS, SAMPLES, FRESH_SAMPLES = 6, 250, (5, 20, 80), 200
NETWORKS, CUSTOMERS, PROPOSED = 12, 300, 30


def forecasts(options: Options) -> None:
    """Each design is held while the same fresh samples are routed. A carrier takes any overflow."""
    seeds = [1000 * options.seed + k for k in range(FIRMS)]
    print_table(
        f"Cost on {FRESH_SAMPLES} fresh samples, as % above that of the design from 20 samples",
        [
            *("Firm", "demand_cv", "Depots, vans owned", "For the mean", "For the peak"),
            *(f"{count} samples" for count in SAMPLES if count != 20),
        ],
        options.map(_designs_judged, seeds),
    )


def _designs_judged(seed: int) -> list[Any]:
    firm = _uncertain_firm(seed)
    fresh = replace(firm, samples=FRESH_SAMPLES, sample_seed=seed + 2)
    drawn = [replace(firm, samples=count) for count in SAMPLES if count != 20]
    costs, designs = [], []
    for scenario in (firm, _mean_day(firm), _peak_day(firm), *drawn):
        result = lrp_deap.solve(scenario, objective="cost", seed=seed, workers=1)
        (plan,) = result.plans
        costs.append(lrp_deap.stress_plan(result, plan, orders=fresh, workers=1)[1].cost)
        owned = lrp_deap.check_plan(scenario, plan).fleet["own"]
        designs.append(f"{len(plan.periods[0].depots)}, {owned}")
    others = [
        f"{gap(cost, costs[0]):.1f} ({design})"
        for cost, design in zip(costs[1:], designs[1:], strict=True)
    ]
    return [seed, firm.forecast.demand_cv["Day"], designs[0], *others]


def _uncertain_firm(seed: int) -> Scenario:
    rng = np.random.default_rng(seed)
    towns, land = rng.uniform(0, SIDE_KM, (6, 2)), LANDS[seed % 3]
    spread, chance = rng.choice([0.2, 0.5]), rng.choice([0.4, 0.7, 1])
    customers = [
        Customer(
            f"c{k}", x=x, y=y, period="Day", demand=(size := round(rng.lognormal(5, 0.5))),
            demand_sd=spread * size, order_chance=chance, service_minutes=12,
        )
        for k, (x, y) in enumerate(draw_places(land, towns, round(45 / chance), rng))
    ]  # fmt: skip
    mean = chance * sum(order.demand for order in customers)
    depots = [
        Depot(f"d{k}", x=x, y=y, capacity=round(share * mean), cost=round(500 * share**0.7))
        for k, (x, y) in enumerate(draw_places(land, towns, 8, rng))
        for share in [rng.uniform(0.3, 0.9)]
    ]
    van = Vehicle(id="own", capacity=900, cost_per_km=0.5, ownership_cost=80 * DAYS)
    hired = replace(van, id="hired", ownership_cost=0, fixed_cost=rng.choice([110, 160, 240]))
    return Scenario(
        depots=depots, customers=customers, vehicles=[van, hired], repeats={"Day": DAYS},
        demand_cv={"Day": (0.1, 0.2, 0.35)[seed // 2 % 3]},
        carrier=Carrier(fixed_cost=30, cost_per_unit=0.8, hours=24, co2_per_unit=0.1),
    )  # fmt: skip


def _mean_day(firm: Scenario) -> Scenario:
    orders = firm.forecast.customers
    return _certain(firm, [replace(c, demand=c.order_chance * c.demand) for c in orders])


def _peak_day(firm: Scenario) -> Scenario:
    """Take the heaviest of the 20 samples."""
    days = (firm.customers_in(label).values() for label in firm.periods)
    return _certain(firm, max(days, key=lambda orders: sum(c.demand for c in orders)))


def _certain(firm: Scenario, orders: Any) -> Scenario:
    orders = [replace(c, period="Day", order_chance=1, demand_sd=0) for c in orders]
    day = {"periods": ["Day"], "repeats": {"Day": DAYS}, "stages": {}}
    return replace(firm, customers=orders, forecast=None, **day)


def sites(options: Options) -> None:
    """The search among all positions also starts from the best plan among the proposed sites."""
    seeds = [1000 * options.seed + k for k in range(NETWORKS)]
    rows = options.map(_sites_judged, seeds)
    gaps = [row[-1] for row in rows]
    print_table(
        f"Least cost with {PROPOSED} proposed sites, against all {CUSTOMERS} positions",
        ["Network", "Land", "Capacities", "Depots", "Depots among all", "Gap %"],
        [
            *([*row[:-1], f"{row[-1]:.2f}"] for row in rows),
            ["Mean, worst", *[""] * 4, f"{np.mean(gaps):.2f}, {max(gaps):.2f}"],
        ],
    )


def _sites_judged(seed: int) -> list[Any]:
    rng = np.random.default_rng(seed)
    towns, land = rng.uniform(0, SIDE_KM, (rng.integers(3, 12), 2)), LANDS[seed % 3]
    customers = [
        Customer(f"c{k}", x=x, y=y, demand=min(500, round(rng.lognormal(4.4, 0.6))))
        for k, (x, y) in enumerate(draw_places(land, towns, CUSTOMERS, rng))
    ]
    vehicle = Vehicle(capacity=round(log_uniform(rng, 500, 2500)), fixed_cost=50, cost_per_km=1)
    total = sum(order.demand for order in customers)
    capacity = round(total * rng.uniform(0.15, 0.5)) if seed % 4 == 3 else None
    row = Depot(
        "Hub", candidates=PROPOSED, cost=round(log_uniform(rng, 60, 1500)), capacity=capacity
    )
    few = Scenario(depots=[row], customers=customers, vehicle=vehicle)
    everywhere = replace(few, depots=[replace(row, candidates=CUSTOMERS)])
    settings = {"objective": "cost", "seed": seed, "workers": 1}
    (ours,) = lrp_deap.solve(few, **settings).plans
    (theirs,) = lrp_deap.solve(everywhere, start=[ours], **settings).plans
    counts = (len(plan.periods[0].depots) for plan in (ours, theirs))
    return [seed, land, "yes" if capacity else "no", *counts, gap(ours.cost, theirs.cost)]


def real_sites(options: Options) -> None:
    """On the real year, proposed sites cost what the listed ones cost on average."""
    year = lrp_deap.read_scenario(options.data / YEAR)
    rent = float(np.mean([depot.cost for depot in year.depots]))
    row = Depot("Hub", candidates=PROPOSED, cost=rent)
    cases = {
        "Listed": year,
        "Listed, all at the mean rent": replace(
            year, depots=[replace(depot, cost=rent) for depot in year.depots]
        ),
        "Proposed": replace(year, depots=[row]),
        "Listed and proposed": replace(year, depots=[*year.depots, row]),
    }
    fronts = {name: lrp_deap.solve(case, seed=options.seed) for name, case in cases.items()}
    least = {
        name: [min(p.cost + price * p.co2 / 1000 for p in front.plans) for price in CARBON_PRICES]
        for name, front in fronts.items()
    }
    print_table(
        f"The best plan at each price, as % above the listed sites'; the mean rent is {rent:.0f}",
        ["Sites", *(f"{price} a tonne" for price in CARBON_PRICES)],
        (
            [name, *(f"{gap(*pair):.1f}" for pair in zip(own, least["Listed"], strict=True))]
            for name, own in least.items()
        ),
    )
    with tempfile.TemporaryDirectory() as folder:
        fronts["Listed"].save(folder)
        usage = run_python("-m", "lrp_deap", "stress", folder)
    print(f"\nThe default stress test takes {usage.seconds:.0f} s and {usage.megabytes:.0f} MB.")
