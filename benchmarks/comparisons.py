"""The comparisons of a result: how right its alternatives are, and how long all of them take."""

import csv
import shutil
import tempfile
from pathlib import Path

import numpy as np

import lrp_deap
from benchmarks.gaps import gap
from benchmarks.gate_cases import YEAR
from benchmarks.measuring import Options, print_table, run_python
from lrp_deap import Result, Scenario
from lrp_deap.algorithms.comparing.after_search import STEPS

TUTORIAL = Path(__file__).parents[1] / "scenarios/northern-england.xlsx"
TODAYS_DEPOTS = 4


def runner_up(options: Options) -> None:
    """Set the cheapest plan's alternatives against full solves, which have another seed."""
    for path in (TUTORIAL, options.data / YEAR):
        result = lrp_deap.solve(scenario := lrp_deap.read_scenario(path), seed=options.seed)
        print_table(
            f"{scenario.name}, whose quick test adds {_quick_tests_share(result):.0%} in time",
            ["Case", "Gap %", "By a full solve", "Difference", "By the quick test"],
            _rows(result, options.seed),
        )


def _quick_tests_share(result: Result) -> float:
    (seconds,) = (step.seconds for step in result.steps if step.name == STEPS[1])
    return seconds / (result.seconds - seconds)


def _rows(result: Result, seed: int) -> list[list[str]]:
    planned, *cases = lrp_deap.alternatives(result, result.plans[0], seed=seed)
    quick = {row.case: f"{row.gap:.2f}" for row in result.depot_tests[0].cases}
    rows = []
    for row in cases:
        forced = {row.case.partition(" ")[0]: [row.depot]}
        (plan,) = lrp_deap.solve(result.scenario, objective="cost", seed=seed + 1, **forced).plans
        full = gap(plan.cost, planned.cost)
        figures = (f"{value:.2f}" for value in (row.gap, full, row.gap - full))
        rows.append([row.case, *figures, quick.get(row.case, "")])
    return rows


def history(options: Options) -> None:
    """Time the real year's whole command with a `today_depot` and without, by turns."""
    rows, year = [], options.data / YEAR
    for seed in options.seeds:
        with tempfile.TemporaryDirectory() as folder:
            cases = {"No": year, "Yes": _with_history(year, Path(folder), seed)}
            for name, path in cases.items():
                flags = ("--seed", seed, "--quiet", "--out", Path(folder, name))
                usage = run_python("-m", "lrp_deap", "solve", path, *flags)
                rows.append([name, seed, *(f"{value:,.0f}" for value in usage)])
            if options.keep:
                shutil.copytree(folder, options.keep / f"history-{seed}", dirs_exist_ok=True)
    print_table("The real year's default front", ["History", "Seed", "Seconds", "Peak MB"], rows)


def _with_history(year: Path, folder: Path, seed: int) -> Path:
    homes, orders = _made_up_homes(lrp_deap.read_scenario(year), seed), year.with_suffix(".csv")
    header, *rows = csv.reader(orders.read_text(encoding="utf-8").splitlines())
    with (folder / orders.name).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(
            [[*header, "today_depot"], *([*row, homes[row[header.index("store")]]] for row in rows)]
        )
    settings = year.read_text(encoding="utf-8").replace("format = 2", "format = 4")
    (folder / year.name).write_text(settings, encoding="utf-8")
    return folder / year.name


def _made_up_homes(scenario: Scenario, seed: int) -> dict[str, str]:
    """Give each store one of the first few depots, which is usually the nearest of them."""
    rng, depots = np.random.default_rng(seed), scenario.depots[:TODAYS_DEPOTS]
    sites, homes = np.array([(depot.lat, depot.lon) for depot in depots]), {}
    for name, store in {order.road_id: order for order in scenario.customers}.items():
        apart = np.linalg.norm(sites - (store.lat, store.lon), axis=1)
        homes[name] = depots[np.argmin(apart * rng.uniform(1, 1.5, len(depots)))].id
    return homes
