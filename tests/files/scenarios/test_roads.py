import math
from pathlib import Path

import pytest

from lrp_deap import InputError, RoadMatrix, read_scenario
from tests.files.samples import cells, least_cost, read_sample, said, write_sample, write_workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SITES = {"customers": "id,demand\n01,1\nb,1\n", "depots": "id\nD\n"}
ROADS = RoadMatrix(["D", "01", "b"], [[0, 1.5, 2], [3, 0, math.inf], [5, 6, 0]])
SQUARE = ",D,01,b\nD,0,1.5,2\n01,3,0,\nb,5,6,0\n"
PAIRS = "from,to,distance\nb,01,6\nD,01,1.5\nD,b,2\n01,D,3\nb,D,5\n"


@pytest.mark.parametrize(
    "text",
    [
        SQUARE,
        "km,b,other,D,01\n01,unreachable,9,3,-\nb,,9,5,6\nother,9,0,9,9\nD,2,9,0,1.5\n",
        "Road distances\n\n" + SQUARE.replace(",", ";").replace(".", ","),
        "metres,D,01,b\nD,0,1500,2000\n01,3000,0,inf\nb,5000,6000,0\n",
        PAIRS,
        PAIRS.replace("from,to,distance", "Origin,Destination,KM") + "01,b,N/A\nD,other,1\n",
        "from,to,Distance (m)\nb,01,6000\nD,01,1500\nD,b,2000\n01,D,3000\nb,D,5000\n",
    ],
)
def test_each_layout_gives_the_same_matrix(text):
    assert read_sample(**SITES, distances=text).distances == ROADS


def test_durations_are_converted_to_minutes():
    scenario = read_sample(**SITES, distances=SQUARE, durations="hours" + SQUARE)
    assert scenario.durations.between("D", "01") == 90


def test_one_sheet_may_hold_both():
    rows = [[*row, row[2]] for row in cells(PAIRS.replace("01", "001"))]
    rows[0][3] = "minutes"
    sheets = {name: cells(text.replace("01", "001")) for name, text in SITES.items()}
    scenario = read_scenario(write_workbook(**sheets, roads=rows))
    assert scenario.distances == scenario.durations
    assert scenario.distances.between("b", "001") == 6


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",D,01\nD,0,1\n01,1,0\n", 'the id "b" is missing'),
        ("from,to,km\nD,01,1\n01,D,1\n", 'the id "b" is missing'),
        (SQUARE.replace("1.5", "-1"), 'row 2, from "D" to "01": -1 is negative'),
        (PAIRS + "D,b,7\n", "given twice"),
        ("minutes" + SQUARE, 'unit "minutes" is unknown'),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(InputError, match=message):
        read_sample(**SITES, distances=text)


def test_half_a_matrix_needs_the_setting_symmetric():
    half = "from,to,km\nD,01,1\nD,b,2\n01,b,3\n"
    with pytest.raises(InputError, match="setting symmetric"):
        read_sample(**SITES, distances=half)
    roads = read_sample(**SITES, distances=half, settings="symmetric = true").distances
    assert roads.between("b", "01") == 3


PAIR = {"customers": "id,demand\na,300\n", "depots": "id\nD\n"}
THREE = {"customers": "id,demand\na,300\nb,300\n", "depots": "id\nD\n"}
GRID = "0,1,2\n3,0,4\n5,6,0\n"


@pytest.mark.parametrize(
    ("header", "row", "guessed"),
    [
        ("InputID,TargetID,Distance", "{},{},16", False),
        ("i,j,km", "{},{},16", False),
        ("FROM_ID,TO_ID,DIST_KM", "{},{},16", False),
        ("OBJECTID,IN_FID,NEAR_FID,NEAR_DIST", "1,{},{},16", False),
        ("OriginID,DestinationID,OriginName,DestinationName,Total_Kilometers", "1,2,{},{},16", False),
        ("origin_id,destination_id,entry_cost,network_cost,total_cost", "{},{},1,15,16", True),
        ("von,nach,Meters", "{},{},16000", True),
        ("desde,hasta,distancia", "{},{},16", True),
        ("", "{},{},16", True),
    ],
)  # fmt: skip
def test_pairs_as_other_tools_export_them(header, row, guessed):
    text = "\n".join([header, row.format("D", "a"), row.format("a", "D"), ""])
    scenario = read_sample(**PAIR, distances=text)
    assert (least_cost(scenario), "read as the distance" in said(scenario)) == (32, guessed)


@pytest.mark.parametrize("header", ["DURATION_H", "Total_Minutes", "travel time (s)"])
def test_durations_beside_the_distances_are_used_or_listed(header):
    sites = ("id,lat,lon,demand\na,53.8,-1.75,3\nb,53.68,-1.5,3\n", "id,lat,lon\nD,53.8,-1.55\n")
    scale = {"H": 1 / 60, "s": 1, ")": 60}[header[-1]]
    legs = [("D", "a", 30, 16), ("D", "b", 35, 17), ("a", "b", 45, 27)]
    rows = "".join(f"{a},{b},{minutes * scale},{km}\n" for a, b, minutes, km in legs)
    parts = {
        "vehicle": "capacity = 10\nmax_hours = 1.5",
        "distances": f"FROM_ID,TO_ID,{header},DIST_KM\n{rows}",
    }
    assert f'To use "{header}"' in said(read_sample(*sites, "symmetric = true", **parts))
    both = read_sample(*sites, 'symmetric = true\ndurations = "distances.csv"', **parts)
    assert (least_cost(both), both.warnings) == (66, ())


@pytest.mark.parametrize(
    ("text", "assumed"),
    [
        (GRID, True),
        (",0,1,2\n0,0,1,2\n1,3,0,4\n2,5,6,0\n", True),
        (f"1,2,3\n{GRID}", True),
        ("b,D,a\n0,5,6\n2,0,1\n4,3,0\n", False),
        ("a,0,4,3\nb,6,0,5\nD,1,2,0\n", False),
    ],
)
def test_a_matrix_may_lack_its_header_or_its_side(text, assumed):
    scenario = read_sample(**THREE, distances=text)
    assert scenario.distances == RoadMatrix("Dab", [[0, 1, 2], [3, 0, 4], [5, 6, 0]])
    assert ("has no ids" in said(scenario)) == assumed


@pytest.mark.parametrize(
    "text", ["7,1,2\n3,0,4\n5,6,0\n", "zone,price\nnorth,3\n", "D,2\na,3\nb,4\n"]
)
def test_a_table_that_is_not_understood_is_called_so(text):
    with pytest.raises(InputError, match="the table is not understood"):
        read_sample(**THREE, distances=text)


def test_the_columns_of_pairs_can_be_named_and_other_ids_are_listed():
    settings = '[columns.distances]\nfrom = "B"\nto = "A"\n"distance (m)" = "real"'
    text = "A,B,crow,real\na,D,1,4000\nD,a,1,7000\nD,z,1,1\n"
    path = write_sample(**PAIR, distances=text)
    Path(path).write_text(Path(path).read_text() + settings)
    scenario = read_scenario(path)
    assert scenario.distances.between("D", "a") == 4
    assert 'ignored the ids "z"' in said(scenario)
