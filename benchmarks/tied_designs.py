"""Territories and vehicles that stay at their depots: the plans, and the time that they take."""

import csv
import tempfile
from dataclasses import replace
from pathlib import Path

import lrp_deap
from benchmarks.depot_choice import Prices
from benchmarks.gaps import gap
from benchmarks.measuring import Options, print_table, run_python
from lrp_deap.files.scenarios.stored import store_scenario

FOLDER, YEAR = "tied", "iowa-2021"  # in DATA
CARBON_PRICES = (500, 1500)


def tied(options: Options) -> None:
    listed = (options.data / FOLDER / "best-known.csv").read_text(encoding="utf-8")
    known = {row["name"]: float(row["cost"]) for row in csv.DictReader(listed.splitlines())}
    print_table(
        "The cheapest plan against the best known, and the default front against single solves",
        [
            "Scenario",
            "Cheapest, mean %",
            "Worst %",
            "The front at 0",
            *(f"At {p}" for p in CARBON_PRICES),
        ],
        ([name, *_gaps(options, name, cost)] for name, cost in known.items()),
    )


def _gaps(options: Options, name: str, known: float) -> list[str]:
    scenario = lrp_deap.read_scenario(options.data / FOLDER / f"{name}.toml")
    cheapest = [lrp_deap.solve(scenario, objective="cost", seed=s).plans[0] for s in options.seeds]
    gaps = [gap(plan.cost, known) for plan in cheapest]
    front, row = lrp_deap.solve(scenario, seed=options.seed), [sum(gaps) / len(gaps), max(gaps)]
    row.append(gap(front.plans[0].cost, cheapest[0].cost))
    for prices in (Prices(price, 0) for price in CARBON_PRICES):
        (plan,) = lrp_deap.solve(
            scenario, carbon_price=prices.carbon_price, seed=options.seed
        ).plans
        row.append(prices.gap(front, prices.value(plan)))
    return [f"{value:.2f}" for value in row]


def tied_year(options: Options) -> None:
    """Time the whole command with both rules and without them, by turns."""
    scenario = lrp_deap.read_scenario(options.data / FOLDER / f"{YEAR}.toml")
    fleet = [replace(vehicle, stays_at_depot=False) for vehicle in scenario.vehicles]
    cases = {"Both": scenario, "Neither": replace(scenario, territories=False, vehicles=fleet)}
    rows = []
    for seed in options.seeds:
        for name, own in cases.items():
            with tempfile.TemporaryDirectory() as folder:
                store_scenario(own, path := Path(folder, "year.json"))
                flags = ("--seed", seed, "--quiet", "--out", out := Path(folder, "result"))
                usage = run_python("-m", "lrp_deap", "solve", path, *flags)
                cost = (out / "front.csv").read_text().splitlines()[1].split(",")[1]
            rows.append([name, seed, *(f"{value:,.0f}" for value in (*usage, float(cost)))])
    print_table(
        "The real year's default front", ["Rules", "Seed", "Seconds", "Peak MB", "Least cost"], rows
    )
