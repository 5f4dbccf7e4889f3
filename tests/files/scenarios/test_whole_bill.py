"""Format 3: periods, sources, the trunk vehicle and the fleet, however they are written."""

from dataclasses import replace
from pathlib import Path

import pytest

from lrp_deap import InputError, Source, Supply, read_scenario, solve
from lrp_deap.files.scenarios.stored import fingerprint, least_format, store_scenario
from tests.files.samples import CLEAN, cells, read_sample, write_workbook
from tests.random_scenarios import rich_scenario, with_whole_bill

PERIODS = "Period,Repeats,Stage\n1,230,2027\n2,20.5,2027\n"
SOURCES = "Source,Latitude,Longitude\nPort,53.62,-0.2\n"
DEPOTS = """id,lat,lon,cost,capacity,open_at_start,CO2 (t),Cost per unit,CO2 per unit (g),Source
North,53.97,-1.12,5000,,yes,0.25,0.01,2,Port
South,53.78,-1.52,2500.5,9000,no,,,,
"""
TRUNK = {"capacity": 24000, "cost_per_km": 1.4, "fuel_empty": 0.25, "fuel_full": 0.37}
SUPPLY = "".join(f"supply.{key} = {value}\n" for key, value in TRUNK.items())
BILLED = replace(
    CLEAN,
    depots=[
        replace(CLEAN.depots[0], co2=250, cost_per_unit=0.01, co2_per_unit=0.002, source="Port"),
        CLEAN.depots[1],
    ],
    repeats={"1": 230, "2": 20.5},
    stages={"1": "2027", "2": "2027"},
    sources=[Source("Port", lat=53.62, lon=-0.2)],
    supply=Supply(**TRUNK),
)
IDS = ["North", "South", "007", "NA", "Café Müller"]
ROADS = "from,to,km\n" + "".join(f"{a},{b},60\n" for a in IDS for b in IDS if a != b)


def test_tables_inline_rows_and_sheets_say_the_same():
    assert read_sample(depots=DEPOTS, settings=SUPPLY, periods=PERIODS, sources=SOURCES) == BILLED
    inline = """periods = [{ id = 1, repeats = 230, stage = 2027 }, { id = "2", repeats = 20.5, stage = "2027" }]
    sources = [{ id = "Port", lat = 53.62, lon = -0.2 }]"""
    assert read_sample(depots=DEPOTS, settings=SUPPLY + inline) == BILLED
    settings = [["vehicle.capacity", 2000], *([f"supply.{key}", n] for key, n in TRUNK.items())]
    book = write_workbook(
        depots=cells(DEPOTS), periods=cells(PERIODS), sources=cells(SOURCES), settings=settings
    )
    assert read_scenario(book) == BILLED


def test_the_table_of_periods_sets_their_order_and_may_add_an_empty_one():
    assert read_sample(periods="id\n2\nshut\n1\n").periods == ("2", "shut", "1")


def test_an_earlier_format_ignores_the_new_columns_and_sheets_and_says_so():
    with pytest.warns(UserWarning, match='format = 3 would use "CO2'):
        assert read_sample(depots=DEPOTS, settings="format = 2") == CLEAN
    settings = [["format", 2], ["vehicle.capacity", 2000]]
    with pytest.warns(UserWarning, match='format = 3 would use "periods"'):
        assert read_scenario(write_workbook(periods=cells(PERIODS), settings=settings)) == CLEAN


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        (
            {"periods": "id,repeats\n1,0\n2,1\n"},
            r'periods.csv, row 2 \(id "1"\), column "repeats": 0 is not above 0',
        ),
        ({"periods": "id,repeats\n1,often\n2,1\n"}, r'row 2 \(id "1"\), column "repeats"'),
        ({"periods": "id,stage\n1,A\nbreak,\n2,A\n"}, r'the stage "A" is interrupted by "break"'),
        ({"periods": "id,repeats\n1,5\n"}, r'period: "2" is not listed in periods'),
        ({"settings": "periods = [{ id = 1, repeat_s = 2, stge = 1 }]"}, 'Did you mean "stage"'),
        ({"settings": 'periods = ["1", { id = 2 }]'}, "periods is wrong"),
        ({"sources": SOURCES}, r"sample.toml, sources: they need the section \[supply\]"),
        ({"sources": SOURCES, "settings": "supply.capacity = 1"}, "supply.cost_per_km: is missing"),
        (
            {"sources": "id,lat,lon,share\nA,53,0.1,1\nB,54,0.1,\n", "settings": SUPPLY},
            r'row 3 \(id "B"\), share: is missing',
        ),
        (
            {"sources": SOURCES, "settings": SUPPLY, "depots": DEPOTS.replace("Port", "Prot")},
            r'depots.csv, row 2 \(id "North"\), source: "Prot" is not a source',
        ),
        (
            {"sources": SOURCES.replace("Port", "NA"), "settings": SUPPLY, "distances": ROADS},
            "which lies elsewhere",
        ),
        (
            {"sources": SOURCES, "settings": SUPPLY, "distances": ROADS + "Port,North,80\n"},
            'no road from its source "Port", or none back',
        ),
        (
            {"vehicle": "capacity = 2000\nco2_per_km = 1\nfuel_empty = 0.165"},
            "vehicle.co2_per_km: replaces",
        ),
        (
            {"settings": "format = 3", "vehicles": "id,co2_per_km,fuel_full\nvan,1,0.377\n"},
            r'row 2 \(id "van"\), column "co2_per_km": replaces',
        ),
        ({"vehicle": "capacity = 2000\nowned = 1.5"}, "vehicle.owned: 1.5 is not a whole number"),
    ],
)
def test_bad_input_names_its_place_and_its_cause(parts, words):
    with pytest.raises(InputError, match=words):
        read_sample(**parts)


@pytest.mark.parametrize(
    "shared", ["co2_per_km = 0.9", "fuel_empty = 0.1\nfuel_full = 0.1\nco2_per_litre = 9"]
)
def test_a_rows_way_of_stating_co2_overrides_the_settings(shared):
    rows = "id,co2_per_km,fuel_empty,kwh_empty,kwh_full,co2_per_kwh\nplain,-,,,,\nflat,0.5,,,,\nelectric,,,1,1,0.2\nfuel,,0.05,,,\n"
    scenario = read_sample(
        settings="format = 3", vehicle=f"capacity = 2000\n{shared}", vehicles=rows
    )
    by_fuel = 0.05 * (9 if "fuel" in shared else 2.63)
    assert [v.co2([1], [0]) for v in scenario.fleet] == pytest.approx([0.9, 0.5, 0.2, by_fuel])


def test_a_source_needs_only_the_roads_to_its_depots():
    both_ways = "".join(f"Port,{name},80\n{name},Port,90\n" for name in IDS[:2])
    scenario = read_sample(settings=SUPPLY, sources=SOURCES, distances=ROADS + both_ways)
    assert scenario.supply_rates["South"].cost == pytest.approx(1.4 * 170 / 24000)


def test_a_source_that_the_road_table_lacks_is_a_straight_line_away_with_one_warning():
    with pytest.warns(UserWarning, match='lacks the sources "Port"'):
        scenario = read_sample(settings=SUPPLY, sources=SOURCES, distances=ROADS)
    assert scenario.supply_rates["South"] == BILLED.supply_rates["South"]
    assert solve(scenario, "nsga2", generations=1).warnings == scenario.warnings
    with pytest.warns(UserWarning, match='lacks the sources "Port"'):
        solve(replace(scenario, warnings=()), "nsga2", generations=1)


def test_a_trunk_vehicles_fuel_for_100_km_is_doubted():
    with pytest.warns(UserWarning, match="supply.fuel_full is 37"):
        read_sample(settings=SUPPLY.replace("0.37", "37"), sources=SOURCES)


@pytest.mark.parametrize("seed", range(12))
def test_a_stored_copy_is_exact(seed):
    scenario = replace(with_whole_bill(rich_scenario(seed), seed), currency="GBP")
    store_scenario(scenario, Path("s.json"))
    stored = read_scenario("s.json")
    assert (stored, least_format(stored)) == (scenario, 3)
    assert [v.has_flat_co2 for v in stored.fleet] == [v.has_flat_co2 for v in scenario.fleet]
    assert fingerprint(stored) != fingerprint(replace(stored, repeats={}))
