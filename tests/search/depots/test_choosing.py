"""Screening and the race, where the first guess at the best depot is wrong on purpose."""

import numpy as np
import pytest

from lrp_deap import Customer, Depot, Scenario, Vehicle
from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.pool import Pool
from lrp_deap.search.depots.race import Race
from lrp_deap.search.depots.screening import Screening, feasible_designs, measured_values
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.jobs import WARM, Job
from lrp_deap.search.period.period import NO_ROUTES
from lrp_deap.search.period.router import Router
from lrp_deap.search.threads import Threads

# Twenty customers on a line from x = 100 to 119, in two full loads. From a depot at x, the best
# routes turn at 109 and at 119, and so drive 456 - 4 x km.
LINE = Scenario(
    depots=[Depot(f"at {x}", x=x, y=0, cost=1) for x in (0, 1, 2, 3)],
    customers=[Customer(str(k), x=100 + k, y=0, demand=1) for k in range(20)],
    vehicle=Vehicle(capacity=10),
    max_open_depots=1,
)
# Two depots of 10 could ship these 19 in sum, but not as whole orders.
TIGHT = Scenario(
    depots=[Depot(name, x=0, y=0, cost=100, capacity=10) for name in "ABC"],
    customers=[
        Customer(name, x=5, y=0, demand=size)
        for name, size in zip("abcd", (6, 6, 6, 1), strict=True)
    ],
    vehicle=Vehicle(capacity=10),
)


def budget(moves=np.inf):
    return Budget(Threads(), moves)


def pool_and_router(scenario, sets):
    horizon = Horizon(scenario, (1, 0, 0))
    weighted = horizon.weighted(0, horizon.goal)
    pool = Pool([horizon.estimate(0, weighted)], horizon.switching, [range(1)])
    pool.add(np.array(sets, bool), budget())
    return pool, Router(weighted)


def solved(router, depots, moves, start=NO_ROUTES):
    return router.run_each([Job(start, depots, WARM, np.random.default_rng(1))], moves, budget())[0]


def test_screening_finds_the_best_depot_although_the_estimate_ranks_it_last():
    pool, router = pool_and_router(LINE, np.eye(4))
    pool.estimates[0] = pool.estimates[0, 0] + np.arange(4)
    screening = Screening(pool, [router], [[]])
    screening.spend([np.array([0])], budget(100_000), np.random.default_rng(1))
    assert measured_values(pool, screening.runs)[0] == pytest.approx([456, 452, 448, 444])
    assert screening.expected_values(budget())[0].argmin() == 3


def test_screening_goes_on_until_a_set_of_depots_can_be_routed():
    pool, router = pool_and_router(TIGHT, [[1, 1, 0]])
    screening, rng = Screening(pool, [router], [[]]), np.random.default_rng(1)
    screening.spend([np.array([0])], budget(60), rng)
    assert len(feasible_designs(pool, screening.runs, budget())) == 0
    screening.seek_feasible(budget(100_000), rng)
    assert pool.sets[feasible_designs(pool, screening.runs, budget())[0]].all()


def test_the_race_is_won_by_the_best_depot_although_its_first_run_was_the_worst():
    pool, router = pool_and_router(LINE, np.eye(4))
    runs = {(0, row): solved(router, pool.sets[row], 2000) for row in range(3)}
    # Taking every other customer, both routes drive nearly to the end of the line.
    interleaved = np.array([3, *range(4, 24, 2), 3, *range(5, 24, 2)], np.int32)
    runs[0, 3] = solved(router, pool.sets[3], 0, interleaved)
    values = measured_values(pool, runs)
    assert values.argmax() == 3
    race = Race(pool, [router], runs, values)
    winner, *_ = race.run(1.0, budget(300_000), np.random.default_rng(1))
    assert winner.tolist() == [3]
    assert race.populations[0, 3][0].value == pytest.approx(444 + 1)


def test_a_cheaper_design_that_cannot_be_routed_does_not_win_the_race():
    pool, router = pool_and_router(TIGHT, [[1, 1, 0], [1, 1, 1]])
    runs = {(0, row): solved(router, pool.sets[row], 500) for row in range(2)}
    assert [run.feasible for run in runs.values()] == [False, True]
    race = Race(pool, [router], runs, np.array([[30.0, 30.0]]))
    assert race.run(1.0, budget(10), np.random.default_rng(1))[0].tolist() == [1]
