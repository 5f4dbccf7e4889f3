"""Whatever we write, we read back exactly, under every setting."""

import csv
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_deap import (
    Customer,
    Depot,
    PeriodPlan,
    Plan,
    RoadMatrix,
    Route,
    Scenario,
    Vehicle,
    export_plan,
    read_plans,
    read_scenario,
)
from lrp_deap.files.scenarios.roads.writing import write_road_tables
from lrp_deap.files.scenarios.stored import store_scenario
from lrp_deap.files.tables import workbook_scan, writer
from lrp_deap.files.tables.writer import guard, unguard, write_xlsx

PIECES = [*"=+-@;|,'\"\t\n aé€7.", "<r>R&D</r>", "007", "1,5", "2025-03-03", "8:00", "kg", "to"]
TEXTS = st.lists(st.sampled_from(PIECES), min_size=1, max_size=5).map("".join)
IDS = st.lists(TEXTS.map(str.strip).filter(bool), min_size=5, max_size=5, unique=True)
LENGTHS = st.lists(st.integers(1, 10**7), min_size=25, max_size=25)
SETTINGS = st.fixed_dictionaries(
    {"format": st.sampled_from([2, 3])},
    optional={
        "decimal": st.sampled_from([".", ","]),
        "encoding": st.sampled_from(["cp1250", "cp1252", "utf-8", "utf-16"]),
        "symmetric": st.sampled_from(["yes", "no"]),
    },
)


def scenario_of(ids, periods=("1",), **more):
    return Scenario(
        depots=[Depot(name, x=k, y=0) for k, name in enumerate(ids[:2])],
        customers=[Customer(n, x=k, y=9, demand=1, period=p) for p in periods for k, n in enumerate(ids[2:])],
        periods=periods,
        **({"vehicle": Vehicle(capacity=9)} | more),
    )  # fmt: skip


@given(TEXTS)
def test_no_piece_of_a_guarded_text_starts_a_formula(text):
    assert unguard(guard(text)) == text
    for piece in re.split(r"[;|\t\n]", guard(text)):
        assert not piece.lstrip(' "').startswith(tuple("=+-@"))


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(IDS, LENGTHS, st.integers(0, 5), SETTINGS)
def test_road_tables(ids, lengths, decimals, settings):
    values = np.array(lengths).reshape(5, 5) / 10**decimals * (1 - np.eye(5))
    values[3, 4] = np.inf
    km, minutes = RoadMatrix(ids, values), RoadMatrix(ids, values.T)
    write_road_tables(scenario_of(ids, distances=km, durations=minutes), Path("roads"))
    sheets = {"depots": [["id"], *([name] for name in ids[:2])]}
    sheets["customers"] = [["id", "demand"], *([name, 1] for name in ids[2:])]
    write_xlsx(
        Path("s.xlsx"),
        sheets | {"settings": [["roads", "roads"], ["capacity", 9], *settings.items()]},
    )
    scenario = read_scenario("s.xlsx")
    assert (scenario.distances, scenario.durations) == (km, minutes)


@given(IDS, IDS, st.booleans(), st.sampled_from(["csv", "xlsx"]))
def test_stop_lists(ids, labels, typed, ending):
    fleet = {"vehicle": None, "vehicles": [Vehicle(labels[2], capacity=9)]} if typed else {}
    scenario, kind = scenario_of(ids, labels[:2], **fleet), labels[2] if typed else None
    routes = [Route(ids[0], [ids[4], ids[2]], kind), Route(ids[1], [ids[3]], kind)]
    plan = Plan([PeriodPlan(label, ids[:2], routes) for label in labels[:2]])
    export_plan(scenario, plan, "plan", force=True)
    assert read_plans(f"plan.{ending}", scenario)[0].periods == plan.periods


@given(IDS, IDS)
def test_stored_scenarios(ids, labels):
    store_scenario(scenario := scenario_of(ids, labels, name=labels[0]), Path("s.json"))
    assert read_scenario("s.json") == scenario


def long_plan(count):
    ids = ["D", "E", *(f"customer {k}" for k in range(count))]
    scenario = scenario_of(ids, vehicle=Vehicle(capacity=count))
    return scenario, Plan([PeriodPlan("1", ["D"], [Route("D", ids[2:])])])


def test_a_stop_list_that_goes_on_in_further_sheets(monkeypatch):
    monkeypatch.setattr(writer, "MOST_ROWS", 4)
    scenario, plan = long_plan(8)
    export_plan(scenario, plan, "plan")
    assert read_plans("plan.xlsx", scenario)[0].periods == plan.periods


def test_a_stop_list_may_unpack_to_more_than_a_small_file_may(monkeypatch):
    monkeypatch.setattr(workbook_scan, "MAX_FILE_BYTES", 100_000)
    monkeypatch.setattr(workbook_scan, "MOST_CELLS", 5000)
    scenario, plan = long_plan(6000)
    export_plan(scenario, plan, "plan")
    assert read_plans("plan.xlsx", scenario)[0].periods == plan.periods


def test_a_stop_list_split_at_semicolons_has_no_formula():
    scenario = scenario_of(["D", "E", "x;=2+2;y"])
    export_plan(scenario, Plan([PeriodPlan("1", ["D"], [Route("D", ["x;=2+2;y"])])]), "plan")
    rows = csv.reader(Path("plan.csv").read_text().splitlines(), delimiter=";")
    assert "'=2+2" in list(rows)[1]
