"""One scenario's finished runs, scored on one scale."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lrp_deap.genetics.identity import STOCK
from lrp_deap.kernels.pareto import nondominated
from lrp_deap.model.plan import OBJECTIVES
from lrp_deap.study.folder import Design, RunKey, StudyFolder
from lrp_deap.study.indicators import c_metric, score
from lrp_deap.study.records import STOCK_VALUES, RunRecord, read_record
from lrp_deap.study.reference import Reference, objective_names, read_reference, reference_of

_BELOW_ZERO = -1e-300  # the hypervolume by which a run without a plan ranks behind any that has one


class Progress(NamedTuple):
    """A run's front at one moment. `least` is empty while it has no feasible plan."""

    evaluations: int
    cpu_seconds: float
    hypervolume: float
    igd_plus: float
    least: Sequence[float]


@dataclass(frozen=True)
class ScoredRun:
    record: RunRecord  # without its moments
    points: np.ndarray  # what was compared: the user's values, or the three objectives
    hypervolume: float
    igd_plus: float
    progress: list[Progress]


@dataclass(frozen=True)
class ScenarioRuns:
    """`runs[algorithm][number]`, for the runs that are finished.

    If the entries have `mixed_objectives`, they are compared by cost, time and CO2.
    """

    name: str
    runs: dict[str, dict[int, ScoredRun]]
    reference: Reference
    by_fitness: bool
    mixed_objectives: bool

    def values(self, algorithm: str, indicator: str) -> np.ndarray:
        """Give the values by which the runs are ranked."""
        runs = self.runs[algorithm].values()
        worst = _BELOW_ZERO if indicator == "hypervolume" else np.inf
        return np.array([getattr(run, indicator) if run.record.feasible else worst for run in runs])

    def coverage(self, one: str, other: str) -> np.ndarray:
        """C(one, other) for each run number that both have."""
        own, theirs = self.runs[one], self.runs[other]
        return np.array([c_metric(own[n].points, theirs[n].points) for n in own if n in theirs])

    def median_run(self, algorithm: str) -> int | None:
        """Find the run of median hypervolume among those that have a plan."""
        runs = {n: run for n, run in self.runs[algorithm].items() if run.record.feasible}
        order = sorted(runs, key=lambda number: runs[number].hypervolume)
        return order[len(order) // 2] if order else None


def share_objectives(kinds: Collection[tuple[tuple[str, ...], str]]) -> bool:
    """Say whether entries with these names and digests of `evaluate` have the same objectives."""
    return len({names or digest for names, digest in kinds}) == 1


def score_scenario(folder: StudyFolder, design: Design, name: str) -> ScenarioRuns | None:
    records = {
        key: record
        for algorithm in design.algorithms
        for number in range(1, design.runs + 1)
        if (record := read_record(folder, design, key := RunKey(name, algorithm, number)))
    }
    if not records:
        return None
    names, is_mixed = _own_objectives(design, records)
    columns = slice(STOCK_VALUES, None) if names else slice(STOCK_VALUES)

    def compared(points: np.ndarray) -> np.ndarray:
        """A front under other objectives may hold plans that these show to be dominated."""
        return points[nondominated(points[:, columns]) if is_mixed else slice(None), columns]

    fronts = {key: compared(record.points) for key, record in records.items()}
    if design.fixed_reference:
        reference = read_reference(folder.reference_file(name), names or OBJECTIVES)
    else:
        reference = reference_of(list(fronts.values()), names or OBJECTIVES)
    runs: dict[str, dict[int, ScoredRun]] = {}
    for key, record in records.items():
        progress = []
        for evaluations, cpu_seconds, points in record.moments:
            least = points[:, columns].min(axis=0).tolist() if len(points) else []
            scores = score(compared(points), reference)
            progress.append(Progress(evaluations, cpu_seconds, *scores, least))
        scores = score(fronts[key], reference)
        scored = ScoredRun(replace(record, moments=[]), fronts[key], *scores, progress)
        runs.setdefault(key.algorithm, {})[key.number] = scored
    reference = reference._replace(fingerprint=design.scenarios[name])
    return ScenarioRuns(name, runs, reference, bool(names), is_mixed)


def _own_objectives(
    design: Design, records: dict[RunKey, RunRecord]
) -> tuple[tuple[str, ...], bool]:
    """Give the names of the user's values if those are compared, and whether the entries differ."""
    # One run speaks for each toolbox, and if possible not one that an earlier version made.
    by_age = sorted(records.items(), key=lambda item: bool(item[1].moments))
    by_toolbox = {design.entry(key.algorithm).toolbox: record for key, record in by_age}
    kinds = {(record.names, record.evaluate) for record in by_toolbox.values()}
    if not share_objectives(kinds):
        return (), True
    names, digest = min(kinds)
    if not names and digest == STOCK:
        return (), False
    widths = {own.points.shape[1] - STOCK_VALUES for own in records.values() if own.feasible}
    if len(widths) > 1 or 0 in widths:
        return (), True
    return objective_names(names, min(widths, default=len(names))), False
