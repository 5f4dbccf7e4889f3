"""Today's bill and the steps from it, against arithmetic that is written out here."""

import shutil
import warnings
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_deap import (
    Carrier,
    Customer,
    Depot,
    InputError,
    PeriodPlan,
    Plan,
    Route,
    Scenario,
    Vehicle,
    read_result,
    read_scenario,
    solve,
)
from lrp_deap.kernels.tours import shortest_order
from lrp_deap.report.choosing.decision import decision_for
from lrp_deap.report.choosing.savings import actuals_in_words, dearer_in_words
from tests.places import ROOT
from tests.report.pages import table

pytestmark = pytest.mark.filterwarnings("ignore:The baseline breaks")
SAMPLE = ROOT / "tests/release/samples/format-4/history"

# West is at 0 km and East at 100. The customers a, b and c are at 10, 20 and 90. A depot costs 100
# on each of three days, also on the two on which East is idle. A route costs 20, and a km 1.
# Each step has its depots' cost, its routes, and its km on each day, which are its CO2 too.
STEPS = {
    # Monday has a twice, b from East, and c. Tuesday has a's 15 on one overloaded route.
    "today": (600, 4 + 1 + 1, (20 + 20 + 160 + 20) + 20 + 40),
    # Monday has a once, and c and b on one route from East. The 15 need two routes.
    "better routes": (600, 2 + 2 + 1, (20 + 160) + 40 + 40),
    # On Monday b goes with a, from West.
    "better territories": (600, 2 + 2 + 1, (40 + 20) + 40 + 40),
    # East closes for 30. On Monday b goes with c, and a alone.
    "better depots": (300 + 30, 2 + 2 + 1, (180 + 20) + 40 + 40),
}
EXPECTED = {step: (depots + 20 * routes + km, km) for step, (depots, routes, km) in STEPS.items()}


@pytest.fixture
def history():
    return read_scenario(SAMPLE / "scenario.toml")


def steps_of(scenario, **settings):
    result = solve(scenario, **{"objective": "cost", "generations": 30} | settings)
    return {row.step: (round(row.cost, 6), round(row.co2, 6)) for row in result.savings}, result


def with_rows(scenario, **changes):
    return replace(scenario, customers=[replace(c, **changes) for c in scenario.stated.customers])


def test_each_row_of_savings_is_right_and_the_terminal_and_the_workbook_say_the_same(command):
    warnings.filterwarnings("default", "The baseline breaks")
    code, out, error = command("solve", SAMPLE / "scenario.toml", "--generations", 30, "--out", "r")
    rows = table("r/savings.csv")
    assert (code, list(rows[0])) == (0, ["step", "cost", "time", "co2"])
    assert {r["step"]: (float(r["cost"]), float(r["co2"])) for r in rows} == EXPECTED
    assert list(EXPECTED) == [row["step"] for row in rows]
    assert float(rows[0]["time"]) == pytest.approx((10 + 10 + 80 + 10 + 10 + 20) / 60)
    assert "carries 15, above" in error and "for opening and closing" not in error
    for words in ("Close East. Keep West.", "saves 290.0 (29.0 %)", "55 % of the saving needs no"):
        assert words in out and words in Path("r/report.html").read_text(encoding="utf-8")
    assert "A detour of 1.25 in place of 1" in out  # 350 km against 280

    assert command("alternatives", "r", "--plan", 1, "--no-report")[0] == 0
    assert "Close East" in command("pick", "r", "--plan", 1)[1]
    book = openpyxl.load_workbook("r/plan-1.xlsx")
    assert list(book["today"].values)[1] == ("Cost", 1000, 710, 290)
    assert [row[1] for row in book["savings"].values][1:] == [c for c, _ in EXPECTED.values()]
    assert list(book["alternatives"].values)[2][:2] == ("open East", 840)


def test_the_stored_sample_opens_whole_and_has_todays_rows(history):
    result = read_result(SAMPLE / "result")
    assert (
        result.scenario == history and result.scenario.stated.customers == history.stated.customers
    )
    assert {row.step: (row.cost, row.co2) for row in result.savings} == EXPECTED
    assert [row.case for row in result.depot_tests[0].cases[:2]] == ["as planned", "open East"]
    assert steps_of(result.scenario)[0] == EXPECTED


def test_without_routes_today_gets_the_cheapest_and_the_saving_is_called_understated(history):
    steps, result = steps_of(with_rows(history, today_route=None, today_stop=None))
    assert steps == {"today": EXPECTED["better routes"], **dict([*EXPECTED.items()][2:])}
    assert "understated" in decision_for(result, 0).source
    assert "Part of the difference" in list(actuals_in_words(result))[1]


@pytest.mark.parametrize("mark", ["open_at_start", "must_open"])
def test_todays_depots_alone_are_those_of_the_file_whatever_is_forced(history, mark):
    bare = with_rows(history, today_route=None, today_stop=None, today_depot=None)
    assert solve(bare, generations=1).baseline is None
    with pytest.raises(InputError, match="nothing says which depots run today"):
        solve(bare, today=True)
    depots = [replace(d, **{mark: d.id != "North"}) for d in bare.depots]
    steps, result = steps_of(replace(bare, depots=depots), today=True, close=["East"])
    opening = 500 - 30 if mark == "must_open" else 0  # the plan opens West, and closes nothing
    assert steps == {"today": (840, 140), "better depots": (710 + opening, 280)}
    assert result.changes == read_result(result.save("r")).changes
    assert result.changes == {"depots.East.must_close": "yes"}


def test_a_step_that_keeps_todays_depots_waives_what_that_breaks_and_the_next_may_be_dearer():
    # Today a is served from both depots on one day, and the near one is above its capacity.
    rows = [("West", 6), ("East", 1)]
    scenario = Scenario(
        depots=[Depot("West", x=0, y=0, capacity=5, radius_km=5), Depot("East", x=100, y=0, radius_km=95)],
        customers=[
            *(Customer("a", x=10, y=0, demand=size, today_depot=name) for name, size in rows),
            Customer("a", x=10, y=0, demand=6, today_depot="West", period="2"),
        ],
        vehicle=Vehicle(capacity=10, co2_per_km=1), combine_orders=True, keep_depots=True, territories=True,
    )  # fmt: skip
    steps, result = steps_of(scenario)
    assert [cost for cost, _ in steps.values()] == [20 + 180 + 20, 180 + 180, 180 + 180]
    (words,) = dearer_in_words(result)
    assert '"better territories" is dearer' in words and "radius_km" in words


def test_limits_that_today_cannot_keep_give_way_and_an_order_keeps_its_depot_beside_a_carrier():
    scenario = Scenario(
        depots=[Depot("Far", x=100, y=0), Depot("Near", x=1, y=0)],
        customers=[Customer("a", x=0, y=0, demand=1, today_depot="Far"), Customer("b", x=0, y=90, demand=1)],
        vehicle=Vehicle(capacity=1, max_km=50), carrier=Carrier(fixed_cost=7, hours=1, co2_per_unit=0),
    )  # fmt: skip
    with pytest.warns(UserWarning, match='"b": has no today_depot'):
        steps, result = steps_of(scenario)
    assert [cost for cost, _ in steps.values()] == [200 + 7, 7 + 7, 2 + 7]
    assert "max_km" in result.savings[0].note


def test_a_route_gets_its_shortest_order_and_the_cheapest_type_that_carries_it():
    corners = {"a": (0, 3), "c": (4, 0), "b": (4, 3)}
    today = {"today_depot": "D", "today_route": "x"}
    scenario = Scenario(
        depots=[Depot("D", x=0, y=0)],
        customers=[Customer(name, x=x, y=y, demand=2, **today) for name, (x, y) in corners.items()],
        vehicles=[
            Vehicle(name, capacity=capacity, fixed_cost=cost)
            for name, capacity, cost in (("truck", 9, 50), ("van", 6, 30), ("bike", 5, 0))
        ],
    )
    assert steps_of(scenario)[0]["today"][0] == 30 + 14
    stated = [
        replace(c, today_stop=k, today_vehicle="truck") for k, c in enumerate(scenario.customers)
    ]
    assert steps_of(replace(scenario, customers=stated))[0]["today"][0] == 50 + 3 + 5 + 3 + 5


def test_a_route_without_a_type_gets_a_hired_one_once_the_firms_own_are_out():
    rows = [Customer(n, x=5, y=0, demand=1, today_depot="D", today_route=n) for n in "abc"]
    scenario = Scenario(
        depots=[Depot("D", x=0, y=0)],
        customers=[*rows[:2], replace(rows[2], today_vehicle="own")],
        vehicles=[Vehicle("own", capacity=1, count=2), Vehicle("hired", capacity=1, fixed_cost=7)],
    )
    assert steps_of(scenario)[0]["today"][0] == 3 * 10 + 7


def test_two_rows_on_a_route_are_two_stops_unless_they_have_one_today_stop():
    row = Customer("a", x=5, y=0, demand=1, today_depot="D", today_route="1")
    scenario = Scenario(
        depots=[Depot("D", x=0, y=0)], customers=[row, row], combine_orders=True,
        vehicle=Vehicle(capacity=5, cost_per_stop=7),
    )  # fmt: skip
    with pytest.warns(UserWarning, match="is a stop of its own today"):
        assert steps_of(scenario)[0]["today"][0] == 10 + 14
    assert steps_of(with_rows(scenario, today_stop=1))[0]["today"][0] == 10 + 7


@given(st.integers(0, 10**6))
def test_the_shortest_order_is_that_of_brute_force_on_one_way_roads_too(seed):
    rng = np.random.default_rng(seed)
    places = rng.random((size := rng.choice([2, 3, 5, 8, 9, 9]), 2))  # 9 get the local search
    km = np.linalg.norm(places - places[:, None], axis=2) * rng.uniform(1, 1.3, (size, size))
    km[0, size - 1] = np.inf if size > 2 else 1

    def least(orders):
        tours = np.pad(np.array(orders), ((0, 0), (1, 1)))
        return km[tours[:, :-1], tours[:, 1:]].sum(axis=1).min()

    assert least([shortest_order(km)]) == pytest.approx(least(list(permutations(range(1, size)))))


def test_a_stop_lists_idle_days_close_no_depot_and_a_change_that_it_does_pay_is_named(history):
    rows = [
        Customer(n, x=x, y=0, demand=1, period=p) for n, x, p in (("c", 90, "1"), ("a", 10, "2"))
    ]
    depots = [replace(d, open_at_start=d.id != "North") for d in history.stated.depots]
    scenario = Scenario(depots=depots, customers=rows, vehicle=history.vehicle, keep_depots=True)
    stop_list = Plan(
        [
            PeriodPlan(p, [d], [Route(d, [n])])
            for p, d, n in (("1", "East", "c"), ("2", "West", "a"))
        ]
    )
    steps, result = steps_of(scenario, baseline=stop_list)
    assert ([*steps], steps["today"][0], result.warnings) == ([*EXPECTED], 400 + 80, ())
    with pytest.warns(UserWarning, match="pays 1,430.00 for opening and closing"):  # 900 + 500 + 30
        steps, _ = steps_of(replace(scenario, keep_depots=False), baseline=stop_list)
    assert steps["today"] == steps["better routes"] == steps["better territories"] == (1710, 40)


def test_today_is_scored_on_the_samples_of_uncertain_demand(history):
    scenario = replace(with_rows(history, demand_sd=0.01), samples=2)
    steps, result = steps_of(scenario)
    assert steps == EXPECTED == steps_of(read_result(result.save("r")).scenario)[0]


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        (
            "orders.csv",
            "2,East",
            "2,Eest",
            'row 4 .*today_depot: "Eest" is not a depot. Did you mean',
        ),
        ("orders.csv", "2,East", "2,", "row 4.*today_route.*without the today_depot"),
        ("orders.csv", "5,East,2", "5,East,1", 'row 5 .*stop 1 of the route "1" is already "b"'),
        ("orders.csv", "5,East,2,1", "5,East,1,", "row 5 .*today_stop: is missing"),
        (
            "scenario.toml",
            '"East",',
            '"East", open_at_start = false,',
            "is no, but it is the today_depot",
        ),
    ],
)
def test_a_history_that_contradicts_itself_is_refused_with_its_row(file, old, new, words):
    path = Path(shutil.copytree(SAMPLE, "h"), file)
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=words):
        read_scenario("h/scenario.toml")


def test_another_algorithms_front_is_compared_but_not_improved(history):
    bare = with_rows(history, today_route=None, today_stop=None, today_depot=None)
    depots, settings = history.depots, {"generations": 1, "population": 2}
    alone = solve(replace(bare, depots=depots), "nsga2", **settings)
    assert (compared := solve(history, "nsga2", **settings)).plans == alone.plans
    assert compared.savings[0].cost == EXPECTED["today"][0]
