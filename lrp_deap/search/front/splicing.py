"""Plans that follow one good plan up to some period, and another from there on.

Over many periods the join keeps so few partial plans that its front falls into clumps. These fill
the gaps between them, with no further solutions.
"""

from collections.abc import Sequence

import numpy as np

from lrp_deap.search.front.join import best_rows
from lrp_deap.search.horizon.states import PlanChoices
from lrp_deap.search.period.front import PeriodFront

MOST_PARENTS, CUTS = 30, 16


def spliced(fronts: Sequence[PeriodFront], parents: PlanChoices, count: int) -> PlanChoices:
    """About `count` of them. They are chosen without the costs of opening and closing."""
    own = [front.points[rows] for front, rows in zip(fronts, parents.solutions.T, strict=True)]
    sums = np.stack(own, axis=1).cumsum(axis=1)  # by parent and period
    rows = best_rows(sums[:, -1], MOST_PARENTS)
    cuts = np.unique(np.linspace(0, len(fronts) - 1, CUTS + 1).astype(int)[:-1])
    first, second, cut = (grid.ravel() for grid in np.meshgrid(rows, rows, cuts))
    kept = best_rows(sums[first, cut] + sums[second, -1] - sums[second, cut], count)
    periods = np.arange(len(fronts))
    parent = np.where(periods <= cut[kept, None], first[kept, None], second[kept, None])
    return PlanChoices(*(choice[parent, periods] for choice in parents))
