from pathlib import Path

import pytest

from lrp_deap import InputError, PeriodPlan, Plan, Route, check_plan, read_scenario
from lrp_deap.files.scenarios.stored import store_scenario

WEEK = 'periods = ["Mon", "Tue", "Wed", "Thu"]\nkeep_depots = true\n'
PERIODIC = "1 2 2 3\n50 10\n50 10\n50 10\n0 0 0 0 0 0 0\n1 3 4 5 6 1 2 4 1\n2 0 7 0 3 2 1 3\n"


def read(rows, settings=WEEK):
    Path("c.csv").write_text(rows)
    Path("s.toml").write_text(
        f'format = 4\n{settings}customers = "c.csv"\ndepots = [{{id = "D", x = 0, y = 0}}]\n'
        "vehicle.capacity = 9\n"
    )
    return read_scenario("s.toml")


def test_dated_and_recurring_rows_share_a_table_and_survive_saving():
    scenario = read(
        "id,x,y,demand,period,may_wait,patterns,visits\n"
        "a,1,1,2,Tue,1,,\nb,2,1,2,,,Mon + Thu; Tue,\nc,3,1,2,,,,2\n"
    )
    options = {own.parts[0].id: sorted(own.options) for own in scenario.days.movable}
    assert options == {"a": [(1,), (2,)], "b": [(0, 3), (1,)], "c": [(0, 2), (1, 3)]}
    store_scenario(scenario, Path("stored.json"))
    stored = read_scenario("stored.json")
    assert stored == scenario
    assert stored.with_changes({"customers.c.visits": 3}) == scenario.with_changes(
        {"customers.c.visits": 3}
    )


@pytest.mark.parametrize(
    ("rows", "settings", "words"),
    [
        ("id,x,y,demand,period,visits\na,1,1,2,1,2\n", "periods = [1, 2]\n", r'row 2 \(id "a"\), column "visits": .* a period is given'),
        ('id,x,y,demand,patterns\na,1,1,2,"Mon,Thu"\n', WEEK, r'row 2 .*Write a pattern as "Mon\+Thu; Tue\+Fri"'),
        ("id,x,y,demand,patterns\na,1,1,2,Mon+\n", WEEK, '"" is not a period'),
        ("id,x,y,demand,period,visits\na,1,1,2,Mon,\nb,1,1,2,,2\n", "", "row 3 .*needs the periods to be listed"),
        ("id,x,y,demand,visits\na,1,1,2,2\nb,1,1,2,\n", WEEK, 'row 3 .*period: .*not listed'),
        ("id,x,y,demand,visits\na,1,1,2,0\n", WEEK, "not a whole number of 1 or more"),
    ],
)  # fmt: skip
def test_a_bad_row_is_named(rows, settings, words):
    with pytest.raises(InputError, match=words):
        read(rows, settings)


def test_orders_that_have_nowhere_to_wait_get_the_line_to_add():
    with pytest.warns(UserWarning, match="no order can wait.*keep_depots = true"):
        read("id,x,y,demand,period\na,1,1,2,Mon\nb,1,2,2,Tue\n", "may_wait = 1\n")


def test_a_periodic_files_highest_bit_is_the_first_day():
    Path("p.txt").write_text(PERIODIC)
    scenario = read_scenario("p.txt")
    assert [row.patterns for row in scenario.stated.customers] == [(("1",), ("3",)), (("2", "3"),)]
    assert (scenario.vehicle.count, scenario.vehicle.max_hours) == (2, 50 / 60)
    assert scenario.customers[0].service_minutes == 5


def test_with_several_depots_each_has_its_vehicles_and_its_customers():
    Path("p.txt").write_text(
        "8 1 1 1 2\n0 10\n0 10\n0 0 0 0 0 0 0 0 99\n1 9 9 0 0 0 0 0 99\n2 3 4 5 6 1 1 1 20 30\n"
    )
    scenario = read_scenario("p.txt")
    assert [(depot.id, depot.max_routes) for depot in scenario.depots] == [("D0", 1), ("D1", 1)]
    assert scenario.territories
    assert not scenario.has_clock


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2 0 7 0 3 2 1 3\n", "", "calls for 7 lines, but there are 6"),
        ("2 1 3\n", "2 1 4\n", "line 7: 4 is not 2 of the 3 days"),
        ("2 4 1\n", "2 4 1 2\n", "line 6: does not have the 2 patterns"),
        ("10\n0 0", "12\n0 0", "line 4: limits that differ by day"),
        ("3 4 5", "3 x 5", "line 6: should have 7 numbers"),
    ],
)
def test_a_damaged_periodic_file_is_refused(old, new, words):
    Path("p.txt").write_text(PERIODIC.replace(old, new))
    with pytest.raises(InputError, match=words):
        read_scenario("p.txt")


def test_cordeaus_plans_recompute(data):
    paths = sorted((data / "periodic").glob("*.res"))
    assert paths
    for path in paths:
        scenario = read_scenario(path.with_suffix(".txt"))
        (cost,), *lines = filter(None, map(str.split, path.read_text().splitlines()))
        lines = [(own[0], [name for name in own[4:] if name != "0"]) for own in lines]
        routes = {
            day: [Route("D0", stops) for d, stops in lines if d == day and stops]
            for day in scenario.periods
        }
        check = check_plan(
            scenario, Plan([PeriodPlan(day, ["D0"], own) for day, own in routes.items()])
        )
        assert check.violations == (), path.name
        assert check.cost == pytest.approx(float(cost), abs=0.006), path.name
