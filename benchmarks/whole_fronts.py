"""Whole fronts against exact ones and against reference ones."""

from pathlib import Path

import moocore
import numpy as np

import lrp_deap
from benchmarks.measuring import Options, print_table
from lrp_deap.algorithms.registry import GENETIC


def fronts(options: Options) -> None:
    exact = []
    for path in sorted(options.data.glob("exact/*.toml")):
        result = lrp_deap.solve(lrp_deap.read_scenario(path), plans=0, seed=options.seed, workers=1)
        known, points = _known(path), _points(result)
        found = sum(np.abs(points - point).max(axis=1).min() < 1e-5 for point in known)
        exact.append([path.stem, len(known), found, f"{result.seconds:.1f}"])
    print_table("Exact fronts", ["Scenario", "Points", "Found", "Seconds"], exact)

    rows = []
    for path in sorted(options.data.glob("reference/*.toml")):
        scenario, known = lrp_deap.read_scenario(path), _known(path)
        least, span = known.min(axis=0), np.ptp(known, axis=0)
        for algorithm in ("memetic", *GENETIC):
            seconds = 10 if algorithm == "memetic" else None
            result = lrp_deap.solve(
                scenario, algorithm, seconds=seconds, seed=options.seed, workers=1
            )
            own, whole = (
                moocore.hypervolume((p - least) / span, ref=[1.1] * 3)
                for p in (_points(result), known)
            )
            ends = (f"{value:+.1f}" for value in 100 * (_points(result).min(axis=0) / least - 1))
            rows.append(
                [path.stem, algorithm, f"{result.seconds:.1f}", f"{own / whole:.4f}", *ends]
            )
    columns = ["Scenario", "Algorithm", "Seconds", "Hypervolume share", "Cost %", "Time %", "CO2 %"]
    print_table("Reference fronts", columns, rows)


def _known(path: Path) -> np.ndarray:
    return np.loadtxt(path.with_suffix(".front.csv"), delimiter=",", skiprows=1)


def _points(result: lrp_deap.Result) -> np.ndarray:
    return np.array([plan.objectives for plan in result.plans])
