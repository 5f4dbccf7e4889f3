"""The files of the SMIO-Hexaly location-routing challenge."""

import re

import pytest

from lrp_deap import InputError, PeriodPlan, Plan, Route, check_plan, read_scenario

TEXT = """# seed=1
NAME : tiny
CUSTOMERS : 2
DEPOTS : 1
VEHICLE_CAPACITY : 10
ROUTE_FIXED_COST : 15.00
DISTANCE_FORMAT : COORDS
DEPOT_SECTION
1 0 0 527.68 400 7
CUSTOMER_SECTION
2 1 1 5
3 2 2 4
EOF
"""
MATRIX = TEXT.replace("COORDS", "FULL_MATRIX").replace(
    "EOF", "DISTANCE_SECTION\n0 1 2\n3 0 4\n5 6 0\nEOF"
)
PLAN = Plan([PeriodPlan("1", ["D1"], [Route("D1", ["2", "3"])])])


def read(text, tmp_path, **options):
    (path := tmp_path / "tiny.txt").write_text(text, encoding="utf-8")
    return read_scenario(path, **options)


@pytest.mark.parametrize(
    ("text", "unrounded", "km"),
    [
        (TEXT, False, 1.4 + 1.4 + 2.8),
        (TEXT.replace("3 2 2 4", "3 1 2.26 4"), False, 1.4 + 1.3 + 2.5),
        (TEXT, True, 4 * 2**0.5),
        (MATRIX, False, 1 + 4 + 5),
    ],
)
def test_a_plan_costs_what_the_challenges_rules_say(text, unrounded, km, tmp_path):
    scenario = read(text, tmp_path, unrounded=unrounded)
    assert (scenario.depots[0].capacity, scenario.depots[0].max_routes) == (400, 7)
    assert check_plan(scenario, PLAN).cost == pytest.approx(527.68 + 15 + km)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT.replace("400 7", "400"), "line 9: should have 6 numbers"),
        (TEXT.replace("400 7", "400 1.5"), "line 9 .* max_routes"),
        (TEXT.replace("3 2 2 4\n", ""), "CUSTOMER_SECTION: has 1 lines, but the header says 2"),
        (TEXT.replace("4\nEOF\n", "4"), "may have been cut off"),
        (TEXT.replace("EOF", "WINDOW_SECTION\nEOF"), "line 13: .WINDOW_SECTION. is not"),
        (TEXT.replace("COORDS", "FULL_MATRIX"), "DISTANCE_SECTION"),
        (MATRIX.replace("FULL_MATRIX", "COORDS"), "must be FULL_MATRIX"),
        (MATRIX.replace("3 0 4", "3 0"), "line 15: should have 3 numbers"),
    ],
)
def test_a_damaged_file_is_refused_with_its_place(text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(text, tmp_path)


def test_a_teams_plans_recompute(whole_data):
    paths = sorted(whole_data.glob("challenge/*.team.txt"))
    assert paths
    for path in paths:
        text, routes, depot = path.read_text(encoding="utf-8"), [], None
        for word, ids in re.findall(r"(DEPOT|ROUTE :) ([\d ]+)", text):
            depot = f"D{ids}" if word == "DEPOT" else depot
            routes += [] if word == "DEPOT" else [Route(depot, ids.split())]
        plan = Plan([PeriodPlan("1", sorted({route.depot for route in routes}), routes)])
        check = check_plan(read_scenario(str(path).replace(".team", "")), plan)
        assert check.feasible
        assert check.cost == pytest.approx(float(re.search(r"COST : (\S+)", text)[1]), abs=0.011)
