"""Every design in every case, until no design beats a case's own plan."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lrp_deap.algorithms.settings import Settings
from lrp_deap.files.results.front_reader import read_front
from lrp_deap.files.results.result import Result, checker_of, replace_plans
from lrp_deap.files.results.result_folder import FRONT
from lrp_deap.files.results.result_reader import read_result_file
from lrp_deap.model.check import Checker
from lrp_deap.model.limits import exceeds
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.stress.designs import ownership_of
from lrp_deap.whatifs.comparison import CaseRow, Comparison, Regret, case_row
from lrp_deap.whatifs.folder import CompareFolder, Question, texts_of
from lrp_deap.whatifs.jobs import TrialJob
from lrp_deap.whatifs.trials import Candidate, Trial, candidate_of, read_trial, with_sites


class _Choice(NamedTuple):
    """A case's best plan so far, the digest of its design, and the checker that it has passed."""

    plan: Plan
    design: str
    checker: Checker


class Contest:
    """It follows from the folder's files alone, so it comes out the same when resumed."""

    def __init__(
        self, folder: CompareFolder, question: Question, scenarios: Mapping[str, Scenario]
    ) -> None:
        self._folder, self._question = folder, question
        self._settings = Settings(**question.settings)
        self._checkers = {k: Checker(own) for k, own in scenarios.items() if folder.is_solved(k)}
        self._owned = _least_owned(scenarios)
        self._designs: dict[str, Candidate] = {}
        self._trials: dict[tuple[str, str], Trial] = {}
        self._best: dict[str, _Choice] = {}
        self._solved = {
            case: read_result_file(folder.run_file(case), scenarios[case])
            for case in self._checkers
            if not folder.why_file(case).is_file()
        }
        for case, result in self._solved.items():
            self._checkers[case] = checker = checker_of(result)
            self._best[case] = _Choice(
                plan := result.plans[0], self._entered(checker, plan), checker
            )

    def hold(self, carry_out: Callable[[TrialJob], None]) -> Comparison:
        """A plan that a case adopts may need a smaller fleet, which is a further design to try."""
        tried: set[str] = set()
        while new := [own for own in self._chosen() if own not in tried]:
            tried.update(new)
            self._route(new, carry_out)
            self._share_plans()
        results = {case: self._saved(case) for case in self._question.cases if case in self._best}
        names, cases = self._chosen(), self._question.cases
        return Comparison(
            self._folder.path,
            [
                case_row(case, results[case]) if case in results else self._gap(case)
                for case in cases
            ],
            list(self._regrets(names)),
            results,
            {case: names[self._best[case].design] for case in results},
            {case: texts_of(changes) for case, changes in cases.items()},
            self._settings,
        )

    def _value(self, objectives: tuple[float, ...]) -> float:
        return float(np.dot(self._settings.goal or (), objectives))

    def _entered(self, checker: Checker, plan: Plan) -> str:
        candidate = candidate_of(checker, plan)
        self._designs.setdefault(digest := candidate.design.digest(self._owned), candidate)
        return digest

    def _chosen(self) -> dict[str, str]:
        """Give the first case that has chosen each design."""
        chosen: dict[str, str] = {}
        for case in filter(self._best.__contains__, self._question.cases):
            chosen.setdefault(self._best[case].design, case)
        return chosen

    def _route(self, designs: list[str], carry_out: Callable[[TrialJob], None]) -> None:
        paths = {(d, c): self._folder.trial_file(c, d) for c in self._checkers for d in designs}
        trials = {key: read_trial(path) for key, path in paths.items()}
        if lacking := [key for key, trial in trials.items() if trial is None]:
            for key in lacking:
                paths[key].unlink(missing_ok=True)
            carry_out(
                TrialJob(
                    CompareFolder(self._folder.path.resolve()),
                    tuple(dict.fromkeys(case for _, case in lacking)),
                    self._question,
                    {digest: self._designs[digest] for digest in designs},
                    {case: (own.plans[0], own.evaluations) for case, own in self._solved.items()},
                )
            )
            trials |= {key: read_trial(paths[key]) for key in lacking}
        for (design, case), trial in trials.items():
            self._trials[design, case] = trial = trial or Trial(note="It has not been tried.")
            # Its plan may need less than the design's fleet, and so win where the design does not.
            if trial.plan and self._may_win(design, case, trial):
                self._offer(design, case, trial.plan)

    def _may_win(self, design: str, case: str, trial: Trial) -> bool:
        assert trial.objectives
        cost = trial.objectives[0] - self._ownership(design, self._checkers[case].scenario)
        least = self._value((cost, *trial.objectives[1:]))
        return case not in self._best or least < self._value(self._best[case].plan.objectives)

    def _share_plans(self) -> None:
        """Score each case's plan in all that have its orders, so that luck favours none."""
        visits = {
            case: frozenset((order.period, order.id) for order in checker.scenario.customers)
            for case, checker in self._checkers.items()
        }
        for source, (plan, design, _) in list(self._best.items()):
            for case in self._checkers:
                if visits[case] == visits[source]:
                    self._offer(design, case, plan)

    def _ownership(self, design: str, scenario: Scenario) -> float:
        designs = self._designs[design].design.in_periods_of(scenario)
        return ownership_of(scenario, designs) if designs else 0.0

    def _offer(self, design: str, case: str, plan: Plan) -> None:
        """Let a plan with this design count for its trial in a case, and for the case itself."""
        checker, sites = self._checkers[case], self._designs[design].sites
        if (scenario := with_sites(checker.scenario, sites)) is not checker.scenario:
            checker = Checker(scenario)
        if not (check := checker.check(plan)).feasible:
            return
        plan, best = check.score(plan), self._best.get(case)
        unneeded = self._ownership(design, scenario) - check.cost_by_kind.get("ownership", 0.0)
        is_whole = abs(unneeded) <= 1e-9 * plan.cost
        self._count_for_trial((design, case), plan, 0.0 if is_whole else max(unneeded, 0.0))
        if not best or exceeds(self._value(best.plan.objectives), self._value(plan.objectives)):
            own = design if is_whole else self._entered(checker, plan)
            self._best[case] = _Choice(plan, own, checker)

    def _count_for_trial(self, key: tuple[str, str], plan: Plan, unneeded: float) -> None:
        """A design pays for its whole fleet, also where the plan leaves some of it `unneeded`."""
        kept, trial = (plan.cost + unneeded, plan.time, plan.co2), self._trials.get(key, Trial())
        known = self._value(trial.objectives) if trial.plan and trial.objectives else np.inf
        if self._value(kept) <= known:
            self._trials[key] = Trial(kept, plan=plan)

    def _saved(self, case: str) -> Result:
        """Give the case's result with its best plan, and see that its folder has that."""
        (plan, _, checker), folder = self._best[case], self._folder.result_of(case)
        scenario, settings = checker.scenario, self._settings
        result = self._solved.get(case) or Result(
            scenario=scenario, plans=(), algorithm="memetic", seed=settings.seed,
            settings=self._question.settings, changes=dict(scenario.changes),
        )  # fmt: skip
        checker_of(result := replace(result, scenario=scenario, plans=(plan,)), checker)
        has_plan = (folder / FRONT).is_file()
        if not has_plan or read_front(folder / FRONT)[0] != [plan]:
            has_sites = any(depot.at_customer for depot in scenario.depots)
            if has_plan and not has_sites:
                replace_plans(result, folder)
            else:
                result.save(folder, force=True)
        return result

    def _gap(self, case: str) -> CaseRow:
        if case not in self._checkers:
            return CaseRow(case, note="It has not been solved yet.")
        cause = self._folder.why_file(case).read_text(encoding="utf-8", errors="replace")
        return CaseRow(case, note=f"No feasible plan. {cause}")

    def _regrets(self, names: Mapping[str, str]) -> Iterator[Regret]:
        for design, name in names.items():
            for case in self._checkers:
                objectives, unserved, note, _ = self._trials[design, case]
                if objectives is None:
                    yield Regret(name, case, None, None, None, None, None, note)
                    continue
                regret = None
                if not unserved and case in self._best:
                    value, least = map(self._value, (objectives, self._best[case].plan.objectives))
                    regret = round(100 * (value - least) / (least or value or 1.0), 6) + 0.0
                cost, time, co2 = objectives
                yield Regret(name, case, cost, time, co2, unserved, regret)


def _least_owned(scenarios: Mapping[str, Scenario]) -> dict[str, int]:
    """Give the types whose number is a decision in some case, with the fewest that any owns."""
    types = [vehicle for scenario in scenarios.values() for vehicle in scenario.fleet]
    decided = {k.name for k in types if k.ownership_cost or (k.stays_at_depot and k.count)}
    return {name: min(k.owned for k in types if k.name == name) for name in decided}
