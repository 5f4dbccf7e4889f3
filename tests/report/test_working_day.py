"""Trips, open routes and a carrier on the page, on maps and in the files that `pick` writes."""

import json
import shutil
from pathlib import Path

import pytest

from lrp_deap import export_plan, read_plans, read_result, write_report
from tests.places import ROOT
from tests.report.pages import compared, downloaded, table

SAMPLE = ROOT / "tests/release/samples/format-4/result"


def test_the_map_leads_past_the_depot_at_each_reload():
    result = read_result(SAMPLE)
    (part,) = result.plans[0].periods
    *_, drawing = export_plan(result.scenario, result.plans[0], "plan")
    features = json.loads(drawing.read_text())["features"]
    lines = [f["geometry"]["coordinates"] for f in features if f["properties"]["kind"] == "route"]
    for route, line in zip(part.routes, lines, strict=True):
        assert line.count([-1.52, 53.78]) == len(route.trips) + (route.vehicle == "van")
    carried = [f["properties"]["id"] for f in features if f["properties"]["kind"] == "carrier"]
    assert carried == list(part.by_carrier)


@pytest.mark.slow
def test_the_page_shows_each_day_and_its_downloads_agree_with_pick(open_page):
    result = read_result(shutil.copytree(SAMPLE, Path("r")))
    page, plan = open_page(write_report("r")), result.plans[0]
    export_plan(result.scenario, plan, "picked")
    assert read_plans(downloaded(page), result.scenario) == [plan]
    for own, picked in zip(
        table(downloaded(page, "#download-customers")), table("picked-customers.csv"), strict=True
    ):
        assert own.pop("customer") == picked.pop("customer")
        assert own.pop("depot") == picked.pop("depot")
        assert [*map(float, own.values())] == pytest.approx(
            [*map(float, picked.values())], abs=0.01
        )
    assert compared(page, "Orders by carrier")["In all"][0] == len(plan.periods[0].by_carrier)
    stops = [row for row in table("picked.csv") if row["route"] != "carrier"]
    titles = [bar.get_attribute("title") for bar in page.locator("#days .day span[title]").all()]
    for row in stops:
        assert any(own.startswith(f"Serving {row['customer']}, {row['starts']}") for own in titles)
    assert sum(own.startswith("Waiting") for own in titles) == sum(
        r["arrives"] != r["starts"] for r in stops
    )
    assert sum(own.startswith("Reloading") for own in titles) == sum(
        len(r.reloads) for r in plan.periods[0].routes
    )
