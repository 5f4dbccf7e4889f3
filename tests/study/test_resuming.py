import csv
import json
import shutil
from pathlib import Path

import pytest

from lrp_deap import InputError, StudyError, run_study, study_status
from lrp_deap.study import tables as tables_module
from tests.study.jobs import SMALL, WATCHED, plans_in
from tests.study.operators import noted_evaluations, notes, random_search, watched

RUN = Path("s/runs/R-2-3-8_9/moead/2.json")


@pytest.fixture
def study(command):
    return lambda *flags: command("study", "--workers", 1, "--no-report", "--out", "s", *flags)


def test_runs_and_algorithms_are_added_and_nothing_is_redone(study, undisturbed):
    assert study(*WATCHED, "--algorithms", "moead", "--runs", 2)[0] == 0
    assert study("--algorithms", "nsga2-cc", "--runs", 3)[0] == 0
    assert study(*WATCHED)[0] == 0
    assert plans_in("s") == undisturbed
    assert len(notes("starts")) == 6


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--generations", 6], "generations was 5, and is now 6"),
        (["--seed", 2], "seed was 1, and is now 2"),
        (["--improve"], "improve was False"),
        (WATCHED, "toolbox was not set"),
        (["--scenarios", "changed.toml"], '"R-2-3-8/9" differs'),
    ],
)
def test_a_change_is_named_and_never_mixed_in(study, command, undisturbed, flags, message):
    study(*SMALL)
    command("generate", "R-2-3-8/9", "--out", "changed.toml")
    Path("changed.toml").write_text(Path("changed.toml").read_text().replace("5000", "4000"))
    code, _, error = study(*flags)
    assert code == 2
    assert message in error
    assert plans_in("s") == undisturbed


def edit_design(**changes):
    path = Path("s/study.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_a_study_with_a_report_writes_each_table_once(command, monkeypatch):
    written, write = [], tables_module.write_table
    monkeypatch.setattr(tables_module, "write_table", lambda *a: (written.append(a), write(*a)))
    flags = [word for word in SMALL if word != "--no-report"]
    assert command("study", "--workers", 1, "--out", "s", *flags)[0] == 0
    assert Path("s/report.html").exists()
    assert len(written) == len({own[0].name for own in written}) == 9


def test_an_algorithm_deleted_from_the_design_leaves_the_tables_and_keeps_its_runs(study):
    study(*SMALL)
    edit_design(algorithms=["nsga2-cc"])
    assert study()[0] == 0
    assert "moead" not in Path("s/indicators.csv").read_text()
    assert RUN.exists()


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("algorithms", []),
        ("algorithms", "moead"),
        ("scenarios", {}),
        ("runs", "3"),
        ("runs", 0),
        ("seed", None),
        ("settings", {"generation": 5}),
        ("toolbox", 1),
    ],
)
def test_a_slip_in_the_design_is_named_and_never_passes_for_a_finished_study(study, key, value):
    study(*SMALL)
    edit_design(**{key: value})
    for flags in ([], ["--status"]):
        code, _, error = study(*flags)
        assert code == 2
        assert f'study.json: "{key}"' in error


@pytest.mark.parametrize("damage", ["cut", "empty", "foreign"])
def test_a_damaged_run_is_noticed_put_aside_and_made_again(study, undisturbed, damage):
    study(*SMALL)
    if damage == "foreign":
        shutil.copy(RUN.with_name("1.json"), RUN)
    else:
        RUN.write_bytes(RUN.read_bytes()[: 500 if damage == "cut" else 0])
    code, out, _ = study("--status")
    assert code == 1
    assert "missing: R-2-3-8/9, moead, run 2" in out
    assert study(*SMALL)[0] == study("--status")[0] == 0
    assert plans_in("s") == undisturbed
    assert RUN.with_suffix(".damaged").exists()


def test_a_failed_write_fails_that_run_alone_and_every_table_says_so(study, undisturbed):
    study(*SMALL, "--runs", 1)
    RUN.mkdir()
    code, out, _ = study(*SMALL)
    assert code == 1
    assert "5 of 6 runs done, 0 missing, 1 failed" in out
    tables = [*Path("s").glob("*.csv"), *Path("s/tables").iterdir()]
    assert len(tables) == 3 * 9 + 1
    assert all("Incomplete study: 5 of 6" in path.read_text() for path in tables)
    RUN.rmdir()
    assert study(*SMALL)[0] == 0
    assert plans_in("s") == undisturbed
    assert not list(Path("s").rglob("*.failed"))


def test_a_folder_with_other_results_is_left_alone(study):
    Path("s").mkdir()
    Path("s/report.html").write_text("mine")
    assert study(*SMALL)[0] == 2
    assert Path("s/report.html").read_text() == "mine"


def test_changed_code_is_named(study):
    source = "from tests.study.operators import random_search as search\ndef mine(run): return search(run)\n"
    Path("own_code.py").write_text(source)
    study(*SMALL, "--algorithms", "own_code.py:mine", "--runs", 1)
    Path("own_code.py").write_text(source + "# changed\n")
    assert "has changed" in study("--runs", 2)[2]
    assert "changed between runs" in Path("s/tables/summary.md").read_text()


def test_own_algorithms_and_toolboxes_stand_beside_the_stock_ones():
    entries = ["nsga2", "nsga2@tests.study.operators:watched", random_search, "memetic"]
    run_study("s", scenarios=["R-2-3-8/9"], algorithms=entries, runs=1, evaluations=300, workers=1)
    with Path("s/indicators.csv").open() as file:
        stock, same, own = csv.DictReader(file)
    assert stock["hypervolume"] == same["hypervolume"]
    assert (own["algorithm"], own["evaluations"]) == ("tests.study.operators:random_search", "300")


def test_all_six_algorithms_follow_a_users_evaluate():
    small = {"scenarios": ["R-1-2-4"], "runs": 1, "generations": 1, "workers": 1}
    assert run_study("s", toolbox=noted_evaluations, **small).done == 6
    with pytest.raises(InputError, match="top of a module"):
        run_study("t", toolbox=lambda scenario: None, **small)


def test_a_failure_raises_in_python():
    Path("raise").touch()
    with pytest.raises(StudyError, match="ZeroDivisionError") as caught:
        run_study(
            "s", scenarios=["R-1-2-4"], algorithms=["nsga2"], toolbox=watched, runs=1, workers=1
        )
    assert caught.value.status == study_status("s")
