"""The search on the estimate alone, which fills a pool with good sets of depots.

Each step takes a span of stages, values the depots by what being open throughout it would add to
one of the best designs, and finds good sets at those values.
"""

from typing import NamedTuple

import numpy as np

from lrp_deap import repeatable
from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.estimate import CALL_MOVES, STEPS_PER_MOVE, Estimate, mean_estimate
from lrp_deap.search.depots.pool import Pool
from lrp_deap.search.depots.relaxation import Relaxation
from lrp_deap.search.depots.sets import distinct, largest_depots
from lrp_deap.search.params import Params

# The relaxation's step sizes, in stages after each of which its sets are valued.
STEP_SIZES = repeatable.geomspace(1.5, 0.05, 90).reshape(3, -1)
VALUE_NOISE = 1.5


class SpanProblem(NamedTuple):
    estimator: Estimate
    depot_values: np.ndarray
    start: np.ndarray


def propose(pool: Pool, params: Params, budget: Budget, rng: np.random.Generator) -> None:
    """Add sets until the best design stops gaining. The first step is made on any budget."""
    switching, stages = pool.switching, len(pool.estimators)
    whole = mean_estimate(pool.estimators, pool.times)
    forced, at_start = whole.period.forced, switching.at_start
    pool.add(np.array([largest_depots(whole.period), at_start | forced, forced]), budget)
    start = pool.sets[pool.designs(pool.estimates, budget).rows[0, stages // 2]]
    step = SpanProblem(whole, pool.depot_values(range(stages), at_start, None), start)
    best, fruitless = np.inf, 0
    while fruitless < params.patience * stages**0.5:
        sets = good_sets(step, params, budget, rng)
        pool.add(sets[: max(params.kept_sets // stages, 2)], budget)
        pool.trim(budget)
        if budget.left <= 0:
            return
        designs = pool.designs(pool.estimates, budget)
        best, fruitless = designs.values[0], 0 if designs.values[0] < best else fruitless + 1
        design = pool.sets[designs.rows[(rng.geometric(0.5) - 1) % len(designs.rows)]]
        step = _draw_step(pool, design, rng)


def _draw_step(pool: Pool, design: np.ndarray, rng: np.random.Generator) -> SpanProblem:
    """Take the stages around one that have its depots, or a random span around it."""
    stages = len(design)
    lead = int(rng.choice([k for k, own in enumerate(pool.estimators) if own.period.size]))
    first, last = int(rng.integers(lead + 1)), int(rng.integers(lead, stages))
    if rng.random() < 0.5:
        changes = np.flatnonzero((design != design[lead]).any(axis=1))
        first = int(changes[changes < lead].max(initial=-1)) + 1
        last = int(changes[changes > lead].min(initial=stages)) - 1
    before = design[first - 1] if first else pool.switching.at_start
    after = design[last + 1] if last + 1 < stages else None
    depot_values = pool.depot_values(range(first, last + 1), before, after)
    span = slice(lead, lead + 1) if rng.random() < 0.5 else slice(first, last + 1)
    estimator = mean_estimate(pool.estimators[span], pool.times[span])
    # The estimate may be off, so half of the steps scale the depots' own values.
    noise = VALUE_NOISE ** (rng.uniform(-1, 1) * rng.integers(2))
    return SpanProblem(estimator, noise * depot_values, design[lead])


def good_sets(
    step: SpanProblem, params: Params, budget: Budget, rng: np.random.Generator
) -> np.ndarray:
    """Sets from the relaxation and from a descent on the best of them; best first."""
    estimator, depot_values = step.estimator, step.depot_values
    values: dict[bytes, float] = {}
    best, leader = np.inf, step.start

    def consider(sets: np.ndarray) -> bool:
        nonlocal best, leader
        sets = distinct(sets)
        sets = sets[[flags.tobytes() not in values for flags in sets]]
        own = sets @ depot_values
        totals = own + estimator(sets, budget, best + params.margin * abs(best) - own)
        values.update(zip((flags.tobytes() for flags in sets), totals.tolist(), strict=True))
        if gains := bool(totals.min(initial=np.inf) < best):
            best, leader = totals.min(), sets[totals.argmin()]
        return gains

    consider(np.array([step.start, largest_depots(estimator.period)]))
    relaxation = Relaxation(estimator, depot_values, estimator.period.demand * (1 - 1e-12))
    for step_sizes in STEP_SIZES:
        sets, steps = relaxation.advance(step_sizes, best)
        budget.spend(3 * CALL_MOVES + steps // STEPS_PER_MOVE)
        consider(sets)
    while consider(estimator.neighbours(leader, params.neighbours, rng)) and budget.left > 0:
        budget.spend(params.neighbours)
    keys = sorted((key for key in values if values[key] < np.inf), key=values.__getitem__)
    return np.frombuffer(b"".join(keys), dtype=bool).reshape(-1, len(depot_values))
