import math

import pytest

from lrp_deap import InputError, RoadMatrix, read_scenario
from tests.files.samples import cells, read_sample, write_workbook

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
