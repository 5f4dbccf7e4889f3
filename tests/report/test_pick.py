import json

import pytest
from matplotlib.figure import Figure

from lrp_deap import (
    InfeasibleError,
    InputError,
    Plan,
    Result,
    export_plan,
    pick_plan,
    plot_front,
    solve,
)
from lrp_deap.report.choices import trade_off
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
    ):
        with pytest.raises(InputError):
            pick_plan(RESULT, **criteria)


def test_the_price_of_a_tonne_and_of_an_hour_in_words():
    assert trade_off(PLANS[1], PLANS[0]).endswith(
        "25.0 for each tonne of CO2 saved, or 1.50 for each hour saved."
    )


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
