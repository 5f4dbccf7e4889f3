"""The best plan for one weighting: propose depots, screen schedules, race them, and refine one."""

from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.pool import Pool
from lrp_deap.search.depots.proposals import propose
from lrp_deap.search.depots.screening import LEAST_MOVES, Entry, Screening, measured_values
from lrp_deap.search.horizon import Horizon
from lrp_deap.search.jobs import SHAKING, Job, Routing
from lrp_deap.search.period import NO_TOUR
from lrp_deap.search.refining import Lineage, refine, refine_each
from lrp_deap.search.router import Router

# Each share is of what is then left.
PROPOSING_SHARE, SCREENING_SHARE = 0.15, 0.17
# Each round of the race: the most schedules, how far behind the best they may be as a share of its
# routes' value, and the share of the budget that a full field gets.
ROUNDS = ((16, 0.08, 0.2), (6, 0.025, 0.35), (3, 0.012, 0.55))
FINAL_MARGIN = 0.005
LEAST_RACE = 100  # moves for each customer
LEAST_SCREENED = 3  # schedules: if the budget allows fewer, the estimate alone decides
OTHER_SETS = 12  # that one period's breeding may try


class Stretch(NamedTuple):
    """Periods whose depots are chosen together, each with a router and any routings known."""

    indices: list[int]
    routers: list[Router]
    starts: list[list[Routing]]


def optimise(
    horizon: Horizon, stretch: Stretch, budget: Budget, rng: np.random.Generator
) -> dict[int, Routing]:
    """The best routings by the periods' indices. The routers' fronts get all that is found."""
    indices, routers, starts = stretch
    if routers[0].uses_any_depot:
        return {indices[0]: _from_any_depot(routers[0], starts[0], budget, rng)}
    pool = Pool(list(map(horizon.estimate, indices, routers)), horizon.switching)
    known = np.array([run.depots for own in starts for run in own], bool).reshape(
        -1, routers[0].period.depots
    )
    pool.add(known, budget)
    budget.within(PROPOSING_SHARE, lambda part: propose(pool, part, rng))
    schedules = list(pool.schedules(pool.estimates, budget).rows[:1])
    size = sum(router.period.size for router in routers)
    compares = SCREENING_SHARE * budget.left >= LEAST_SCREENED * LEAST_MOVES * size
    if compares and all(starts):
        rows = pool.rows(np.array([own[0].depots for own in starts]), budget)
        if np.isfinite(pool.estimates[np.arange(len(rows)), rows]).all():
            schedules.append(rows)
    screening = Screening(pool, starts)
    share = SCREENING_SHARE if compares else min(0.3, LEAST_MOVES * size / max(budget.left, 1) / 2)
    budget.within(share, lambda part: screening.spend(schedules, part, rng))
    race = _Race(pool, screening.runs)
    others = [pool.sets[rows[0]] for rows in race.leaders(OTHER_SETS, np.inf, budget)]
    for most, margin, share in ROUNDS if compares else ():
        affordable = int(share * budget.left / size / LEAST_RACE)
        entries = race.entries(race.leaders(max(2, min(most, affordable)), margin, budget))
        field = sum(routers[period].period.size for period, _ in entries) / size
        if field > 1:
            race.advance(entries, share * (field / most) ** 0.5, budget, rng)
    finalists = race.finalists(budget)
    if len(routers) == 1:
        members = [run for entry in race.entries(finalists) for run in race.lineages[entry]]
        return {indices[0]: refine(Lineage(routers[0], members, others), budget, rng)[0]}
    entries = race.entries(finalists[:1])
    race.advance(entries, 1.0, budget, rng)
    return {indices[period]: race.lineages[period, row][0] for period, row in entries}


def _from_any_depot(
    router: Router, starts: list[Routing], budget: Budget, rng: np.random.Generator
) -> Routing:
    job = Job(starts[0] if starts else NO_TOUR, np.ones(router.period.depots, bool), SHAKING, rng)
    first = router.run_each([job], min(20 * router.period.size, 0.2 * budget.left), budget)
    return refine(Lineage(router, first), budget, rng)[0]


class _Race:
    """The routings of each period and set that is still in the race, best first."""

    def __init__(self, pool: Pool, runs: dict[Entry, Routing]) -> None:
        self._pool = pool
        self.lineages = {entry: [run] for entry, run in runs.items()}

    def entries(self, schedules: list[np.ndarray]) -> list[Entry]:
        entries = (entry for rows in schedules for entry in enumerate(rows.tolist()))
        return [entry for entry in dict.fromkeys(entries) if entry in self.lineages]

    def advance(
        self, entries: list[Entry], share: float, budget: Budget, rng: np.random.Generator
    ) -> None:
        """Refine these. The others are out."""
        models = self._pool.models
        lineages = [Lineage(models[entry[0]].router, self.lineages[entry]) for entry in entries]
        self.lineages = dict(zip(entries, refine_each(lineages, share, budget, rng), strict=True))

    def leaders(self, most: int, margin: float, budget: Budget) -> list[np.ndarray]:
        """The best schedules, with as many runs as `most` different ones have; one is feasible."""
        pool, runs = self._pool, {entry: own[0] for entry, own in self.lineages.items()}
        values = measured_values(pool, runs)
        ranked = pool.schedules(values, budget)
        routes_value = values[np.arange(len(values)), ranked.rows[0]].sum()
        leaders = [ranked.rows[0], *self._feasible(budget)[: not self._holds(ranked.rows[0])]]
        entries = set(self.entries(leaders))
        room = most * len(self.entries(leaders[:1]))
        for rows in ranked.rows[ranked.losses <= margin * abs(routes_value)]:
            wider = entries.union(self.entries([rows]))
            # A set that opens a depot and leaves it unused is no rival of the set without it.
            if len(entries) < len(wider) <= room and not self._repeats(rows, leaders):
                leaders, entries = [*leaders, rows], wider
        return leaders

    def finalists(self, budget: Budget) -> list[np.ndarray]:
        """The best two schedules if they are close. The first is feasible if any is."""
        return sorted(self.leaders(2, FINAL_MARGIN, budget), key=lambda rows: not self._holds(rows))

    def _holds(self, rows: np.ndarray) -> bool:
        return all(self.lineages[entry][0].feasible for entry in self.entries([rows]))

    def _repeats(self, rows: np.ndarray, others: list[np.ndarray]) -> bool:
        def used(rows: np.ndarray) -> list[bytes]:
            return [self.lineages[entry][0].depots.tobytes() for entry in self.entries([rows])]

        return used(rows) in map(used, others)

    def _feasible(self, budget: Budget) -> np.ndarray:
        runs = {entry: own[0] for entry, own in self.lineages.items() if own[0].feasible}
        return self._pool.schedules(measured_values(self._pool, runs), budget).rows
