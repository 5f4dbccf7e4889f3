import json
import shutil
from pathlib import Path

import openpyxl
import pytest
from matplotlib.figure import Figure
from playwright.sync_api import sync_playwright

from lrp_deap import (
    Customer,
    Depot,
    Scenario,
    Vehicle,
    export_plan,
    plot_routes,
    read_plans,
    run_study,
    solve,
    write_report,
)
from tests.places import ROOT

NAMES = ["<b>x</b>", "</script>", "=1+1", "$a_$", "../x", "'=2", " a&amp;b %{x} ", "-1", "<!--"]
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


@pytest.fixture
def open_page():
    """Opens a file in Chromium without a network. A request or an error fails the test."""
    browser_path = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if browser_path is None:
        pytest.skip("Chromium is not on the PATH")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=browser_path, args=quiet)
        page, trouble = browser.new_context(offline=True).new_page(), []
        page.on("pageerror", trouble.append)
        page.on("console", lambda message: message.type != "error" or trouble.append(message.text))
        page.on("request", lambda r: r.url.startswith(("file:", "data:")) or trouble.append(r.url))
        yield lambda path: page.goto(Path(path).resolve().as_uri()) and page
        browser.close()
    assert trouble == []


def numbers(page, selector):
    return [float(text.replace(",", "")) for text in page.locator(selector).all_inner_texts()]


def test_a_plan_clicked_on_the_front_shows_its_numbers(command, open_page):
    scenario = ROOT / "scenarios/northern-england.xlsx"
    baseline = scenario.with_name("northern-england-today.csv")
    assert (
        command("solve", scenario, "--baseline", baseline, "--generations", 150, "--out", "r")[0]
        == 0
    )
    front = json.loads(Path("r/front.json").read_text())
    assert len(front["plans"]) == 200
    assert Path("r/report.html").stat().st_size < 10_000_000
    page = open_page("r/report.html")
    assert "for each tonne of CO2 saved" in page.inner_text("#cleanest")
    assert "for each hour saved" in page.inner_text("#fastest")

    first_shown = page.input_value("#plan")
    dot = page.locator("#front-co2 .scatterlayer .trace").first.locator(".point").nth(180)
    dot.scroll_into_view_if_needed()
    box = dot.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    page.wait_for_selector("#front-co2 .hovertext")
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    page.wait_for_function(
        "first => document.getElementById('plan').value !== first", arg=first_shown
    )
    plan = front["plans"][int(page.input_value("#plan"))]  # dots overlap, so it may be a neighbour
    assert plan["cost"] == pytest.approx(front["plans"][180]["cost"], rel=0.02)
    assert numbers(page, "#totals td") == pytest.approx(
        [plan[k] for k in ("cost", "time", "co2")], abs=0.005
    )
    assert sum(numbers(page, "#kinds td:nth-child(2)")) == pytest.approx(plan["cost"], abs=0.03)
    assert page.locator("#depots td:nth-child(2)").all_inner_texts() == [
        ", ".join(p["depots"]) for p in plan["periods"]
    ]

    page.click("#periods button:nth-child(3)")
    routes = plan["periods"][2]["routes"]
    assert page.locator("#routes button").count() == len(routes)
    assert page.locator("#routes .stops td:first-child").all_inner_texts() == routes[0]["customers"]
    page.select_option("#plan", "200")
    assert numbers(page, "#totals td")[0] == pytest.approx(front["baseline"]["cost"], abs=0.005)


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
    assert cells == ["1", "D", NAMES[0], "7:30", "1 stop", "1 of 2", "60.0", "1.00"]
    assert page.locator("#routes .stops td").all_inner_texts() == ["a", "8:00", "8:00–9:00", "1"]
    assert page.locator("#fleet td").all_inner_texts()[:5] == [
        NAMES[0],
        "1 at D",
        "1",
        "60.0",
        "67.00",
    ]
    assert page.locator("#map .legendtext").first.text_content() == NAMES[0]
    assert page.locator("main b").count() == 0


def test_names_stay_text_in_the_page(open_page):
    page = open_page(write_report(solve(AWKWARD, generations=5).save("r")))
    assert page.inner_text("h1") == AWKWARD.name
    assert page.locator("#periods button").all_inner_texts() == [
        f"Period {name}" for name in NAMES[:5]
    ]
    assert page.locator("#map .annotation-text").all_text_contents() == NAMES[:4]
    assert page.locator("main b").count() == 0


def test_a_study_has_a_page_and_its_names_stay_text(open_page):
    run_study(
        "s", scenarios=[AWKWARD], algorithms=["nsga2-cc", "moead"], runs=2, generations=2, workers=1
    )
    page = open_page(write_report("s"))
    assert page.locator("#table4 tbody td").first.inner_text() == AWKWARD.name
    assert (
        page.evaluate("[...document.images].filter(image => image.naturalWidth > 500).length") == 6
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
