"""A script's own search under `python -m scoop`: how it ends, and workers that cannot start."""

import os
import signal
import sys
from pathlib import Path

import psutil
import pytest

from lrp_deap import read_result
from tests.study.jobs import SMALL, finish, gone, isolated, started, study_command, wait_until
from tests.study.operators import notes

pytestmark = pytest.mark.slow

SCRIPT = """
import os, sys, time, lrp_deap, scoop
from scoop import futures

def noted(measure, individual):
    with open("evaluators", "a") as file:
        print(os.getpid(), file=file)
    return measure(individual)[:2]

{at_import}

if __name__ == "__main__":
    toolbox = lrp_deap.make_toolbox(scenario := lrp_deap.read_scenario("R-2-3-8/9"))
    toolbox.register("evaluate", {evaluate})
    toolbox.register("map", futures.map)
    for folder in ("first", "second"):
        lrp_deap.solve(scenario, {algorithm!r}, toolbox=toolbox, {budget}).save(folder)
"""


def script(
    algorithm="memetic", evaluate="noted, toolbox.measure", budget="evaluations=10**9", at_import=""
):
    Path("mine.py").write_text(SCRIPT.format(**locals()))
    return isolated(sys.executable, "-m", "scoop", "-n", 2, "mine.py")


def test_a_lambda_is_named_and_nothing_hangs():
    _, log = finish(script(evaluate="lambda individual: (1.0,)", budget="generations=5"))
    assert "toolbox.evaluate cannot be sent to a worker" in log


@pytest.mark.parametrize(
    ("how", "algorithm"), [("ctrl-c", "memetic"), ("sigterm", "memetic"), ("sigterm", "nsga2")]
)
def test_a_stopped_job_keeps_the_front_and_leaves_no_process(how, algorithm):
    with started(script(algorithm)) as job:
        wait_until(lambda: len(notes("evaluators")) > 500)
        family = psutil.Process(job.pid).children(recursive=True)
        os.killpg(job.pid, signal.SIGINT) if how == "ctrl-c" else job.terminate()
        wait_until(lambda: all(map(gone, family)))
    log = job.log.read_text()
    assert "Traceback" not in log and "job has ended, so this search stops at once" in log
    first, second = read_result("first"), read_result("second")
    assert first.interrupted and second.interrupted
    assert first.evaluations > 300 > second.evaluations


def test_workers_that_die_at_their_start_are_reported():
    _, log = finish(script(budget="seconds=1", at_import="assert scoop.IS_ORIGIN"))
    assert "1 of SCOOP's 2 workers died, or could not start" in log


@pytest.mark.parametrize("study", [True, False])
def test_a_python_on_which_no_worker_can_start_is_refused(study):
    """Python 3.15 has no `load_module`."""
    Path("sitecustomize.py").write_text(
        "import importlib.abc, importlib.machinery as m\n"
        "for kind in m.SourceFileLoader.__mro__:\n"
        "    if 'load_module' in vars(kind): del kind.load_module\n"
    )
    command = study_command("scoop", *SMALL, "--out", "s") if study else script()
    code, log = finish(command, PYTHONPATH=str(Path.cwd()))
    assert "SCOOP's workers cannot start on Python" in log
    assert (code != 0 or not study) and not Path("s").exists() and not Path("first").exists()
