"""One run of the moves between days, on the routes of one span of periods."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.draws import new_rng
from lrp_deap.kernels.references import new_shelf
from lrp_deap.search.budget import Budget
from lrp_deap.search.days.annealing import anneal_days
from lrp_deap.search.days.span import DAY, LIFTED, PLACE, SPAN_CONTROLS, Span, add_period
from lrp_deap.search.days.table import Table, first_periods, flag_chosen
from lrp_deap.search.period.jobs import Job, PeriodSolution, Temperatures
from lrp_deap.search.period.period import NO_ROUTES, UNTIED
from lrp_deap.search.period.runs import (
    ADAPTION,
    BUILDING_PENALTY,
    REPAIR_BELOW,
    REPAIR_FAILURES,
    REPAIR_MOVES,
    USUAL_PENALTY,
    calls,
    excess_of,
    loaded_state,
    new_controls,
    set_penalties,
)
from lrp_deap.search.period.weighted import WeightedPeriod
from lrp_deap.search.routing.annealing import ADAPT_EVERY
from lrp_deap.search.routing.arrays import new_record
from lrp_deap.search.routing.giant_tours import write_giant_tour
from lrp_deap.search.routing.state import CARRIED, EXCESSES, SITE_MASK, giant_tour_length

MOVES_PER_DAY_CALL = 3000
SETTLING = 0.9  # the share of a run after which one that is not the last seeks its outcome


class Schedule(NamedTuple):
    """The orders' options, and routes for them. A value is that of the period's routes alone."""

    choice: np.ndarray
    solutions: Mapping[int, PeriodSolution]  # it may lack some periods, and visits
    territories: np.ndarray | None = None

    @property
    def is_feasible(self) -> bool:
        return all(solution.feasible for solution in self.solutions.values())


class Terms(NamedTuple):
    """What a schedule is sought under. The mappings have each period that may have a visit."""

    table: Table
    weighted: Mapping[int, WeightedPeriod]
    depots: Mapping[int, np.ndarray]
    most_wait: int
    toll: float = math.inf  # for a visit from another depot than its customer's, in stops


class SpanRun:
    """Anneals some `periods` of a schedule. Only the options that lie among them can be taken."""

    def __init__(
        self,
        terms: Terms,
        start: Schedule,
        periods: range,
        temperatures: Temperatures,
        rng: np.random.Generator,
    ) -> None:
        self._table, self._temperatures = terms.table, temperatures
        firsts = first_periods(terms.table, start.choice)
        orders = np.flatnonzero((firsts >= periods.start) & (firsts < periods.stop))
        self.orders = orders = orders[np.argsort(firsts[orders], kind="stable")]
        flags, live = self._chosen(start.choice), [k for k in periods if k in terms.weighted]
        self._weighted = {k: _tolled(terms, k, start.territories) for k in live}
        self._states = {}
        for index, weighted in self._weighted.items():
            job = Job(start.solutions.get(index, NO_ROUTES), terms.depots[index], temperatures, rng)
            job.giant_tour = _only(job.giant_tour, flags[index], weighted.period.depots)
            self._states[index] = state = loaded_state(weighted, job)
            lacking = state.removed[: state.counts["removed"]]
            lacking = lacking[flags[index][lacking]]
            state.removed[: len(lacking)], state.counts["removed"] = lacking, len(lacking)
        self.span = self._new_span(terms, start, periods, rng)
        for index, weighted in self._weighted.items():
            add_period(self.span, index, weighted.period.network, self._states[index])
            # The sites that are not chosen make a typical leg seem shorter than it is.
            crowding = weighted.period.size / max(1, flags[index].sum())
            self.span.days[index]["leg_value"] = weighted.scales.leg_value * min(crowding, 9) ** 0.5
            self.span.days[index]["toll"] = min(
                weighted.barring_toll, terms.toll * weighted.scales.stop_value
            )
            self.span.moves[index] = new_controls(weighted)
        self._is_loaded = anneal_days(self.span, orders, 0)
        for index in (
            k for k in live if k not in start.solutions or not start.solutions[k].penalties
        ):
            set_penalties(self._states[index], self._weighted[index], USUAL_PENALTY)

    def _chosen(self, choice: np.ndarray) -> list[np.ndarray]:
        """Flag, by period, the sites of the span's orders that a choice visits."""
        flag_chosen(
            self._table, choice, self.orders, flags := np.zeros(self._table.starts[-1], bool)
        )
        return np.split(flags, self._table.starts[1:-1])

    def _new_span(
        self, terms: Terms, start: Schedule, periods: range, rng: np.random.Generator
    ) -> Span:
        table, live, count = terms.table, list(self._states), len(terms.table.starts)
        weighted, choice = self._weighted[live[0]], start.choice
        homes = np.full(len(choice), UNTIED)
        if start.territories is not None:
            homes[:] = np.append(start.territories, UNTIED)[table.orders["tie"]]
        hours = table.options["hours"][table.orders["first_option"] + choice][self.orders].sum()
        controls = new_record(
            SPAN_CONTROLS, first=periods.start, end=periods.stop, most_wait=terms.most_wait,
            hour_value=weighted.weights[1], value=weighted.weights[1] * hours, best_value=np.inf,
        )  # fmt: skip
        return Span(
            network=weighted.period.network, state=self._states[live[0]],
            networks=new_shelf(count), states=new_shelf(count),
            moves=np.zeros(count, new_controls(weighted).dtype), days=np.zeros(count, DAY),
            live=np.array(live), table=table, orders=self.orders, choice=choice.copy(),
            best_choice=choice.copy(), homes=homes, lifted_at=np.zeros(len(choice), np.int64),
            touched=np.zeros(count, np.int64), lifted=np.zeros(len(self.orders) + 1, LIFTED),
            places=np.zeros((2, table.orders["chances"].max()), PLACE), controls=controls,
            rng=new_rng(int(rng.integers(2**63))),
        )  # fmt: skip

    def finish(self, budget: Budget, is_last: bool = True) -> Schedule:
        """Spend the budget, and give the best schedule, with the solutions of this span alone.

        If further runs follow, it is the best of the last moves, so that the annealing goes on.
        """
        controls, is_settling, was_feasible = self.span.controls, is_last, False
        # At first each period breaks a limit half of the time, and in the end all together do.
        shares = 0.5, 0.5 / len(self._states) ** 0.7
        if self._is_loaded and len(self.orders):
            for moves in calls(
                budget, np.clip(budget.left * (1 - SETTLING) / 2, 100, MOVES_PER_DAY_CALL)
            ):
                if not is_settling and budget.progress() >= SETTLING:
                    was_feasible, is_settling = controls["best_value"] < np.inf, True
                    controls["best_value"] = np.inf
                controls["temperature"], controls["cooling"] = self._temperatures.at(budget)
                controls["broken_share"] = np.interp(budget.progress(), (0, SETTLING), shares)
                moves_in_all = ADAPT_EVERY + budget.spent + budget.left
                controls["adaption"] = ADAPTION / math.sqrt(moves_in_all)
                anneal_days(self.span, self.orders, moves)
        penalties = {
            k: tuple(own.penalties[n] for n in EXCESSES) for k, own in self._states.items()
        }
        self._repair(budget)
        found = self.schedule(was_feasible or controls["best_value"] < np.inf)
        kept = {k: replace(own, penalties=penalties[k]) for k, own in found.solutions.items()}
        return found._replace(solutions=kept)

    def _repair(self, budget: Budget) -> None:
        """Press on the periods that break a limit, as a single period's run does."""
        span, controls, least, failures = self.span, self.span.controls, np.inf, 0
        controls["cooling"], controls["adaption"] = 1.0, 2 * ADAPTION / math.sqrt(REPAIR_MOVES)
        while self._is_loaded and controls["broken"] and failures < REPAIR_FAILURES:
            if controls["value"] >= REPAIR_BELOW * controls["best_value"]:
                break
            is_broken = span.days["is_broken"][first_periods(self._table, span.choice)[self.orders]]
            centres = self.orders[is_broken > 0] if is_broken.any() else self.orders
            anneal_days(span, centres, moves := REPAIR_MOVES * int(controls["broken"]))
            budget.spend(moves)
            excess = sum(excess_of(self._weighted[k], own) for k, own in self._states.items())
            least, failures = min(least, excess), failures + (excess >= REPAIR_BELOW * least)

    def schedule(self, is_best: bool) -> Schedule:
        """Read off the best feasible schedule, or else the current one."""
        choice, solutions = self.span.best_choice if is_best else self.span.choice, {}
        flags = self._chosen(choice)
        for index, weighted in self._weighted.items():
            period, state, day = weighted.period, self._states[index], self.span.days[index]
            tour = np.empty(giant_tour_length(period.network), np.int32)
            write_giant_tour(period.network, state, tour, is_best)
            tour, value = _only(tour, flags[index], period.depots), day["best_value"]
            unserved = flags[index].sum() - np.count_nonzero((tour >= period.depots) | (tour < 0))
            if not is_best:
                value = state.totals["value"] + USUAL_PENALTY * excess_of(weighted, state)
                value += BUILDING_PENALTY * weighted.scales.stop_value * unserved
            value -= weighted.weights[0] * weighted.charges_for(period.vehicles_used(tour))
            feasible = is_best or (self._is_loaded and not day["is_broken"])
            used = period.depots_used(tour)
            solutions[index] = PeriodSolution(tour, used, value, feasible, ())
        return Schedule(choice, solutions)


def _tolled(terms: Terms, index: int, territories: np.ndarray | None) -> WeightedPeriod:
    weighted = terms.weighted[index]
    if territories is None or math.isinf(terms.toll):
        return weighted.tied_to(territories)
    return weighted.leaning_to(territories, terms.toll * weighted.scales.stop_value)


def _only(giant_tour: np.ndarray, flags: np.ndarray, depots: int) -> np.ndarray:
    """Drop a giant tour's padding, and the customers that are not flagged."""
    giant_tour = giant_tour[giant_tour != -1]
    sites = np.where(giant_tour < 0, CARRIED - giant_tour, giant_tour & SITE_MASK)
    return giant_tour[flags[sites] | (sites < depots)]
