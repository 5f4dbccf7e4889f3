import json
import runpy
import sys
from pathlib import Path

import pytest

import lrp_deap
from lrp_deap.algorithms import memetic
from tests.conftest import IS_THOROUGH
from tests.places import ROOT
from tests.report.pages import table
from tests.study.jobs import finish, isolated


def test_the_toolbox_in_deaps_own_loop():
    code, log = finish([sys.executable, ROOT / "examples/deap_loop.py"])
    assert code == 0, log
    assert {line.rpartition(" ")[2] for line in log.splitlines()} == {"True"}


def test_an_ablation_and_a_sweep_under_scoop():
    script = [ROOT / "examples/ablation.py", "s", 300]
    _, log = finish(isolated(sys.executable, "-m", "scoop", "-n", 2, *script))
    assert "24 of 24 runs done" in log, log
    labels = [f"{name}[population={size}]" for name in ("stock", "pmx") for size in (20, 100)]
    assert list(table("s/wins.csv")[0]) == ["scenario", *labels]
    assert len({row["hypervolume_median"] for row in table("s/summary.csv")}) == 4


def test_a_study_with_an_own_mutation_and_objective():
    code, log = finish([sys.executable, ROOT / "examples/own_study.py", "s"])
    assert code == 0, log
    assert "6 of 6 runs done" in log, log
    for path in Path("s/runs").rglob("*.json"):
        for plan in json.loads(path.read_text())["plans"]:
            longest = max(
                len(route["customers"]) for part in plan["periods"] for route in part["routes"]
            )
            assert plan["fitness"] == pytest.approx([plan["cost"], longest])
    assert Path("s/report.html").exists()
    for row in table("s/indicators.csv"):
        assert float(row["least_fitness_1"]) == pytest.approx(float(row["least_cost"]))
        assert float(row["least_fitness_2"]) >= 1


def test_figures_on_ones_own_axes(monkeypatch):
    if not IS_THOROUGH:
        monkeypatch.setattr(memetic, "EFFORT", memetic.Effort(per_customer=500, base=60_000))
    monkeypatch.setattr(sys, "argv", ["own_axes.py"])
    runpy.run_path(ROOT / "examples/own_axes.py")
    assert Path("front.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("scoop", [False, True])
def test_fair_routes_trade_cost_for_a_shorter_longest_day(scoop):
    script = [ROOT / "examples/fair_routes.py", "fair", 2]
    launcher = isolated(sys.executable, "-m", "scoop", "-n", 2) if scoop else [sys.executable]
    code, log = finish([*launcher, *script])
    assert code == 0, log
    cheapest, *_, fairest = lrp_deap.read_result("fair").plans
    assert fairest.cost > cheapest.cost
    assert fairest.fitness[1] < cheapest.fitness[1]
    assert Path("fair/fair.png").read_bytes().startswith(b"\x89PNG")
