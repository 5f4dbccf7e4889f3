"""Small inputs rebuilt from real exports, each with a least cost that is worked out beside it."""

import re
import shutil
from pathlib import Path

import pytest

from lrp_deap import InputError, read_scenario, solve
from tests.files.samples import least_cost, said

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CASES = Path(__file__).parent / "cases"
# The depot costs 100 a period. Customer a is 30 km from it, b 50 km, and they are 40 km apart.
ONE_ROUTE, TWO_ROUTES, TWO_DAYS = 100 + 120, 100 + 60 + 100, 200 + 120 + 60
RIGHT = {
    "count-or-volume-taken-for-weight": (TWO_ROUTES, "both give demand"),
    "cubic-capacity-taken-for-payload": (TWO_ROUTES, None),
    "depot-open-close-times": (TWO_ROUTES, None),
    "excel-day-fractions": (100 + 140, None),
    "month-column-beats-date": (TWO_DAYS, "both give period"),
    "one-day-becomes-several-periods": (200 + 120 + 80, "were read as one day"),
    "opening-hours-beat-delivery-window": (TWO_ROUTES, "all give window"),
    "order-date-not-period": (300 + 120 + 60 + 100, '"Order Date" was read as period'),
    "position-in-one-cell": (100 + 2 * 111.195, None),
    "sheet-cannot-be-named": (ONE_ROUTE, 'ignored the sheets "Cover"'),
    "timestamp-forms-become-periods": (TWO_DAYS, "each day is one period"),
    "truck-number-read-as-count": (100 + 160 + 10 + 500, "each row is one vehicle"),
    "vehicle-not-available": (100 + 50 + 120, "vehicle.count"),
    "weight-unit-column": (TWO_ROUTES, None),
    "window-to-midnight": (ONE_ROUTE, None),
    "window-with-its-date": (TWO_DAYS, None),
}
ASKING = [
    name for name, (_, warning) in RIGHT.items() if re.search("give|one vehicle", warning or "")
]


def read_case(name):
    return read_scenario(CASES / name / "s.toml")


@pytest.mark.parametrize("name", RIGHT)
def test_an_export_gives_its_right_cost(name):
    scenario, (cost, warning) = read_case(name), RIGHT[name]
    assert least_cost(scenario) == pytest.approx(cost, abs=0.005)
    assert warning in said(scenario) if warning else scenario.warnings == ()


@pytest.mark.parametrize("name", ASKING)
def test_format_3_stops_at_the_question_and_its_first_line_answers_it(name):
    settings = Path(shutil.copytree(CASES / name, "own"), "s.toml")
    text = settings.read_text().replace("format = 2", "format = 3")
    settings.write_text(text)
    with pytest.raises(InputError, match="at the end of the settings") as caught:
        read_scenario(settings)
    line = re.search(r"^    (.*)", str(caught.value), re.MULTILINE)[1]
    one_each = "vehicle.count = 1\n" * ("vehicle.count" in str(caught.value))
    settings.write_text(f"{text}{one_each}{line}\n")
    assert least_cost(read_scenario(settings)) == RIGHT[name][0]


def test_grams_for_each_km_are_read():
    scenario = read_case("electric-fuel-type-gets-diesel-co2")
    assert [vehicle.co2_per_km for vehicle in scenario.fleet] == [0.3, 0]
    assert solve(scenario, objective="co2", generations=5).plans[0].co2 == 0


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("fleet-list-has-no-limit", "give the setting vehicle.count as 1"),
        ("monthly-rent-charged-each-day", '"Monthly rent" counts in full for each day'),
    ],
)
def test_a_default_that_decides_the_answer_gets_a_warning(name, warning):
    (only,) = read_case(name).warnings
    assert warning in only


def test_unix_times_are_times_of_their_day():
    scenario = read_case("unix-times-count-from-1970")  # 8:20 to 9:50 on 10 March 2025
    first = scenario.customers[0]
    assert (first.earliest_minutes, first.latest_minutes) == (500, 590)
    assert "Unix times, in UTC" in said(scenario)


def test_a_road_table_cannot_tell_a_depot_from_a_customer_of_its_id():
    with pytest.raises(InputError, match='"1" is both a depot and a customer'):
        read_case("matrix-with-depot-1-and-customer-1")


def test_the_real_year_is_read_without_naming_its_litres(data):
    text = (data / "orders/iowa-2021.toml").read_text().split("[columns")[0]
    shutil.copy(data / "orders/iowa-2021.csv", ".")
    Path("s.toml").write_text(text)
    scenario = read_scenario("s.toml")
    assert (scenario.customers[0].demand, scenario.warnings) == (1055, ())
