"""A study's tables, from the runs in its folder."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from typing import Any

import numpy as np

from lrp_deap.files.replacing import replacing
from lrp_deap.study.folder import Design, RunKey, StudyFolder
from lrp_deap.study.indicators import INDICATORS, ScenarioRuns, score_scenario
from lrp_deap.study.significance import LEVEL, compare, mean_ranks
from lrp_deap.study.table_formats import Table, write_table


@dataclass(frozen=True)
class Analysis:
    """`warning` is empty, unless runs are lacking or were made by different code."""

    design: Design
    scenarios: list[ScenarioRuns]
    warning: str

    def tables(self) -> list[Table]:
        makers = (_ranks, _table4, _summary, _tests, _c_metric, _indicators)
        return [make(self) for make in makers]


def analyse(folder: StudyFolder) -> Analysis:
    design = folder.design()
    scenarios = [score_scenario(folder, design, name) for name in design.scenarios]
    done = sum(len(runs) for scenario in scenarios for runs in scenario.runs.values())
    total = len(design.scenarios) * len(design.algorithms) * design.runs
    warnings = [f"Incomplete study: {done} of {total} runs."] if done < total else []
    for algorithm in design.algorithms:
        codes = {run.record.code for s in scenarios for run in s.runs.get(algorithm, {}).values()}
        if len(codes) > 1:
            warnings.append(f"The code of {algorithm} changed between runs.")
    return Analysis(design, [s for s in scenarios if s.runs], " ".join(warnings))


def write_tables(folder: StudyFolder) -> Analysis:
    analysis = analyse(folder)
    with replacing(folder.path) as new:
        for table in analysis.tables():
            write_table(table, new, analysis.warning)
    return analysis


def _sd(values: np.ndarray) -> float:
    return float(values.std(ddof=1)) if len(values) > 1 else 0.0


def _c_metric(analysis: Analysis) -> Table:
    rows = [
        [scenario.name, a, b, float(shares.mean()), _sd(shares)]
        for scenario in analysis.scenarios
        for a, b in permutations(scenario.runs, 2)
        if len(shares := scenario.coverage(a, b))
    ]
    caption = (
        "C(a, b): the share of b's plans that one of a's equals or beats, over runs of one number."
    )
    return Table("c-metric", caption, ["scenario", "a", "b", "mean", "sd"], rows)


def _table4(analysis: Analysis) -> Table:
    """The paper's Table 4: NSGA-II-cc, or else the first algorithm, against each of the others."""
    algorithms = analysis.design.algorithms
    lead = "nsga2-cc" if "nsga2-cc" in algorithms else algorithms[0]
    rows: list[list[Any]] = []
    marked = set()
    for scenario in analysis.scenarios:
        for rival in scenario.runs if lead in scenario.runs else ():
            if rival != lead and len(shares := scenario.coverage(lead, rival)):
                ours, theirs = float(shares.mean()), float(scenario.coverage(rival, lead).mean())
                if ours != theirs:
                    marked.add((len(rows), 3 if ours > theirs else 4))
                better = "" if ours == theirs else lead if ours > theirs else rival
                rows.append([scenario.name, lead, rival, ours, theirs, better])
    caption = (
        "The mean C-metric both ways: the share of plans equalled or beaten. The better is marked."
    )
    return Table(
        "table4", caption, ["scenario", "a", "b", "C(a,b)", "C(b,a)", "better"], rows, marked
    )


def _indicators(analysis: Analysis) -> Table:
    """The least values of the user's fitness are added if that was compared throughout."""
    width = min(
        (
            scenario.by_fitness * run.points.shape[1]
            for scenario in analysis.scenarios
            for runs in scenario.runs.values()
            for run in runs.values()
        ),
        default=0,
    )

    def rows() -> Iterator[list[Any]]:
        for scenario in analysis.scenarios:
            for algorithm, runs in scenario.runs.items():
                for number, run in runs.items():
                    key, record = RunKey(scenario.name, algorithm, number), run.record
                    yield [
                        *(*key, analysis.design.seed_of(key), run.hypervolume, run.igd_plus),
                        *(record.evaluations, record.seconds, len(run.points)),
                        *record.objectives.min(axis=0).tolist(),
                        *run.points.min(axis=0)[:width].tolist(),
                    ]

    columns = ["scenario", "algorithm", "run", "seed", *INDICATORS, "evaluations", "seconds"]
    columns += ["plans", "least_cost", "least_time", "least_co2"]
    columns += [f"least_fitness_{k + 1}" for k in range(width)]
    return Table(
        "indicators", "Each run. For memetic, evaluations are moves.", columns, list(rows())
    )


def _summary(analysis: Analysis) -> Table:
    rows: list[list[Any]] = []
    marked = set()
    for scenario in analysis.scenarios:
        first = len(rows)
        for algorithm, runs in scenario.runs.items():
            row: list[Any] = [scenario.name, algorithm, len(runs)]
            for indicator in INDICATORS:
                low, median, high = np.percentile(
                    scenario.values(algorithm, indicator), [25, 50, 75]
                )
                row += [float(median), float(high - low)]
            evaluations, seconds = np.median(
                [(r.record.evaluations, r.record.seconds) for r in runs.values()], axis=0
            )
            rows.append([*row, round(evaluations), float(seconds)])
        for column, sign in zip((3, 5), INDICATORS.values(), strict=True):
            best = max(sign * row[column] for row in rows[first:])
            marked |= {
                (r, column) for r in range(first, len(rows)) if sign * rows[r][column] == best
            }
    columns = ["scenario", "algorithm", "runs"]
    columns += [f"{name}_{part}" for name in INDICATORS for part in ("median", "iqr")]
    caption = "Medians and interquartile ranges. More hypervolume is better, and less IGD+."
    return Table("summary", caption, [*columns, "evaluations", "seconds"], rows, marked)


def _tests(analysis: Analysis) -> Table:
    rows = [
        [scenario.name, indicator, *comparison, comparison.better]
        for scenario in analysis.scenarios
        for indicator in INDICATORS
        for comparison in compare(scenario, indicator)
    ]
    caption = (
        "Two-sided rank-sum tests, with Holm's correction within each scenario and indicator. "
        f"a12 is the chance that a run of a beats a run of b; the better one is named at {LEVEL}."
    )
    return Table(
        "tests", caption, ["scenario", "indicator", "a", "b", "p", "p_holm", "a12", "better"], rows
    )


def _ranks(analysis: Analysis) -> Table:
    algorithms = [
        name
        for name in analysis.design.algorithms
        if any(name in s.runs for s in analysis.scenarios)
    ]
    ranks = [mean_ranks(analysis.scenarios, algorithms, indicator) for indicator in INDICATORS]
    rows = [list(row) for row in zip(algorithms, *ranks, strict=True)]
    caption = "Mean rank over the scenarios, by each indicator's median. 1 is best."
    return Table("ranks", caption, ["algorithm", *INDICATORS], rows)
