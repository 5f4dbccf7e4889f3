"""What the page, the figures, `pick` and the terminal say of a design."""

import json
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import openpyxl
import pytest
from matplotlib.figure import Figure

from lrp_deap import (
    Customer,
    Depot,
    PeriodPlan,
    Plan,
    Route,
    Scenario,
    Vehicle,
    export_plan,
    plot_design,
    read_scenario,
    solve,
    write_report,
)
from lrp_deap.report.choosing.words import load_unit
from tests.algorithms.test_ties import towns
from tests.model.test_design import BORDER, ROAMING
from tests.model.test_whole_bill import FIRM, PLAN
from tests.report.pages import downloaded, table
from tests.report.test_whole_bill import result_of


def test_the_depots_table_has_a_row_for_each_stage_and_open_depot():
    export_plan(FIRM, PLAN, "plan")
    rows = [list(row.values()) for row in table("plan-depots.csv")]
    assert list(table("plan-depots.csv")[0]) == [
        *["stage", "depot", "customers", "throughput", "cost", "co2"],
        "vehicle",
    ]
    assert [row[:2] for row in rows] == [["first", "D"], ["first", "Idle"], ["later", "D"]]
    assert [list(map(float, row[2:])) for row in rows] == [
        pytest.approx(
            [
                2,
                56,
                12 * 40 + 56 * 2.5 + 10 * 120 + 2 * 160,
                12 * 8 + 56 * 1.5 + 10 * 30 + 2 * 20,
                2,
            ]
        ),
        pytest.approx([0, 0, 12 * 7, 12, 0]),
        pytest.approx([1, 2, 40 + 2 * 2.5 + 120, 8 + 2 * 1.5 + 30, 1]),
    ]
    assert openpyxl.load_workbook("plan.xlsx")["depots"].max_row == 4
    assert [row["depot"] for row in table("plan-customers.csv")] == ["D", "D", ""]


def test_the_designs_geojson_has_each_depot_and_customer_once():
    def on_earth(site):
        return replace(site, x=None, y=None, lat=53, lon=site.x / 100)

    scenario = replace(
        BORDER,
        depots=map(on_earth, BORDER.depots),
        customers=map(on_earth, BORDER.customers),
        repeats={"Tue": 2},
    )
    export_plan(scenario, ROAMING, "plan")
    features = json.loads(Path("plan-design.geojson").read_text())["features"]
    assert [(f["properties"]["id"], f["properties"].get("depot"), f["geometry"]["coordinates"]) for f in features] == [
        ("West", None, [0, 53]), ("East", None, [1, 53]),
        ("a", "West", [0.4, 53]), ("m", "East", [0.5, 53]), ("b", "East", [0.6, 53]),
    ]  # fmt: skip


def test_a_plan_that_moves_owned_vehicles_says_what_staying_would_take(command):
    folder = result_of(BORDER, ROAMING).save("r")
    words = "it would need 1 more, for 30.0. To plan for that, add the line stays_at_depot = true"
    assert words in command("pick", folder)[1]
    assert words in write_report(folder).read_text(encoding="utf-8")
    staying = replace(BORDER, vehicle=replace(BORDER.vehicle, stays_at_depot=True))
    assert "stays_at_depot" not in command("pick", result_of(staying, ROAMING).save("s"))[1]


@pytest.mark.parametrize(
    ("header", "unit"), [("Weight (kg)", "kg"), ("demand (l)", "litres"), ("demand", "")]
)
def test_loads_have_the_unit_that_the_file_gives(header, unit):
    Path("c.csv").write_text(f"id,x,y,{header}\na,1,1,1\n")
    Path("s.toml").write_text(
        'customers = "c.csv"\ndepots = [{id = "D", x = 0, y = 0}]\nvehicle.capacity = 2'
    )
    assert load_unit(read_scenario("s.toml")) == unit


CROWDED = Scenario(
    depots=[Depot(f"Depot $number$ <b>{k}", x=50 + k % 3, y=50 + k // 3) for k in range(7)],
    customers=[Customer(f"c{k}", x=100 * (k % 2), y=15 * k, demand=1 + k) for k in range(7)],
    vehicle=Vehicle(capacity=9),
)
SPREAD = Plan(
    [
        PeriodPlan(
            "1",
            list(CROWDED.depots_by_id),
            [Route(d.id, [f"c{k}"]) for k, d in enumerate(CROWDED.depots)],
        )
    ]
)


def test_the_figures_labels_do_not_overlap():
    ax = plot_design(CROWDED, SPREAD, ax=Figure((8, 6)).add_subplot())
    ax.figure.savefig("design.png")
    boxes = [label.get_window_extent() for label in ax.texts if label.get_text()]
    assert len(boxes) == 7
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


@pytest.mark.slow
def test_the_page_has_the_design_as_a_map_to_save_and_a_table(open_page):
    page = open_page(write_report(result_of(CROWDED, SPREAD).save("crowded")))
    labels = page.locator("#design-map .annotation-text")
    assert sorted(labels.all_text_contents()) == list(CROWDED.depots_by_id)
    for a, b in combinations([label.bounding_box() for label in labels.all()], 2):
        assert any(
            a[x] + a[size] <= b[x] or b[x] + b[size] <= a[x]
            for x, size in (("x", "width"), ("y", "height"))
        )
    assert Path(downloaded(page, "#design-png")).read_bytes().startswith(b"\x89PNG")
    assert Path(downloaded(page, "#design-svg")).read_text(encoding="utf-8").startswith("<svg")
    assert {"design.png", "design.svg"} <= {path.name for path in Path("crowded/figures").iterdir()}

    page = open_page(write_report(solve(towns(), objective="cost", generations=20).save("towns")))
    rows = [
        row.locator("th, td").all_text_contents() for row in page.locator("#design-depots tr").all()
    ]
    assert rows[0][4:] == ["Within 20 km", "Within 50 km", "Within 100 km"]
    assert rows[1:3] == [
        ["East", "12", "48", "1", "0 %", "50 %", "100 %"],
        ["West", "6", "24", "1", "100 %", "100 %", "100 %"],
    ]
    words = page.text_content("#design-words")
    assert (
        "For 6 of them, with 33 % of the throughput, it is not the nearest. When they order"
        in words
    )
