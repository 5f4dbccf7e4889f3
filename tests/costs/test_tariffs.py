"""Repeats and the depots' own CO2 reach the search and the decoder through the tariffs."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from lrp_deap import Customer, Depot, PeriodPlan, Plan, Route, Scenario, Vehicle, make_toolbox
from lrp_deap.search.budget import Budget
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.solver import Search
from lrp_deap.search.threads import Threads

# A km costs 1, takes a minute and emits 1 kg. Each period has one customer, at one of the ends.
LINE = Scenario(
    depots=[
        Depot("West", x=0, y=0, cost=5, opening_cost=7, co2=100),
        Depot("East", x=30, y=0, cost=5, co2=4),
    ],
    customers=[
        Customer("w", x=3, y=0, demand=1, period="1"),
        Customer("e", x=24, y=0, demand=1, period="2"),
    ],
    vehicle=Vehicle(capacity=1, fuel_empty=1, fuel_full=1, co2_per_litre=1),
    repeats={"1": 10, "2": 2},
)
WEIGHTS, DEPOT_CO2 = (10, 2), {"West": 100, "East": 4}
KM = {"West": (3, 24), "East": (27, 6)}


def worked_out(depots):
    by_period = [
        (2 * KM[name][k] + 5, KM[name][k] / 60, 2 * KM[name][k] + DEPOT_CO2[name])
        for k, name in enumerate(depots)
    ]
    return np.dot(WEIGHTS, by_period) + np.array([7 * ("West" in depots), 0, 0])


@pytest.mark.parametrize("depots", list(product(KM, repeat=2)))
def test_the_decoder_weighs_periods_and_counts_the_depots_co2(depots):
    toolbox = make_toolbox(LINE)
    parts = zip("12", depots, "we", strict=True)
    plan = Plan([PeriodPlan(label, [name], [Route(name, [stop])]) for label, name, stop in parts])
    assert toolbox.evaluate(toolbox.encode(plan)) == pytest.approx(worked_out(depots))


@pytest.mark.parametrize(
    ("objective", "keep_depots", "depots", "least"),
    [
        (0, False, ["West", "East"], 10 * (6 + 5) + 2 * (12 + 5) + 7),
        (0, True, ["West", "East"], 10 * (6 + 10) + 2 * (12 + 10) + 7),  # West alone costs 223
        (2, False, ["East", "East"], 10 * (54 + 4) + 2 * (12 + 4)),
        (2, True, ["East", "East"], 10 * (54 + 4) + 2 * (12 + 4)),
    ],
)
def test_the_search_weighs_periods_and_counts_the_depots_co2(objective, keep_depots, depots, least):
    horizon = Horizon(replace(LINE, keep_depots=keep_depots), np.eye(3)[objective])
    plan = Search(horizon, 1).plan(Budget(Threads(), 20_000))
    assert [part.routes[0].depot for part in plan.periods] == depots
    assert horizon.least_values()[objective] == pytest.approx(least)
