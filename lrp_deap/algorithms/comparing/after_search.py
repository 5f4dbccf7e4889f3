"""The comparisons that `solve` makes once it has its front. Better plans that they meet join it."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from time import perf_counter as clock
from typing import NamedTuple

import numpy as np

from lrp_deap.algorithms.comparing.quick_test import QuickTest
from lrp_deap.algorithms.comparing.savings import Today
from lrp_deap.algorithms.comparing.searching import Searcher
from lrp_deap.algorithms.context import RunContext
from lrp_deap.algorithms.front import checked_front
from lrp_deap.algorithms.memetic import moves_for, searching
from lrp_deap.algorithms.outsourcing import can_drive
from lrp_deap.algorithms.settings import GENERATIONS, Settings
from lrp_deap.model.check import Checker
from lrp_deap.model.comparisons import DepotTest, Saving
from lrp_deap.model.plan import Plan
from lrp_deap.model.step import Step
from lrp_deap.model.today import in_first_year
from lrp_deap.search.threads import Threads

# A step from today has no depots to choose, and gets this share of a solve for one plan. Under a
# deadline it gets the other of what the front does.
STEP_MOVES, STEP_SECONDS = 0.6, 0.25
STEPS = ("Compare with today", "Test the depots")
TEST_SHARE = 0.1  # of the search's moves; its runs are shorter, and so take longer for each


class Compared(NamedTuple):
    plans: tuple[Plan, ...]
    savings: tuple[Saving, ...]
    depot_tests: tuple[DepotTest, ...]


def leaving_time(settings: Settings, today: Today | None) -> Settings:
    """Give the default solver's settings, if the steps from today must end within its seconds."""
    if not (today and settings.seconds):
        return settings
    return replace(settings, seconds=settings.seconds / (1 + STEP_SECONDS * today.searches))


class Comparing:
    """If the plans are not `ours`, the default solver's by its own objectives, they stay as is."""

    def __init__(self, checker: Checker, context: RunContext, ours: bool) -> None:
        self._checker, self._context, self._ours = checker, context, ours
        self._settings = context.request.settings

    def compare(self, plans: tuple[Plan, ...], today: Today | None) -> Compared:
        request, moves = self._context.request, self._context.evaluations
        tests: tuple[DepotTest, ...] = ()
        with searching(request.workers, request.stop) as threads:
            if today:
                with self._step(STEPS[0], threads):
                    plans = self._joined(plans, today.search(self._searcher(threads), plans[0]))
            if self._tests_depots:
                with self._step(STEPS[1], threads):
                    test = QuickTest(self._checker, self._settings, threads)
                    plans = self._joined(plans, test.search(plans, TEST_SHARE * moves))
                    tests = test.tests(plans)
        return Compared(
            plans, today.savings(in_first_year(self._checker, plans[0])[1]) if today else (), tests
        )

    @property
    def _tests_depots(self) -> bool:
        settings, scenario = self._settings, self._checker.scenario
        is_default = not (settings.seconds or settings.evaluations)
        is_default &= (settings.generations or 0) >= GENERATIONS
        has_choice = can_drive(scenario) and not all(d.must_open for d in scenario.usable_depots)
        is_wanted = self._ours and not self._context.request.stop.is_set()
        # The plan's days suit its depots, and a quick test cannot give each case its own.
        has_choice &= not scenario.days.movable
        return is_default and has_choice and is_wanted and settings.objective in (None, "cost")

    def _searcher(self, threads: Threads) -> Searcher:
        """Another algorithm's generations and evaluations mean nothing to the default solver."""
        given = self._settings
        if not self._ours:
            given = Settings(
                generations=min(given.generations or GENERATIONS, GENERATIONS),
                seconds=given.seconds,
            )
        for_cost = replace(given, objective="cost", carbon_price=None, hour_price=None)
        return Searcher(
            threads,
            self._settings.seed,
            np.eye(3)[0],
            lambda horizon: STEP_MOVES * moves_for(for_cost, horizon),
            STEP_SECONDS * (given.seconds or math.inf),
        )

    def _joined(self, plans: tuple[Plan, ...], found: Sequence[Plan]) -> tuple[Plan, ...]:
        if not (found and self._ours):
            return plans
        return checked_front(self._checker, [*plans, *found], 0, self._settings, "")

    @contextmanager
    def _step(self, name: str, threads: Threads) -> Iterator[None]:
        began, moves = clock(), list[int]()
        threads.on_moves = moves.append
        yield
        if self._ours:
            self._context.count(sum(moves))
            self._context.note_step(Step(name, round(clock() - began, 3), sum(moves), None, ""))
