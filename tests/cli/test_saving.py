"""No failure and no kill loses a result, or leaves a folder with parts of two."""

import errno
import json
import os
import shutil
import signal
import subprocess
import sys
from functools import cache
from itertools import count, product
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from lrp_deap import InputError, read_result, read_scenario, solve, stress_plan, study_status
from lrp_deap.cli.main import main
from lrp_deap.files.places import claiming
from lrp_deap.files.results.stress_file import read_stress_tests
from lrp_deap.stress import routing
from tests.places import ROOT
from tests.study.jobs import finish

SAMPLES = ROOT / "tests/release/samples"
SOLVE = ["solve", "R-1-2-5", "--algorithm", "nsga2", "--generations", "2", "--quiet"]
STUDY = "--scenarios R-1-2-5 --algorithms nsga2 --generations 2 --population 4 --workers 1".split()  # noqa: SIM905
PAGE = ("report.html", "figures/", "abatement.csv")
UNDISTURBED = 99


def shown(folder):
    """What a user sees in the folder. A run's seconds differ from one time to the next."""
    files = {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in Path(folder).rglob("*")
        if path.is_file() and not any(part.startswith(".") for part in path.parts)
    }
    if "front.json" in files:
        files["front.json"] = json.dumps(json.loads(files["front.json"])["plans"])
    return {
        name: len(data) > 0 if name.endswith((".xlsx", ".html")) else data
        for name, data in files.items()
    }


def run_with_fault(words, step, fault):
    """Give the exit code of a child process whose change number `step` to folder r goes wrong."""
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    steps, fsync = count(1), os.fsync

    def before(path):
        if str(path).startswith(("r/", str(Path.cwd() / "r/")[:-1] + "r/")) or path is None:
            number = next(steps)
            if number == step and fault == "kill":
                os.kill(os.getpid(), signal.SIGKILL)
            if number == step or (number > step and fault == "lasting" and path):
                raise OSError(errno.EIO, "Injected", str(path))

    def hook(event, arguments):
        writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
        if writes or event in ("os.rename", "os.remove", "os.rmdir", "os.mkdir"):
            within_tree = event in ("os.remove", "os.rmdir") and arguments[1] not in (None, -1)
            before("r/" if within_tree else arguments[0])

    code = 70
    try:
        os.fsync = lambda file: (before(None), fsync(file))
        sys.addaudithook(hook)
        code = main(words)
        code = UNDISTURBED if code == 0 and next(steps) <= step else code
    finally:
        os._exit(code)


@pytest.fixture
def quick_figures(monkeypatch):
    """Each figure or table is a file like any other, so hundreds of runs need only one of each."""
    from lrp_deap.report import write
    from lrp_deap.report.figures import study
    from lrp_deap.study import tables

    for module, name in ((write, "_result_figures"), (study, "scenario_figures")):
        monkeypatch.setattr(module, name, lambda *_: iter([("front", Figure())]))
    monkeypatch.setattr(Figure, "savefig", lambda _, path, **__: Path(path).write_text("drawn"))
    monkeypatch.setattr(write, "get_plotlyjs", str)
    all_tables = tables.tables_of
    monkeypatch.setattr(tables, "tables_of", lambda analysis: all_tables(analysis)[:1])
    monkeypatch.setattr(write, "Environment", lambda **options: _environment(write))


@cache
def _environment(write):
    from jinja2 import Environment, PackageLoader

    return Environment(loader=PackageLoader("lrp_deap.report.page"), autoescape=True)


def lay_out(command):
    """Make the folder r as it was before, and give the words that change it."""
    if command == "merge":
        assert main(["study", *STUDY, "--runs", "1", "--out", "r"]) == 0
        assert main(["study", "--runs", "2", "--shard", "1/1", "--workers", "1", "--out", "r"]) == 0
        return ["study", "--merge", "--out", "r"]
    shutil.copytree(SAMPLES / "format-1/result", "r")
    for name in (
        "plan-1.csv",
        "plan-1.xlsx",
        "plan-1-customers.csv",
        "plan-1.geojson",
        "notes.txt",
    ):
        Path("r", name).write_text("earlier")
    Path("r/figures").mkdir()
    for name in ("figures/front.png", "abatement.csv", "report.html"):
        Path("r", name).write_text("earlier")
    return {
        "solve": [*SOLVE, "--out", "r", "--force"],
        "pick": ["pick", "r", "--plan", "1", "--force"],
        "stress": ["stress", "r", "--demand", "1.1", "--workers", "1", "--no-report"],
        "report": ["report", "r"],
    }[command]


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "fork"), reason="the faults are made in a forked process")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize(
    ("command", "fault"),
    [
        *product(["solve", "pick", "stress", "report", "merge"], ["once", "kill"]),
        ("pick", "lasting"),
    ],
)
def test_after_a_fault_at_any_step_the_old_or_the_new_opens_whole(
    command, fault, quick_figures, monkeypatch
):
    monkeypatch.setattr("lrp_deap.stress.stress_plan.MOVES_PER_VISIT", 20)
    words = lay_out(command)
    old = shown(shutil.copytree("r", "before"))
    assert main(words) == 0
    new = shown("r")
    assert new != old
    # The page follows the rest in a step of its own, as does a stress test's second case.
    between = {name: data for name, data in new.items() if not name.startswith(PAGE)}
    if command != "solve":
        between |= {name: data for name, data in old.items() if name.startswith(PAGE)}
    outcomes = set()
    for step in count(1):
        for folder in ("r", "results"):
            shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree("before", "r")
        if (code := run_with_fault(words, step, fault)) == UNDISTURBED:
            break
        assert code == -signal.SIGKILL if fault == "kill" else code in (0, 1, 2)
        if command != "merge":
            visible = shown("r").items()
            assert visible <= old.items() or visible <= new.items() or command == "stress", step
        assert study_status("r").done == 2 if command == "merge" else read_result("r").plans
        found = shown("r")
        if command == "stress" and "stress.json" in found:
            assert read_stress_tests(Path("r"))[0].cases[0].case == "as planned"
            found["stress.json"] = found["stress.json"] if code == 0 else new["stress.json"]
        assert found in ((new,) if code == 0 else (old, between, new)), step
        if command == "solve" and code == 1 and found == old:
            assert shown("results/R-1-2-5")["front.json"] == new["front.json"], step
        outcomes.add(found == old)
    assert outcomes == {True, False}


def can_mount():
    probe = ["unshare", "-rm", "mount", "-t", "tmpfs", "tmpfs", "."]
    return shutil.which("unshare") and subprocess.run(probe, capture_output=True).returncode == 0


def fill_the_disk(run):
    with pytest.raises(OSError, match="No space"):
        Path("disk/filler").write_bytes(bytes(2**22))
    population = run.first_population()
    list(run.generations())
    return population


@pytest.mark.slow
def test_a_really_full_disk_loses_neither_result():
    if not can_mount():
        pytest.skip("no small disk can be mounted here")
    Path("disk").mkdir()
    solve(read_scenario("R-1-2-4"), "nsga2", generations=2).save("old")
    again = f'"$0" -m lrp_deap {" ".join(SOLVE)} --out disk/r --force --no-report'
    script = f"""
        mount -t tmpfs -o size=1m tmpfs disk && cp -r old disk/r
        {again} --algorithm {__name__}:fill_the_disk; echo "during: $?"
        {again}; echo "before: $?"
        cp -r disk/r after
    """
    _, log = finish(["unshare", "-rm", "sh", "-c", script, sys.executable])
    assert "during: 1" in log and "before: 2" in log
    assert (
        f"No space left on device. The result was saved in {Path.cwd()}/results/R-1-2-5 instead"
        in log
    )
    assert sorted(Path("after").rglob("*")) == sorted(Path("after", name) for name in shown("old"))
    assert shown("after") == shown("old")
    assert read_result("results/R-1-2-5").scenario.name == "R-1-2-5"


def test_a_file_that_excel_holds_open_loses_neither_result(command, monkeypatch):
    lay_out("solve")
    old, replace = shown("r"), Path.replace

    def refusing(path, target):
        if Path("r/front.csv") in (path, target):
            raise PermissionError(errno.EACCES, "Used by another process", str(path))
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", refusing)
    code, out, notices = command(*SOLVE, "--out", "r", "--force", "--no-report")
    assert (code, shown("r")) == (1, old)
    assert "front.csv: Used by another process" in notices
    assert read_result(out.rpartition("Results: ")[2].strip()).algorithm == "nsga2"

    monkeypatch.setattr(Path, "rename", refusing)
    monkeypatch.setattr("lrp_deap.files.places.sys", type("Windows", (), {"platform": "win32"}))
    code, _, notices = command(*SOLVE, "--out", "r", "--force")
    assert code == 2 and "front.csv is open in another program" in notices


def test_force_takes_away_all_of_the_old_result_and_nothing_else(command):
    assert command(*lay_out("solve"), "--no-report")[0] == 0
    kept = {"front.json", "front.csv", "routes.csv", "scenario.json", "notes.txt", "figures"}
    assert {path.name for path in Path("r").iterdir()} == kept
    assert not list(Path("r/figures").iterdir())


def test_what_stands_in_the_way_is_refused_before_the_search(command):
    Path("study").mkdir()
    Path("study/study.json").touch()
    Path("odd/front.csv").mkdir(parents=True)
    never = ["solve", "R-1-2-5", "--algorithm", "os:abort", "--out"]
    assert "holds a study" in command(*never, "study", "--force")[2]
    assert "is a folder, not a file" in command(*never, "odd", "--force")[2]
    with claiming(Path("new")):
        assert "Another solve is going to save in new" in command(*never, "new")[2]


def overtaken(run):
    solve(run.scenario, "moead", generations=1).save("r")
    list(run.generations())
    return run.first_population()


def test_a_solve_that_is_overtaken_saves_elsewhere(command):
    assert (
        command(*SOLVE, "--algorithm", f"{__name__}:overtaken", "--out", "r", "--no-report")[0] == 1
    )
    assert read_result("r").algorithm == "moead"
    assert read_result("results/R-1-2-5").algorithm.endswith("overtaken")


def test_a_running_stress_test_adds_nothing_to_a_new_result(command, monkeypatch):
    words, usable = lay_out("stress"), routing.usable_depots
    other = solve(read_scenario("R-1-2-5"), "nsga2", generations=1)
    monkeypatch.setattr(
        routing, "usable_depots", lambda *a: other.save("r", force=True) and usable(*a)
    )
    code, out, notices = command(*words)
    assert (code, Path("r/stress.json").exists()) == (1, False)
    assert "was given another result" in notices
    assert Path("results/stress/stress.csv").read_text() == out


def test_a_stress_test_refuses_the_folder_of_another_result():
    lay_out("stress")
    other = solve(read_scenario("R-1-2-5"), "nsga2", generations=1)
    with pytest.raises(InputError, match="holds another result"):
        stress_plan(other, other.plans[0], out="r")


def test_a_journal_cannot_move_files_outside_its_folder():
    lay_out("report")
    Path("mine.txt").write_text("mine")
    Path("r/.saving-1/new").mkdir(parents=True)
    Path("r/.saving-1/journal.json").write_text('{"old": ["../mine.txt"], "new": []}')
    with pytest.raises(InputError, match="leads out of its folder"):
        read_result("r")
    assert Path("mine.txt").exists()


def blocking_its_file(run):
    Path("s/runs").write_text("in the way")
    list(run.generations())
    return run.first_population()


def test_a_run_that_its_study_cannot_hold_is_saved_elsewhere(command):
    flags = [*STUDY, "--algorithms", f"{__name__}:blocking_its_file", "--runs", 1, "--no-report"]
    code, _, notices = command("study", *flags, "--out", "s")
    assert code == 1 and "unsaved-run/1.json instead" in notices
    Path("s/runs").unlink()
    Path(place := "s/runs/R-1-2-5/tests.cli.test_saving_blocking_its_file").mkdir(parents=True)
    shutil.move("results/unsaved-run/1.json", place)
    assert study_status("s").complete
