"""The search for a horizon with long stages, in which the design is the outer decision."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.pareto import least_regret
from lrp_deap.model.plan import Plan
from lrp_deap.search.budget import Budget
from lrp_deap.search.designs.completion import Design, complete
from lrp_deap.search.designs.survey import WHOLE_SURVEY, sample_of, survey
from lrp_deap.search.horizon.horizon import CARBON_PRICES, Horizon
from lrp_deap.search.horizon.random_weights import search_random_weights
from lrp_deap.search.horizon.selection import PRICES, design_changes, plan_points
from lrp_deap.search.horizon.starts import load_starts
from lrp_deap.search.horizon.states import PlanChoices
from lrp_deap.search.horizon.weightings import optimise_for
from lrp_deap.search.period.front import ScoredSolutions


class OuterShares(NamedTuple):
    """Efforts are in those of a usual design's completion."""

    survey: float = 0.27  # of a front's budget
    one_probe: float = 0.25  # of one plan's
    one_probe_effort: float = 4  # in usual probes
    one_design: float = 0.97  # of what the probe leaves
    least_moves: int = 10  # of a usual completion, for each customer; fewer designs get no less
    most_moves: int = 150  # what is then left goes to the random-weight search
    designs: int = 16
    abating: int = 8  # of those, that are best at some price on CO2 alone
    first_steps: int = 3  # of those, the cheapest are kept whatever they gain
    cheap_end: float = 3.0
    other_end: float = 0.7
    priced_time: float = 0.8
    securing: float = 0.5  # of what is left, if no design has served all periods
    enough: float = (
        0.002  # how far behind the best at its price a design may be, if one is left out
    )


SHARES = OuterShares()


def search_one_design(
    horizon: Horizon, starts: Sequence[Plan], budget: Budget, rng: np.random.Generator
) -> None:
    """Choose the design for the horizon's goal, and route all periods for it."""
    sample = sample_of(horizon, SHARES.one_probe * budget.left / SHARES.one_probe_effort)
    load_starts(sample, starts, budget, rng)
    optimise_for(sample, sample.ends, np.full(1, SHARES.one_probe), budget, rng)
    (design,) = _designs(sample, sample.graph.best_plans(sample.fronts, sample.ends), sample.ends)
    _hand_over(sample, horizon)
    budget.within(SHARES.one_design, partial(complete, horizon, design, rng))
    _secure_plan(horizon, budget, rng)


def search_designs(
    horizon: Horizon,
    starts: Sequence[Plan],
    budget: Budget,
    rng: np.random.Generator,
    on_step: Callable[[], None],
) -> None:
    """Fill the fronts with the routes of the designs that are best at some price."""
    sample = sample_of(horizon, SHARES.survey * budget.left / WHOLE_SURVEY)
    load_starts(sample, starts, budget, rng)
    budget.within(SHARES.survey, lambda part: survey(sample, part, rng))
    affordable = int(budget.left / horizon.size / SHARES.least_moves - SHARES.cheap_end)
    designs, efforts = _worth_completing(sample, min(SHARES.designs, affordable))
    _hand_over(sample, horizon)
    for number, design in enumerate(designs):
        most = efforts[number] * SHARES.most_moves * horizon.size / max(budget.left, 1)
        share = min(most, efforts[number] / sum(efforts[number:]))
        budget.within(share, partial(complete, horizon, design, rng))
        _secure_plan(horizon, budget, rng)
        on_step()
        if budget.left <= 0:
            break
    if budget.left > SHARES.least_moves * horizon.size:
        search_random_weights(horizon, budget, rng, on_step)


def _worth_completing(sample: Horizon, count: int) -> tuple[list[Design], list[float]]:
    """Choose up to `count` designs, and their efforts. Each follows one that is much like it."""
    weights = sample.untied(np.vstack([sample.weights_at_prices(PRICES), sample.ends[1:]]))
    choices, rungs = sample.graph.best_plans(sample.fronts, weights), len(CARBON_PRICES)
    points, (fastest, cleanest) = plan_points(sample, choices), (len(weights) - 2, len(weights) - 1)
    # Along the prices on CO2, each design is routed for the middle of those at which it is best.
    firsts = design_changes(sample, choices.only(np.arange(rungs)))
    middles = [0, *((a + b) // 2 for a, b in zip(firsts[1:], [*firsts[2:], rungs], strict=False))]
    most = min(SHARES.abating, count - 2)
    first_steps = list(range(len(middles)))[: np.clip(most, 1, SHARES.first_steps)]
    later = least_regret(
        points[middles], weights[:rungs], most - len(first_steps), SHARES.enough, first_steps
    )
    abating = [middles[step] for step in sorted([*first_steps, *later])]
    had = [*abating, cleanest, fastest]
    others = least_regret(points, weights, count - len(had), SHARES.enough, had)
    others.sort(key=lambda row: -points[row, 1])
    rows = [*abating, cleanest, *others, fastest]
    efforts = [SHARES.cheap_end, *[1.0] * len(abating[1:]), SHARES.other_end]
    efforts += [*[SHARES.priced_time] * len(others), SHARES.other_end]
    return _designs(sample, choices.only(rows), weights[rows]), efforts


def _designs(sample: Horizon, choices: PlanChoices, weights: np.ndarray) -> list[Design]:
    depots = choices.open_depots[:, [stage.start for stage in sample.switching.stages]]
    fleets = sample.graph.fleets_needed(sample.fronts, choices.solutions)
    return list(map(Design, depots, fleets, weights))


def _hand_over(sample: Horizon, horizon: Horizon) -> None:
    """Give the sampled periods' solutions to their own fronts, at their own tariffs."""
    fronts = {front.period.label: front for front in horizon.fronts}
    for sampled in sample.fronts:
        front = fronts[sampled.period.label]
        points = sampled.route_points * front.period.repeats / sampled.period.repeats
        points += sampled.depots @ front.period.network.running
        scored = np.column_stack([points, sampled.set_hashes])
        front.add(ScoredSolutions(scored, sampled.scored.giant_tours))


def _secure_plan(horizon: Horizon, budget: Budget, rng: np.random.Generator) -> None:
    """If the designs so far do not serve every period, search on all periods for one that does."""
    if not horizon.has_plan():
        optimise_for(horizon, horizon.ends[:1], np.full(1, SHARES.securing), budget, rng)
