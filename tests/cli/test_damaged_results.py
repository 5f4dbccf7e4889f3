"""A file that only serves the page blocks nothing, and any other damage gets a clear error."""

import json
import shutil
from pathlib import Path

import pytest

from lrp_deap import InputError, check_plan, read_result, read_scenario, solve
from lrp_deap.files.results.stress_file import read_stress_tests
from lrp_deap.report import write
from lrp_deap.stress.cases import Wanted, list_cases
from lrp_deap.stress.designs import FixedDesign
from tests.places import ROOT

SAMPLES = ROOT / "tests/release/samples/format-4"
WRONG = (None, 7, -1, "x", [], [[1]], {"a": []}, float("nan"))


@pytest.fixture
def folder(monkeypatch):
    monkeypatch.setattr(write, "_result_figures", lambda *_: iter(()))
    monkeypatch.setattr(write, "get_plotlyjs", str)
    shutil.copytree(SAMPLES / "forecast/result", "r")
    other = solve(read_scenario(SAMPLES.parent / "format-1/scenario.toml"), "nsga2", generations=1)
    shutil.copy(other.save("other") / "inspection.json", "r")
    return Path("r")


def with_one_wrong_value(content):
    """Each way to spoil one value, of which a list offers only its first."""
    yield from WRONG
    if isinstance(content, dict):
        for key, value in content.items():
            yield from (content | {key: wrong} for wrong in with_one_wrong_value(value))
    elif isinstance(content, list) and content:
        yield from ([wrong, *content[1:]] for wrong in with_one_wrong_value(content[0]))


@pytest.mark.parametrize("name", ["inspection.json", "stress.json"])
def test_a_cut_off_file_of_the_page_blocks_no_command(folder, command, name):
    cut = (folder / name).read_bytes()[:40]
    (folder / name).write_bytes(cut)
    assert command("pick", "r")[0] == 0
    code, _, notices = command("report", "r")
    assert code == 0 and name in notices and "opens without it" in notices
    assert command("stress", "r", "--demand", 1.1, "--seconds", 0.05)[0] == 0
    assert read_stress_tests(folder)[-1].cases[-1].case == "demand x1.1"
    assert cut in [path.read_bytes() for path in folder.glob(f"{Path(name).stem}.*")]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*opens without it")
@pytest.mark.parametrize("name", ["inspection.json", "stress.json"])
def test_no_wrong_value_in_a_file_of_the_page_blocks_the_page(folder, name, monkeypatch):
    environment = write.Environment(loader=write.PackageLoader("lrp_deap.report.page"))
    monkeypatch.setattr(write, "Environment", lambda **_: environment)  # it compiles only once
    for content in with_one_wrong_value(json.loads((folder / name).read_text())):
        (folder / name).write_text(json.dumps(content))
        assert write.write_report(folder).stat().st_size > 10_000


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_wrong_value_in_a_stored_scenario_is_refused_or_harmless(folder):
    refused = 0
    for content in with_one_wrong_value(json.loads((folder / "scenario.json").read_text())):
        (folder / "scenario.json").write_text(json.dumps(content))
        try:
            result = read_result(folder)
            assert result.scenario.stated_periods
            scenario, plan = result.scenario, result.plans[0]
            design = FixedDesign(scenario, plan, check_plan(scenario, plan))
            cases = list_cases(scenario, design, Wanted([1.1], (), True, None, 2), 1)
            assert all(case.scenario().customers for case in cases)
        except InputError:
            refused += 1
    assert refused > 100
