"""A study's tables, from the runs in its folder."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np

from lrp_deap.files.replacing import replacing
from lrp_deap.files.results.result_tables import fitness_columns
from lrp_deap.model.notices import warn
from lrp_deap.quartiles import quartiles
from lrp_deap.study.analysis import Analysis, analyse
from lrp_deap.study.folder import RunKey, StudyFolder
from lrp_deap.study.indicators import INDICATORS
from lrp_deap.study.records import STOCK_VALUES
from lrp_deap.study.reference import write_reference
from lrp_deap.study.scoring import ScenarioRuns, ScoredRun
from lrp_deap.study.significance import LEVEL, Friedman, friedman
from lrp_deap.study.table_formats import Table, write_table, write_table_csv

BETTER, WORSE, SAME = "+", "−", "="


def tables_of(analysis: Analysis) -> list[Table]:
    """List them as the page shows them. Those that judge the entries carry the notes."""
    wins = [_wins(analysis, indicator) for indicator in INDICATORS]
    judging = [_ranks(analysis), wins[0], _summary(analysis), _table4(analysis), wins[1]]
    judging += [make(analysis) for make in (_friedman, _tests, _c_metric, _indicators)]
    notes = " ".join(filter(None, (analysis.effort_note, analysis.plans_note)))
    return [replace(table, notes=notes) for table in judging]


def write_tables(folder: StudyFolder) -> Analysis:
    analysis = analyse(folder)
    with replacing(folder.path) as new:
        for table in tables_of(analysis):
            write_table(table, new, analysis.warning)
        write_table_csv(_progress(analysis), new, analysis.warning)
        for scenario in () if analysis.design.fixed_reference else analysis.scenarios:
            write_reference(scenario.reference, StudyFolder(new).reference_file(scenario.name))
    for note in filter(None, (analysis.objectives_note, analysis.effort_note)):
        warn(note)
    return analysis


def _quartiles(scenario: ScenarioRuns, algorithm: str, indicator: str) -> list[float]:
    return quartiles(np.maximum(scenario.values(algorithm, indicator), 0)).tolist()


def _sd(values: np.ndarray) -> float:
    return float(values.std(ddof=1)) if len(values) > 1 else 0.0


def _c_metric(analysis: Analysis) -> Table:
    rows = [
        [scenario.name, a, b, float(shares.mean()), _sd(shares)]
        for scenario in analysis.scenarios
        for a, b in permutations(scenario.runs, 2)
        if len(shares := scenario.coverage(a, b))
    ]
    caption = "C(A, B) is the share of B's plans that A equals or beats, in paired runs."
    return Table("c-metric", caption, ["scenario", "a", "b", "mean", "sd"], rows)


def _table4(analysis: Analysis) -> Table:
    """The paper's Table 4: NSGA-II-cc, or else the first algorithm, against each of the others."""
    rows: list[list[Any]] = []
    marked = set()
    for scenario in analysis.scenarios:
        for test in analysis.coverage_tests.get(scenario.name, ()):
            if len(shares := scenario.coverage(test.a, test.b)):
                ours, theirs = float(shares.mean()), float(scenario.coverage(test.b, test.a).mean())
                ahead = test.a if ours > theirs else test.b if theirs > ours else ""
                if better := ahead * (ahead == test.better):
                    marked.add((len(rows), 3 if ours > theirs else 4))
                rows.append([scenario.name, test.a, test.b, ours, theirs, better, test.p_holm])
    caption = (
        "The mean C-metric both ways: C(A, B) is the share of B's plans that A equals or beats. A "
        f"lead is marked only if it is significant at {LEVEL}."
    )
    columns = ["scenario", "a", "b", "C(a,b)", "C(b,a)", "better", "p_holm"]
    return Table("table4", caption, columns, rows, marked)


def _each_run(analysis: Analysis) -> Iterator[tuple[ScenarioRuns, RunKey, ScoredRun]]:
    for scenario in analysis.scenarios:
        for algorithm, runs in scenario.runs.items():
            for number, run in runs.items():
                yield scenario, RunKey(scenario.name, algorithm, number), run


def _least(points: np.ndarray, width: int) -> list[float]:
    return points[:, :width].min(axis=0).tolist() if len(points) else [np.nan] * width


def _indicators(analysis: Analysis) -> Table:
    """The least values of the user's objectives are added if those were compared throughout."""
    kinds = {
        tuple(s.reference.names) * s.by_fitness
        for s in analysis.scenarios
        if len(s.reference.front)
    }
    names = kinds.pop() if len(kinds) == 1 else ()
    rows = [
        [
            *(*key, analysis.design.seed_of(key), run.hypervolume, run.igd_plus),
            *(run.record.evaluations, run.record.seconds, len(run.points)),
            *(*_least(run.record.points, STOCK_VALUES), *_least(run.points, len(names))),
            *(run.record.cpu_seconds, run.record.moves, str(run.record.feasible).lower()),
        ]
        for _, key, run in _each_run(analysis)
    ]
    columns = ["scenario", "algorithm", "run", "seed", *INDICATORS, "evaluations", "seconds"]
    columns += ["plans", "least_cost", "least_time", "least_co2"]
    columns += [f"least_{name}" for name in fitness_columns(names, len(names))]
    caption = "Each run. For memetic with the stock objectives, evaluations are moves."
    return Table("indicators", caption, [*columns, "cpu_seconds", "moves", "feasible"], rows)


def _progress(analysis: Analysis) -> Table:
    rows = []
    for _, key, run in _each_run(analysis):
        end = (run.record.evaluations, run.record.cpu_seconds, run.hypervolume, run.igd_plus)
        moments = [moment[: len(end)] for moment in run.progress] or [end]
        rows += [[*key, *moment] for moment in moments]
    columns = ["scenario", "algorithm", "run", "evaluations", "cpu_seconds", *INDICATORS]
    return Table("progress", "", columns, rows)


def _summary(analysis: Analysis) -> Table:
    rows: list[list[Any]] = []
    marked = set()
    for scenario in analysis.scenarios:
        for algorithm, runs in scenario.runs.items():
            row: list[Any] = [scenario.name, algorithm, len(runs)]
            for indicator in INDICATORS:
                if analysis.beats_all(scenario, indicator, algorithm):
                    marked.add((len(rows), len(row)))
                low, median, high = _quartiles(scenario, algorithm, indicator)
                row += [median, high - low]
            efforts = [
                (r.record.evaluations, r.record.seconds, len(r.points)) for r in runs.values()
            ]
            evaluations, seconds, plans = np.median(efforts, axis=0).tolist()
            feasible = sum(run.record.feasible for run in runs.values())
            rows.append([*row, round(evaluations), seconds, feasible, round(plans)])
    columns = ["scenario", "algorithm", "runs"]
    columns += [f"{name}_{part}" for name in INDICATORS for part in ("median", "iqr")]
    columns += ["evaluations", "seconds", "feasible_runs", "plans"]
    caption = (
        "Medians and interquartile ranges (IQR). More hypervolume (HV) is better, and less IGD+. "
        f"An entry is marked if it beats each of the others significantly, at {LEVEL}."
    )
    return Table("summary", caption, columns, rows, marked)


def _tests(analysis: Analysis) -> Table:
    rows = [[*key, *test, test.better] for key, tests in analysis.tests.items() for test in tests]
    caption = (
        "Two-sided rank-sum tests, with Holm's correction within each scenario and indicator. "
        f"A12 is the chance that a run of A beats a run of B; the better one is named at {LEVEL}."
    )
    return Table(
        "tests", caption, ["scenario", "indicator", "a", "b", "p", "p_holm", "a12", "better"], rows
    )


def _wins(analysis: Analysis, indicator: str) -> Table:
    names, rows = analysis.algorithms, []
    totals: Counter[tuple[str, str]] = Counter()
    for scenario in analysis.scenarios:
        signs = {
            test.b: {test.b: BETTER, test.a: WORSE, "": SAME}[test.better]
            for test in analysis.tests[scenario.name, indicator]
            if test.a == names[0]
        }
        totals.update(signs.items())
        medians = {name: _quartiles(scenario, name, indicator)[1] for name in scenario.runs}
        cells = (
            f"{medians[n]:.3f} {signs.get(n, '')}".strip() if n in medians else "" for n in names
        )
        rows.append([scenario.name, *cells])
    counts = (" / ".join(str(totals[n, sign]) for sign in (BETTER, WORSE, SAME)) for n in names[1:])
    rows += [["Better / worse / same", "", *counts]] if names else []
    caption = (
        f"The median {'IGD+' if indicator == 'igd_plus' else indicator}. Against the first entry, "
        f"{BETTER} is significantly better, {WORSE} significantly worse, and {SAME} within chance "
        f"(rank-sum tests at {LEVEL}, with Holm's correction)."
    )
    name = "wins" if indicator == "hypervolume" else "wins-igd-plus"
    return Table(name, caption, ["scenario", *names], rows, labelled=True)


def _friedman(analysis: Analysis) -> Table:
    rows = [[indicator, *friedman(ranks)] for indicator, ranks in analysis.ranks.items()]
    caption = (
        "Friedman's test of the ranks over the scenarios, which needs at least two of them. If it "
        "is significant, so are gaps between mean ranks of at least Nemenyi's critical difference."
    )
    return Table("friedman", caption, ["indicator", *Friedman._fields], rows)


def _ranks(analysis: Analysis) -> Table:
    means = [
        ranks.mean(axis=0).tolist() if len(ranks) else [np.nan] * ranks.shape[1]
        for ranks in analysis.ranks.values()
    ]
    rows = sorted(map(list, zip(analysis.algorithms, *means, strict=True)), key=lambda row: row[1:])
    caption = "Mean rank over the scenarios, by each indicator's median. 1 is best."
    return Table("ranks", caption, ["algorithm", *INDICATORS], rows)
