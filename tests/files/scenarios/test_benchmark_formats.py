import warnings

import pytest

from benchmarks.instances import latency_scenario, records
from lrp_deap import InputError, check_plan, read_plans, read_scenario

PRODHON = "2\n1\n\n0 0\n\n3 4\n1 1\n\n10\n\n50\n\n4\n5\n\n700\n\n30\n\n{real}\n"
SCHNEIDER = """{"customers": [{"demand": 4, "x": 3, "y": 4}, {"demand": 5, "x": 1, "y": 1}],
"depots": [{"capacity": 50, "costs": 700, "x": 0, "y": 0}], "vehicle_capacity": 10,
"vehicle_costs": 30}"""
VRPLIB = """NAME : tiny\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 10\nDISTANCE : 30
SERVICE_TIME : 2\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 1 1\nDEMAND_SECTION\n1 0\n2 4\n3 5
DEPOT_SECTION\n1\n-1\nEOF\n"""
SOLOMON = """T1\n\nVEHICLE\nNUMBER CAPACITY\n5 10\n\nCUSTOMER
CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME\n
0 0 0 0 0 99 0\n1 3 4 4 0 9 2\n2 1.0 1.0 5 0 9 2\n"""
EXACT_KM = 5 + 13**0.5 + 2**0.5


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        (PRODHON.format(real=1), 730 + EXACT_KM),
        (PRODHON.format(real=0), 730 + 500 + 361 + 142),
        (SCHNEIDER, 730 + 500 + 361 + 142),
        (VRPLIB, 5 + 4 + 1),
        (SOLOMON, EXACT_KM),
    ],
)
def test_each_format_is_known_by_content_and_refused_if_cut_off(tmp_path, text, cost):
    path, solution = tmp_path / "instance", tmp_path / "solution"
    path.write_text(text)
    solution.write_text("Route #1: 1 2\n")
    scenario = read_scenario(path)
    assert check_plan(scenario, *read_plans(solution, scenario)).cost == pytest.approx(cost)
    path.write_text(text[: len(text) - (28 if text is VRPLIB else 8)])
    with pytest.raises(InputError, match="cut off"):
        read_scenario(path)


def test_vrplib_limits_are_honoured(tmp_path):
    (tmp_path / "a").write_text(VRPLIB)
    scenario = read_scenario("a")
    assert (scenario.vehicle.max_hours, scenario.customers[0].service_minutes) == (0.5, 2)


def test_every_public_instance_is_read(whole_data, instance_folders):
    paths = [p for folder in instance_folders for p in folder.iterdir()]
    paths = [p for p in paths if p.suffix in (".dat", ".vrp", ".txt", ".toml")]
    paths += whole_data.glob("schneider/*.json")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert len([read_scenario(path) for path in paths]) == 94


@pytest.mark.parametrize(("objective", "count"), [("cost", 73), ("time", 56)])
def test_published_plans_have_their_published_values(whole_data, objective, count):
    known = {row["name"]: row for row in records(whole_data)}
    paths = list(whole_data.glob(f"published/*.{objective}.json"))
    assert len(paths) == count
    for path in paths:
        record = known[path.name.split(".")[0]]
        scenario = read_scenario(record["file"])
        scenario = latency_scenario(scenario, record) if objective == "time" else scenario
        (plan,) = read_plans(path, scenario)
        check = check_plan(scenario, plan)
        assert check.feasible, path
        stated = pytest.approx(getattr(plan, objective), rel=5e-6, abs=0.0051)
        assert getattr(check, objective) == stated, path


def test_vrplib_solutions_have_their_published_costs(whole_data):
    paths = list(whole_data.glob("*/*.sol"))
    assert len(paths) == 10
    for path in paths:
        scenario = read_scenario(path.with_suffix(".vrp"), unrounded=path.stem == "CMT6")
        check = check_plan(scenario, *read_plans(path, scenario))
        assert check.feasible, path
        assert check.cost == pytest.approx(float(path.read_text().split()[-1]), abs=0.005), path
