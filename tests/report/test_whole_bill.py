"""What `pick`, the terminal and the page say of the whole bill."""

from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from lrp_deap import (
    Customer,
    Depot,
    PeriodPlan,
    Plan,
    Result,
    Route,
    Scenario,
    Vehicle,
    check_plan,
    export_plan,
    solve,
    write_report,
)
from lrp_deap.report.choosing.abatement import abatement_curve, first_step_in_words
from lrp_deap.report.choosing.scope import co2_in_words, span_in_words
from tests.model.test_whole_bill import FIRM, PLAN
from tests.report.pages import compared, downloaded, table
from tests.search.design.test_long_stages import YEAR


def result_of(scenario, *plans):
    scored = tuple(check_plan(scenario, plan).score(plan) for plan in plans)
    return Result(scenario=scenario, plans=scored, algorithm="given", seed=1)


def numbers(rows):
    """The page's headers have units too, so this goes by the columns' order."""
    return {row["customer"]: [float(cell) for cell in [*row.values()][1:4]] for row in rows}


def test_pick_writes_the_customers_and_says_what_the_bill_is_made_of(command):
    result_of(replace(FIRM, currency="GBP"), PLAN).save("r")
    code, printed, _ = command("pick", "r")
    rows = table("r/plan-1-customers.csv")
    # Of the first stage's twelve days at the depot, a has 46 of the 56 units.
    a = [46, 1035 + 46 * 480 / 56, 259 + 46 * 96 / 56]
    b = [12, 790 + 10 * 480 / 56, 206 + 10 * 96 / 56]
    assert (code, numbers(rows)) == (
        0,
        {"a": pytest.approx(a), "b": pytest.approx(b), "": [0, 1634, 12]},
    )
    header, first, *_ = openpyxl.load_workbook("r/plan-1.xlsx")["customers"].values
    assert header == ("customer", "throughput", "cost", "co2", "depot")
    assert (first[0], first[1:4], first[4]) == ("a", pytest.approx(a), "D")
    for words in (
        "3,939.00 GBP",
        "supplying depots 127.6",
        "To buy or lease: 1 × vehicle, of 2 needed",
        "10 × usual, 2 × peak and 1 × later",
    ):
        assert words in printed
    assert command("check", "r/scenario.json", "r/plan-1.xlsx")[0] == command("pick", "r")[0] == 0


def test_the_terminal_says_what_the_co2_leaves_out(command):
    printed = command("solve", "R-1-2-4", "--generations", 2, "--no-report")[1]
    assert "It leaves out the depots' own energy, handling, the supply of the depots and" in printed
    assert "may look cleaner than they are" in printed and "only at the tailpipe" in printed
    assert co2_in_words(FIRM).endswith("It leaves out the making of vehicles and buildings.")


def test_the_span_names_the_periods():
    assert span_in_words(YEAR) == "the 120 periods from 0 to 119"
    assert span_in_words(replace(YEAR, repeats={"0": 2.5})).endswith(
        "which happen 121.5 times in all"
    )


def test_a_main_step_leads_to_another_design_and_takes_new_routes_with_it():
    scenario = Scenario(
        depots=[Depot("D", x=0, y=0), Depot("E", x=100, y=0, cost=300)],
        customers=[Customer("far", x=100, y=0, demand=1), Customer("near", x=10, y=0, demand=1)],
        vehicles=[
            Vehicle("diesel", capacity=1, co2_per_km=1, ownership_cost=1, owned=2),
            Vehicle("clean", capacity=1, co2_per_km=0, fixed_cost=2, max_km=50),
        ],
        currency="EUR",
    )

    def plan(far_depot, near_vehicle):
        routes = [Route(far_depot, ["far"], "diesel"), Route("D", ["near"], near_vehicle)]
        return Plan([PeriodPlan("1", {"D", far_depot}, routes)])

    result = result_of(scenario, plan("D", "diesel"), plan("D", "clean"), plan("E", "clean"))
    curve = abatement_curve(result)
    assert [[step.plan_index for step in own] for own in curve[1:]] == [[1, 2], [2]]
    assert first_step_in_words(result, curve).endswith(
        "It costs 102.0 EUR more and saves 0.220 t of CO2, which is 463.6 EUR a tonne."
    )


@pytest.mark.slow
def test_the_page_has_both_bills_and_picks_figures_for_customers(open_page):
    scenario = replace(FIRM, currency="<b>£")
    page = open_page(write_report(result_of(scenario, PLAN).save("r")))
    assert "10 × usual, 2 × peak and 1 × later" in (basis := page.inner_text("#basis"))
    assert "Money is in <b>£" in basis
    assert compared(page, "Cost by kind")["Supplying depots"] == [127.6]
    assert compared(page, "CO2 by kind") == {
        "Delivery routes": [370], "Running depots": [116], "Handling at depots": [29], "Supplying depots": [58],
    }  # fmt: skip
    assert compared(page, "to buy") == {"In all": [1]}
    export_plan(scenario, PLAN, "picked")
    picked = numbers(table("picked-customers.csv"))
    assert numbers(table(downloaded(page, "#download-customers"))) == {
        name: pytest.approx(own) for name, own in picked.items()
    }
    page.fill("#customer-filter", "B")
    assert page.locator("#customers tbody tr").first.locator("td").all_inner_texts()[:3] == [
        "b",
        "12",
        "875.71",
    ]


@pytest.mark.slow
def test_a_year_with_one_design_gets_steps_and_no_timeline(open_page):
    result = solve(YEAR, generations=60)
    page = open_page(write_report(result.save("r")))
    assert page.locator("#decision ~ section #steps").count() == 1
    assert "open B" in page.inner_text("#first-tonnes") and "100.0 a tonne" in page.inner_text(
        "#first-tonnes"
    )
    assert page.locator("#depots .strip").count() == 0
    assert page.locator("#depots td").all_inner_texts()[:5] == [
        "A",
        "closed",
        "open",
        "1,080",
        "100 %",
    ]
    assert "leaves out" in page.inner_text("#co2-scope")
    assert Path("r/figures/front.png").exists()


@pytest.mark.slow
def test_far_dearer_plans_are_drawn_only_on_request(open_page):
    depots = [
        Depot(f"d{k}", x=k, y=0, cost=cost) for k, cost in enumerate([50, 53, 56, 59, 62, 700])
    ]
    scenario = Scenario(
        depots=depots, customers=[Customer("a", x=6, y=0, demand=1)], vehicle=Vehicle(capacity=1)
    )
    plans = [Plan([PeriodPlan("1", [d.id], [Route(d.id, ["a"])])]) for d in depots]
    page = open_page(write_report(result_of(scenario, *plans).save("r")))
    dots = page.locator("#front-co2 .scatterlayer .trace").first.locator(".point")
    assert dots.count() == 5
    page.check("#show-all")
    assert dots.count() == 6
