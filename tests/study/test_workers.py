import os
import signal
import sys
from pathlib import Path

import psutil
import pytest

from lrp_deap import study_status
from tests.places import ROOT
from tests.study.jobs import (
    PATIENCE,
    SMALL,
    WATCHED,
    finish,
    gone,
    isolated,
    plans_in,
    started,
    study_command,
    wait_until,
)
from tests.study.operators import notes

pytestmark = pytest.mark.slow

BOTH = pytest.mark.parametrize("launcher", ["pool", "scoop"])
POSIX = pytest.mark.skipif(sys.platform == "win32", reason="it needs process groups and signals")


def both_held():
    return len(set(notes("held"))) == 2


@BOTH
def test_two_workers_make_each_run_once_with_the_same_plans(launcher, undisturbed):
    Path("hold").write_text("0")
    with started(study_command(launcher, *WATCHED, "--out", "s")) as job:
        wait_until(both_held)
        Path("hold").unlink()
        assert job.wait(PATIENCE) == 0
    assert plans_in("s") == undisturbed
    assert len(notes("starts")) == 6
    assert "2 of 2 workers joined" in job.log.read_text()
    assert ("without authentication" in job.log.read_text()) == (launcher == "scoop")


def test_the_released_script_runs_unchanged(undisturbed):
    script = ROOT / "tests/release/samples/format-1/run_all.py"
    code, log = finish(
        isolated(sys.executable, "-m", "scoop", "-n", 2, script, *SMALL, "--out", "s")
    )
    assert code == 0, log
    assert plans_in("s") == undisturbed


@BOTH
def test_evaluations_really_spread_and_give_the_same_plans(launcher, undisturbed):
    flags = ["--toolbox", "tests.study.operators:noted_evaluations", "--distribute", "evaluations"]
    code, log = finish(study_command(launcher, *SMALL, *flags, "--out", "s"), EVALUATORS="2")
    assert code == 0, log
    assert len(set(notes("evaluators"))) == 2
    for path, plans in plans_in("s").items():
        assert [plan["periods"] for plan in plans] == [
            plan["periods"] for plan in undisturbed[path]
        ]


def test_shards_and_a_merge_give_the_same_plans(command, undisturbed):
    for shard in ("2/4", "1/4", "4/4"):
        assert command("study", *SMALL, "--workers", 1, "--out", "s", "--shard", shard)[0] == 0
    assert command("study", "--merge", "--no-report", "--out", "s")[0] == 1
    assert command("study", *SMALL, "--workers", 1, "--out", "s", "--shard", "3/4")[0] == 0
    assert command("study", "--merge", "--no-report", "--out", "s")[0] == 0
    assert plans_in("s") == undisturbed
    assert "Incomplete" not in Path("s/c-metric.csv").read_text()


@POSIX
@BOTH
def test_a_killed_workers_run_is_made_again(launcher, undisturbed):
    Path("hold").write_text("0")
    with started(study_command(launcher, *WATCHED, "--out", "s")) as job:
        wait_until(both_held)
        workers = [psutil.Process(int(pid)) for pid in set(notes("held"))]
        next(worker for worker in workers if "--origin" not in worker.cmdline()).kill()
        Path("hold").unlink()
        assert job.wait(PATIENCE) == 0
    assert plans_in("s") == undisturbed
    assert len(notes("starts")) == 7


@POSIX
@pytest.mark.parametrize(
    ("launcher", "how"),
    [("pool", "ctrl-c"), ("pool", "sigkill"), ("scoop", "sigterm"), ("scoop", "sigkill")],
)
def test_a_stuck_job_that_is_stopped_leaves_no_process_and_resumes(
    launcher, how, undisturbed, command
):
    Path("hold").write_text("3")
    with started(study_command(launcher, *WATCHED, "--out", "s")) as job:
        wait_until(both_held)
        family = psutil.Process(job.pid).children(recursive=True)
        if how == "ctrl-c":
            os.killpg(job.pid, signal.SIGINT)
        else:
            job.send_signal(signal.SIGTERM if how == "sigterm" else signal.SIGKILL)
        job.wait(PATIENCE)
        wait_until(lambda: all(map(gone, family)))
    assert "Traceback" not in job.log.read_text()
    done, starts = study_status("s").done, len(notes("starts"))
    assert 0 < done < 6
    Path("hold").unlink()
    assert command("study", *WATCHED, "--workers", 1, "--out", "s")[0] == 0
    assert plans_in("s") == undisturbed
    assert len(notes("starts")) == starts + 6 - done


@POSIX
@pytest.mark.parametrize(
    ("launcher", "how", "more"),
    [
        ("scoop", "ctrl-c", []), ("scoop", "sigterm", []), ("pool", "sigterm", []), ("one", "ctrl-c", []),
        ("scoop", "sigterm", ["--distribute", "evaluations"]),
    ],
)  # fmt: skip
def test_a_stopped_job_keeps_each_front_so_far_but_not_as_a_run(launcher, how, more, command):
    flags = [
        *SMALL,
        "--generations",
        10**9,
        "--toolbox",
        "tests.study.operators:noted_evaluations",
        *more,
    ]
    running = 1 if launcher == "one" or more else 2
    with started(
        study_command(launcher, *flags, "--out", "s"), EVALUATORS=str(1 + (launcher != "one"))
    ) as job:
        wait_until(lambda: len(set(notes("busy"))) >= running)
        family = psutil.Process(job.pid).children(recursive=True)
        os.killpg(job.pid, signal.SIGINT) if how == "ctrl-c" else job.terminate()
        job.wait(PATIENCE)
        wait_until(lambda: all(map(gone, family)))
    assert "Traceback" not in job.log.read_text()
    assert len(study_status("s").missing) == 6
    assert len(fronts := list(Path("s/runs").rglob("*.interrupted"))) == running
    assert command("check", "R-2-3-8/9", fronts[0])[0] == 0


def test_two_jobs_on_one_folder_share_the_runs(undisturbed):
    Path("hold").write_text("0")
    command = study_command("one", *WATCHED, "--out", "s")
    with started(command) as first, started(command) as second:
        wait_until(both_held)
        Path("hold").unlink()
        assert first.wait(PATIENCE) == second.wait(PATIENCE) == 0
    assert plans_in("s") == undisturbed
    assert len(notes("starts")) == 6


@BOTH
def test_an_error_in_a_users_operator_fails_the_job_with_its_traceback(launcher):
    Path("raise").touch()
    code, log = finish(study_command(launcher, *WATCHED, "--out", "s"))
    assert code != 0
    assert "0 of 6 runs done, 0 missing, 6 failed" in log
    assert all("in steered_mutate" in text for text in study_status("s").failed.values())
    assert len(notes("starts")) == 6


@POSIX
def test_a_run_that_kills_every_worker_fails_and_does_not_hang():
    Path("die").touch()
    code, log = finish(study_command("pool", *WATCHED, "--runs", "1", "--out", "s"))
    assert code == 1
    assert "workers died in this run" in log


@pytest.mark.parametrize("flags", [["--help"], ["--runs", "0"], ["--scenarios", "nowhere.toml"]])
def test_help_and_bad_input_print_no_traceback_under_scoop(flags):
    code, log = finish(study_command("scoop", *flags))
    assert "Traceback" not in log
    assert (code == 0, "usage:" in log, "error:" in log) == (flags == ["--help"],) * 2 + (
        flags != ["--help"],
    )


def test_a_study_on_solomons_files_through_scoop_passes_check(data, command):
    flags = [
        "--quick",
        "--runs",
        "1",
        "--generations",
        "10",
        "--no-report",
        "--solomon",
        data / "solomon",
    ]
    assert finish(study_command("scoop", *flags, "--out", "s"))[0] == 0
    assert len(fronts := list(Path("s/runs").rglob("*.json"))) == 12
    for front in fronts:
        assert command("check", front.parts[2], front, "--solomon", data / "solomon")[0] == 0
