"""More inputs rebuilt from real files. Alder is 30 km from the depot, Birch 50, and they are 40 apart."""

import re
import shutil
from datetime import timedelta
from pathlib import Path

import openpyxl
import pytest

from lrp_deap import InputError, read_scenario, solve
from tests.files.samples import least_cost, read_sample, said

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CASES = Path(__file__).parent / "cases"
ONE_ROUTE, TWO_ROUTES = 30 + 40 + 50, 60 + 100


def case(name):
    return Path(shutil.copytree(CASES / name, "own"), "s.toml")


def offered(message):
    return re.findall(r"^    (.*)", message, re.MULTILINE)


def paste(settings, *lines):
    settings.write_text("\n".join([settings.read_text("utf-8"), *lines, ""]), "utf-8")
    return read_scenario(settings)


def refusal(settings):
    with pytest.raises(InputError) as caught:
        read_scenario(settings)
    return str(caught.value)


@pytest.mark.parametrize(
    ("name", "cost", "warning"),
    [
        ("bracketed-window-refused-and-misquoted", ONE_ROUTE, None),
        ("demanda-read-as-demand-in-period-a", ONE_ROUTE + 60, '"fecha" was read as period'),
        ("durations-alone-refused", ONE_ROUTE, "km are the durations at 60 km/h. The CO2"),
        ("fleet-list-over-200-rows-refused", ONE_ROUTE, "201 rows were read as 2 types"),
        ("id-of-coordinates-called-missing", 60, None),
        ("inspect-calls-metres-km", 24, None),
        ("longitude-first-position-refused", 111.195, "with the longitude first"),
        ("night-in-two-cells", 10, None),
        ("qualified-quantity-hides-dates", ONE_ROUTE + 60 + 100, '"Order Date" was read as period'),
        ("square-table-with-two-label-columns", ONE_ROUTE, None),
        ("time-cell-with-hidden-days", ONE_ROUTE, 'row 3 (id "Birch"), column "earliest": holds whole days'),
        ("unit-in-cell-refused", TWO_ROUTES, None),
        ("window-in-whole-hours-refused", ONE_ROUTE, None),
    ],
)  # fmt: skip
def test_a_file_gives_its_right_cost_as_it_is(name, cost, warning):
    scenario = read_scenario(case(name))
    assert least_cost(scenario) == pytest.approx(cost, abs=0.005)
    assert warning in said(scenario) if warning else scenario.warnings == ()


@pytest.mark.parametrize(
    ("name", "cause", "lines", "cost"),
    [
        ("depot-row-gets-advice-to-rename", "It orders nothing", [0], ONE_ROUTE),
        ("no-complete-id-column", 'column "id": is missing', [1], ONE_ROUTE),
        ("site-list-depot-flag-ignored", '"Is depot" seems to say which', [0, 1], ONE_ROUTE),
        ("stops-without-quantity-refused", '"demand" is missing', [0], ONE_ROUTE),
        ("weekday-money-beats-weekday-volume", '"monday" and "monday_cbm"', [0, 1], 2 * ONE_ROUTE),
    ],
)
def test_a_refusal_prints_the_lines_that_cure_it(name, cause, lines, cost):
    assert cause in (message := refusal(settings := case(name)))
    assert least_cost(paste(settings, *(offered(message)[k] for k in lines))) == cost


@pytest.mark.parametrize(
    ("name", "doubt", "before", "after"),
    [
        ("deadlines-become-periods", "tied to the day of its deadline", TWO_ROUTES, ONE_ROUTE),
        ("fleet-home-depot-column-ignored", "holds depots' ids", 60 + 20, 180),
        ("window-in-seconds-only-listed", "is ignored, but it holds", ONE_ROUTE, TWO_ROUTES),
        ("zero-demand-rows-visited", "demand of 0 and is still visited", ONE_ROUTE, 60),
    ],
)
def test_a_warning_prints_the_line_that_cures_it(name, doubt, before, after):
    scenario = read_scenario(settings := case(name))
    lines = [offered(warning)[0] for warning in scenario.warnings if doubt in warning]
    cured = paste(settings, *lines)
    assert (least_cost(scenario), least_cost(cured)) == (before, after)
    assert doubt not in said(cured)


def test_numbered_vehicles_without_a_count_get_a_warning():
    settings = case("single-vehicles-unlimited-without-warning")
    assert "vehicle.count as 1" in said(read_scenario(settings))
    assert least_cost(paste(settings, "vehicle.count = 1")) == 60 + 3 * 60


def test_unknown_headers_are_still_the_header():
    message = refusal(settings := case("data-row-taken-for-header"))
    assert 'row 1: no header in this table is understood, so the column "id"' in message
    assert '"Odbiorca", "Wschod", "Polnoc", "Masa"' in message
    names = zip(("id", "x", "y", "demand"), ("Odbiorca", "Wschod", "Polnoc", "Masa"), strict=True)
    lines = (f'columns.customers.{ours} = "{theirs}"' for ours, theirs in names)
    assert least_cost(paste(settings, *lines)) == ONE_ROUTE


def test_a_row_of_text_with_one_known_name_is_no_header():
    with pytest.raises(InputError, match='There are "Kod", "Stan"'):
        read_sample("Kod,Stan\nAL,Alabama\nID,Idaho\nIA,Iowa\n")


@pytest.mark.parametrize("form", ["{};;;", '"{}"'])
def test_lines_that_a_spreadsheet_has_kept_in_one_column_are_split(form):
    lines = ["id,lat,lon,demand", *(f"c{k},53.5,-1.5,{k}.5" for k in range(1, 4))]
    scenario = read_sample("\n".join(map(form.format, lines)))
    assert [row.demand for row in scenario.customers] == [1.5, 2.5, 3.5]


def test_times_arrive_as_plain_numbers():
    (order,) = read_scenario(case("night-in-two-cells")).customers
    assert [(type(own), own) for own in (order.earliest_minutes, order.latest_minutes)] == [
        (float, 600),
        (float, 26 * 60),
    ]


def test_a_bare_table_of_the_wrong_size_gives_both_sizes():
    message = refusal(case("bare-matrix-of-wrong-size-unexplained"))
    assert "is 4 by 4, but the depots and the customers are 3 places" in message


def test_a_rate_is_neither_proposed_nor_taken_as_a_time():
    assert '"kg h", which is a rate' in refusal(settings := case("unloading-rate-taken-for-hours"))
    settings.write_text(settings.read_text().split("columns.")[0])
    assert offered(said(read_scenario(settings))) == []


def test_a_unit_after_a_slash_is_no_rate():
    orders = "id,lat,lon,demand,Service/h\na,53,-1,5,0.5"
    scenario = read_sample(orders, settings='columns.customers.service_minutes = "Service/h"')
    assert scenario.customers[0].service_minutes == 30


def test_inspect_says_that_metres_were_converted(command):
    assert "m, converted to km" in command("inspect", case("inspect-calls-metres-km"))[1]


def test_numbers_that_no_date_can_hold_do_not_stop_a_workbook():
    scenario = read_scenario(CASES / "overflow-in-an-unused-cell/phone.xlsx")
    assert [row.demand for row in scenario.customers] == [5, 5]
    book = openpyxl.Workbook()
    book.active.append(["id", "x", "y", "demand", "latest", "Born", "earliest"])
    book.active.append(["a", 3, 4, 1, 0.999999999999999, -1e15])
    book.active.append(["b", 3, 4, 1, timedelta(hours=40), 1, timedelta(hours=32)])
    book.active["E2"].number_format, book.active["F2"].number_format = "hh:mm", "yyyy-mm-dd"
    book.save("stops.xlsx")
    settings = {"depots": [{"id": "Yard", "x": 0, "y": 0}], "vehicle.capacity": 9, "format": 3}
    first, second = read_scenario(settings | {"customers": "stops.xlsx"}).customers
    assert (first.latest_minutes, second.earliest_minutes) == (24 * 60, 32 * 60)


def test_a_trucks_last_position_is_not_taken_for_the_customers():
    trips = 'Customer,Curr_lat,Curr_lon,Des_lat_lon,Driver_Mobile\na,12.5,77.5,"13.25,80.25",9952349318\n'
    with pytest.raises(InputError, match="Which is the site's own") as caught:
        read_sample(trips, settings="format = 3")
    lines = offered(str(caught.value))
    assert not any("Driver_Mobile" in line for line in lines)
    scenario = read_sample(trips, settings=f"format = 3\n{lines[0]}\n{lines[-1]}")
    assert (scenario.customers[0].lat, scenario.customers[0].demand) == (13.25, 1)


@pytest.mark.parametrize(
    ("cells", "outcome"),
    [(("5 kg", "7kg", "1 200 kg"), [5, 7, 1200]), (("5 kg", "7 t", "9 kg"), "Use one unit")],
)
def test_units_in_cells_must_agree(cells, outcome):
    orders = "id,lat,lon,Weight\n" + "".join(f"c{k},53,-1,{own}\n" for k, own in enumerate(cells))
    if isinstance(outcome, str):
        with pytest.raises(InputError, match=outcome):
            read_sample(orders)
    else:
        assert [row.demand for row in read_sample(orders).customers] == outcome


def test_one_plan_will_do_as_a_start():
    scenario = read_scenario("R-1-3-12")
    plan = solve(scenario, objective="cost", generations=5).plans[0]
    assert solve(scenario, objective="cost", generations=1, start=plan).plans[0].cost <= plan.cost
    with pytest.raises(InputError, match="start: give plans"):
        solve(scenario, start="front.json")
