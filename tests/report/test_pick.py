import json
from dataclasses import replace

import pytest
from matplotlib.figure import Figure

from lrp_deap import (
    InfeasibleError,
    InputError,
    PeriodPlan,
    Plan,
    Result,
    Route,
    Vehicle,
    export_plan,
    pick_plan,
    plot_front,
    solve,
)
from lrp_deap.report.choosing.abatement import abatement_curve
from lrp_deap.report.choosing.choices import trade_offs
from tests.files.samples import CLEAN

POINTS = [(100, 50, 3000), (130, 30, 1800), (160, 45, 1000), (200, 10, 2500)]
PLANS = tuple(Plan([], cost=cost, time=time, co2=co2) for cost, time, co2 in POINTS)
RESULT = Result(scenario=CLEAN, plans=PLANS, algorithm="memetic", seed=1)


@pytest.mark.parametrize(
    ("criteria", "number"),
    [
        ({}, 2),
        ({"number": 4}, 4),
        ({"max_co2": 2500}, 2),
        ({"max_time": 20}, 4),
        ({"max_cost": 160}, 3),
        ({"max_cost": 160, "objective": "time"}, 2),
        ({"max_cost": 200, "max_co2": 2500}, 4),
        ({"carbon_price": 24}, 1),
        ({"carbon_price": 26}, 2),
        ({"carbon_price": 100}, 3),
        ({"hour_price": 4}, 4),
        ({"best_buy": True}, 2),
        ({"hour_price": 4, "max_cost": 150}, 2),
    ],
)
def test_picking(criteria, number):
    assert pick_plan(RESULT, **criteria) is PLANS[number - 1]


def test_what_cannot_be_picked_is_explained():
    with pytest.raises(InfeasibleError, match="the least on the front is 1000"):
        pick_plan(RESULT, max_co2=900)
    for criteria in (
        {"number": 5},
        {"number": 0},
        {"number": 1, "max_cost": 5},
        {"hour_price": -1},
        {"beat_baseline": True},
        {"best_buy": True, "max_cost": 5},
    ):
        with pytest.raises(InputError):
            pick_plan(RESULT, **criteria)


def front(*points):
    return replace(RESULT, plans=tuple(Plan([], cost=c, time=t, co2=e) for c, t, e in points))


def test_a_best_buy_saves_at_least_a_fifth_of_what_the_cleanest_does():
    for saving, number in ((199, 3), (200, 2)):
        result = front((100, 1, 1500), (101, 1, 1500 - saving), (110, 1, 1000), (200, 1, 500))
        assert pick_plan(result, best_buy=True) is result.plans[number - 1]
    result = front((100, 2, 500), (110, 1, 600))
    assert pick_plan(result, best_buy=True) is result.plans[0]
    assert abatement_curve(result).steps == []


def test_beating_the_baseline_takes_the_cheapest_that_is_nowhere_worse():
    def beating(cost, time, co2):
        today = Plan([], cost=cost, time=time, co2=co2)
        return pick_plan(replace(RESULT, baseline=today), beat_baseline=True)

    assert beating(200, 45, 2500) is PLANS[1] and beating(160, 45, 1000) is PLANS[2]
    with pytest.raises(InfeasibleError, match="as good as the baseline"):
        beating(150, 45, 1700)


def test_a_saving_has_a_price_only_where_no_cheaper_plan_saves_as_much():
    _, both, cleanest, fastest = trade_offs(PLANS)
    assert both.endswith("25.0 for each tonne of CO2 saved, or 1.50 for each hour saved.")
    assert cleanest.endswith("That is 30.0 for each tonne of CO2 saved.")
    assert fastest.endswith("That is 2.50 for each hour saved.")


def test_the_curves_main_steps_pass_over_poor_buys():
    points = (100, 9, 4000), (100 + 1e-13, 10, 3990), (150, 9, 3500), (160, 9, 2000), (170, 1, 3000)
    curve = abatement_curve(front(*points, (260, 9, 1000)))
    assert [(step.plan_index, step.price) for step in curve.main_steps] == [(3, 30), (5, 100)]
    assert [(s.plan_index, round(s.price)) for s in curve.steps] == [
        (1, 0),
        (2, 102),
        (3, 7),
        (5, 100),
    ]


def test_a_step_says_what_changes():
    kinds = [Vehicle(name, capacity=9999) for name in ("truck", "e-van")]
    scenario = replace(CLEAN, vehicle=None, vehicles=kinds)
    one, other = list(scenario.depots_by_id)[:2]

    def plan(cost, depot, *types):
        routes = [Route(depot, [], name) for name in types]
        parts = [PeriodPlan(period, [depot], routes) for period in scenario.periods]
        return Plan(parts, cost=cost, time=1, co2=9 - cost)

    plans = plan(1, one, "truck", "truck"), plan(2, other, "truck", *["e-van"] * 6)
    (step,) = abatement_curve(replace(RESULT, scenario=scenario, plans=plans)).steps
    assert step.changes == f"open {other}; close {one}; 1 fewer truck; 6 more e-van"


def test_geojson_has_the_longitude_first_and_closed_routes():
    *_, path = export_plan(CLEAN, solve(CLEAN, generations=5).plans[0], "plan")
    features = json.loads(path.read_text())["features"]
    stop = next(feature for feature in features if feature["properties"].get("id") == "NA")
    assert stop["geometry"] == {"type": "Point", "coordinates": [-1.54, 53.99]}
    lines = [f["geometry"]["coordinates"] for f in features if f["properties"]["kind"] == "route"]
    assert [line[0] for line in lines] == [line[-1] for line in lines] != []


def test_the_front_is_drawn_on_the_users_axes():
    ax = Figure().subplots()
    assert plot_front(RESULT, x="time", y="cost", ax=ax) is ax
    assert ax.collections[0].get_offsets().tolist() == [[time, cost] for cost, time, _ in POINTS]
