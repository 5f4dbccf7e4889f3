"""The time of a move, beside that of another checkout of this project.

Each side is a process of its own. It uses only the public functions, so any version can take part.
"""

from pathlib import Path
from typing import Any

import numpy as np

import lrp_deap
from benchmarks.instances import in_tenths, records
from benchmarks.measuring import Checkout, Options, print_table

MOVES = 200_000
PRICES = {"cost": {"objective": "cost"}, "all three": {"carbon_price": 1000, "hour_price": 10}}
CASES = [
    *((f"R-1-10-{customers}", goal) for customers in (100, 1000) for goal in PRICES),
    *((name, "cost") for name in ("RC208", "R1_10_1", "MD-PR17A", "SD-PR10", "X247-HVRP")),
    ("SD-PR10", "all three"),
]


def moves(options: Options) -> None:
    checkouts = [Path(__file__).parents[1], options.against or Path(__file__).parents[1]]
    files = {row["name"]: Path(row["file"]) for row in records(options.data)}
    rows = []
    with Checkout(checkouts[0]) as ours, Checkout(checkouts[1]) as theirs:
        for name, goal in CASES:
            source, reading = files.get(name, name), {}
            if name in files:
                reading = {"rounding": "tenths" if in_tenths(files[name]) else "none"}
            times = np.empty((options.runs, 2))
            for run in range(options.runs):
                settings = PRICES[goal] | {"evaluations": MOVES, "seed": options.seed + run}
                for column in (0, 1) if run % 2 else (1, 0):
                    side = (ours, theirs)[column]
                    times[run, column] = side.ask(_move_time, str(source), reading, settings)
            low, ratio, high = np.percentile(times[:, 0] / times[:, 1], [25, 50, 75])
            medians = (f"{value:.2f}" for value in np.median(times, axis=0))
            rows.append([name, goal, *medians, f"{ratio:.2f}", f"{low:.2f} to {high:.2f}"])
    columns = ["Scenario", "Objective", "µs a move", "The other's", "Ratio", "Its middle half"]
    print_table(
        f"Whole searches of {MOVES:,} moves, the median of {options.runs} pairs", columns, rows
    )


def _move_time(source: str, reading: dict[str, Any], settings: dict[str, Any]) -> float:
    result = lrp_deap.solve(lrp_deap.read_scenario(source, **reading), workers=1, **settings)
    return 1e6 * result.seconds / result.evaluations
