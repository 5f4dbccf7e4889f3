"""All that a study's runs show, and what a reader must know to judge it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lrp_deap.model.names import listed
from lrp_deap.study.folder import Design, StudyFolder
from lrp_deap.study.indicators import INDICATORS
from lrp_deap.study.scoring import ScenarioRuns, ScoredRun, score_scenario
from lrp_deap.study.significance import (
    LEVEL,
    Comparison,
    compare,
    compare_coverage,
    runs_needed,
    scenario_ranks,
)

EQUAL_MOVES = 1.1  # moves count as equal within this factor


@dataclass(frozen=True)
class Analysis:
    """Each of its notes is a text that is empty unless it applies."""

    design: Design
    scenarios: list[ScenarioRuns]

    @cached_property
    def algorithms(self) -> list[str]:
        """The labels of the entries that have a run."""
        return [name for name in self.design.algorithms if self.runs_of(name)]

    def runs_of(self, label: str) -> list[ScoredRun]:
        return [run for scenario in self.scenarios for run in scenario.runs.get(label, {}).values()]

    @cached_property
    def tests(self) -> dict[tuple[str, str], list[Comparison]]:
        """By scenario and indicator."""
        return {(s.name, name): compare(s, name) for s in self.scenarios for name in INDICATORS}

    @cached_property
    def coverage_tests(self) -> dict[str, list[Comparison]]:
        """By scenario, those of NSGA-II-cc, or else of the first algorithm, against the others."""
        lead = "nsga2-cc" if "nsga2-cc" in self.design.algorithms else self.design.algorithms[0]
        return {s.name: compare_coverage(s, lead) for s in self.scenarios if lead in s.runs}

    @cached_property
    def ranks(self) -> dict[str, np.ndarray]:
        """By indicator, a row for each scenario that has all `algorithms`."""
        return {name: scenario_ranks(self.scenarios, self.algorithms, name) for name in INDICATORS}

    def beats_all(self, scenario: ScenarioRuns, indicator: str, label: str) -> bool:
        wins = sum(test.better == label for test in self.tests[scenario.name, indicator])
        return 0 < wins == len(scenario.runs) - 1

    @cached_property
    def warning(self) -> str:
        """What every table must carry, as CSV too."""
        design, done = self.design, sum(len(self.runs_of(name)) for name in self.algorithms)
        total = len(design.scenarios) * len(design.algorithms) * design.runs
        warnings = [f"Incomplete study: {done} of {total} runs."] if done < total else []
        for name in self.algorithms:
            if len({run.record.code for run in self.runs_of(name)}) > 1:
                warnings.append(f"The code of {name} changed between runs.")
        return " ".join(filter(None, [*warnings, self.objectives_note]))

    @property
    def objectives_note(self) -> str:
        if not any(scenario.mixed_objectives for scenario in self.scenarios):
            return ""
        return (
            "The entries do not have the same objectives, so all are compared by cost, time and "
            "CO2. If they do, give their toolboxes the same objective_names."
        )

    @cached_property
    def effort_note(self) -> str:
        by_budget: dict[int, dict[str, float]] = defaultdict(dict)
        for name in self.algorithms:
            entry = self.design.entry(name)
            moves = [run.record.moves for run in self.runs_of(name) if run.record.moves >= 0]
            if entry.settings["evaluations"] and entry.algorithm != "exact" and moves:
                by_budget[entry.settings["evaluations"]][name] = float(np.mean(moves))
        for means in by_budget.values():
            least, most = (extreme(means, key=means.__getitem__) for extreme in (min, max))
            if means[most] > EQUAL_MOVES * means[least]:
                return (
                    f"The effort is unequal: at equal evaluations, a run of {most} also makes "
                    f"{means[most]:,.0f} search moves, and one of {least} {means[least]:,.0f}. "
                    "Compare them by CPU seconds."
                )
        return ""

    @cached_property
    def plans_note(self) -> str:
        counts = {
            name: round(float(np.mean(sizes)))
            for name in self.algorithms
            if (sizes := [len(run.points) for run in self.runs_of(name) if run.record.feasible])
        }
        if len(set(counts.values())) < 2:
            return ""
        least, most = (extreme(counts, key=counts.__getitem__) for extreme in (min, max))
        return (
            "The entries are not scored on equally many plans: a front has on average from "
            f"{counts[least]:,} ({least}) to {counts[most]:,} ({most}). More plans score better."
        )

    @cached_property
    def runs_note(self) -> str:
        runs, needed = self.design.runs, runs_needed(len(self.algorithms))
        if len(self.algorithms) < 2 or runs >= needed:
            return ""
        return (
            f"The runs are too few for any rank-sum test to be significant at {LEVEL}. With "
            f"{len(self.algorithms)} entries that takes at least {needed} runs each, and this "
            f"study has {runs}."
        )

    @property
    def feasibility_note(self) -> str:
        failing = [
            n for n in self.algorithms if not all(r.record.feasible for r in self.runs_of(n))
        ]
        if not failing:
            return ""
        return (
            f"Some runs of {listed(failing)} found no feasible plan. They have a hypervolume of 0 "
            "and the worst rank."
        )

    def notes(self) -> Iterator[str]:
        """Give those that a reader must not miss."""
        return filter(None, (self.warning, self.feasibility_note, self.effort_note, self.runs_note))


def analyse(folder: StudyFolder) -> Analysis:
    design = folder.design()
    scored = (score_scenario(folder, design, name) for name in design.scenarios)
    return Analysis(design, [scenario for scenario in scored if scenario])
