import itertools
from pathlib import Path

import numpy as np
import pytest

from lrp_deap import InputError, check_plan, read_plans, read_scenario
from tests.files.samples import said

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PLACES = "NODE_COORD_SECTION\n1 0 0\n2 10 0\n3 0 20\n4 30 40"
DEMANDS = "DEMAND_SECTION\n1 0\n2 1\n3 5\n4 9"
MATRIX = np.array([[0, 10, 20, 50], [10, 0, 22, 45], [20, 22, 0, 36], [50, 45, 36, 0]])
ROUTES = "Route #1: 1 2\nRoute #2: 3\n"  # 152 long


def read(*sections, depots="1", **keywords):
    keywords = {
        "TYPE": "CVRP",
        "DIMENSION": 4,
        "CAPACITY": 10,
        "EDGE_WEIGHT_TYPE": "EUC_2D",
    } | keywords
    lines = [f"{key} : {value}" for key, value in keywords.items()]
    lines += [*(sections or (PLACES, DEMANDS)), f"DEPOT_SECTION\n{depots}\n-1\nEOF\n"]
    Path("s.vrp").write_text("\n".join(lines))
    return read_scenario("s.vrp")


def checked(command, solution):
    Path("s.sol").write_text(solution)
    return command("check", "s.vrp", "s.sol")


def reordered(section, order, first=1):
    name, *rows = section.splitlines()
    return "\n".join([name, *(f"{k + first} {rows[k].split(maxsplit=1)[1]}" for k in order)])


@pytest.mark.parametrize(
    ("places", "demands", "first"),
    [
        ((0, 1, 2, 3), (3, 2, 1, 0), 1),
        ((2, 0, 3, 1), (0, 1, 2, 3), 1),
        ((1, 0, 2, 3), (3, 0, 1, 2), 0),
    ],
)
def test_rows_go_by_their_node_numbers(places, demands, first):
    scenario = read(
        reordered(PLACES, places, first), reordered(DEMANDS, demands, first), depots=first
    )
    assert [(c.x, c.y, c.demand) for c in scenario.customers] == [
        (10, 0, 1),
        (0, 20, 5),
        (30, 40, 9),
    ]
    assert not scenario.warnings


@pytest.mark.parametrize("side", ["UPPER", "LOWER", "FULL"])
@pytest.mark.parametrize("diagonal", ["", "_DIAG"])
@pytest.mark.parametrize("order", ["ROW", "COL"])
def test_every_layout_of_a_matrix_is_read_however_its_lines_break(side, diagonal, order):
    cells = [pair[:: 1 if order == "ROW" else -1] for pair in itertools.product(range(4), repeat=2)]
    kept = [
        MATRIX[i, j]
        for i, j in cells
        if side == "FULL" or (diagonal if i == j else (i < j) == (side == "UPPER"))
    ]
    lines = [" ".join(map(str, kept[k : k + 5])) for k in range(0, len(kept), 5)]
    layout = "FULL_MATRIX" if side == "FULL" else f"{side}{diagonal}_{order}"
    scenario = read(
        "EDGE_WEIGHT_SECTION",
        *lines,
        DEMANDS,
        EDGE_WEIGHT_TYPE="EXPLICIT",
        EDGE_WEIGHT_FORMAT=layout,
    )
    assert (scenario.distances.values == MATRIX).all()


# GEO: 30 degrees north, of 111.32 km each, and 1. ATT: the root of 900 / 10, rounded up.
@pytest.mark.parametrize(
    ("kind", "place", "km"),
    [("MAN_2D", "30 40", 70), ("MAX_2D", "30 40", 40), ("ATT", "30 0", 10), ("GEO", "30 0", 3340)],
)
def test_other_distances_are_as_tsplib_defines_them(kind, place, km):
    scenario = read(PLACES.replace("30 40", place), DEMANDS, EDGE_WEIGHT_TYPE=kind)
    assert scenario.distances.between("D1", "3") == km


@pytest.mark.parametrize("limit", ["DISTANCE", "VEHICLES_MAX_DISTANCE", "VEHICLES_MAX_DURATION"])
def test_limits_are_scaled_with_exact_distances(command, limit):
    for value, code in ((200, 0), (100, 0), (99, 1)):
        read(EDGE_WEIGHT_TYPE="EXACT_2D", **{limit: value})
        assert checked(command, ROUTES)[0] == code


def test_a_solution_with_several_depots_needs_the_vehicles_homes(command):
    sections = (PLACES, DEMANDS.replace("2 1", "2 0"))
    read(*sections, depots="1\n2", TYPE="MDVRP")
    code, _, error = checked(command, "Route #1: 2\nRoute #2: 3\n")
    assert (code, "does not tell this route's depot" in error) == (2, True)
    for homes, cost in (("1 1\n2 2", 40 + 90), ("2 1\n1 2", 44 + 100)):
        scenario = read(*sections, f"VEHICLES_DEPOT_SECTION\n{homes}", depots="1\n2", VEHICLES=2)
        assert check_plan(scenario, *read_plans("s.sol", scenario)).cost == cost


@pytest.mark.parametrize(
    ("line", "warns"),
    [
        ("Cost 1", True),
        ("Cost: 151", True),
        ("cost 152.3", True),
        ("Cost 152", False),
        ("Cost: 152000", False),
    ],
)
def test_a_cost_line_that_differs_gets_a_warning(command, line, warns):
    read()
    with pytest.warns(UserWarning) as caught:
        assert checked(command, f"{ROUTES}{line}\nTime 3\n")[0] == 0
        read_plans("s.sol", read_scenario("s.vrp"))
    assert any("Cost line" in str(warning.message) for warning in caught) == warns


@pytest.mark.parametrize("kind", ["OVRP", "ovrp", "OVRPTW"])
def test_open_routes_are_read(kind):
    assert not read(TYPE=kind).vehicle.returns


def test_other_problems_and_their_sections_are_named():
    text = said(
        read(
            PLACES, DEMANDS, "RELEASE_TIME_SECTION\n2 1", TYPE="TDVRP", SCALE=10, COMMENT="by GEOFF"
        )
    )
    assert "ignored RELEASE_TIME, SCALE. Release times are not supported" in text
    assert 'TYPE "TDVRP" is another problem' in text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"TYPE : TSP\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\n{PLACES}\n", '"TSP" is another problem'),
        ("25 200 1\n0 40 50 0 0 1236 0 0 0\n1 45 68 -10 912 967 90 11 0\n", "between two customers"),
        ("2 4 50 4\n0 80\n0 80\n1 37 52 0 7 1 4 1 2 4 8\n", "Cordeau"),
        ("StringID Type x y demand\nD0 d 40 50 0\n", "charge on the way"),
        ("n = 3;\ncost = [1 2 3];\n", "other problems are not supported"),
        ("[3, 4]\n[5, 6]\n", "other problems are not supported"),
        ("3\n2\n1 2 3 4\n5 6 7 8\n", "another problem"),
        ('{"jobs": [], "vehicles": []}', "Other kinds of JSON are not supported"),
        (ROUTES, "a solution"),
    ],
)  # fmt: skip
def test_a_file_of_another_problem_is_not_called_broken(text, message):
    Path("instance.txt").write_text(text)
    with pytest.raises(InputError, match=message) as caught:
        read_scenario("instance.txt")
    assert not any(words in str(caught.value) for words in ("cut off", "valid TOML"))
