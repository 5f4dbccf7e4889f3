"""Instances with windows and mixed fleets: their records, beside PyVRP, and their least CO2."""

import math
import tempfile
from itertools import repeat
from multiprocessing import TimeoutError, get_context
from pathlib import Path
from statistics import mean

import vrplib

import lrp_deap
from benchmarks.instances import in_tenths, rich_instances, rich_scenario
from benchmarks.measuring import Options, print_table

SECONDS, CO2_SECONDS = 15, 3
PATIENCE = 45  # seconds after which PyVRP counts as not ending
SETS = {
    "Solomon, 100 customers": r"^[RC]+\d{3}$",
    "Gehring and Homberger, 1,000 customers": "_10_",
    "Several depots (MD)": "^MD-",
    "Vehicles for some customers only (SD)": "^SD-",
    "Mixed fleets": "^X",
}


def rich(options: Options) -> None:
    instances = rich_instances(options.data, "")
    paths = [path for path, _ in instances]
    costs = options.map(_both_costs, repeat(options), paths)
    gaps = {
        path: [100 * (cost / record - 1) for cost in both]
        for (path, record), both in zip(instances, costs, strict=True)
    }
    print_table(
        f"Least cost in {SECONDS} s, each instance; inf is no feasible plan",
        ["Instance", "lrp-deap gap %", "PyVRP gap %"],
        ([path.stem, *(f"{gap:.2f}" for gap in both)] for path, both in gaps.items()),
    )
    rows = []
    for name, pattern in SETS.items():
        ours, theirs = zip(
            *(gaps[p] for p, _ in rich_instances(options.data, pattern)), strict=True
        )
        rows.append(
            [name, len(ours), *(f"{f(own):.2f}" for own in (ours, theirs) for f in (mean, max))]
        )
    columns = ["Set", "Instances", "Mean gap %", "Worst gap %", "PyVRP's mean", "PyVRP's worst"]
    print_table(f"Least cost in {SECONDS} s", columns, rows)


def _both_costs(options: Options, path: Path) -> tuple[float, float]:
    """One after the other, so that both meet the same speed of the machine."""
    result = lrp_deap.solve(
        rich_scenario(path), objective="cost", seconds=SECONDS, seed=options.seed, workers=1
    )
    with get_context("spawn").Pool(1) as pool:
        try:
            return result.plans[0].cost, pool.apply_async(_their_cost, (options, path)).get(
                PATIENCE
            )
        except TimeoutError:
            return result.plans[0].cost, math.inf


def _their_cost(options: Options, path: Path) -> float:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    rounding, scale = ("dimacs", 10) if in_tenths(path) else ("exact", 1000)
    with tempfile.TemporaryDirectory() as folder:
        data = pyvrp.read(_as_vrplib(path, Path(folder)), round_func=rounding)
    return (
        pyvrp.solve(data, MaxRuntime(SECONDS), seed=options.seed, collect_stats=False).cost()
        / scale
    )


def _as_vrplib(path: Path, folder: Path) -> Path:
    """PyVRP does not read Solomon's format."""
    if path.suffix == ".vrp":
        return path
    given = vrplib.read_instance(path, "solomon", compute_edge_weights=False)
    content = {"DIMENSION": len(given["demand"]), "EDGE_WEIGHT_TYPE": "EUC_2D"}
    content |= {key.upper(): given[key] for key in ("vehicles", "capacity")}
    sections = ("node_coord", "demand", "time_window", "service_time")
    content |= {f"{key.upper()}_SECTION": given[key] for key in sections} | {
        "DEPOT_SECTION": [1, -1]
    }
    vrplib.write_instance(copy := folder / "instance.vrp", content)
    return copy


def co2(options: Options) -> None:
    paths = sorted(options.data.glob("rich/co2/*.toml"))
    gaps = options.map(_co2_gap, repeat(options), paths)
    print_table(
        f"Least CO2 in {CO2_SECONDS} s, against the published plans",
        ["Instance", "Gap %"],
        [
            *([p.stem, f"{gap:.3f}"] for p, gap in zip(paths, gaps, strict=True)),
            ["mean", f"{mean(gaps):.3f}"],
        ],
    )


def _co2_gap(options: Options, path: Path) -> float:
    scenario = lrp_deap.read_scenario(path)
    result = lrp_deap.solve(
        scenario, objective="co2", seconds=CO2_SECONDS, seed=options.seed, workers=1
    )
    (published,) = lrp_deap.read_plans(path.with_suffix(".plan.json"), scenario)
    return 100 * (result.plans[0].co2 / published.co2 - 1)
