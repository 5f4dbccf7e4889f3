"""What scenario format 2 adds, and that a file without it reads as before."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from lrp_deap import InputError, read_scenario, write_template
from lrp_deap.files.scenarios.stored import store_scenario
from tests.files.samples import CLEAN, read_sample

DEPOTS = "id,lat,lon,{},{}\nNorth,53.97,-1.12,yes,\nSouth,53.78,-1.52,no,x\n"


def rules(scenario):
    return [(depot.must_open, depot.must_close) for depot in scenario.depots]


@pytest.mark.parametrize(
    "settings", ["format = 2", "keep_depots = false", "format = 1\nkeep_depots = 1"]
)
@pytest.mark.parametrize("headers", [("must_open", "must_close"), ("Always open?", "Never Open")])
def test_the_rules_are_read_in_format_2_which_a_new_setting_implies(settings, headers):
    scenario = read_sample(depots=DEPOTS.format(*headers), settings=settings)
    assert rules(scenario) == [(True, False), (False, True)]
    assert scenario.keep_depots == settings.endswith("1")


@pytest.mark.parametrize("settings", ["", "format = 1"])
def test_format_1_ignores_them_and_says_what_would_use_them(settings):
    with pytest.warns(UserWarning, match='format = 2 would use "must_open", "Must close"'):
        scenario = read_sample(depots=DEPOTS.format("must_open", "Must close"), settings=settings)
    assert rules(scenario) == [(False, False)] * 2


@pytest.mark.parametrize(
    ("cells", "message"),
    [("yes,yes", 'row 2 .*column "must_close": .*Choose one'), ("maybe,", "row 2 .*not yes or no")],
)
def test_a_wrong_rule_has_its_place(cells, message):
    depots = DEPOTS.format("must_open", "must_close").replace("yes,", cells)
    with pytest.raises(InputError, match=message):
        read_sample(depots=depots, settings="format = 2")


@pytest.mark.parametrize(("keep", "version"), [(False, 1), (True, 2)])
def test_a_stored_scenario_has_the_first_format_that_holds_it(keep, version):
    scenario, path = replace(CLEAN, keep_depots=keep), Path("scenario.json")
    store_scenario(scenario, path)
    assert json.loads(path.read_text(encoding="utf-8"))["format"] == version
    assert read_scenario(path) == scenario


def test_the_templates_take_the_rules():
    write_template("mine")
    depots = Path("mine/depots.csv")
    depots.write_bytes(depots.read_bytes().replace(b"no,no,no", b"no,yes,no"))
    assert rules(read_scenario("mine/scenario.toml")) == [(False, False), (True, False)]
