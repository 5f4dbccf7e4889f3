"""Delivery days: the periodic records, real orders that may wait, and drawn networks."""

import csv
import tempfile
from dataclasses import replace
from functools import partial
from itertools import accumulate, combinations, product
from pathlib import Path
from statistics import fmean
from time import perf_counter as clock

import numpy as np

import lrp_deap
from benchmarks.gaps import gap
from benchmarks.gate_cases import YEAR
from benchmarks.instances import records
from benchmarks.measuring import Options, print_table, run_python
from lrp_deap import Customer, Depot, Plan, Scenario, Vehicle
from lrp_deap.model.plan import depots_of

FOLDER = "waiting"  # in DATA
SECONDS, WAITS, NETWORKS = 30, (0, 1, 2, 3), 8


def periodic(options: Options) -> None:
    rows, seconds = records(options.data, "periodic"), SECONDS * options.effort
    files, seeds = zip(*product((row["file"] for row in rows), options.seeds), strict=True)
    costs = np.reshape(options.map(partial(_timed, seconds), files, seeds), (len(rows), -1))
    gaps = [
        [gap(cost, float(row["cost"])) for cost in own]
        for row, own in zip(rows, costs, strict=True)
    ]
    names = [*(row["name"] for row in rows), "All"]
    pairs = zip(names, [*gaps, np.ravel(gaps)], strict=True)
    print_table(
        f"Periodic routing, {seconds:g} s on one core",
        ["Instance", "Mean gap %", "Worst %"],
        ([name, f"{fmean(own):.2f}", f"{max(own):.2f}"] for name, own in pairs),
    )


def _timed(seconds: float, file: str, seed: int) -> float:
    return _cheapest(lrp_deap.read_scenario(file), seed, seconds=seconds).cost


def _cheapest(scenario: Scenario, seed: int, seconds: float | None = None) -> Plan:
    """Without seconds it has the default moves, but makes no test of the depots."""
    effort = {} if seconds else {"generations": 999}
    return lrp_deap.solve(
        scenario,
        objective="cost",
        seed=seed,
        seconds=seconds,
        workers=1,
        **effort,  # type: ignore[arg-type]
    ).plans[0]


def waiting(options: Options) -> None:
    listed = (options.data / FOLDER / "best-known.csv").read_text(encoding="utf-8")
    rows = []
    for row in csv.DictReader(listed.splitlines()):
        scenario = lrp_deap.read_scenario(options.data / FOLDER / f"{row['name']}.toml")
        rows.append([row["name"]])
        for objective in ("cost", None):
            began = clock()
            plan = lrp_deap.solve(scenario, objective=objective, seed=options.seed).plans[0]
            rows[-1] += [f"{gap(plan.cost, float(row['cost'])):.2f}", f"{clock() - began:.0f}"]
    columns = ["Orders", "One plan, gap %", "Seconds", "The front's cheapest, gap %", "Seconds"]
    print_table("Orders that may wait, at the default effort", columns, rows)


def waiting_year(options: Options) -> None:
    """Time the whole command for the real year's front, as dated and with two days of patience."""
    rows = []
    for wait in (0, 2):
        with tempfile.TemporaryDirectory() as folder:
            out = (options.keep or Path(folder)) / f"wait-{wait}"
            flags = ("--set", f"may_wait={wait}", "--seed", options.seed, "--quiet", "--out", out)
            usage = run_python("-m", "lrp_deap", "solve", options.data / YEAR, *flags)
            _, cost, _, co2 = map(float, (out / "front.csv").read_text().splitlines()[1].split(","))
        rows.append([wait, *(f"{own:,.0f}" for own in (cost, co2 / 1000, *usage))])
    print_table("The real year", ["may_wait", "Least cost", "Its CO2 (t)", "Seconds", "MB"], rows)


def _network(seed: int, recurs: bool) -> Scenario:
    """Draw shops in clusters, depots to choose from and an owned fleet, in one of many shapes."""
    rng = np.random.default_rng([seed, 37])
    days, shops = (5, 60) if recurs else (rng.choice([5, 10, 25]), rng.choice([40, 90]))
    towns = rng.uniform(0, 200, (rng.choice([4, 30]), 2))
    places = towns[rng.integers(len(towns), size=shops)] + rng.normal(0, 12, (shops, 2))
    often, has_windows, customers = rng.choice([0.15, 0.5]), rng.random() < 0.3, []
    for number, (x, y) in enumerate(places.tolist()):
        row = Customer(f"c{number}", x=x, y=y, demand=rng.integers(1, 30), service_minutes=10)
        row = replace(row, latest_minutes=rng.choice([300, 600])) if has_windows else row
        if recurs:
            customers.append(replace(row, visits=rng.choice([1, 1, 2, 3, 5])))
        else:
            customers += [replace(row, period=day) for day in range(days) if rng.random() < often]
    sites = enumerate(places[rng.choice(shops, 4, replace=False)].tolist())
    van = Vehicle(
        capacity=rng.choice([70, 200]), fixed_cost=40, max_hours=11, speed_kmh=70,
        ownership_cost=days * rng.choice([30, 90]), stays_at_depot=rng.random() < 0.5,
    )  # fmt: skip
    return Scenario(
        name=f"{len(customers)} {'customers' if recurs else 'orders'} in {days} days",
        depots=[Depot(f"D{k}", x=x, y=y, cost=rng.uniform(50, 250)) for k, (x, y) in sites],
        customers=customers, vehicle=van, periods=[str(day) for day in range(days)],
        keep_depots=True, territories=rng.random() < 0.5,
    )  # fmt: skip


def _seeds(options: Options, usual: int) -> list[int]:
    return [1000 * options.seed + number for number in range(options.networks or usual)]


def patience_shapes(options: Options) -> None:
    """Solve for each limit on waiting by itself. A longer wait should never be dearer."""
    seeds, rows = _seeds(options, NETWORKS), []
    found = iter(options.map(_patient, *zip(*product(seeds, WAITS), strict=True)))
    for seed in seeds:
        costs, vehicles = zip(*(next(found) for _ in WAITS), strict=True)
        dearer = max(map(gap, costs[1:], accumulate(costs, min)))
        saved = (f"{-gap(cost, costs[0]):.1f}" for cost in costs[1:])
        rows.append([_network(seed, False).name, *saved, f"{dearer:.2f}", vehicles])
    columns = [*(f"Saved by {wait}, %" for wait in WAITS[1:]), "Most above a shorter wait, %"]
    print_table("More and more patience", ["Network", *columns, "Vehicles"], rows)


def _patient(seed: int, wait: int) -> tuple[float, int]:
    plan = _cheapest(scenario := replace(_network(seed, False), may_wait=wait), seed)
    return plan.cost, sum(lrp_deap.check_plan(scenario, plan).fleet.values())


def weekly_shapes(options: Options) -> None:
    """Set the choice of depots for recurring customers against a solve for each near set."""
    seeds = _seeds(options, NETWORKS // 2)
    plans = options.map(_weekly, seeds, [None] * len(seeds))
    rows = []
    for seed, plan in zip(seeds, plans, strict=True):
        names, opened = _network(seed, True).depots_by_id, depots_of(plan)
        sets = (set(own) for size in range(1, 5) for own in combinations(names, size))
        near = [own for own in sets if max(len(own - opened), len(opened - own)) <= 1]
        least = min(own.cost for own in options.map(_weekly, [seed] * len(near), near))
        rows.append([seed, len(opened), len(near), f"{gap(plan.cost, least):.2f}"])
    print_table("Depots and patterns together", ["Seed", "Depots", "Sets tried", "Gap %"], rows)


def _weekly(seed: int, opened: set[str] | None) -> Plan:
    scenario = _network(seed, True)
    if opened is None:
        return _cheapest(scenario, seed)
    depots = [
        replace(d, must_open=d.id in opened, must_close=d.id not in opened) for d in scenario.depots
    ]
    try:
        return lrp_deap.solve(
            replace(scenario, depots=depots), objective="cost", generations=300, workers=1
        ).plans[0]
    except lrp_deap.InfeasibleError:
        return Plan([], cost=np.inf)
