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
from tests.random_scenarios import any_scenario, with_max_routes
from tests.tiny_goals import misses

CASES = Path(__file__).with_name("cases")


@pytest.mark.parametrize("seed", range(11, 17))
def test_every_goal_finds_the_enumerated_best(seed):
    assert misses(seed, generations=150) == []


@pytest.mark.parametrize(
    ("name", "price", "closed"),
    [
        ("pickups", 1, "d0"),
        ("pickups-31", 1, "d0"),
        ("pickups-56", 1, "d0"),
        ("pickups-41", 5, "d1"),
    ],
)
def test_a_price_on_waiting_with_pickups_is_no_worse_than_with_a_depot_closed(name, price, closed):
    scenario = read_scenario(CASES / f"{name}.toml")
    free, held = (
        solve(scenario, hour_price=price, close=close, generations=100).plans[0]
        for close in ([], [closed])
    )
    assert free.cost + price * free.time <= (held.cost + price * held.time) * (1 + 1e-9)
    assert closed not in free.periods[0].depots


def test_a_price_on_waiting_sends_out_free_vans_in_place_of_further_trips():
    (plan,) = solve(read_scenario(CASES / "trips.toml"), hour_price=2, generations=100).plans
    assert plan.cost + 2 * plan.time == pytest.approx(1844.5104)  # by enumeration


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
