"""Ways in which a study could mislead: penalties, changing objectives, scales, effort and curves."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from lrp_deap import InputError, Variant, indicators, read_scenario, run_study, solve, write_report
from tests.places import ROOT
from tests.report.pages import table
from tests.study import operators as own

SMALL = {"scenarios": ["R-2-3-8/9"], "runs": 2, "generations": 5, "population": 10, "workers": 1}


def column(name, folder="s", file="indicators"):
    return [row[name] for row in table(f"{folder}/{file}.csv")]


def numbers(*arguments):
    return list(map(float, column(*arguments)))


@pytest.mark.parametrize("toolbox", [own.hopeless, own.violated])
def test_runs_without_a_feasible_plan_are_done_and_score_nothing(toolbox):
    assert run_study("s", algorithms=["nsga2", "moead"], toolbox=toolbox, **SMALL).complete
    assert (column("feasible"), numbers("hypervolume")) == (["false"] * 4, [0] * 4)
    assert column("feasible_runs", "s", "summary") == ["0", "0"]
    assert "No run found a feasible plan" in write_report("s").read_text(encoding="utf-8")


@pytest.mark.slow
def test_a_run_that_ends_on_a_penalty_does_not_set_the_scale():
    settings = SMALL | {
        "scenarios": ["R-3-5-20/30/25"],
        "runs": 8,
        "population": 40,
        "generations": 10,
    }
    run_study("s", algorithms=["nsga2"], toolbox=own.penalised, **settings)
    assert set(column("feasible")) == {"true", "false"}
    volumes = [
        float(row["hypervolume"]) for row in table("s/indicators.csv") if row["feasible"] == "true"
    ]
    assert max(volumes) - min(volumes) > 0.1
    assert max(json.loads(Path("s/reference/R-3-5-20_30_25.scale.json").read_text())["worst"]) < 1e6
    assert write_report("s").exists()


def test_an_ablation_with_the_same_evaluate_keeps_the_objectives():
    run_study("s", algorithms=["nsga2"], toolbox=own.fair, **SMALL)
    before = numbers("least_fitness_2")
    run_study("s", algorithms=[Variant("nsga2", toolbox=own.fair_without_crossover)], workers=1)
    assert numbers("least_fitness_2")[:2] == before
    assert list(table("s/reference/R-2-3-8_9.csv")[0]) == ["fitness_1", "fitness_2"]


@pytest.mark.parametrize(
    ("one", "other", "compared"),
    [
        (own.named, own.named_in_minutes, "cost,longest day"),
        (None, own.penalised, "cost,time,co2"),
        (own.fair, own.fair_in_minutes, None),
        (own.fair, None, None),
        (own.fair, own.named, None),
    ],
)
def test_entries_with_different_objectives_are_compared_by_ours_and_all_tables_say_so(
    one, other, compared, recwarn
):
    run_study(
        "s", algorithms=[Variant("nsga2", toolbox=one), Variant("moead", toolbox=other)], **SMALL
    )
    assert Path("s/reference/R-2-3-8_9.csv").read_text().startswith(compared or "cost,time,co2")
    texts = [
        " ".join(str(w.message) for w in recwarn),
        *(p.read_text(encoding="utf-8") for p in Path("s/tables").iterdir()),
    ]
    assert {"compared by cost, time and CO2" in text for text in texts} == {compared is None}


def test_a_sweep_is_on_one_scale_that_another_study_can_take():
    run_study("s", algorithms=["nsga2"], vary={"population": [4, 20]}, **SMALL)
    results = [
        solve(read_scenario("R-2-3-8/9"), "nsga2", population=size, seed=seed, generations=5)
        for size in (4, 20)
        for seed in (1, 2)
    ]
    assert numbers("hypervolume") == pytest.approx(
        [score.hypervolume for score in indicators(results)]
    )
    assert indicators(results[:1], "s/reference/R-2-3-8_9.csv") == indicators(results)[:1]
    run_study("t", algorithms=["nsga2"], reference="s", **SMALL | {"population": 4})
    expected = {name: column(name)[:2] for name in ("hypervolume", "igd_plus")}
    shutil.rmtree("s")
    run_study("t", algorithms=["moead"], workers=1)
    assert {name: column(name, "t")[:2] for name in expected} == expected


def test_a_folder_of_fronts_is_a_reference_and_one_that_does_not_fit_is_refused_at_once():
    folder = ROOT / "benchmarks/scenarios/exact"
    path = folder / "one-day.toml"
    tiny = SMALL | {"scenarios": [path], "runs": 1}
    run_study("s", algorithms=["exact", "nsga2"], reference=folder, **tiny)
    assert numbers("igd_plus")[0] == pytest.approx(0, abs=1e-6) != numbers("igd_plus")[1]
    with pytest.raises(InputError, match='needs one column "longest day"'):
        run_study("t", algorithms=["nsga2"], toolbox=own.named, reference="s", **tiny)
    with pytest.raises(InputError, match="there is no .*R-2-3-8_9.csv"):
        run_study("s", **SMALL)
    Path("changed.toml").write_text(path.read_text().replace("capacity = ", "capacity = 1"))
    with pytest.raises(InputError, match="a scenario that differs"):
        run_study(
            "t", algorithms=["nsga2"], reference="s", **tiny | {"scenarios": ["changed.toml"]}
        )
    assert not Path("t").exists()


@pytest.mark.slow
def test_moves_within_equal_evaluations_are_counted_and_warned_of():
    entries = ["nsga2", "nsga2[operators=routes]", "nsga2[improve=yes]", "memetic"]
    with pytest.warns(UserWarning, match="The effort is unequal"):
        status = run_study(
            "s",
            algorithms=entries,
            toolbox=own.fair,
            evaluations=40,
            **SMALL | {"generations": None, "runs": 1},
        )
    assert column("algorithm")[-1] == "memetic"
    assert [moves > 100 for moves in numbers("moves")] == [False, True, True, True]
    assert min(numbers("cpu_seconds")) > 0
    assert status.analysis.effort_note in list(status.analysis.notes())


@pytest.mark.parametrize("algorithm", ["nsga2-cc", "moead", own.random_search])
def test_each_row_of_progress_is_the_run_that_stopped_then(algorithm):
    settings = {"population": 10, "plans": 6}
    run_study("s", algorithms=[algorithm], **SMALL | settings | {"generations": 60, "runs": 1})
    rows = table("s/progress.csv")
    assert 28 <= len(rows) <= 32
    assert rows[-1].items() <= table("s/indicators.csv")[0].items()
    for row in rows[1::7]:
        stopped = solve(
            read_scenario("R-2-3-8/9"), algorithm, evaluations=int(row["evaluations"]), **settings
        )
        (expected,) = indicators([stopped], "s/reference/R-2-3-8_9.csv")
        assert (float(row["hypervolume"]), float(row["igd_plus"])) == pytest.approx(expected)


def test_an_algorithm_whose_front_is_not_known_has_only_its_end():
    run_study("s", algorithms=[own.forgetful], **SMALL)
    assert column("run", "s", "progress") == ["1", "2"]


@pytest.mark.slow
def test_the_default_solver_is_not_disturbed_by_noting_its_progress():
    run_study("s", algorithms=["memetic"], **SMALL | {"generations": 100, "runs": 1})
    result = solve(read_scenario("R-2-3-8/9"), generations=100)
    stored = json.loads(Path("s/runs/R-2-3-8_9/memetic/1.json").read_text())["plans"]
    assert [plan["cost"] for plan in stored] == [plan.cost for plan in result.plans]
    volumes = numbers("hypervolume", "s", "progress")
    assert len(volumes) > 5 and volumes[-2] == pytest.approx(volumes[-1], rel=0.02)
    assert np.all(np.diff(numbers("cpu_seconds", "s", "progress")) >= 0)
