import re

import pytest

from lrp_deap import read_scenario
from tests.files.samples import least_cost, read_sample, said
from tests.places import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# From D, a is 13.1 km away and b 13.7; they are 21.2 apart.
SITES = ("id,lat,lon,demand\na,53.80,-1.75,300\nb,53.68,-1.50,300\n", "id,lat,lon\nD,53.80,-1.55\n")
PAIR = ("id,lat,lon,demand\na,53.80,-1.75,300\n", SITES[1])


def square(to_a, to_b, between, corner=""):
    return f"{corner},D,a,b\nD,0,{to_a},{to_b}\na,{to_a},0,{between}\nb,{to_b},{between},0\n"


def flat(header, *points):
    depot, *others = points
    rows = "".join(f"c{k},{point},300\n" for k, point in enumerate(others))
    return f"id,{header},demand\n{rows}", f"id,{header}\nD,{depot}\n"


@pytest.mark.parametrize(
    ("header", "points", "likely", "mended", "cost"),
    [
        ("X,Y", ("-71.17,42.56", "-72.63,42.32", "-71.80,42.58"), "degrees", "lon,lat", 248.36),
        ("coord_x,coord_y", ("0.0,51.5", "0.0,51.7"), "degrees", "X (Longitude),Y (Latitude)", 44.48),
        ("x,y", ("-122.42,37.77", "-122.42,47.77"), "degrees", "lon,lat", 2223.9),
        ("Easting,Northing", ("400000,400000", "403000,404000"), "metres", "x (m),y (m)", 10),
        ("X (Easting),Y (Northing)", ("500000,5900000", "500300,5900400"), "metres", "x_m,y_m", 1),
        ("x,y", ("0,0", "6000,8000"), "metres", "x (m),y (m)", 20),
    ],
)  # fmt: skip
def test_x_and_y_in_other_units_are_doubted_until_a_unit_is_stated(
    header, points, likely, mended, cost
):
    assert f"look like {likely}" in said(read_sample(*flat(header, *points)))
    assert not read_sample(*flat("x (km),y (km)", *points)).warnings
    scenario = read_sample(*flat(mended, *points))
    assert (least_cost(scenario), scenario.warnings) == (pytest.approx(cost, abs=0.01), ())


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"distances": square(16000, 17000, 27000)}, r'do not fit the positions.*metres.*"distance \(m\)"'),
        ({"distances": square(10, 10.6, 16.8)}, r"look like miles"),
        ({"distances": square(52500, 55800, 88600)}, r"look like feet"),
        ({"distances": square(1200, 1300, 2000)}, r"do not fit the positions.*durations"),
        ({"distances": square(0, 0, 0)}, r"do not fit the positions.* is 0 km"),
        ({"distances": square(0.016, 0.017, 0.027)}, r"do not fit the positions"),
        ({"distances": square(16, 17, 0)}, r'from "a" to "b" is 0 km for 21.* "unreachable"'),
        ({"distances": square(16, 17, 99999)}, r'99,999 km.* no road'),
        ({"distances": square(16, 17, 999)}, r'999 km.* no road'),
        ({"distances": square(16000, 17000, 2147483647, "m")}, r'2,147,483.647 km.* no road'),
        ({"durations": square(20, 22, 9999)}, r'9,999 minutes.* no road'),
        ({"durations": square(1200, 1300, 2000)}, r'km/h.*seconds.*"duration \(s\)"'),
        ({"distances": square(16, 17, 27), "durations": square(0.3, 0.35, 0.5)}, r"look like hours"),
        ({"durations": square(0, 0, 0)}, r"is 0 minutes"),
        ({"distances": square(16, 17, 27), "durations": square(20, 22, 0)}, r'"a" to "b" is 0 minutes'),
    ],
)  # fmt: skip
def test_roads_that_do_not_fit_the_positions_get_one_warning(tables, message):
    (warning,) = read_sample(*SITES, **tables).warnings
    assert re.search(message, warning)


def test_metres_and_seconds_are_both_named_and_can_be_set():
    roads = "from,to,distance,duration\nD,a,16000,1800\na,D,16000,1800\n"
    first, second = read_sample(*PAIR, distances=roads, durations=roads).warnings[-2:]
    assert ("metres" in first, "seconds" in second) == (True, True)
    units = 'distance_unit = "m"\nduration_unit = "s"'
    scenario = read_sample(*PAIR, units, distances=roads, durations=roads)
    assert (least_cost(scenario), scenario.durations.between("D", "a")) == (32, 30)


@pytest.mark.parametrize(
    ("sites", "roads", "message"),
    [
        (PAIR, "km,D,a\nD,0,0\na,0,0\n", "do not fit the positions"),
        (PAIR, "m,D,a\nD,0,2147483647\na,2147483647,0\n", "no road"),
        (("id,demand\na,300\nb,300\n", "id\nD\n"), square(16000, 17000, 27000), "metres"),
        (("id,demand\na,300\nb,300\n", "id\nD\n"), square(0, 0, 0), "all distances are 0"),
        (("id,demand\na,300\nb,300\n", "id\nD\n"), square(16, 17, 1e9), "no road"),
    ],
)
def test_roads_are_doubted_with_one_pair_or_without_positions(sites, roads, message):
    assert message in said(read_sample(*sites, distances=roads))


@pytest.mark.parametrize("km", [(16, 17, 27), (13, 13, 21), (16, 17, 100), (16, 17, "-")])
def test_ordinary_roads_and_a_long_way_round_get_no_warning(km):
    assert not read_sample(*SITES, distances=square(*km), durations=square(25, 20, 90)).warnings


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"customers": SITES[0].replace("300", "0.3")}, "demand in tonnes"),
        ({"customers": SITES[0].replace("300", "3"), "vehicle": "capacity = 1000"}, "demand in tonnes"),
        ({"settings": "split_orders = true", "vehicle": "capacity = 2"}, "split into 150 loads"),
        ({"customers": "id,lat,lon,demand,service\na,53.8,-1.75,300,900\n"}, "If that is seconds"),
        ({"customers": "id,lat,lon,demand,serviceTime\na,53.8,-1.75,300,0.25\n"}, "If that is hours"),
        ({"vehicles": "id,capacity\nAB 123,900\nCD 456,900\n"}, "If each row is one vehicle"),
        ({"vehicle": "capacity = 900\nmax_hours = 480"}, "looks like minutes"),
        ({"vehicle": "capacity = 900\nfuel_empty = 16\nfuel_full = 30"}, "l/100 km"),
        ({"vehicle": "capacity = 900\nco2_per_litre = 2630"}, "grams"),
    ],
)  # fmt: skip
def test_quantities_in_another_unit_are_doubted(parts, message):
    assert message in said(read_sample(**{"customers": SITES[0], "depots": SITES[1]} | parts))


def test_many_small_parcels_get_no_warning():
    parcels = "".join(f"c{k},53.8,-1.7,{1 + k % 5}\n" for k in range(100))
    assert not read_sample(f"id,lat,lon,demand\n{parcels}", SITES[1]).warnings


def test_our_own_scenarios_get_no_warning():
    paths = [*ROOT.glob("scenarios/*.toml"), *ROOT.glob("scenarios/*.xlsx")]
    assert paths
    assert [warning for path in paths for warning in read_scenario(path).warnings] == []


def test_no_public_instance_is_doubted(whole_data, instance_folders):
    paths = [p for folder in instance_folders for p in folder.rglob("*")]
    paths = [p for p in paths if p.suffix in (".dat", ".vrp", ".txt", ".toml")]
    warnings = [
        w
        for p in (*paths, *whole_data.rglob("schneider/*-*[a-e].json"))
        for w in read_scenario(p).warnings
    ]
    assert warnings == ["coordOr117.dat: ignored further columns in 14 lines, from 4 on."]
