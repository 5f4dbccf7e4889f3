"""Three rivals beside pymoo's, the time of `exact`, and what recording progress costs."""

import time
from dataclasses import replace
from itertools import product

import numpy as np

import lrp_deap
from benchmarks.measuring import Options, print_table
from lrp_deap.algorithms.registry import ALGORITHMS
from lrp_deap.algorithms.request import Request
from lrp_deap.algorithms.settings import Settings
from lrp_deap.algorithms.solve import carry_out
from lrp_deap.study.indicators import score
from lrp_deap.study.reference import reference_of

RIVALS = ("nsga3", "spea2", "sms-emoa")
SCENARIOS = ("R-3-5-20/30/25", "C1-2-4-12/15")
GENERATIONS = 100


def _front(name: str, algorithm: str, seed: int, in_pymoo: bool) -> np.ndarray:
    if in_pymoo:
        from benchmarks.with_pymoo import pymoo_front

        return pymoo_front(name, algorithm, seed, GENERATIONS)
    result = lrp_deap.solve(
        lrp_deap.read_scenario(name), algorithm, seed=seed, generations=GENERATIONS
    )
    return np.array([plan.objectives for plan in result.plans])


def rivals(options: Options) -> None:
    rows, seeds = [], range(options.seed, options.seed + options.runs)
    for name in SCENARIOS:
        runs = list(product([name], RIVALS, seeds, (False, True)))
        fronts = options.map(_front, *zip(*runs, strict=True))
        volumes = np.reshape(
            [own.hypervolume for own in lrp_deap.indicators(fronts)], (len(RIVALS), -1, 2)
        )
        for algorithm, both in zip(RIVALS, volumes, strict=True):
            cells = (f"{np.median(own):.3f} ({own.min():.3f} to {own.max():.3f})" for own in both.T)
            rows.append([name, algorithm, *cells])
    print_table(
        f"Hypervolume after {GENERATIONS} generations: median and range of {len(seeds)} seeds",
        ["Scenario", "Algorithm", "Ours", "pymoo's, with our operators"],
        rows,
    )


def exact(options: Options) -> None:
    """The depots have capacities and opening costs, which link the periods."""
    lrp_deap.solve(lrp_deap.read_scenario("R-1-2-4"), "exact")  # compiles
    rows = []
    for name, objective in (
        *(("R-1-3-10", None), ("R-3-3-10/10/10", None), ("R-1-5-12", None)),
        *(("R-3-5-14/14/14", "cost"), ("R-1-5-16", "cost")),
    ):
        scenario = lrp_deap.read_scenario(name)
        room = 0.6 * sum(order.demand for order in scenario.customers) / len(scenario.periods)
        depots = [replace(depot, capacity=room, opening_cost=2000) for depot in scenario.depots]
        began = time.perf_counter()
        result = lrp_deap.solve(
            replace(scenario, depots=depots), "exact", objective=objective, plans=0
        )
        sought = "The cheapest plan" if objective else f"The front of {len(result.plans):,} plans"
        rows.append([name, sought, f"{time.perf_counter() - began:.1f}"])
    print_table("exact, with checking, on one core", ["Scenario", "Proved", "Seconds"], rows)


def progress(options: Options) -> None:
    """Each run stops its clock while it notes its front, so both times come from the same run."""
    searching, noting, scoring = 0.0, 0.0, 0.0
    for name in ("R-3-5-20/30/25", "RC-5-5-20/30/40/35/25"):
        request = Request(settings=Settings(seed=options.seed), in_study=True)
        runs = [carry_out(lrp_deap.read_scenario(name), own, request) for own in ALGORITHMS]
        searching += sum(result.seconds for result, _ in runs)
        noting += sum(context.paused_seconds for _, context in runs)
        began = time.perf_counter()
        reference = reference_of(
            [context.moments[-1].points for _, context in runs], ("a", "b", "c")
        )
        for moment in (moment for _, context in runs for moment in context.moments):
            score(moment.points, reference)
        scoring += time.perf_counter() - began
    print_table(
        "One run of each of the default study's algorithms, on two of its scenarios",
        ["Searching (s)", "Noting fronts (s)", "Scoring them (s)", "Added"],
        [
            [
                *(f"{own:.1f}" for own in (searching, noting, scoring)),
                f"{(noting + scoring) / searching:.1%}",
            ]
        ],
    )
