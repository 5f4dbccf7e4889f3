from pathlib import Path

import openpyxl
import pytest
from matplotlib.figure import Figure

from benchmarks.firms import Firm
from lrp_deap import (
    Customer,
    Depot,
    Scenario,
    Vehicle,
    alternatives,
    export_plan,
    pick_plan,
    plot_routes,
    read_plans,
    read_scenario,
    run_study,
    solve,
    write_report,
)
from tests.report.pages import compared, downloaded, table

pytestmark = pytest.mark.slow

NAMES = [
    "<b>x</b>",
    "</script>",
    "=1+1",
    "$a_$",
    "../x",
    "'=2",
    " a&amp;b %{x} ",
    "-1",
    "<!--",
    "x;=2",
]
AWKWARD = Scenario(
    name="</title><b>$a_$/../x",
    depots=[Depot(name, lat=50 + k / 10, lon=8, cost=10) for k, name in enumerate(NAMES[:4])],
    customers=[
        Customer(name, lat=50 + k / 20, lon=8.1, demand=1, period=period)
        for k, name in enumerate(NAMES)
        for period in NAMES[:5]
    ],
    vehicle=Vehicle(capacity=4),
)


def test_the_page_shows_types_and_clock_times_and_their_names_stay_text(open_page):
    scenario = Scenario(
        depots=[Depot("D", x=0, y=0, opens_minutes=360)],
        customers=[Customer("a", x=30, y=0, demand=1, earliest_minutes=480, latest_minutes=540)],
        vehicles=[
            Vehicle(NAMES[0], capacity=2, cost_per_hour=7),
            Vehicle("dear", capacity=2, fixed_cost=99),
        ],
    )
    page = open_page(write_report(solve(scenario, objective="cost", generations=5).save("r")))
    cells = page.locator("#routes > tbody > tr:first-child > td").all_inner_texts()
    assert cells == ["1", "D", NAMES[0], "7:30", "1", "1 of 2", "60.0", "1.00"]
    assert page.locator("#routes .stops td").all_inner_texts() == [
        "1",
        "a",
        "8:00",
        "8:00–9:00",
        "1",
    ]
    assert compared(page, "Vehicles needed") == {
        f"{NAMES[0]}, in all": [1],
        f"{NAMES[0]} at D": [1],
    }
    assert compared(page, "each type's routes") == {NAMES[0]: [67]}
    assert page.locator(".card").all_inner_texts()[0].startswith("Least cost")
    assert (page.locator(".card").count(), page.locator("#controls").count()) == (1, 0)
    (row,) = table(downloaded(page))
    assert [row[key] for key in ("vehicle", "departs", "starts")] == [NAMES[0], "7:30", "8:00"]
    assert page.locator("#map .legendtext").first.text_content() == NAMES[0]
    assert page.locator("main b", has_text="x").count() == 0


def test_names_stay_text_in_the_page(open_page):
    result = solve(AWKWARD, generations=20)
    alternatives(result, result.plans[0], seconds=0.02, out=result.save("r"))
    page = open_page(write_report("r"))
    assert all(name in page.inner_text("#alternatives") for name in NAMES[:4])
    assert page.inner_text("h1") == AWKWARD.name
    assert page.locator("#periods button").all_inner_texts() == NAMES[:5]
    assert page.locator("#map .annotation-text").all_text_contents() == NAMES[:4]

    assert page.locator("#depots thead th").all_inner_texts()[2:] == NAMES[:5]
    page.click("#cleanest")
    assert NAMES[0] in page.inner_text("#steps") and NAMES[0] in page.inner_text("#compare")
    assert page.locator("main b", has_text="x").count() == 0
    assert read_plans(name := downloaded(page), AWKWARD) == [pick_plan(result, objective="co2")]
    for path in (name, "r/abatement.csv"):
        assert not any(cell.startswith("=") for row in table(path) for cell in row.values())


def test_many_periods_get_a_list_a_slider_and_a_dense_timeline(open_page):
    scenario = read_scenario(Firm(30, 12, depots=6).write(Path(), 1))
    plan = (result := solve(scenario, generations=5, plans=4)).plans[0]
    page = open_page(write_report(result.save("r")))

    def first_stops():
        return tuple(page.locator("#routes .stops td:nth-child(2)").all_inner_texts())

    page.select_option("#periods select", index=17)
    assert first_stops() == plan.periods[17].routes[0].customers
    page.press("#periods input", "End")
    page.click("#periods >> text=Previous")
    assert first_stops() == plan.periods[28].routes[0].customers
    assert page.locator("#depots.dense .open").count() == sum(len(p.depots) for p in plan.periods)


def test_a_study_has_a_page_and_its_names_stay_text(open_page):
    run_study(
        "s", scenarios=[AWKWARD], algorithms=["nsga2-cc", "moead"], runs=2, generations=2, workers=1
    )
    page = open_page(write_report("s"))
    assert page.inner_text("#finding").endswith("by more than chance.")
    assert page.locator("#ranks th").all_inner_texts() == ["Algorithm", "Hypervolume", "IGD+"]
    assert page.locator("#table4 tbody td").first.inner_text() == AWKWARD.name
    assert (
        page.evaluate("[...document.images].filter(image => image.naturalWidth > 500).length") == 9
    )
    assert [path.name for path in Path().iterdir()] == ["s"]


def test_names_stay_text_in_figures_spreadsheets_and_file_names():
    result = solve(AWKWARD, generations=5)
    plan, ax = result.plans[0], Figure().subplots()
    assert plot_routes(AWKWARD, plan, "$a_$", ax=ax) is ax
    assert r"\$a_\$" in ax.get_title()
    ax.figure.draw_without_rendering()  # as a formula, that title would raise

    csv, xlsx, _ = export_plan(AWKWARD, plan, result.save("r") / "plan")
    assert read_plans(csv, AWKWARD) == read_plans(xlsx, AWKWARD) == [plan]
    cells = [cell for row in openpyxl.load_workbook(xlsx)["stops"] for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    for path in (csv, Path("r/routes.csv")):
        assert not any(
            cell.startswith("=")
            for line in path.read_text().splitlines()
            for cell in line.split(",")
        )
