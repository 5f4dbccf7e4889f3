import json
from pathlib import Path

import pytest

from lrp_deap import (
    InputError,
    PeriodPlan,
    Plan,
    Route,
    export_plan,
    read_plans,
    read_result,
    solve,
)
from lrp_deap.files.saving import safe_name, writing
from tests.files.samples import CLEAN
from tests.random_scenarios import random_scenario


@pytest.mark.parametrize("seed", range(6))
def test_a_result_reads_back_whole_from_its_folder_alone(seed):
    result = solve(random_scenario(seed), generations=10)
    result.save("first").rename("moved")
    again = read_result("moved")
    assert again == result
    assert [plan.objectives for plan in again.plans] == [plan.objectives for plan in result.plans]


def test_earlier_results_are_kept_unless_forced():
    result = solve(CLEAN, generations=5)
    result.save("out")
    with pytest.raises(InputError, match="--force"):
        result.save("out")
    result.save("out", force=True)


def test_a_newer_front_is_refused():
    Path("front.json").write_text(json.dumps({"format": 5, "plans": []}))
    with pytest.raises(InputError, match="newer"):
        read_plans("front.json", CLEAN)


def test_a_failed_write_leaves_the_earlier_file():
    path = Path("file")
    path.write_text("earlier")
    with pytest.raises(OSError, match="file"), writing(path) as partial:
        partial.write_text("half")
        raise OSError(28, "No space left on device")
    assert [(p.name, p.read_text()) for p in Path().iterdir()] == [("file", "earlier")]


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("R-3-5-20/30/25", "R-3-5-20_30_25"),
        ("../x", "_._x"),
        ("..", "__"),
        ("NUL", "_NUL"),
        ("a:b\\c", "a_b_c"),
    ],
)
def test_names_become_one_safe_folder(name, safe):
    assert safe_name(name) == safe


TODAY = Plan(
    [
        PeriodPlan("1", ["North", "South"], [Route("North", ["NA", "007", "Café Müller"])]),
        PeriodPlan("2", ["South"], [Route("South", ["007"])]),
    ]
)


def test_a_stop_list_reads_back_with_its_idle_depots():
    csv, xlsx, _ = export_plan(CLEAN, TODAY, "today")
    assert read_plans(csv, CLEAN) == read_plans(xlsx, CLEAN) == [TODAY]


def test_a_typed_stop_list_goes_by_its_stop_numbers():
    text = "Period;Vehicle;Depot;Seq;Customer ID\n2;A;South;1;007\n1;A;North;10;Café Müller\n"
    Path("typed.csv").write_text(text + "1;A;North;2;007\n1;A;North;1;NA\n1;;South;;\n", "utf-16")
    assert read_plans("typed.csv", CLEAN) == [TODAY]
    Path("typed.csv").write_text(text + "1;A;North;10;007\n", "utf-8")
    with pytest.raises(InputError, match=r"row 4.*already has a stop 10"):
        read_plans("typed.csv", CLEAN)
