"""The search on the estimate alone, which fills a pool with good sets of depots.

Each step takes a span of periods, values the depots by what being open throughout it would add to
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

# The relaxation's step sizes, in stages after each of which its sets are valued.
STEP_SIZES = repeatable.geomspace(1.5, 0.05, 90).reshape(3, -1)


class ProposingEffort(NamedTuple):
    neighbours: int = 150  # in each step of a descent
    most_descents: int = 12
    margin: float = 0.03  # how far behind a span's best set another is still of interest
    kept_alone: int = 40  # sets that a step adds to the pool, for one period
    kept_linked: int = 6  # and for several
    copied_changes: int = 2  # a step's best changes, which a design's other sets get too
    sets_changed: int = 5  # how many of those
    # Steps without a gain that end the search: for one period, for each further one, and at most.
    patience: int = 4
    patience_per_period: int = 2
    most_patience: int = 40
    least_gain: float = 1e-5


class SpanChances(NamedTuple):
    next_design: float = 0.6  # that a step passes over the best design, and again over the next
    # A step's span is the periods that have one set, or else a random one, or else all.
    one_set: float = 0.4
    random_span: float = 0.35
    one_period: float = 0.4  # that one period stands for the span, in place of the mean
    # As the estimate may be off, some steps scale the depots' values, by up to `spread`.
    scaling: float = 0.5
    spread: float = 1.5


EFFORT, CHANCES = ProposingEffort(), SpanChances()


class SpanProblem(NamedTuple):
    estimator: Estimate
    depot_values: np.ndarray
    demand: float  # that the relaxation's sets can ship
    start: np.ndarray


def propose(pool: Pool, budget: Budget, rng: np.random.Generator) -> None:
    """Add sets until the best design stops gaining. The first step is made on any budget."""
    switching, estimators = pool.switching, pool.estimators
    whole = mean_estimate(estimators)
    forced = whole.period.forced
    pool.add(np.array([largest_depots(whole.period), switching.at_start | forced, forced]), budget)
    depot_values = pool.depot_values(range(len(estimators)), switching.at_start, None)
    # First all periods, then the quietest, the busiest and the middle one, at the same values.
    ranked = sorted(
        (m for m in estimators if m.period.size), key=lambda estimator: estimator.period.demand
    )
    firsts = [whole, ranked[0], ranked[-1], ranked[len(ranked) // 2]]
    firsts = list(dict.fromkeys(firsts))
    patience = min(
        EFFORT.most_patience, EFFORT.patience + EFFORT.patience_per_period * (len(estimators) - 1)
    )
    best, fruitless = np.inf, 0
    while fruitless < patience:
        designs = pool.designs(pool.estimates, budget)
        value = designs.values[0] if len(designs.values) else np.inf
        best, fruitless = (
            min(best, value),
            0 if value < best - EFFORT.least_gain * abs(value) else fruitless + 1,
        )
        if firsts:
            design = pool.sets[designs.rows[0]] if value < np.inf else pool.sets[:1]
            estimator = firsts.pop(0)
            step = SpanProblem(
                estimator, depot_values, estimator.period.demand, design[len(design) // 2]
            )
        elif value < np.inf:
            choice = (rng.geometric(1 - CHANCES.next_design) - 1) % len(designs.rows)
            design = pool.sets[designs.rows[choice]]
            step = _draw_step(pool, design, rng)
        else:
            return
        sets = good_sets(step, budget, rng)
        pool.add(sets[: EFFORT.kept_linked if len(estimators) > 1 else EFFORT.kept_alone], budget)
        # What is good for one set of a design may be good for its others.
        others = rng.permutation(distinct(design))[: EFFORT.sets_changed]
        for flags in sets[: EFFORT.copied_changes]:
            pool.add(np.where(flags != step.start, flags, others), budget)
        pool.trim(budget)
        if budget.left <= 0:
            return


def _draw_step(pool: Pool, design: np.ndarray, rng: np.random.Generator) -> SpanProblem:
    switching, periods = pool.switching, len(design)
    lead = int(
        rng.choice([k for k, estimator in enumerate(pool.estimators) if estimator.period.size])
    )
    first, last = 0, periods - 1
    is_one_stage = len(pool.stages) == 1 < periods
    if not is_one_stage and (draw := rng.random()) < CHANCES.one_set + CHANCES.random_span:
        first, last = int(rng.integers(lead + 1)), int(rng.integers(lead, periods))
        if draw < CHANCES.one_set:
            changes = np.flatnonzero((design != design[lead]).any(axis=1))
            first = int(changes[changes < lead].max(initial=-1)) + 1
            last = int(changes[changes > lead].min(initial=periods)) - 1
    first, last = pool.stage_of[first][0], pool.stage_of[last][-1]
    before = design[first - 1] if first else switching.at_start
    after = design[last + 1] if last + 1 < periods else None
    depot_values = pool.depot_values(range(first, last + 1), before, after)
    alone = len(pool.stage_of[lead]) == 1 and rng.random() < CHANCES.one_period
    estimator = pool.estimators[lead] if alone else mean_estimate(pool.estimators[first : last + 1])
    if rng.random() < CHANCES.scaling:
        depot_values *= CHANCES.spread ** rng.uniform(-1, 1)
    # Some sets should have room to spare, in case the tightest cannot be packed.
    spare = estimator.period.order_size * design[lead].sum() * max(0.0, rng.uniform(-1, 1))
    return SpanProblem(estimator, depot_values, estimator.period.demand + spare, design[lead])


def good_sets(step: SpanProblem, budget: Budget, rng: np.random.Generator) -> np.ndarray:
    """Sets from the relaxation and from a descent on the best of them; best first."""
    estimator, depot_values = step.estimator, step.depot_values
    values: dict[bytes, float] = {}
    best, leader = np.inf, step.start

    def consider(sets: np.ndarray) -> bool:
        nonlocal best, leader
        sets = distinct(sets)
        sets = sets[[flags.tobytes() not in values for flags in sets]]
        own = sets @ depot_values
        totals = own + estimator(sets, budget, best + EFFORT.margin * abs(best) - own)
        values.update(zip((flags.tobytes() for flags in sets), totals.tolist(), strict=True))
        if gains := bool(totals.min(initial=np.inf) < best):
            best, leader = totals.min(), sets[totals.argmin()]
        return gains

    consider(np.array([step.start, largest_depots(estimator.period)]))
    relaxation = Relaxation(estimator, depot_values, step.demand * (1 - 1e-12))
    for step_sizes in STEP_SIZES:
        sets, steps = relaxation.advance(step_sizes, best)
        budget.spend(3 * CALL_MOVES + steps // STEPS_PER_MOVE)
        consider(sets)
    for _ in range(EFFORT.most_descents):
        budget.spend(EFFORT.neighbours)
        if not consider(estimator.neighbours(leader, EFFORT.neighbours, rng)) or budget.left <= 0:
            break
    keys = sorted((key for key in values if values[key] < np.inf), key=values.__getitem__)
    return np.frombuffer(b"".join(keys), dtype=bool).reshape(-1, len(depot_values))
