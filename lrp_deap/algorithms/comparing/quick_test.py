"""The test of depots that `solve` makes itself, with a small share of its moves."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap.algorithms.comparing.flipping import Flip, Flipping, flips_of
from lrp_deap.algorithms.comparing.searching import Searcher
from lrp_deap.algorithms.highlights import best_buy_price, find_best_buy
from lrp_deap.algorithms.settings import Settings
from lrp_deap.model.check import Checker
from lrp_deap.model.comparisons import Alternative, DepotTest
from lrp_deap.model.copies import with_periods
from lrp_deap.model.plan import Plan, price_weights
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.design.sampling import Sampler
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.threads import Threads

MOST_OPENED = 3
LEAST_MOVES, SAMPLE_MOVES = 25, 60  # for each visit of a case: at least, and if periods are drawn
# Setting a case up takes as long as so many moves: in all, for each visit, and for each distance.
SETTING_UP = (4000, 4, 0.01)


class Subject(NamedTuple):
    """The plan with this index, and the prices of a tonne and of an hour at which it is tested."""

    plan_index: int
    prices: tuple[float | None, float | None]

    @property
    def weights(self) -> np.ndarray:
        return np.array(price_weights(*self.prices))


class QuickTest:
    """Tests the cheapest plan and the best buy of a front, or else one plan at its prices.

    If the moves are few, long stages are sampled, and the least promising cases are dropped.
    """

    def __init__(self, checker: Checker, settings: Settings, threads: Threads) -> None:
        self._checker, self._settings, self._threads = checker, settings, threads
        self._flipping = Flipping(checker)
        self._tried: list[list[Flip]] = []  # for each subject

    def search(self, plans: Sequence[Plan], moves: float) -> list[Plan]:
        """Spend these moves, and list the plans that beat the front at a test's prices."""
        subjects, whole = self._subjects(plans), self._checker.scenario
        if moves < 10 * _setting_up(whole, len(whole.customers) / 2):
            return []
        horizon = Horizon(whole, None, self._threads)
        moves -= _setting_up(whole, horizon.size)
        cases = [
            flips_of(whole, horizon, plans[s.plan_index], s.weights, MOST_OPENED) for s in subjects
        ]
        visits = moves / sum(1 + len(own) for own in cases) / (SAMPLE_MOVES + SETTING_UP[1])
        if horizon.has_long_stages and visits < horizon.size / 2:
            self._flipping = Flipping(Checker(_sampled(whole, horizon, visits)))
        else:
            self._flipping.found += plans
        for subject, flips in zip(subjects, cases, strict=True):
            self._test(subject, plans[subject.plan_index], flips, moves / len(subjects))
        bests = (self._flipping.best(own.weights) for own in subjects if not self._sampled)
        return [plan for plan in bests if plan and not any(plan is own for own in plans)]

    @property
    def _sampled(self) -> int:
        scenario = self._flipping.scenario
        return 0 if scenario is self._checker.scenario else len(scenario.periods)

    def _subjects(self, plans: Sequence[Plan]) -> list[Subject]:
        subjects = [Subject(0, (self._settings.carbon_price, self._settings.hour_price))]
        if price := best_buy_price(plans):
            subjects.append(Subject(find_best_buy(plans), (price, None)))
        return subjects

    def _test(self, subject: Subject, plan: Plan, flips: list[Flip], moves: float) -> None:
        """A sample is routed afresh, as the plan's own routes are better than it could afford."""
        flipping, afresh = self._flipping, bool(self._sampled)
        setting_up = _setting_up(flipping.scenario, visits := len(flipping.scenario.customers))
        flips = flips[: max(0, int(moves / (LEAST_MOVES * visits + setting_up)) - afresh)]
        each = moves / max(1, len(flips) + afresh) - setting_up
        searcher = Searcher(self._threads, self._settings.seed, subject.weights, lambda _: each)
        if flips and afresh:
            flipping.keep(searcher, self._within(plan), [])
        self._tried.append(flipping.flip(searcher, flips, plan, [] if afresh else [plan]))

    def tests(self, plans: Sequence[Plan]) -> tuple[DepotTest, ...]:
        """Give the outcome for the front as it is now, which may have gained better plans."""
        tests = []
        for subject, tried in zip(self._subjects(plans), self._tried, strict=False):
            plan = plans[subject.plan_index]
            rows = self._flipping.alternatives(self._within(plan), subject.weights, tried)
            rows = [_scaled(row, rows[0], plan) for row in rows] if self._sampled else rows
            test = DepotTest(subject.plan_index + 1, *subject.prices, rows, True, self._sampled)
            tests += [test] if tried and rows[1:] else []
        return tuple(tests)

    def _within(self, plan: Plan) -> Plan:
        labels = set(self._flipping.scenario.periods)
        return Plan([part for part in plan.periods if part.period in labels])


def _setting_up(scenario: Scenario, visits: float) -> float:
    places = len({order.road_id for order in scenario.customers})
    return float(np.dot(SETTING_UP, (1, visits, min(places, visits) ** 2)))


def _sampled(scenario: Scenario, horizon: Horizon, visits: float) -> Scenario:
    """Keep periods with about so many visits, each repeated for all that it stands for."""
    count = max(horizon.params.sample[0], int(visits / horizon.size * len(horizon.busy)))
    sample = sorted(Sampler(horizon).by_stage(count).items())
    times = {scenario.periods[index]: own for index, own in sample}
    return with_periods(scenario, {k: own * scenario.repeats_of(k) for k, own in times.items()})


def _scaled(row: Alternative, planned: Alternative, plan: Plan) -> Alternative:
    figures = zip(row[1:4], planned[1:4], plan.objectives, strict=True)
    cost, time, co2 = (own and own * whole / (part or own) for own, part, whole in figures)
    return row._replace(cost=cost, time=time, co2=co2)
