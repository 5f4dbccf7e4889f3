"""Gaps to the best-known values. The solver gets only the scenario."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

import lrp_deap
from benchmarks.instances import latency_scenario, records
from benchmarks.measuring import Options, print_table

AT_THE_RECORD = 0.005  # per cent
FAMILIES = ("prins", "barreto", "tuzun")


def cost(options: Options) -> None:
    _gaps(options, "cost", 10, records(options.data, *FAMILIES))


def schneider(options: Options) -> None:
    _gaps(options, "cost", 30, records(options.data, "schneider"))


def sizes(options: Options) -> None:
    """Schneider's kind e, whose depots have three sizes."""
    rows = records(options.data, "schneider")
    _gaps(options, "cost", 10, [row for row in rows if row["name"].endswith("e")])


def challenge(options: Options) -> None:
    """The SMIO-Hexaly challenge, whose best known values are for unrounded distances."""
    _gaps(options, "cost", 30, records(options.data, "challenge"))


def time(options: Options) -> None:
    _gaps(options, "time", 10, [row for row in records(options.data) if row["time"]])


def gap(value: float, record: str | float) -> float:
    return 100 * (value / float(record) - 1)


def by_seed(options: Options, task: Callable[..., Any], cases: Sequence[tuple]) -> np.ndarray:
    """`task(options, seed, *case)`, with a row for each case and a column for each seed."""
    calls = [(options, seed, *case) for seed in options.seeds for case in cases]
    values = np.array(options.map(task, *zip(*calls, strict=True)) if calls else [])
    return values.reshape(len(options.seeds), len(cases), *values.shape[1:]).swapaxes(0, 1)


def mean_and_worst(gaps: np.ndarray) -> list[str]:
    return [f"{gaps.mean():.2f}", f"{gaps.max():.2f}"]


def best_gap(
    options: Options, seed: int, objective: str, seconds: float, record: dict[str, str]
) -> float:
    scenario = lrp_deap.read_scenario(record["file"], unrounded=record["set"] == "challenge")
    scenario = latency_scenario(scenario, record) if objective == "time" else scenario
    result = lrp_deap.solve(
        scenario, objective=objective, seconds=seconds * options.effort, seed=seed, workers=1
    )
    value = getattr(result.plans[0], objective)
    if options.keep and gap(value, record[objective]) < -AT_THE_RECORD:
        result.save(options.keep / f"{record['name']}-{objective}-{value:.0f}", force=True)
    return gap(value, record[objective])


def _gaps(options: Options, objective: str, seconds: float, rows: list[dict[str, str]]) -> None:
    gaps = by_seed(options, best_gap, [(objective, seconds, row) for row in rows])
    title = f"Least {objective} in {seconds * options.effort:g} s"
    print_table(
        f"{title}, each instance",
        ["Instance", "Best known", *(f"Gap %, seed {seed}" for seed in options.seeds)],
        (
            [row["name"], row[objective], *(f"{value:.3f}" for value in own)]
            for row, own in zip(rows, gaps, strict=True)
        ),
    )
    summary = []
    for name in [*dict.fromkeys(row["set"] for row in rows), *["all"] * bool(rows)]:
        own = gaps[[name in ("all", row["set"]) for row in rows]]
        reached = f"{100 * (own < AT_THE_RECORD).mean():.0f}"
        summary.append([name, len(own), *mean_and_worst(own), reached])
    columns = ["Set", "Instances", "Mean gap %", "Worst gap %", "Runs at the record %"]
    print_table(f"{title}, over {len(options.seeds)} seeds", columns, summary)
