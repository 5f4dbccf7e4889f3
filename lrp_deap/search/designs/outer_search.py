"""The search for a horizon with long stages, in which the design is the outer decision.

Designs are compared on a sample of the periods. All periods are routed only for those that are
best at some price.
"""

from collections.abc import Callable
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.designs.completion import Design, complete
from lrp_deap.search.designs.survey import Survey
from lrp_deap.search.designs.trials import Trial
from lrp_deap.search.horizon.fleet_descent import FleetDescent
from lrp_deap.search.horizon.horizon import CARBON_PRICES, Horizon
from lrp_deap.search.horizon.random_weights import search_random_weights
from lrp_deap.search.horizon.sampling import sample_of
from lrp_deap.search.horizon.weightings import optimise_for


class OuterShares(NamedTuple):
    """Each share is of what is then left."""

    one_survey: float = 0.3  # for one plan
    one_fleet: float = 0.2
    carbon_survey: float = 0.2  # for a front
    other_surveys: float = 0.06
    fleets: float = 0.25
    securing: float = 0.5  # if no design has served all periods


class TrialEffort(NamedTuple):
    for_one_plan: int = 20  # trials, that the size of the sample aims at
    for_carbon: int = 45
    moves: tuple[int, int] = (10, 80)  # for each customer, at least and at most
    periods: tuple[int, int] = (6, 48)


class CompletionEffort(NamedTuple):
    """Efforts are in those of a design at a likely price."""

    least_moves: int = 15  # of one effort, for each customer; with fewer, designs are left out
    most_moves: int = 200  # what is then left goes to the random-weight search
    cheap_end: float = 1.5
    least: float = 0.25
    abating: int = 9  # designs that are best at some price on CO2 alone, at most


SHARES, TRIALS, COMPLETION = OuterShares(), TrialEffort(), CompletionEffort()
# Prices are multiples, as in `horizon.LIKELY_PRICES`. The survey compares designs at these on CO2,
# with routes that are made for one in their midst.
SURVEYED, ROUTED_FOR = np.array([0, 0.15, 0.3, 0.5, 0.8, 1.3, 2.2, 4]), 0.5
# Designs are completed at these too, if vehicles may change with the price or the depots hardly do.
FURTHER_PRICES, FEW_DESIGNS = np.array([0.12, 0.3, 0.7, 1.6]), 3
# Each of these weightings has a small survey of its own: the two ends, and then likely ones first.
OTHERS = np.array(
    [(0, 0, 1), (0, 1, 0), (1, 0.3, 0.2), (1, 1, 0.7), (1, 0.1, 0.1), (1, 0.4, 1), (1, 3, 1)]
)


class _Choice(NamedTuple):
    trial: Trial
    weights: np.ndarray
    effort: float


def search_one_design(horizon: Horizon, budget: Budget, rng: np.random.Generator) -> None:
    """Choose the design for the horizon's goal, and route all periods for it."""
    sample, moves = _sample(horizon, SHARES.one_survey * budget.left / TRIALS.for_one_plan)
    (goal,) = horizon.ends
    survey = Survey(sample, horizon.ends, goal, moves)
    known = _known_depots(horizon, sample, horizon.ends)
    budget.within(SHARES.one_survey, lambda part: survey.run([1], known, part, rng))
    choices = [_Choice(survey.best(goal), goal, 1.0)]
    ((design, _),) = _with_fleets(sample, choices, SHARES.one_fleet, budget, rng)
    budget.within(1.0, partial(complete, horizon, design, rng))
    _secure_plan(horizon, budget, rng)


def search_designs(
    horizon: Horizon, budget: Budget, rng: np.random.Generator, on_step: Callable[[], None]
) -> None:
    """Fill the fronts with the routes of the designs that are best at some price."""
    sample, moves = _sample(horizon, SHARES.carbon_survey * budget.left / TRIALS.for_carbon)
    units = _units(sample, moves, budget, rng)
    anchors = _on_carbon(SURVEYED) * units
    survey = Survey(sample, anchors, _on_carbon(np.array([ROUTED_FOR]))[0] * units, moves)
    known = _known_depots(horizon, sample, anchors[::3])
    budget.within(
        SHARES.carbon_survey,
        lambda part: survey.run(_likelihood(SURVEYED).tolist(), known, part, rng),
    )

    affordable = budget.left / horizon.size / COMPLETION.least_moves
    abating = _abating(survey, units, sample.ownership.is_choice or len(sample.ownership.least) > 1)
    kept = np.cumsum([choice.effort for choice in abating]) <= 0.75 * affordable
    abating = abating[: max(1, kept.sum())]
    spare = affordable - sum(choice.effort for choice in abating)
    others = OTHERS[: max(2, int(spare / COMPLETION.least))] * units
    # Each design starts from the routes of those before it, so like ones follow each other.
    others = others[np.argsort(others[:, 1] / (others / units).sum(axis=1), kind="stable")]
    choices = _survey_each(sample, others, moves, budget, rng)
    designs = _with_fleets(sample, abating + choices, SHARES.fleets, budget, rng)

    for number, (design, effort) in enumerate(designs):
        most = effort * COMPLETION.most_moves * horizon.size / max(budget.left, 1)
        share = min(most, effort / sum(later for _, later in designs[number:]))
        budget.within(share, partial(complete, horizon, design, rng))
        _secure_plan(horizon, budget, rng)
        on_step()
        if budget.left <= 0:
            return
    if budget.left > COMPLETION.least_moves * horizon.size:
        search_random_weights(horizon, budget, rng, on_step)


def _survey_each(
    sample: Horizon, all_weights: np.ndarray, moves: float, budget: Budget, rng: np.random.Generator
) -> list[_Choice]:
    """Choose the depots for each weighting, by a small survey of its own."""

    def choose(task: tuple[np.ndarray, np.random.Generator], part: Budget) -> _Choice:
        weights, own_rng = task
        survey = Survey(sample, weights[None], weights, moves)
        survey.run([1], [], part, own_rng)
        return _Choice(survey.best(weights), weights, COMPLETION.least)

    tasks = list(zip(all_weights, rng.spawn(len(all_weights)), strict=True))
    return budget.divide(SHARES.other_surveys, choose, tasks, [1] * len(tasks))


def _sample(horizon: Horizon, trial_moves: float) -> tuple[Horizon, float]:
    """Sample as many periods as a trial can afford. Also give its moves for each customer."""
    mean_size = horizon.size / len(horizon.busy)
    count = np.clip(trial_moves / TRIALS.moves[0] / mean_size, *TRIALS.periods)
    sample = sample_of(horizon, int(count))
    return sample, float(min(trial_moves / sample.size, TRIALS.moves[1]))


def _on_carbon(multiples: np.ndarray) -> np.ndarray:
    return np.array([(1, 0, multiple) for multiple in multiples])


def _likelihood(multiples: np.ndarray) -> np.ndarray:
    """Say how much a price on CO2 matters. Few firms would value it above all their costs."""
    return 1 / (1 + np.float_power(multiples / 1.2, 3))


def _units(sample: Horizon, moves: float, budget: Budget, rng: np.random.Generator) -> np.ndarray:
    """Give the weights under which each objective of a cheap plan counts for 1."""
    cost = np.eye(3)[:1]
    survey = Survey(sample, cost, cost[0], moves)
    share = min(SHARES.other_surveys, moves * sample.size / max(budget.left, 1))
    budget.within(share, lambda part: survey.run([1], [], part, rng))
    if (point := survey.best(cost[0]).point) is None:
        optimise_for(sample, cost, np.full(1, SHARES.carbon_survey), budget, rng)
        return sample.weights_at_prices(np.ones(3))
    point = point + sample.settled
    return 1 / np.where(point > 0, point, 1)


def _known_depots(horizon: Horizon, sample: Horizon, all_weights: np.ndarray) -> list[np.ndarray]:
    """List the depots of the best plans to start from, if there are any, by sampled period."""
    if not horizon.has_plan():
        return []
    pairs = zip(horizon.switching.stages, sample.switching.stages, strict=True)
    periods = [stage.start for stage, sampled in pairs for _ in sampled]
    return list(horizon.graph.best_plans(horizon.fronts, all_weights).open_depots[:, periods])


def _abating(survey: Survey, units: np.ndarray, chooses_vehicles: bool) -> list[_Choice]:
    """List the best trials along the prices on CO2, each for the middle of its prices."""
    prices = CARBON_PRICES[:, 2]
    efforts = np.maximum(COMPLETION.least, _likelihood(prices))
    bests = [survey.best(weights) for weights in CARBON_PRICES * units]
    runs = [list(own) for _, own in groupby(range(len(bests)), key=lambda rung: id(bests[rung]))]
    rungs = {0, *(run[len(run) // 2] for run in runs[1:])}
    if chooses_vehicles or len(rungs) < FEW_DESIGNS:
        rungs.update(prices.searchsorted(FURTHER_PRICES).tolist())
    choices = [
        _Choice(bests[rung], CARBON_PRICES[rung] * units, efforts[rung]) for rung in sorted(rungs)
    ]
    choices[0] = choices[0]._replace(effort=COMPLETION.cheap_end)
    if len(choices) > COMPLETION.abating:
        # The first steps are those that a planner looks at.
        spaced = np.float_power(np.linspace(0, 1, COMPLETION.abating), 1.5) * (len(choices) - 1)
        choices = [choices[max(k, round(row))] for k, row in enumerate(spaced)]
    return choices


def _with_fleets(
    sample: Horizon, choices: list[_Choice], share: float, budget: Budget, rng: np.random.Generator
) -> list[tuple[Design, float]]:
    """Make each choice a design, with its effort. Where vehicles cost money, choose its fleet."""
    designs, hints = [], list[np.ndarray]()
    left = share * budget.left
    for number, (trial, weights, effort) in enumerate(choices):
        fleet = sample.ownership.largest
        if sample.ownership.is_choice and weights[0] and trial.point is not None:
            own = effort / sum(choice.effort for choice in choices[number:]) * left
            descent = FleetDescent(sample, weights, trial.solutions, own)
            fleet = budget.within(
                min(1.0, own / max(budget.left, 1)), partial(descent.run, hints, rng)
            )
            hints, left = [fleet], left - own
        depots = trial.depots[[stage.start for stage in sample.switching.stages]]
        designs.append((Design(depots, fleet, weights), effort))
    return designs


def _secure_plan(horizon: Horizon, budget: Budget, rng: np.random.Generator) -> None:
    """If the designs so far do not serve every period, search on all periods for one that does."""
    if not horizon.has_plan():
        optimise_for(horizon, horizon.ends[:1], np.full(1, SHARES.securing), budget, rng)
