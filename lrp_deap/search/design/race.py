"""Racing the best designs of a screening, in rounds with fewer of them and more effort for each."""

import math
from collections import ChainMap

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.design.design import Design
from lrp_deap.search.design.screening import Screening
from lrp_deap.search.design.trials import Entry
from lrp_deap.search.period.jobs import PeriodSolution

ROUNDS = 3


def race(
    screening: Screening, rng: np.random.Generator, budget: Budget
) -> tuple[Design, dict[int, list[PeriodSolution]]]:
    """Give the winner and its solutions by period. Rounds that cannot be afforded are left out."""
    params, trials = screening.params, screening.trials
    values, failed = screening.expected(budget)
    for number in range(ROUNDS if trials.made else 0):
        narrowing, share = params.narrowing**number, 1 / (ROUNDS - number)
        affordable = share * budget.left / sum(trials.sizes) / (params.race_moves * narrowing)
        if (most := min(math.ceil(params.field / narrowing), int(affordable))) < 2:
            continue
        entries = _field(screening, values, failed, most, params.race_margin / narrowing, budget)
        if (field := sum(trials.sizes[stage] for stage, _ in entries) / sum(trials.sizes)) > 1:
            trials.refine(entries, share * math.sqrt(min(1.0, field / most)), budget, rng)
            trials.made = {entry: trials.made[entry] for entry in entries}
            values, failed = screening.measured(budget)
    rows = screening.best(values, failed, budget)
    entries = screening.entries([rows]) if screening.has_own_routes and trials.made else []
    bred = [trials.made[entry].solutions for entry in entries if entry in trials.made]
    return Design(screening.pool.sets[rows]), dict(ChainMap(*bred))


def _field(
    screening: Screening,
    values: np.ndarray,
    failed: np.ndarray,
    most: int,
    margin: float,
    budget: Budget,
) -> list[Entry]:
    """List the trials of the best designs, as many as `most` unlike ones have. One is feasible."""
    ranked = screening.pool.designs(values, budget)
    leaders = [ranked.rows[0], screening.best(values, failed, budget)]
    room = most * len(screening.entries(leaders[:1]))
    routes_value = abs(values[np.arange(len(values)), leaders[0]].sum())
    entries = dict.fromkeys(screening.entries(leaders))
    for rows in ranked.rows[ranked.losses <= margin * routes_value]:
        if len(wider := entries | dict.fromkeys(screening.entries([rows]))) <= room:
            entries = wider
    return list(entries)
