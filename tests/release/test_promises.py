"""What programs and stored files rely on. Add to interface.txt and samples/; change nothing in them."""

import inspect
import pickle
import shutil
import sys
from pathlib import Path

import pytest

import lrp_deap
from lrp_deap.algorithms.run import Run
from lrp_deap.cli.main import make_parser
from tests.study.jobs import finish

HERE = Path(__file__).parent


def describe(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        position = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else place
        default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        yield f"{name}({position}: {parameter.name}{default})"


def interface():
    for name in lrp_deap.__all__:
        yield name
        value = getattr(lrp_deap, name)
        if callable(value) and not name.endswith("Error"):
            yield from describe(name, value)
    yield from describe("Result.save", lrp_deap.Result.save)
    for name in ("first_population", "generations", "breed", "evaluate", "report"):
        yield from describe(f"run.{name}", getattr(Run, name))
    toolbox = lrp_deap.make_toolbox(lrp_deap.read_scenario("R-1-1-1"))
    yield from (f"toolbox.{name}" for name in vars(toolbox) if not name.startswith("_"))
    yield from (f"genes.{name}" for name in toolbox.individual()[0]._fields)
    for command, parser in make_parser()._subparsers._group_actions[0].choices.items():
        for action in parser._actions:
            yield " ".join(
                [
                    "lrp-deap",
                    command,
                    *(action.option_strings or [action.metavar]),
                    *(action.choices or ()),
                ]
            )


def test_the_interface_is_as_pinned():
    assert sorted(interface()) == sorted(
        (HERE / "interface.txt").read_text(encoding="utf-8").splitlines()
    )


@pytest.fixture
def samples():
    return Path(shutil.copytree(HERE / "samples/format-1", "samples"))


def test_stored_scenarios_open_whole(samples):
    stored = lrp_deap.read_scenario(samples / "result/scenario.json")
    assert stored == lrp_deap.read_scenario(samples / "scenario.toml")
    assert stored.durations.between("Leeds depot", "Bradford") == 23
    workbook = lrp_deap.read_scenario(samples / "scenario.xlsx")
    assert (workbook.depots, workbook.customers, workbook.vehicle) == (
        stored.depots,
        stored.customers,
        stored.vehicle,
    )


def test_scenarios_of_format_2_open_whole():
    folder = HERE / "samples/format-2"
    stored = lrp_deap.read_result(folder / "result").scenario
    assert stored == lrp_deap.read_scenario(folder / "scenario.toml")
    assert stored == lrp_deap.read_scenario(folder / "scenario.xlsx")
    assert stored.keep_depots
    assert [(d.must_open, d.must_close) for d in stored.depots] == [(0, 0), (1, 0), (0, 1)]


def test_stored_fleets_and_windows_open_whole():
    folder = HERE / "samples/format-2/fleet"
    result = lrp_deap.read_result(folder / "result")
    scenario = lrp_deap.read_scenario(folder / "scenario.toml")
    assert result.scenario == scenario == lrp_deap.read_scenario(folder / "scenario.xlsx")
    assert [kind.id for kind in scenario.vehicles] == ["truck", "e-van"]
    stated = lrp_deap.read_plans(folder / "result", scenario)
    assert [p.objectives for p in result.plans] == [pytest.approx(p.objectives) for p in stated]
    assert lrp_deap.read_plans(folder / "stops.csv", scenario) == stated[:1]
    assert lrp_deap.study_status(folder / "study").complete


def test_scenarios_of_format_3_open_whole():
    folder = HERE / "samples/format-3/bill"
    result = lrp_deap.read_result(folder / "result")
    scenario = lrp_deap.read_scenario(folder / "scenario.toml")
    assert result.scenario == scenario == lrp_deap.read_scenario(folder / "scenario.xlsx")
    assert (scenario.repeats["Peak day"], scenario.stages["Peak day"]) == (20, "2027")
    stated = lrp_deap.read_plans(folder / "result", scenario)
    assert [p.objectives for p in result.plans] == [pytest.approx(p.objectives) for p in stated]
    assert lrp_deap.study_status(folder / "study").complete


def test_stored_delivery_days_open_whole():
    folder = HERE / "samples/format-4/days"
    result = lrp_deap.read_result(folder / "result")
    assert result.scenario == lrp_deap.read_scenario(folder / "scenario.toml")
    assert [row.wait for row in result.patience] == [0, 1]
    assert result.patience[-1][1:4] == pytest.approx(result.plans[0].objectives)


def test_the_released_tutorials_give_the_values_that_they_gave():
    north = lrp_deap.read_scenario(HERE / "samples/format-1/northern-england.xlsx")
    (today,) = lrp_deap.read_plans(HERE / "samples/format-1/northern-england-today.csv", north)
    check = lrp_deap.check_plan(north, today)
    assert (check.cost, check.time, check.co2) == pytest.approx(
        (42723.12048018417, 1490.3222935019237, 9204.565389136076), rel=1e-12
    )
    assert list(check.cost_by_kind) == ["depots", "opening", "closing", "vehicles", "distance"]
    yorkshire = lrp_deap.read_scenario(HERE / "samples/format-2/yorkshire-electric.xlsx")
    assert lrp_deap.solve(yorkshire, "nsga2-cc", generations=40).plans[
        0
    ].objectives == pytest.approx(
        (11923.451442348076, 179.66105987006335, 1287.5094285715409), rel=1e-12
    )


def test_the_tutorials_of_format_3_give_the_values_that_they_gave():
    folder = HERE / "samples/format-3/tutorials"
    north = lrp_deap.read_scenario(folder / "northern-england.xlsx")
    check = lrp_deap.check_plan(
        north, *lrp_deap.read_plans(folder / "northern-england-today.csv", north)
    )
    assert (check.cost, check.time, check.co2) == pytest.approx(
        (3151714.5827458412, 93890.3044906212, 1110460.5114079488), rel=1e-12
    )
    yorkshire = lrp_deap.read_scenario(folder / "yorkshire-electric.xlsx")
    plan = lrp_deap.solve(yorkshire, "nsga2", generations=20).plans[0]
    assert plan.objectives == pytest.approx(
        (1854707.2992130558, 32910.30179137019, 491385.0222789679), rel=1e-12
    )
    assert lrp_deap.read_scenario(folder / "yorkshire-reloading.xlsx").fleet[1].max_trips == 3


def test_a_stored_compact_front_opens_whole():
    compact = lrp_deap.read_result(HERE / "samples/format-3/result")
    assert compact.plans == lrp_deap.read_result(HERE / "samples/format-2/fleet/result").plans


def test_a_study_of_format_1_resumes_without_windows_and_a_new_one_has_them(samples):
    old, source = samples / "solomon-study", samples / "solomon.txt"
    before = {path: path.read_bytes() for path in old.glob("runs/*/*/*.json")}
    assert lrp_deap.run_study(old, scenarios=[source], runs=2, workers=1).done == 2 * len(before)
    assert before == {path: path.read_bytes() for path in before}
    assert not lrp_deap.read_scenario(old / "scenarios/solomon.json").has_clock
    for runs in (1, 2):
        lrp_deap.run_study(
            "new", scenarios=[source], algorithms=["nsga2"], generations=2, runs=runs, workers=1
        )
    assert lrp_deap.read_scenario("new/scenarios/solomon.json").has_clock


def test_a_toolbox_that_the_first_release_pickled_evaluates_the_same():
    toolbox, population = pickle.loads((HERE / "samples/format-1/checkpoint.pickle").read_bytes())
    assert [toolbox.evaluate(one) for one in population] == [
        pytest.approx(one.fitness.values) for one in population
    ]
    before = toolbox.evaluate(population[0])[0]
    assert toolbox.evaluate(*toolbox.improve(population[0], (1, 0, 0)))[0] < before


def test_a_result_that_the_first_release_pickled_loads_in_a_new_process(samples):
    code = "import pickle, sys; print(len(pickle.load(open(sys.argv[1], 'rb')).plans))"
    assert finish([sys.executable, "-c", code, samples / "result.pickle"]) == (0, "3\n")


def test_a_stored_result_opens_whole(samples):
    result = lrp_deap.read_result(samples / "result")
    stated = lrp_deap.read_plans(samples / "result", result.scenario)
    assert len(stated) == 3
    assert [plan.objectives for plan in result.plans] == [
        pytest.approx(plan.objectives) for plan in stated
    ]
    assert (result.algorithm, result.seed, result.settings["plans"]) == ("memetic", 7, 3)
    assert lrp_deap.read_plans(samples / "stops.csv", result.scenario) == [result.baseline]
    assert lrp_deap.write_report(samples / "result").exists()


def test_a_stored_study_opens_and_extends(samples):
    assert lrp_deap.study_status(samples / "study").done == 2
    before = {path: path.read_bytes() for path in samples.glob("study/runs/*/*/*.json")}
    assert lrp_deap.run_study(samples / "study", scenarios=["R-1-2-4"], runs=2, workers=1).done == 4
    assert before == {path: path.read_bytes() for path in before}


def test_a_front_of_format_4_opens_whole():
    folder = HERE / "samples/format-4"
    result, scenario = (
        lrp_deap.read_result(folder / "result"),
        lrp_deap.read_scenario(folder / "scenario.toml"),
    )
    assert result.scenario == scenario
    stated = lrp_deap.read_plans(folder / "result", scenario)
    assert [p.objectives for p in result.plans] == [pytest.approx(p.objectives) for p in stated]
    assert lrp_deap.read_plans(folder / "stops.csv", scenario) == stated[:1]
    (part,) = stated[0].periods
    assert part.by_carrier and any(route.reloads for route in part.routes)


def test_scenarios_of_format_4_open_whole():
    folder = HERE / "samples/format-4/routes"
    result = lrp_deap.read_result(folder / "result")
    assert result.scenario == lrp_deap.read_scenario(folder / "scenario.toml")
    assert [depot.max_routes for depot in result.scenario.depots] == [2, None]
    assert (result.plans[0].cost, result.steps[0].name) == (31, "Make a first plan")
    tied = lrp_deap.read_result(folder := HERE / "samples/format-4/tied/result")
    assert tied.scenario == lrp_deap.read_scenario(folder.with_name("scenario.toml"))
    (stated,) = lrp_deap.read_plans(folder, tied.scenario)
    assert tied.plans[0].objectives == pytest.approx(stated.objectives)
    assert lrp_deap.check_plan(tied.scenario, stated).fleet == {"vehicle": 2}


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_stored_export_opens_with_the_rows_that_it_left_out():
    folder = HERE / "samples/format-4/export"
    result = lrp_deap.read_result(folder / "result")
    scenario = lrp_deap.read_scenario(folder / "scenario.toml")
    assert result.scenario == scenario
    assert [(own.id, own.demand, own.lat) for own in scenario.customers] == [
        ("1", 4, 53.9),
        ("2", 1, 53.7),
    ]
    page = lrp_deap.write_report(shutil.copytree(folder / "result", "result")).read_text("utf-8")
    assert "Of the 5 rows in orders.csv, 3 are left out" in page
