"""A study's tables of made-up runs, against the definitions worked through by brute force."""

import json
import math
import random
from itertools import combinations, product
from pathlib import Path
from statistics import median

import numpy as np
import pytest
from scipy.stats import chi2

from lrp_deap import InputError, indicators, run_study
from lrp_deap.report.figures.critical_difference import groups_within_chance
from lrp_deap.report.figures.study import attainment_lines
from lrp_deap.report.page.study_words import finding
from lrp_deap.study.significance import Friedman, friedman, runs_needed
from tests.report.pages import table

LABELS, SCENARIOS, RUNS = ("a", "b", "c"), ("R-1-2-3", "R-1-2-4", "R-1-2-5"), 5


def made_up(front_of):
    """Give the analysis of a study whose runs have the values `front_of(scenario, label, run)`."""
    entries = [f"nsga2[label={label}]" for label in LABELS]
    run_study(
        "s",
        scenarios=SCENARIOS,
        algorithms=entries,
        runs=RUNS,
        generations=1,
        population=2,
        workers=1,
    )
    for path in Path("s/runs").rglob("*.json"):
        content, points = json.loads(path.read_text()), front_of(*path.parts[2:4], int(path.stem))
        plans = [{"cost": 1, "time": 1, "co2": 1, "fitness": point} for point in points]
        path.write_text(
            json.dumps(content | {"plans": plans, "progress": [], "evaluate": "made up"})
        )
    return run_study("s", merge=True).analysis


def hypervolume(points):
    boxes = (own for size in range(1, len(points) + 1) for own in combinations(points, size))
    return sum(
        -((-1) ** len(own)) * math.prod(1.1 - max(v) for v in zip(*own, strict=True))
        for own in boxes
    )


def igd_plus(points, best):
    def beyond(point, goal):
        return math.hypot(*(max(0, a - b) for a, b in zip(point, goal, strict=True)))

    return sum(
        min((beyond(point, goal) for point in points), default=math.inf) for goal in best
    ) / len(best)


def ranks(values):
    return [sum(other < own for other in values) + (values.count(own) + 1) / 2 for own in values]


def rank_sum_p(one, other):
    pooled = ranks([*one, *other])
    sums, own = [sum(chosen) for chosen in combinations(pooled, len(one))], sum(pooled[: len(one)])
    return min(1, 2 * min(sum(s <= own for s in sums), sum(s >= own for s in sums)) / len(sums))


@pytest.mark.parametrize("width", [1, 2, 3, 4, 5])
def test_indicators_and_tests_with_ties_and_infeasible_runs(width):
    rng, fronts = random.Random(width), {}
    for key in product(SCENARIOS, LABELS, range(1, RUNS + 1)):
        shift = 1.37 * LABELS.index(key[1])
        drawn = [tuple(shift + 3 * rng.random() for _ in range(width)) for _ in range(3)]
        copied = fronts.get((*key[:2], key[2] - 1)) if rng.random() < 0.3 else None
        fronts[key] = [] if key[1] == "c" and key[2] > 3 else copied or drawn
    made_up(lambda *key: fronts[key])

    scores = {}
    for scenario in SCENARIOS:
        points = {point for key, own in fronts.items() if key[0] == scenario for point in own}
        least, worst = np.min(list(points), axis=0), np.max(list(points), axis=0)
        best = [p for p in points if not any(q != p and np.less_equal(q, p).all() for q in points)]
        for key in (key for key in fronts if key[0] == scenario):
            own, goals = (
                [(point - least) / (worst - least) for point in side]
                for side in (fronts[key], best)
            )
            scores[key] = {"hypervolume": hypervolume(own), "igd_plus": igd_plus(own, goals)}
    for row, own in zip(table("s/indicators.csv"), scores.values(), strict=True):
        assert {name: float(row[name]) for name in own} == pytest.approx(own)

    def losses(scenario, label, name):
        return [
            scores[scenario, label, run][name] * (1 if name == "igd_plus" else -1)
            for run in range(1, RUNS + 1)
        ]

    tests = table("s/tests.csv")
    for first in range(0, len(tests), 3):
        family = tests[first : first + 3]
        samples = [
            [losses(row["scenario"], row[side], row["indicator"]) for side in "ab"]
            for row in family
        ]
        ps = [rank_sum_p(*pair) for pair in samples]
        for row, pair, p in zip(family, samples, ps, strict=True):
            holm = min(1, max((3 - k) * q for k, q in enumerate(sorted(ps)) if q <= p))
            a12 = np.mean([(a < b) + (a == b) / 2 for a, b in product(*pair)])
            assert [float(row[name]) for name in ("p", "p_holm", "a12")] == pytest.approx(
                [p, holm, a12]
            )
            if row["a"] == "a" and row["indicator"] == "hypervolume":
                wins = table("s/wins.csv")[SCENARIOS.index(row["scenario"])]
                assert wins[row["b"]][-1] == ("=" if holm >= 0.05 else "−" if a12 > 0.5 else "+")

    for row in table("s/friedman.csv"):
        name = row["indicator"]
        own = np.array(
            [ranks([median(losses(s, label, name)) for label in LABELS]) for s in SCENARIOS]
        )
        statistic = 2 * ((own.sum(axis=0) - 6) ** 2).sum() / ((own - 2) ** 2).sum()
        expected = [statistic, chi2.sf(statistic, 2), 2.343 * (12 / 18) ** 0.5]  # Demšar's Table 5
        assert [float(row[n]) for n in ("statistic", "p", "critical_difference")] == pytest.approx(
            expected, rel=1e-3
        )
        assert {r["algorithm"]: float(r[name]) for r in table("s/ranks.csv")} == pytest.approx(
            dict(zip(LABELS, own.mean(axis=0), strict=True))
        )


def test_a_lead_within_chance_is_marked_nowhere():
    analysis = made_up(lambda _, label, run: [(run - 0.1 * LABELS.index(label),) * 2])
    assert [row["algorithm"] for row in table("s/ranks.csv")] == ["c", "b", "a"]
    assert not any(
        "**" in path.read_text(encoding="utf-8") for path in Path("s/tables").glob("*.md")
    )
    assert {row["better"] for row in table("s/table4.csv")} == {""}
    assert finding(analysis).startswith("There is no clear winner")


def test_too_few_runs_and_unequal_fronts_are_said(command):
    assert [runs_needed(count) for count in (2, 3, 6)] == [4, 5, 6]  # 2 / C(2n, n) × pairs < 0.05
    flags = [
        "--scenarios",
        "R-2-3-8/9",
        "--algorithms",
        "nsga2",
        "nsga2[plans=1]",
        "--runs",
        3,
        "--generations",
        5,
    ]
    assert (
        "at least 4 runs each, and this study has 3"
        in command("study", *flags, "--workers", 1, "--out", "s")[1]
    )
    for name in ("tables/summary.tex", "report.html"):
        assert "not scored on equally many plans" in Path("s", name).read_text(encoding="utf-8")
    assert "at least 4 runs each" in Path("s/report.html").read_text(encoding="utf-8")
    assert (
        "hypervolume"
        not in Path("s/tables/summary.tex").read_text(encoding="utf-8").partition("tabular")[2]
    )


def test_friedmans_test_of_two_is_the_sign_test_and_all_ties_are_no_evidence():
    assert friedman(np.array([[1, 2]] * 6 + [[1.5, 1.5]])).p == pytest.approx(2 / 2**6)
    assert friedman(np.full((4, 3), 2.0)).p == 1
    assert math.isnan(friedman(np.array([[1, 2, 3]])).p)


def test_bars_join_the_ranks_within_the_critical_difference():
    means = [1, 1.5, 2.3, 4]
    assert groups_within_chance(means, Friedman(9, 4, 20, 0.01, 1)) == [(0, 1), (1, 2)]
    assert groups_within_chance(means, Friedman(9, 4, 5, 0.2, 1)) == [(0, 3)]


def test_attainment_counts_a_run_without_a_plan():
    fronts = [
        np.array(own, float).reshape(-1, 2) for own in ([(1, 4), (3, 1)], [(2, 2)], [(4, 4)], [])
    ]
    lines = attainment_lines(fronts, (0.25, 0.5, 0.75, 1))
    assert [line.tolist() for line in lines] == [
        [[1, 4], [2, 2], [3, 1]],
        [[2, 4], [3, 2]],
        [[4, 4]],
        [],
    ]


def test_indicators_of_arrays_against_a_reference():
    scores = indicators({"beyond": [(-1, 0)], "outside": [(30, 0)], "none": []}, [(0, 10), (10, 0)])
    assert scores == {
        "beyond": pytest.approx((1.2 * 1.1, 0)), "outside": (0, 2.5), "none": (0, math.inf)
    }  # fmt: skip
    for wrong in ([[(1, 2)], [(1, 2, 3)]], [[1, 2]], [[(1, math.nan)]]):
        with pytest.raises(InputError):
            indicators(wrong)
