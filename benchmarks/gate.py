"""The gate for changes to the search: this checkout beside another, on every kind of scenario.

Budgets are in moves, so the plans do not depend on the machine's speed, and only the seconds do.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import moocore
import numpy as np

import lrp_deap
from benchmarks.gate_cases import TIME, Case, cases
from benchmarks.measuring import Checkout, Options, print_table
from tests.tiny_goals import misses

GENERATIONS = 150  # the default effort is 1000
SEEDS, TINY = 2, 8
# A front is judged at its ends, and where the cheapest plan's waiting and CO2 are worth so many
# times its cost. None of these prices is one that the search aims at.
MULTIPLES = [(0, 0.07), (0, 0.2), (0, 0.45), (0, 0.9), (0, 1.7), (0.15, 0), (0.5, 0.2), (1.5, 0.7)]
LEAST_LOSS = 0.05  # per cent; a smaller one does not count, however alike the seeds are


class Outcome(NamedTuple):
    points: np.ndarray  # none, if no feasible plan was found
    seconds: float


def gate(options: Options) -> None:
    """With `--jobs 2` the two checkouts solve each case at the same time, and else by turns."""
    listed, seeds = cases(options.data, options.seed), range(options.seed, options.seed + SEEDS)
    generations, here = round(GENERATIONS * options.effort), Path(__file__).parents[1]
    with (
        Checkout(here) as ours,
        Checkout(options.against or here) as theirs,
        ThreadPoolExecutor(min(options.jobs, 2)) as pool,
    ):

        def ask_both(function: Callable[..., Any], *arguments: object) -> list[Any]:
            return list(pool.map(lambda side: side.ask(function, *arguments), (ours, theirs)))

        answers = [
            [ask_both(solved, str(options.data), options.seed, row, s, generations) for s in seeds]
            for row in range(len(listed))
        ]
        print_comparison(listed, answers)
        tiny = [ask_both(misses, options.seed * TINY + number, False) for number in range(TINY)]
    print_table(
        f"Goals missed on {TINY} tiny scenarios, of seven each",
        ["This checkout", "The other"],
        [[sum(len(own[side]) for own in tiny) for side in (0, 1)]],
    )


def solved(data: str, drawn_by: int, row: int, seed: int, generations: int) -> list[Any]:
    """Solve a case with whichever `lrp_deap` this process has."""
    case = cases(Path(data), drawn_by)[row]
    try:
        result = lrp_deap.solve(
            case.scenario(), generations=generations, seed=seed, workers=1, **case.goal
        )
    except lrp_deap.InfeasibleError:
        return [[], 0]
    return [[plan.objectives for plan in result.plans], result.seconds]


def print_comparison(listed: Sequence[Case], answers: Sequence[Any]) -> None:
    """`answers` has what `solved` gave, by case, seed and side."""
    by_kind: dict[str, list[tuple[str, np.ndarray, np.ndarray]]] = {}
    for case, own in zip(listed, answers, strict=True):
        outcomes = [[Outcome(np.reshape(p, (-1, 3)), s) for p, s in pair] for pair in own]
        seconds = np.sum([[outcome.seconds for outcome in pair] for pair in outcomes], axis=0)
        if met := [outcome.points for pair in outcomes for outcome in pair if len(outcome.points)]:
            for measure, gap in _measures(case, np.vstack(met)).items():
                gaps = [
                    [gap(o.points) if len(o.points) else 100 for o in pair] for pair in outcomes
                ]
                row = case.name, np.array(gaps), seconds
                by_kind.setdefault(case.kind + measure, []).append(row)
    print_table(
        "This checkout against the other, in per cent; above 0 is worse",
        ["Kind", "Cases", "Mean", "Spread of seeds", "Worst case", "Its name", "Time", "Verdict"],
        ([kind, len(own), *_summary(*zip(*own, strict=True))] for kind, own in by_kind.items()),
    )


def _measures(case: Case, met: np.ndarray) -> dict[str, Callable[[np.ndarray], float]]:
    """Give the ways to judge a case's outcome, each as its gap to all plans that were `met`."""

    def gap_under(weights: np.ndarray) -> Callable[[np.ndarray], float]:
        least = (met @ weights.T).min(axis=0)
        return lambda points: 100 * ((points @ weights.T).min(axis=0) / least - 1).mean()

    if case.goal:
        weights = (1, case.goal.get("hour_price", 0), case.goal.get("carbon_price", 0) / 1000)
        return {"": gap_under(np.array([(0, 1, 0) if case.goal == TIME else weights]))}
    best = moocore.filter_dominated(met)
    low, span = best.min(axis=0), np.maximum(np.ptp(best, axis=0), 1e-9)

    def volume(points: np.ndarray) -> float:
        return moocore.hypervolume((points - low) / span, ref=[1.1] * 3)

    prices = np.array([(1, 0, 0), *((1, *pair) for pair in MULTIPLES)]) / met[met[:, 0].argmin()]
    return {
        ": prices": gap_under(prices),
        ": least time and CO2": gap_under(np.eye(3)[1:]),
        ": hypervolume": lambda points: 100 * (1 - volume(points) / volume(best)),
    }


def _summary(
    names: Sequence[str], gaps: Sequence[np.ndarray], seconds: Sequence[np.ndarray]
) -> list[str]:
    """The spread is twice the standard error that the seeds leave in the mean."""
    losses = np.array([own[:, 0].mean() - own[:, 1].mean() for own in gaps])
    variances = [own.var(axis=0, ddof=1).sum() / len(own) if len(own) > 1 else 0 for own in gaps]
    mean, spread = losses.mean(), 2 * np.sqrt(np.sum(variances)) / len(losses)
    verdict = "worse" if mean > 0 else "better"
    ours, theirs = np.sum(seconds, axis=0)
    return [
        *(f"{value:.2f}" for value in (mean, spread, losses.max())),
        names[losses.argmax()],
        f"× {ours / theirs:.2f}",
        verdict if abs(mean) > max(spread, LEAST_LOSS) else "alike",
    ]
