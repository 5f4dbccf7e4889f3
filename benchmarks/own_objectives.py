"""Fronts for a user's own objectives, against the default solver under a swept limit."""

import random
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import moocore
import numpy as np
from deap import algorithms, tools

import lrp_deap
from benchmarks.measuring import Options, print_table
from lrp_deap import Scenario
from lrp_deap.algorithms.preparation import compile_for_own_objectives
from lrp_deap.kernels.pareto import thin

SECONDS = 15
SWEEP_STEP, SWEEP_MOVES = 0.025, 6000  # the share by which a limit falls; moves for each visit
ELECTRIC = str(Path(__file__).parents[1] / "scenarios/yorkshire-electric.xlsx")


def _vehicles(key: str) -> Callable[[Scenario, float], Scenario]:
    def limit(scenario: Scenario, level: float) -> Scenario:
        level = int(level) if key in ("count", "max_stops") else level
        fleet = [replace(v, **{key: min(level, getattr(v, key) or level)}) for v in scenario.fleet]
        return replace(
            scenario, **{"vehicle": fleet[0]} if scenario.vehicle else {"vehicles": fleet}
        )

    return limit


def _served_by(scenario: Scenario, hour: float) -> Scenario:
    return replace(
        scenario, customers=[replace(c, latest_minutes=60 * hour) for c in scenario.customers]
    )


def _throughput(scenario: Scenario, level: float) -> Scenario:
    depots = [replace(d, capacity=min(level, d.capacity or level)) for d in scenario.depots]
    return replace(scenario, depots=depots)


def _busiest_depot(plan: Any) -> float:
    return np.bincount(plan.period * (plan.depot.max() + 1) + plan.depot, plan.load).max()


# Each has its figure from `toolbox.measure`, and the rule of the model that limits it.
FIGURES: dict[str, tuple[Callable[[Any], float], Callable[[Scenario, float], Scenario]]] = {
    "the longest route's hours": (lambda plan: plan.hours.max(), _vehicles("max_hours")),
    "the longest route's km": (lambda plan: plan.km.max(), _vehicles("max_km")),
    "the most stops on a route": (lambda plan: plan.stops.max(), _vehicles("max_stops")),
    "the most routes in a period": (
        lambda plan: np.bincount(plan.period).max(),
        _vehicles("count"),
    ),
    "the last delivery's hour": (lambda plan: plan.last_start.max(), _served_by),
    "the busiest depot's throughput": (_busiest_depot, _throughput),
}


class Pair(NamedTuple):
    scenario: str
    objective: str
    figure: str


PAIRS = (
    Pair("R-3-5-20/30/25", "cost", "the longest route's hours"),
    Pair("RC-3-5-20/30/25", "cost", "the most stops on a route"),
    Pair("C1-5-5-20/30/40/35/25", "time", "the most routes in a period"),
    Pair("R-2-10-60/80", "cost", "the last delivery's hour"),
    Pair(ELECTRIC, "cost", "the longest route's hours"),
    # These two were not used in tuning.
    Pair("RC-4-6-25/30/20/35", "cost", "the longest route's km"),
    Pair("C2-3-8-30/35/40", "cost", "the busiest depot's throughput"),
)


def own_objectives(options: Options) -> None:
    references = options.map(swept_front, PAIRS)
    runs = [(pair, seed) for pair in PAIRS for seed in options.seeds]
    fronts = iter(options.map(own_front, *zip(*runs, strict=True)))
    rows = []
    for pair, reference in zip(PAIRS, references, strict=True):
        shares = [hypervolume_share(next(fronts), reference) for _ in options.seeds]
        figures = (f"{value:.3f}" for value in (np.mean(shares), min(shares)))
        rows.append([_named(pair.scenario), *pair[1:], len(reference), *figures])
    columns = ["Scenario", "Objective", "And", "Reference plans", "Mean share", "Least share"]
    print_table(f"Own objectives in {SECONDS} s", columns, rows)


def pair_of(measure: Callable[..., Any], pair: Pair, individual: Any) -> tuple[float, float]:
    plan = measure(individual)
    return getattr(plan, pair.objective), FIGURES[pair.figure][0](plan)


def own_front(pair: Pair, seed: int, seconds: float = SECONDS) -> np.ndarray:
    scenario = lrp_deap.read_scenario(pair.scenario)
    toolbox = lrp_deap.make_toolbox(scenario)
    toolbox.register("evaluate", pair_of, toolbox.measure, pair)
    result = lrp_deap.solve(scenario, toolbox=toolbox, seconds=seconds, seed=seed, workers=1)
    return np.array([plan.fitness for plan in result.plans])


def swept_front(pair: Pair) -> np.ndarray:
    """Solve again and again, each time with the limit a little below what the last plan needed."""
    scenario = lrp_deap.read_scenario(pair.scenario)
    toolbox, limited, points = lrp_deap.make_toolbox(scenario), scenario, []
    moves = SWEEP_MOVES * len(scenario.customers)
    while True:
        try:
            (plan,) = lrp_deap.solve(
                limited, objective=pair.objective, evaluations=moves, workers=1
            ).plans
            points.append(pair_of(toolbox.measure, pair, toolbox.encode(plan)))
            limited = FIGURES[pair.figure][1](scenario, (1 - SWEEP_STEP) * points[-1][1])
        except (lrp_deap.InfeasibleError, lrp_deap.InputError):  # the latter for a limit of 0
            return moocore.filter_dominated(np.array(points, dtype=float))


def hypervolume_share(points: np.ndarray, reference: np.ndarray) -> float:
    """Objectives are scaled to the reference's range, and measured to 1.1."""
    least, span = reference.min(axis=0), np.ptp(reference, axis=0)
    own, whole = (
        moocore.hypervolume((p - least) / span, ref=[1.1] * len(span)) for p in (points, reference)
    )
    return own / whole


LOOP_SCENARIOS = ("R-3-5-20/30/25", "C2-5-5-20/30/40/35/25", ELECTRIC)
PLANS = 200  # as many as the default solver returns, and the size of the loop's population


def deap_loop(options: Options) -> None:
    runs = [(name, seed) for name in LOOP_SCENARIOS for seed in options.seeds]
    shares = np.array(options.map(_loop_shares, *zip(*runs, strict=True)))
    print_table(
        f"eaMuPlusLambda against the default solver, {SECONDS} s each",
        ["Scenario", "Hall of fame, mean", "Least", "Last population, mean", "Least"],
        (
            [_named(name), *(f"{f(column):.3f}" for column in own.T for f in (np.mean, min))]
            for name, own in zip(LOOP_SCENARIOS, np.split(shares, len(LOOP_SCENARIOS)), strict=True)
        ),
    )


def _named(scenario: str) -> str:
    return Path(scenario).stem if scenario.endswith(".xlsx") else scenario


def _loop_shares(name: str, seed: int) -> list[float]:
    scenario = lrp_deap.read_scenario(name)
    plans = lrp_deap.solve(scenario, seconds=SECONDS, seed=seed, workers=1).plans
    reference = np.array([plan.objectives for plan in plans])
    return [hypervolume_share(points, reference) for points in loop_fronts(scenario, seed)]


def loop_fronts(scenario: Scenario, seed: int) -> list[np.ndarray]:
    """Run DEAP's own loop from random individuals. Gives its hall of fame and its last population.

    The hall is thinned to as many plans as the default solver has.
    """
    compile_for_own_objectives()
    random.seed(seed)
    toolbox, deadline = lrp_deap.make_toolbox(scenario), time.perf_counter() + SECONDS
    toolbox.register("mate", toolbox.mate_routes)
    toolbox.register("mutate", toolbox.mutate_routes)
    toolbox.register("select", tools.selNSGA2)
    population, hall, size = toolbox.population(n=PLANS), tools.ParetoFront(), PLANS
    while time.perf_counter() < deadline:
        algorithms.eaMuPlusLambda(population, toolbox, size, size, 0.3, 0.7, 1, None, hall, False)
    best, last = (np.array([one.fitness.values for one in own]) for own in (hall, population))
    return [best[thin(best, PLANS)], last]
