"""Runs of the routing kernel on one period for one weighting of the objectives."""

import copy
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.period.front import PeriodFront, ScoredTours
from lrp_deap.search.period.jobs import Job, Routing, Temperatures
from lrp_deap.search.period.period import Period
from lrp_deap.search.period.weighted import NO_SCALES, scales_of
from lrp_deap.search.routing.annealing import CONTROLS, SITES_PER_PAUSE, anneal
from lrp_deap.search.routing.archive import Archive, new_archive
from lrp_deap.search.routing.arrays import new_record
from lrp_deap.search.routing.state import LIMITS, PRICES, State, new_state, tour_length
from lrp_deap.search.routing.tours import load_tour, write_tour

MOVES_PER_CALL = 10_000  # a kernel sees neither the clock nor Ctrl-C
MEAN_REMOVED = 8
MENDING_FAILURES, MENDING_MOVES = 3, 100
RANKING_PENALTY = 6  # times the first penalties: the same for all runs, so that they compare
FRONT_CAPACITY = 300


class Router:
    """Anneals routes for `weights` on cost, time and CO2.

    `depot_costs` replaces the depots' own, to allow for opening and closing. `front` gathers each
    run's best routing and, with `archive_size`, the non-dominated ones that it passed through.
    """

    def __init__(
        self,
        period: Period,
        weights: np.ndarray,
        depot_costs: np.ndarray | None = None,
        archive_size: int = 0,
    ) -> None:
        self.period, self.weights, self.archive_size = period, weights, archive_size
        rules = period.network.rules
        cost, time, co2 = weights
        self.depot_prices = cost * (period.depot_costs if depot_costs is None else depot_costs)
        # If cost does not count and all depots may open, there is none to choose.
        self.uses_any_depot = cost == 0 and period.most_open == period.depots
        self.front = PeriodFront(period, FRONT_CAPACITY)
        self.prices = {
            "route": cost * rules["fixed_cost"],
            "km": cost * rules["cost_per_km"] + co2 * rules["co2_per_km"],
            "waiting": time,
            "load_km": co2 * rules["co2_per_load_km"],
        }
        self._tracks_arrivals = bool(time or co2 or archive_size or rules["max_hours"] < np.inf)
        self.scales = scales_of(period, self.prices) if period.size else NO_SCALES

    def twin(self) -> "Router":
        """The same router with a front of its own, for another thread."""
        twin = copy.copy(self)
        twin.front = PeriodFront(self.period, FRONT_CAPACITY)
        return twin

    def run_each(self, jobs: list[Job], moves: float, budget: Budget) -> list[Routing]:
        return run_jobs([self] * len(jobs), jobs, moves, budget)

    def run_sharing(self, jobs: list[Job], share: float, budget: Budget) -> list[Routing]:
        return _gather([self] * len(jobs), budget.share_out(share, self.run, jobs))

    def run(self, job: Job, budget: Budget) -> tuple[Routing, ScoredTours]:
        """Anneal until `budget` is spent. Threads may call this side by side."""
        period, network = self.period, self.period.network
        state, archive = self.new_state(job), new_archive(network, self.archive_size)
        rehome = not np.array_equal(period.depots_used(job.tour), job.depots)
        load_tour(network, state, job.tour, rehome)
        controls = new_record(
            CONTROLS,
            mean_removed=min(MEAN_REMOVED, 1 + period.size / 2),
            reshape_chance=0.5 if job.temperatures.explores else 0.3,
            feasible_share=0.5,
            base_penalties=self.scales.penalties,
            best_value=np.inf,
        )
        seeds = period.customers if job.focus is None else job.focus
        anneal(network, state, controls, archive, seeds, 0)
        if job.penalties is None:
            for name, penalty in zip(LIMITS, self.scales.penalties, strict=True):
                state.prices[name] = 3 * penalty
        while budget.progress() < 1:
            # Under a deadline the first calls are short, until the speed is known.
            most = min(MOVES_PER_CALL, 1000 + 4 * budget.spent) if budget.timed else MOVES_PER_CALL
            moves = math.ceil(min(max(1, budget.left), most))
            self._set_cooling(controls, job.temperatures, budget)
            anneal(network, state, controls, archive, seeds, moves)
            budget.spend(moves)
        penalties = tuple(state.prices[name] for name in LIMITS)
        self._mend(state, controls, archive, budget)
        routing = self._outcome(state, controls["best_value"], penalties)
        return routing, self._finds(routing, archive, controls, job)

    def new_state(self, job: Job) -> State:
        network, explores = self.period.network, job.temperatures.explores
        # A bare tour is completed within the limits if it can be; the penalties are eased after.
        penalties = job.penalties or [1000 * penalty for penalty in self.scales.penalties]
        prices = new_record(
            PRICES,
            **self.prices,
            **dict(zip(LIMITS, penalties, strict=True)),
            tracks_arrivals=self._tracks_arrivals,
            prunes=network.rules["metric"] and not explores,
            blink=0.15 if explores else 0.02,
        )
        depots = np.flatnonzero(job.depots | self.uses_any_depot)
        return new_state(network, depots, prices, job.seed, job.vehicles)

    def _set_cooling(self, controls: Any, temperatures: Temperatures, budget: Budget) -> None:
        """Cool geometrically over what is left. A short run's penalties have to adapt faster."""
        left, now = (
            max(1.0, budget.left),
            temperatures.first * (temperatures.last / temperatures.first) ** budget.progress(),
        )
        controls["temperature"] = now * self.scales.leg_value
        controls["cooling"] = (temperatures.last / now) ** (1 / left)
        controls["adaption"] = min(0.3, 2 / math.sqrt(budget.spent + left))

    def _mend(self, state: State, controls: Any, archive: Archive, budget: Budget) -> None:
        """If the run ends infeasible, but well below its best, press on the broken limits."""
        controls["cooling"], controls["feasible_share"], controls["adaption"] = 1.0, 1.0, 0.2
        least, failures = np.inf, 0
        while self._value(state) < 0.99 * controls["best_value"] and failures < MENDING_FAILURES:
            seeds = self._overburdened(state)
            anneal(self.period.network, state, controls, archive, seeds, MENDING_MOVES)
            budget.spend(MENDING_MOVES)
            excess = self._excess(state)
            least, failures = min(least, excess), failures + (excess > 0.98 * least)

    def _overburdened(self, state: State) -> np.ndarray:
        """The customers whose route or depot breaks a limit."""
        period, rules, routes = self.period, self.period.network.rules, state.routes
        broken = (routes["load"] > rules["capacity"]) | (routes["hours"] > rules["max_hours"])
        broken |= (state.depots["load"] > period.depot_capacities)[routes["depot"]]
        customers = period.customers[broken[state.nodes["route"][period.customers]]]
        return customers if len(customers) else period.customers

    def _value(self, state: State) -> float:
        """The weighted value of the current routes, without penalties."""
        # As `pricing.plain_value`, which only kernels can call.
        sums = (self.prices[name] * state.totals[name] for name in ("km", "waiting", "load_km"))
        return self.prices["route"] * state.counts["routes"] + sum(sums)

    def _excess(self, state: State) -> float:
        return float(np.dot(self.scales.penalties, [state.totals[name] for name in LIMITS]))

    def _outcome(self, state: State, value: float, penalties: tuple[float, ...]) -> Routing:
        feasible = bool(value < np.inf)
        tour = np.empty(tour_length(self.period.network), np.int32)
        write_tour(self.period.network, state, tour, feasible)
        if not feasible:
            value = self._value(state) + RANKING_PENALTY * self._excess(state)
        used = self.period.depots_used(tour)
        return Routing(tour, used, value + self.depot_prices[used].sum(), feasible, penalties)

    def _finds(self, routing: Routing, archive: Archive, controls: Any, job: Job) -> ScoredTours:
        """The archive, once the run's best routing has been measured in full and offered to it."""
        network = self.period.network
        # In a small period with an archive, every routing has been offered as it was met.
        if routing.feasible and (not self.archive_size or len(network.sites) >= SITES_PER_PAUSE):
            archive = archive if self.archive_size else new_archive(network, 1)
            state = self.new_state(job)
            state.prices["tracks_arrivals"], controls["offer_from"] = True, 0
            load_tour(network, state, routing.tour, False)
            anneal(network, state, controls, archive, self.period.customers, 0)
        rows = archive.rows[: archive.size[0]]
        return ScoredTours(archive.points[rows, :4], list(archive.tours[rows]))


def run_jobs(
    routers: Sequence[Router], jobs: Sequence[Job], moves: float, budget: Budget
) -> list[Routing]:
    """Give `moves` to each job, on its own router."""
    pairs = list(zip(routers, jobs, strict=True))
    return _gather(routers, budget.each(moves, lambda p, part: p[0].run(p[1], part), pairs))


def _gather(
    routers: Sequence[Router], outcomes: list[tuple[Routing, ScoredTours]]
) -> list[Routing]:
    for router, (_, finds) in zip(routers, outcomes, strict=True):
        router.front.add(finds)
    return [routing for routing, _ in outcomes]
