import re
from pathlib import Path

import matplotlib
import pytest

from lrp_deap import read_result, read_scenario
from tests.files.samples import CUSTOMERS, DEPOTS, write_sample
from tests.places import ROOT


def rows(text):
    return [re.split(r"\s{2,}", line.strip()) for line in text.splitlines()]


def test_it_shows_each_column_the_periods_the_fleet_and_the_defaults(command):
    customers = "Customer ID,lat,lon,Weight (kg),Service (s),Date,Note,Phone\n"
    customers += "a,54,-1,300,600,2025-03-03,x y,555\nb,54,-1.1,200,,2025-03-03,,556\n"
    settings = 'columns.customers.ignore = ["Phone"]\ndetour = 1'
    code, out, _ = command(
        "inspect",
        write_sample(customers, settings=settings, vehicle="capacity = 900\ncost_per_km = 1"),
    )
    assert code == 0
    for row in (
        ["Weight (kg)", "demand", "kg", "300 | 200"],
        ["Service (s)", "service_minutes", "s, converted to minutes", "600"],
        ["Note", "(ignored)", "x y"],
        ["Phone", "(ignored)"],
        ["2025-03-03", "2", "500", "300"],
        ["vehicle", "900", "no limit", "0", "1", "0", "0.434 empty, 0.992 full"],
        ["vehicle.speed_kmh", "60 km/h"],
        ["customers: service_minutes", "A stop takes no time, in 1 of 2 rows"],
        ["depots: capacity", "No limit on throughput, in 1 of 2 rows"],
    ):
        assert row in rows(out)
    assert "vehicle.cost_per_km" not in out and "detour" not in out  # they were given
    assert not Path("results").exists()


def test_it_ends_as_solve_would_but_shows_what_it_had_read(command):
    code, out, error = command("inspect", write_sample(CUSTOMERS.replace("12.5", "many")))
    assert (
        code,
        "is not a number" in error,
        ["demand", "demand"] in [r[:2] for r in rows(out)],
    ) == (2, True, True)
    code, out, error = command("inspect", write_sample(vehicle="capacity = 100"))
    assert (code, "No feasible plan" in error, "Fleet" in out) == (3, True, True)


@pytest.mark.parametrize("name", ["northern-england.xlsx", "yorkshire-electric.xlsx"])
def test_a_clean_scenario_gives_no_warning(command, name):
    assert command("inspect", ROOT / "scenarios" / name)[::2] == (0, "")


def test_a_scenario_without_tables_has_periods_and_a_fleet(command):
    code, out, _ = command("inspect", "R-2-3-10/12")
    assert (code, "Periods: 2, with 22 orders in all" in out) == (0, True)


def test_the_page_has_the_same_folded_away_also_when_it_is_drawn_again(command):
    scenario = write_sample(CUSTOMERS.replace("service_minutes", "<b>x</b>"), DEPOTS)
    command("solve", scenario, "--generations", 1, "--out", "r", "--no-report")
    with matplotlib.rc_context({"text.usetex": True, "text.latex.preamble": r"\broken"}):
        assert command("report", "r")[0] == 0
    page = Path("r/report.html").read_text(encoding="utf-8")
    folded = re.search(r'<details id="inspection" class="screen">(.*?)</details>', page, re.DOTALL)[
        1
    ]
    assert "<td>&lt;b&gt;x&lt;/b&gt;</td><td>(ignored)</td>" in folded
    assert "<td>vehicle.speed_kmh</td><td>60 km/h</td>" in folded
    Path("r/inspection.json").write_text('{"format": 1, "tables": [7]}')
    assert "is damaged" in command("report", "r")[2]
    Path("r/inspection.json").unlink()
    assert read_result("r").plans


def test_a_service_time_in_the_settings_holds_where_a_row_has_none(command):
    Path("c.csv").write_text("id,x,y,demand,service_minutes\na,1,1,1,\nb,2,2,1,0\nc,3,3,1,7")
    lines = ['customers = "c.csv"', 'depots = [{ id = "D", x = 0, y = 0 }]', "vehicle.capacity = 5"]
    Path("s.toml").write_text("\n".join(["service_minutes = 12", *lines]))
    assert [order.service_minutes for order in read_scenario("s.toml").customers] == [12, 0, 7]
    assert "A stop takes no time" not in command("inspect", "s.toml")[1]
    Path("s.toml").write_text("\n".join(["service_minutes = -1", *lines]))
    code, _, error = command("inspect", "s.toml")
    assert (code, "service_minutes" in error) == (2, True)


def test_a_free_move_is_listed_and_a_plan_that_gives_up_todays_depot_says_so(command):
    Path("s.toml").write_text("""
        customers = [{ id = "a", x = 90, y = 0, demand = 1 }]
        depots = [{ id = "Old", x = 0, y = 0, cost = 1, open_at_start = true }, { id = "New", x = 80, y = 0 }]
        vehicle.capacity = 5
    """)
    assert "Moving to other depots costs nothing" in command("inspect", "s.toml")[1]
    out = command("solve", "s.toml", "--generations", 1, "--out", "r")[1]
    for text in (out, command("pick", "r")[1], Path("r/report.html").read_text(encoding="utf-8")):
        assert "Open New. Close Old." in text
