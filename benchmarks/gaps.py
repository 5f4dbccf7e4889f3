"""Gaps to the best-known values. The solver gets only the scenario."""

from itertools import repeat
from pathlib import Path
from statistics import mean

import lrp_deap
from benchmarks.instances import latency_scenario, records, schneider_records
from benchmarks.measuring import Options, print_table

AT_THE_RECORD = 0.005  # per cent
FAMILIES = ("prins", "barreto", "tuzun")


def cost(options: Options) -> None:
    _gaps(options, "cost", 10, records(options.data, *FAMILIES))


def schneider(options: Options) -> None:
    _gaps(options, "cost", 30, schneider_records(options.data))


def sizes(options: Options) -> None:
    """Schneider's kind e, whose depots have three sizes."""
    rows = schneider_records(options.data)
    _gaps(options, "cost", 10, [row for row in rows if row["file"].endswith("e.json")])


def longer(options: Options) -> None:
    _gaps(options, "cost", 300, schneider_records(options.data))


def time(options: Options) -> None:
    _gaps(options, "time", 10, [row for row in records(options.data) if row["time"]])


def gap(value: float, record: str) -> float:
    return 100 * (value / float(record) - 1)


def best_value(options: Options, objective: str, seconds: float, record: dict[str, str]) -> float:
    scenario = lrp_deap.read_scenario(options.data / record["file"])
    scenario = latency_scenario(scenario, record) if objective == "time" else scenario
    result = lrp_deap.solve(
        scenario, objective=objective, seconds=seconds, seed=options.seed, workers=1
    )
    value = getattr(result.plans[0], objective)
    if options.keep and gap(value, record[objective]) < -AT_THE_RECORD:
        name = f"{Path(record['file']).stem}-{objective}-{value:.0f}"
        result.save(options.keep / name, force=True)
    return value


def _gaps(options: Options, objective: str, seconds: float, rows: list[dict[str, str]]) -> None:
    values = options.map(best_value, repeat(options), repeat(objective), repeat(seconds), rows)
    gaps = {
        row["file"]: gap(value, row[objective]) for row, value in zip(rows, values, strict=True)
    }
    print_table(
        f"Least {objective} in {seconds} s, each instance",
        ["Instance", "Best known", "Found", "Gap %"],
        (
            [row["file"], row[objective], f"{value:.2f}", f"{gaps[row['file']]:.3f}"]
            for row, value in zip(rows, values, strict=True)
        ),
    )
    summary = []
    for family in [*dict.fromkeys(Path(name).parent.name for name in gaps), ""]:
        own = [value for name, value in gaps.items() if family in ("", Path(name).parent.name)]
        reached = sum(value < AT_THE_RECORD for value in own)
        summary.append([family or "all", len(own), f"{mean(own):.3f}", f"{max(own):.2f}", reached])
    columns = ["Set", "Instances", "Mean gap %", "Worst gap %", "At the record"]
    print_table(f"Least {objective} in {seconds} s", columns, summary)
