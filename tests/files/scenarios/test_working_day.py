"""The working day in scenarios, fronts and stop lists."""

import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_deap import (
    Carrier,
    InputError,
    PeriodPlan,
    Plan,
    Result,
    Route,
    check_plan,
    export_plan,
    read_plans,
    read_result,
    read_scenario,
)
from lrp_deap.files.results import result as result_file
from lrp_deap.files.scenarios.stored import store_scenario
from tests.random_scenarios import any_scenario, with_working_day

CUSTOMERS = "id,x,y,demand,pickup,carrier cost\na,3,0,6,2,\nb,6,0,,7,\nc,-3,0,8,,\nd,90,0,1,,45\n"
CARRIER = "[carrier]\nhours = 24\nco2_per_unit = 0.1\n"
PLAN = Plan([PeriodPlan("1", ["D"], [Route("D", "abc", reloads=[2])], ["d"])])


def read(customers=CUSTOMERS, vehicle="max_trips = 2", rest=CARRIER, top="format = 3"):
    Path("customers.csv").write_text(customers)
    Path("s.toml").write_text(
        f'{top}\ncustomers = "customers.csv"\ndepots = [{{ id = "D", x = 0, y = 0 }}]\n'
        f"[vehicle]\ncapacity = 10\n{vehicle}\n{rest}"
    )
    return read_scenario("s.toml")


def test_columns_and_settings_are_read():
    scenario = read(
        vehicle='returns = "no"\nshift_start = "22:00"\nshift_end = "6:00"\nreload_minutes = 5'
    )
    assert [(c.demand, c.pickup, c.carrier_cost) for c in scenario.customers] == [
        (6, 2, None), (0, 7, None), (8, 0, None), (1, 0, 45),
    ]  # fmt: skip
    van = scenario.vehicle
    assert (van.returns, van.shift, van.reload_minutes) == (False, (22, 30), 5)
    assert (scenario.carrier, scenario.warnings) == (Carrier(hours=24, co2_per_unit=0.1), ())


def test_a_table_of_vehicles_has_shifts_in_one_column_or_two():
    for table in ("Shift\nvan,3,yes,6:00-14:00", "Shift start,Shift end\nvan,3,yes,6:00,2:00 pm"):
        Path("v.csv").write_text(f"id,Trips per day,Returns to depot,{table}\n")
        (van,) = read(top='format = 3\nvehicles = "v.csv"').vehicles
        assert (van.max_trips, van.returns, van.shift) == (3, True, (6, 14))


@pytest.mark.parametrize(
    ("customers", "orders"),
    [
        ("id,x,y,Pickup (kg)\na,1,1,4\nb,2,2,0\n", [("1", 0, 4), ("1", 0, 0)]),
        ("id,x,y,pickup Jan,pickup Feb\na,1,1,4,5\n", [("Jan", 0, 4), ("Feb", 0, 5)]),
        ("id,x,y,demand Jan,demand Feb,pickup Feb\na,1,1,4,,5\n", [("Jan", 4, 0), ("Feb", 0, 5)]),
    ],
)
def test_pickups_need_no_demand_and_may_have_a_column_for_each_period(customers, orders):
    scenario = read(customers, rest="")
    assert [(c.period, c.demand, c.pickup) for c in scenario.customers] == orders


def test_an_older_format_ignores_the_columns_and_says_how_to_use_them():
    with pytest.warns(UserWarning, match="Pickups need.*format 3"):
        scenario = read("id,x,y,demand,pickup\na,1,1,4,5\n", "", "", "format = 2")
    assert not scenario.has_pickups


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"rest": "[carrier]\nfixed_cost = 3"}, "carrier.hours: is missing"),
        ({"rest": ""}, r"row 5.*has a carrier_cost, but there is no carrier"),
        ({"customers": "id,x,y,demand,pickup\na,1,1,4,-2\n"}, 'row 2.*"pickup".*negative'),
        ({"customers": "id,x,y,demand,pickup\na,1,1,,\n"}, 'row 2.*"demand".*missing'),
        ({"customers": "id,x,y,pickup\na,1,1,\n"}, 'row 2.*"pickup".*missing'),
        ({"vehicle": "max_trips = 1.5"}, "max_trips: 1.5 is not a whole number"),
        ({"vehicle": 'shift_start = "9:00"\nshift_end = "5:00"'}, "shift_end.*before the start"),
    ],
)
def test_bad_input_is_named(given, words):
    with pytest.raises(InputError, match=words):
        read(**given)


@given(st.integers(0, 10**6))
def test_a_stored_copy_is_exact(seed):
    store_scenario(scenario := with_working_day(any_scenario(seed), seed), Path("scenario.json"))
    assert read_scenario("scenario.json") == scenario


def test_a_stop_list_with_trips_and_a_carrier_reads_back_whole():
    scenario = read()
    table, workbook = export_plan(scenario, PLAN, "plan")
    assert read_plans(table, scenario) == read_plans(workbook, scenario) == [PLAN]
    assert table.read_text(encoding="utf-8-sig").splitlines()[1:] == [
        "1,1,D,1,a,1,2.0,0:03,0.05,6.0,2.0,3.0,3.0,0.0",
        "1,1,D,2,b,1,7.0,0:06,0.1,0.0,9.0,6.0,6.0,0.0",
        "1,1,D,3,c,2,0.0,0:15,0.25,8.0,0.0,15.0,-3.0,0.0",
        "1,carrier,,,d,,0.0,,,1.0,,,90.0,0.0",
    ]
    Path("typed.csv").write_text("van,trip,stop,customer\n7,2,1,c\n7,1,1,a\n7,1,2,b\nCarrier,,,d\n")
    assert read_plans("typed.csv", scenario) == [PLAN]


@pytest.mark.parametrize("compact_above", [0, 10**9])
def test_a_front_with_reloads_has_format_4_in_either_layout(compact_above, monkeypatch):
    monkeypatch.setattr(result_file, "COMPACT_ABOVE", compact_above)
    scenario = read()
    other = Plan([PeriodPlan("1", ["D"], [Route("D", "ab"), Route("D", "cd")])])
    plans = tuple(check_plan(scenario, plan).score(plan) for plan in (PLAN, other))
    Result(scenario=scenario, plans=plans, algorithm="given", seed=1).save("out")
    content = json.loads(Path("out/front.json").read_text())
    assert (content["format"], "routings" in content) == (4, compact_above == 0)
    assert read_result("out").plans == plans


VRPLIB = """NAME : t\nTYPE : {}\nDIMENSION : 3\nCAPACITY : 10\nEDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\nDEMAND_SECTION\n1 0\n2 4\n3 5\n{}DEPOT_SECTION\n1\n-1\nEOF\n"""


@pytest.mark.parametrize(
    ("kind", "section", "route", "cost"),
    [
        ("OVRP", "", "1 2", 7),
        ("PCVRP", "PRIZE_SECTION\n1 0\n2 0\n3 2\n", "1", 6 + 2),
        ("VRPSPD", "BACKHAUL_SECTION\n1 0\n2 6\n3 0\n", "2 1", 12),
    ],
)
def test_vrplib_files_are_read_where_the_model_says_them_exactly(kind, section, route, cost):
    Path("t.vrp").write_text(VRPLIB.format(kind, section))
    Path("t.sol").write_text(f"Route #1: {route}\n")
    scenario = read_scenario("t.vrp")
    check = check_plan(scenario, *read_plans("t.sol", scenario))
    assert (check.feasible, check.cost, scenario.warnings) == (True, cost, ())
    assert scenario.has_pickups == (kind == "VRPSPD")


def test_backhauls_that_must_come_last_are_refused():
    Path("t.vrp").write_text(VRPLIB.format("VRPB", "BACKHAUL_SECTION\n1 0\n2 6\n3 0\n"))
    with pytest.raises(InputError, match="must follow all deliveries"):
        read_scenario("t.vrp")
