"""The search's plans are the best ones under every goal, and not only feasible."""

from pathlib import Path

import numpy as np
import pytest

from lrp_deap import read_scenario, solve
from lrp_deap.search.budget import Budget
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.jobs import LONG, Job
from lrp_deap.search.period.period import NO_ROUTES
from lrp_deap.search.period.runs import run_job
from lrp_deap.search.threads import Threads
from tests.enumeration import complete_front
from tests.random_scenarios import any_scenario, with_max_routes
from tests.tiny_goals import misses

CASES = Path(__file__).with_name("cases")


@pytest.mark.parametrize("seed", range(11, 19))
def test_every_goal_finds_the_enumerated_best(seed):
    assert misses(seed, generations=100) == []


@pytest.mark.parametrize(
    ("name", "price"),
    [("pickups", 1), ("pickups-31", 1), ("pickups-56", 1), ("pickups-41", 5), ("trips", 2)],
)
def test_a_price_on_waiting_gives_the_enumerated_best_with_pickups_and_trips(name, price):
    scenario = read_scenario(CASES / f"{name}.toml")
    (plan,) = solve(scenario, hour_price=price, generations=100).plans
    best = (complete_front(scenario) @ (1, price, 0)).min()
    assert plan.cost + price * plan.time == pytest.approx(best)


def test_a_tight_case_with_a_fleet_and_a_carrier_gets_past_a_known_plan():
    (plan,) = solve(read_scenario(CASES / "tight.toml"), objective="cost", generations=300).plans
    assert plan.cost <= 16_151.75


def test_the_best_routes_of_a_run_are_never_lost_when_they_are_measured_in_full():
    feasible = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        horizon = Horizon(
            with_max_routes(any_scenario(seed, 9, 1), seed), rng.random(3) * (1, 50, 1)
        )
        weighted = horizon.weighted(0, horizon.goal)
        job = Job(NO_ROUTES, np.ones(weighted.period.depots, bool), LONG, rng)
        best, scored = run_job(weighted, job, Budget(Threads(), 300))
        if best.feasible:
            feasible += 1
            assert weighted.value_of(scored.points[0, :3], best.depots) <= best.value * (1 + 1e-9)
    assert feasible > 30
