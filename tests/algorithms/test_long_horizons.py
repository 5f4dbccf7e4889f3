from pathlib import Path
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

import lrp_deap
from benchmarks.firms import Firm
from lrp_deap.algorithms import memory
from lrp_deap.search.front import selection
from lrp_deap.search.front.splicing import spliced
from lrp_deap.search.horizon.states import PlanChoices


@pytest.mark.slow
def test_few_solutions_keep_the_ends_and_make_a_full_front(monkeypatch):
    scenario = lrp_deap.read_scenario(Firm(10, 40, depots=6).write(Path(), 1))
    whole = lrp_deap.solve(scenario, generations=40, plans=50).plans
    monkeypatch.setattr(selection, "FEW_SOLUTIONS", selection.FewSolutions(0, 0, least=8))
    light = lrp_deap.solve(scenario, generations=40, plans=50).plans
    for name in ("cost", "time", "co2"):
        least = [min(getattr(plan, name) for plan in plans) for plans in (light, whole)]
        assert least[0] == pytest.approx(least[1])
    solutions = [len({plan.periods[0].routes for plan in plans}) for plans in (light, whole)]
    assert solutions[0] <= 8 < solutions[1]
    assert len(light) == 50


def test_a_scenario_too_large_for_memory_is_refused_with_the_figure(monkeypatch, command):
    monkeypatch.setattr(memory, "memory_limit", lambda: 700_000_000)
    code, _, error = command("solve", "R-1-10-10000", "--out", "r")
    assert code == 2
    assert "only 0.7 GB can be had here. Of that, 0.8 GB are for a matrix of 10,010" in error
    assert not Path("r").exists()


def test_a_limit_on_virtual_memory_is_held_against_the_virtual_size(monkeypatch):
    resource = pytest.importorskip("resource")
    limit = psutil.Process().memory_info().vms + 700_000_000  # the matrix needs 800 MB
    monkeypatch.setattr(
        resource, "getrlimit", lambda kind: (limit if kind == resource.RLIMIT_AS else -1, -1)
    )
    with pytest.raises(lrp_deap.InputError, match="can be had here"):
        memory.require_memory(lrp_deap.read_scenario("R-1-10-10000"))


def test_a_jobs_own_memory_limit_counts():
    files = {
        "proc/self/cgroup": "0::/slurm/job_7/step_0\n",
        "sys/fs/cgroup/slurm/job_7/step_0/memory.max": "max\n",
        "sys/fs/cgroup/slurm/job_7/memory.max": "123456789\n",
    }
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    assert memory.memory_limit(Path()) == 123456789


def test_splicing_two_plans_gives_every_mixture_between_them():
    fronts = [SimpleNamespace(points=np.array([[1.0, 0, 2], [2, 0, 1]]))] * 5
    solutions = np.array([[0] * 5, [1] * 5])
    mixed = spliced(fronts, PlanChoices(solutions, solutions[..., None] == [0, 1]), 100)
    assert sorted(mixed.solutions.sum(axis=1)) == [0, 1, 2, 3, 4, 5]
    assert (mixed.open_depots.argmax(axis=2) == mixed.solutions).all()
