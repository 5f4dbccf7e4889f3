"""A change gives the scenario that an edited file would."""

import json
from copy import deepcopy
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_deap import InputError, read_result, read_scenario
from lrp_deap.files.scenarios.reader import read_changed
from lrp_deap.files.scenarios.stored import store_scenario

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FILE = {
    "format": 4, "name": "firm", "keep_depots": True, "combine_orders": True, "split_orders": True, "detour": 1.2, "samples": 3,
    "periods": [{"id": day, "repeats": 10} for day in ("Mon", "Tue", "Wed")],
    "depots": [
        {"id": "St. Ives", "x": 0, "y": 0, "cost": 100, "capacity": 90},
        {"id": "York", "x": 9, "y": 0, "cost": 0},
        {"id": "Hub", "candidates": 2, "cost": 50},
    ],
    "vehicles": [{"id": "van", "capacity": 5, "fuel_price": 1.5}, {"id": "bike", "capacity": 2, "co2_per_km": 0}],
    "customers": [
        {"id": name, "x": ord(name) - 90, "y": ord(name) % 4, "demand": size, "period": day}
        for name, size, day in zip("aabcadbec", (3, 4, 12, 1, 2, 6, 1, 2, 3), ["Mon"] * 4 + ["Tue"] * 3 + ["Wed"] * 2, strict=True)
    ],
}  # fmt: skip
VALUES = {
    "detour": [1.5, "x1.1"], "territories": [True], "keep_depots": [False], "order_growth": [0.7, 1.5, 3], "typical_periods": [2],
    "sample_seed": [4], "max_open_depots": [2], "day_start": ["7:30"], "service_minutes": [6], "currency": ["EUR"],
    "depots.St. Ives.must_close": [True], "depots.*.cost": ["x2", 7], "depots.*.capacity": ["x0.5", "unlimited"],
    "depots.Hub.candidates": [3], "depots.York.opens": ["6:00"], "customers.*.demand": ["x1.3"], "customers.a.latest": ["14:00"],
    "customers.b.depots": ["York;Hub"], "customers.c.order_chance": [0.5], "vehicles.van.capacity": [4, "x4"],
    "vehicles.*.fuel_price": ["x1.3"], "vehicles.*.count": [3], "periods.Tue.repeats": ["x3", 1], "periods.*.demand_cv": [0.2],
    "years": [[{"id": "1st"}, {"id": "2nd", "demand": 1.1, "order_growth": 1.3}]],
}  # fmt: skip
CHANGES = st.fixed_dictionaries({}, optional={k: st.sampled_from(v) for k, v in VALUES.items()})


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml(own)}" for key, own in value.items()) + "}"
    return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value)


def saved(content):
    Path("s.toml").write_text("".join(f"{key} = {toml(own)}\n" for key, own in content.items()))
    return "s.toml"


def edited(changes):
    content = deepcopy(FILE)
    for key, value in changes.items():
        table, _, rest = key.partition(".")
        name, _, column = rest.rpartition(".")
        rows = [row for row in content[table] if name in ("*", row["id"])] if rest else [content]
        for row in rows:
            if not str(value).startswith("x"):
                row[column or key] = value
            elif (column or key) in row:
                row[column or key] = round(row[column or key] * float(value[1:]), 9)
    return content


@given(CHANGES, st.booleans())
def test_a_change_gives_the_scenario_that_an_edited_file_would(changes, as_typed):
    expected, scenario = read_scenario(saved(edited(changes))), read_scenario(saved(FILE))
    if as_typed:
        changes = {k: v if k == "years" else str(v) for k, v in changes.items()}
    assert scenario.with_changes(changes) == expected == read_changed("s.toml", changes)
    store_scenario(scenario, Path("stored.json"), whole=True)
    assert read_scenario("stored.json").with_changes(changes) == expected
    store_scenario(expected, Path("stored.json"))
    assert read_scenario("stored.json") == expected


def test_a_section_is_changed_or_made_and_the_only_type_is_among_the_vehicles():
    scenario = read_scenario("R-1-3-12")
    changes = {"carrier.hours": 24, "carrier.co2_per_unit": "0", "vehicles.*.capacity": "x2"}
    changed = scenario.with_changes(changes).with_changes({"vehicles.*.capacity": "x3"})
    assert (changed.carrier.hours, changed.vehicle.capacity) == (24, 6 * scenario.vehicle.capacity)
    assert changed.changes["vehicles.*.capacity"] == "x2, then x3"


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("detuor", 1, 'Did you mean "detour"'),
        ("decimal", ",", "cannot be changed"),
        ("depots.Yrok.cost", 1, 'no row of depots has the id "Yrok". Did you mean "York"'),
        ("depots.York.rent", 1, '"rent" is unknown'),
        ("depots.cost", 1, "TABLE.ID.COLUMN"),
        ("depots.York.cost", "x2", "nothing to multiply"),
        ("depots.York.capacity", "x2", "nothing to multiply"),
        ("vehicles.van.co2_per_km", "x2", "nothing to multiply"),
        ("depots.York.cost", "1,5", "not a number"),
        ("depots.York.cost", "+10", "not a number"),
        ("depots.York.cost", -1, 'id "York".*negative'),
        ("depots.York.opens", 7, "not a time of day"),
        ("territories", "maybe", "not yes or no"),
        ("vehicle.capacity", 9, r"Change vehicles\.\*\.capacity"),
        ("vehicles.bike.fuel_price", 2, "replaces the fuel"),
        ("carrier.fixed_cost", 9, "carrier.hours: is missing"),
        ("periods.Thu.repeats", 2, '"Thu" is not a period'),
        ("periods.Mon.repeats", 0, "not above 0"),
        ("order_growth", 1e6, "Write 20 % more as 1.2"),
        ("years", [{"id": "2027/28"}], 'has a "/"'),
    ],
)
def test_a_wrong_change_is_refused(key, value, words):
    with pytest.raises(InputError, match=words):
        read_scenario(saved(FILE)).with_changes({key: value})


def test_a_result_records_its_changes_and_its_page_names_them(command):
    flags = (
        "--set",
        "depots.*.cost=x2",
        "--close",
        "D1",
        "--objective",
        "cost",
        "--generations",
        5,
    )
    assert command("solve", "R-1-3-5", *flags, "--out", "r")[0] == 0
    assert read_result("r").changes == {"depots.*.cost": "x2", "depots.D1.must_close": "yes"}
    assert "depots.*.cost is x2 and D1 is forced to close" in Path("r/report.html").read_text(
        "utf-8"
    )
    assert command("inspect", "R-1-3-5", "--set", "detour=2", "--set", "detour=3")[0] == 2
