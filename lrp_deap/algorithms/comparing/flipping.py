"""The best plans if one depot's decision went the other way."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from lrp_deap.algorithms.comparing.searching import Searcher
from lrp_deap.model.check import Checker
from lrp_deap.model.comparisons import AS_PLANNED, CLOSE_CALL, Alternative
from lrp_deap.model.depot_rules import what_if
from lrp_deap.model.plan import Plan, depots_by_period, depots_of
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.design.promise import by_promise
from lrp_deap.search.horizon.horizon import Horizon


class Flip(NamedTuple):
    """A depot that is open in all periods, or else in none."""

    depot: str
    opens: bool

    @property
    def label(self) -> str:
        return f"{'open' if self.opens else 'close'} {self.depot}"

    def holds_in(self, plan: Plan) -> bool:
        return all((self.depot in part.depots) == self.opens for part in plan.periods)


def flips_of(
    scenario: Scenario, horizon: Horizon | None, plan: Plan, weights: np.ndarray, most_opened: int
) -> list[Flip]:
    """List those that close a depot, and so many that open one, from the most promising.

    Without a `horizon` they are in the scenario's order.
    """
    ranked = [*(by_promise(horizon, plan, weights) if horizon else ()), *scenario.depots_by_id]
    depots, opened = map(scenario.depots_by_id.__getitem__, dict.fromkeys(ranked)), depots_of(plan)
    flips = [Flip(d.id, d.id not in opened) for d in depots if not (d.must_open or d.must_close)]
    left_out = [flip for flip in flips if flip.opens][most_opened:]
    return [flip for flip in flips if flip not in left_out]


def _most_open(plan: Plan) -> int:
    return max(len(part.depots) for part in plan.periods)


class Flipping:
    """Searches the cases of one scenario. A plan that any search `found` counts for every case."""

    def __init__(self, checker: Checker) -> None:
        self._checker, self.scenario, self.found = checker, checker.scenario, list[Plan]()

    def keep(self, searcher: Searcher, plan: Plan, starts: Sequence[Plan]) -> None:
        """Search with the plan's own depots."""
        self._note(searcher.best_keeping(AS_PLANNED, self.scenario, depots_by_period(plan), starts))

    def flip(
        self, searcher: Searcher, flips: Sequence[Flip], plan: Plan, starts: Sequence[Plan]
    ) -> list[Flip]:
        """Search with each decision fixed in turn, and list those that were not interrupted.

        If there are `starts`, the best plan known for a case is a further one.
        """
        done = []
        with suppress(KeyboardInterrupt):
            for flip in takewhile(lambda _: not searcher.is_stopped, flips):
                ids = ([flip.depot], []) if flip.opens else ([], [flip.depot])
                known = self.best(searcher.weights, flip.holds_in)
                own = [*starts, known] if starts and known else starts
                self._note(searcher.best(flip.label, what_if(self.scenario, *ids), own, like=plan))
                done += [] if searcher.is_stopped else [flip]
        return done

    def look_again(self, searcher: Searcher, flips: Sequence[Flip], plan: Plan) -> None:
        """Give each case a second chance, since luck in its one search would count as its gap.

        Short trials favour more depots, so one that was best added to the plan's is tried in place
        of one. Then each case's best depots are kept, and get territories and routes afresh.
        """
        most, kept = _most_open(plan), [depots_by_period(plan)]
        for flip in takewhile(lambda _: not searcher.is_stopped, flips):
            known = self.best(searcher.weights, flip.holds_in)
            if flip.opens and known and _most_open(known) > most > 0:
                held = replace(what_if(self.scenario, [flip.depot], []), max_open_depots=most)
                self._note(searcher.best(flip.label, held, []))
                known = self.best(searcher.weights, flip.holds_in)
            if known and (opened := depots_by_period(known)) not in kept:
                kept.append(opened)
                self.keep(searcher, known, [])
        if not searcher.is_stopped:
            self.keep(searcher, plan, [])

    def _note(self, plan: Plan | None) -> None:
        if plan and (scored := self._checker.feasible(plan)):
            self.found.append(scored)

    def best(self, weights: np.ndarray, holds_in: Callable[[Plan], bool] = bool) -> Plan | None:
        ranked = sorted(self.found, key=lambda plan: weights @ plan.objectives)
        return next(filter(holds_in, ranked), None)

    def alternatives(
        self, plan: Plan, weights: np.ndarray, tried: Sequence[Flip]
    ) -> list[Alternative]:
        """Give the rows for a plan, which may be one that was found on the way.

        A depot that was not `tried` has a row only if a known plan makes it a close call.
        """
        opened, searched = depots_by_period(plan), {flip.depot for flip in tried}
        if not (planned := self.best(weights, lambda own: depots_by_period(own) == opened)):
            return []
        rows = []
        for flip in flips_of(self.scenario, None, plan, weights, len(self.scenario.depots)):
            row = self._row(flip.label, self.best(weights, flip.holds_in), planned, weights)
            is_known = flip in tried if row.gap is None else flip.depot in searched
            rows += [row] if is_known or row.rank() < CLOSE_CALL else []
        return [
            self._row(AS_PLANNED, planned, planned, weights),
            *sorted(rows, key=Alternative.rank),
        ]

    def _row(self, case: str, plan: Plan | None, planned: Plan, weights: np.ndarray) -> Alternative:
        if plan is None:
            return Alternative(case, None, None, None, None, ())
        value, least = (float(weights @ own.objectives) for own in (plan, planned))
        gap = round(100 * (value - least) / (least or value or 1.0), 9)
        depots = tuple(filter(depots_of(plan).__contains__, self.scenario.depots_by_id))
        return Alternative(case, *plan.objectives, gap + 0.0, depots)
