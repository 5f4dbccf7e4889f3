"""Samples, proposed sites and stress tests on the page."""

import shutil
from pathlib import Path
from statistics import fmean

import pytest

from lrp_deap import read_result, write_report
from lrp_deap.files.results.stress_file import StressCase, StressTest, read_stress_tests
from lrp_deap.model.check import Checker
from lrp_deap.report.choosing.resilience import outlook_in_words, spreads
from tests.places import ROOT

SAMPLE = ROOT / "tests/release/samples/format-4/forecast/result"


def test_the_means_of_the_periods_add_up_to_the_plan():
    result = read_result(SAMPLE)
    plan, checker = result.plans[0], Checker(result.scenario)
    (summer, _), (winter, _) = spreads(result.scenario, checker, plan).values()
    ownership = checker.check(plan).cost_by_kind["ownership"]
    assert 150 * summer.mean + 100 * winter.mean + ownership == pytest.approx(plan.cost)
    assert summer.least < fmean([summer.least, summer.mean]) < summer.most


def test_unserved_orders_count_before_cost_in_naming_the_weakest_depot():
    scenario = read_result(SAMPLE).scenario
    rows = [("as planned", 100, 0, 0), ("without A", 150, 0, 0), ("without B", 90, 2, 30)]
    cases = [StressCase(name, cost, 0, 0, *rest) for name, cost, *rest in rows]
    words = [
        outlook_in_words(scenario, StressTest(1, 0, 0, own, {}, {})) for own in (cases, cases[:2])
    ]
    assert "without B. Its loss leaves 30" in words[0]
    assert "without A. After its loss the planned orders can be served" in words[1]


@pytest.mark.slow
def test_the_page_groups_the_samples_and_shows_the_cases(open_page):
    page = open_page(write_report(shutil.copytree(SAMPLE, Path("r"))))
    assert page.locator("#periods button").all_text_contents() == ["Summer", "Winter"]
    assert page.locator("#spreads tbody tr").count() == 2
    page.click("#periods >> text=Winter")
    page.select_option("#sample", label="sample 3 of 4")
    assert page.evaluate("data.periods[shown.period].label") == "Winter#3"
    assert "#3" not in page.inner_text("body")
    cases = [row.case for row in read_stress_tests(SAMPLE)[0].cases]
    assert page.locator(".stress tbody th").all_text_contents() == cases
    assert "can least do without Hub@" in page.inner_text(".stress .lead")
    assert set(page.evaluate("byId('map').data.at(-1).marker.symbol")) == {"diamond", "square"}
