"""The tutorial's page against `pick` and against the front's own numbers."""

import shlex

import numpy as np
import pytest

import lrp_deap
from lrp_deap.report.choosing.words import amount
from tests.places import ROOT
from tests.report.pages import compared, downloaded, table

pytestmark = pytest.mark.slow
RELEASED = ROOT / "tests/release/samples/format-3/tutorials"  # whose depots change by season


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    scenario = lrp_deap.read_scenario(RELEASED / "northern-england.xlsx")
    (today,) = lrp_deap.read_plans(RELEASED / "northern-england-today.csv", scenario)
    result = lrp_deap.solve(scenario, baseline=today, generations=150)
    return result, lrp_deap.write_report(result.save(tmp_path_factory.mktemp("north")))


@pytest.fixture
def result(solved):
    return solved[0]


@pytest.fixture
def page(solved, open_page):
    return open_page(solved[1])


def test_each_control_and_card_chooses_as_the_command_that_it_shows(solved, page, command):
    chosen = {}

    def agrees():
        words = shlex.split(page.inner_text("#command"))
        assert words[:3] == ["lrp-deap", "pick", "."]
        number = int(page.input_value("#plan")) + 1
        printed = command("pick", solved[1].parent, *words[3:], "--out", ".")[1]
        assert printed.startswith(f"Plan {number}:"), words
        chosen[*words[3::2]] = number

    for name in ("cheapest", "best-buy", "beat-baseline", "fastest"):
        page.click(f"#{name}")
        agrees()
    for name in ("max-cost", "max-time", "max-co2", "carbon-price", "hour-price"):
        page.click("#controls [type=reset]")
        for position in ("30", "70"):
            page.fill(f"#{name}-slider", position)
            agrees()
    page.click("#controls [type=reset]")
    for name, value in (("max-cost", "3300000"), ("max-co2", "950"), ("max-time", "85000")):
        page.fill(f"#{name}", value)
        agrees()
    for objective in ("cost", "time", "co2"):
        page.select_option("#objective", objective)
        agrees()
    page.fill("#carbon-price", "2500.5")
    page.fill("#hour-price", "12")
    agrees()
    assert ("--max-cost", "--max-time", "--max-co2", "--carbon-price", "--hour-price") in chosen
    assert (len(chosen), len(set(chosen.values())) > 7) == (12, True)

    page.fill("#max-co2", "1")
    assert page.inner_text("#chosen").startswith("No plan is within")
    assert command("pick", solved[1].parent, "--max-co2", 1)[0] == 3
    page.fill("#max-co2", "-1")
    assert "needs a number of 0 or more" in page.inner_text("#chosen")


def test_a_plan_clicked_on_the_front_shows_its_numbers_beside_another(result, solved, page):
    assert solved[1].stat().st_size < 10_000_000
    dot = page.locator("#front-co2 .scatterlayer .trace").first.locator(".point").nth(180)
    dot.scroll_into_view_if_needed()
    box = dot.bounding_box()
    page.mouse.move(*(middle := (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)))
    page.wait_for_selector("#front-co2 .hovertext")
    page.mouse.click(*middle)
    page.wait_for_function("() => document.getElementById('plan').value !== '0'")
    plan = result.plans[int(page.input_value("#plan"))]  # dots overlap, so it may be a neighbour
    assert plan.cost == pytest.approx(result.plans[180].cost, rel=0.02)
    for option, other in (("200", result.baseline), ("5", result.plans[5])):
        page.select_option("#other", option)
        assert list(compared(page, "Totals").values()) == [
            pytest.approx([a, b, a - b], abs=0.501)
            for a, b in np.transpose([plan.objectives, other.objectives]) / [[1], [1], [1000]]
        ]
    kinds = compared(page, "Cost by kind").values()
    assert sum(row[0] for row in kinds) == pytest.approx(plan.cost, abs=4)
    assert compared(page, "Vehicles needed")["In all"][0] == max(
        len(p.routes) for p in plan.periods
    )

    page.click("#periods button:nth-child(3)")
    routes = plan.periods[2].routes
    assert page.locator("#routes button").count() == len(routes)
    assert page.locator("#routes .stops td:nth-child(2)").all_inner_texts() == [
        *routes[0].customers
    ]


def test_the_depots_fullness_is_the_plans(result, page):
    page.select_option("#plan", "60")
    scenario, rows = result.scenario, page.locator("#depots tbody tr").all()
    shown = {
        row.locator("th").inner_text(): row.locator("td").all_inner_texts()[1:] for row in rows
    }
    for number, part in enumerate(result.plans[60].periods):
        assert {name for name in shown if shown[name][number] != "closed"} == set(part.depots)
        for name in part.depots:
            stops = [
                stop for route in part.routes if route.depot == name for stop in route.customers
            ]
            load = sum(scenario.customers_in(part.period)[stop].demand for stop in stops)
            full = 100 * load / scenario.depots_by_id[name].capacity
            assert float(shown[name][number][:-2]) == pytest.approx(full, abs=0.501)


def test_the_downloaded_stop_list_is_picks(result, page):
    page.click("#best-buy")
    plan, name = lrp_deap.pick_plan(result, best_buy=True), downloaded(page)
    assert lrp_deap.read_plans(name, result.scenario) == [plan]
    picked = table(lrp_deap.export_plan(result.scenario, plan, "picked")[0])
    for own, theirs in zip(table(name), picked, strict=True):
        assert all(own[key] == theirs[key] or float(own[key]) == float(theirs[key]) for key in own)


def test_the_abatement_table_has_the_least_cost_for_each_cap(result, solved):
    rows = table(solved[1].with_name("abatement.csv"))
    for cap in (plan.co2 for plan in result.plans):
        least = min(plan.cost for plan in result.plans if plan.co2 <= cap)
        assert next(float(r["cost"]) for r in rows if float(r["co2"]) <= cap) == pytest.approx(
            least
        )
    assert (solved[1].parent / "figures/abatement.png").exists()


def test_the_page_works_by_keyboard_at_a_phones_width(page):
    page.set_viewport_size({"width": 375, "height": 700})
    page.reload()
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    page.focus("#cheapest")
    for key in ("Tab", "Enter"):
        page.keyboard.press(key)
    assert page.inner_text("#command").endswith("--best-buy")
    page.press("#max-co2-slider", "Home")
    assert "--max-co2" in page.inner_text("#chosen")
    assert page.locator("#map .js-fill").count() > 0  # the land


def test_what_rounding_leaves_of_nothing_is_shown_as_0():
    assert [amount(value) for value in (1.8e-15, -1.8e-15, 0.00123)] == ["0", "0", "0.00123"]
