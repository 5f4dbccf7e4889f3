"""Runs of the routing kernel on one period for one weighting of the objectives."""

import copy
import math
import os
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.period import Period
from lrp_deap.search.period_front import Finds, PeriodFront
from lrp_deap.search.routing.annealing import COURSE, anneal
from lrp_deap.search.routing.archive import Archive, new_archive
from lrp_deap.search.routing.network import new_record
from lrp_deap.search.routing.state import LIMITS, PRICES, State, new_state, tour_length
from lrp_deap.search.routing.tours import load_tour, write_tour


def P(name: str, default: float) -> float:
    return float(os.environ.get("P_" + name, default))


MOVES_PER_CALL = 10_000  # a kernel sees neither the clock nor Ctrl-C
MENDING_MOVES = 400
FRONT_CAPACITY = 300


class Heat(NamedTuple):
    """A run's first and last temperature, in units of a typical leg's value."""

    first: float
    last: float
    roams: bool = False  # overlook many places and price every candidate, to meet more routings


@dataclass(frozen=True)
class Routing:
    """A run's outcome. `value` includes the depots in use and, if infeasible, the penalties."""

    tour: np.ndarray
    depots: np.ndarray
    value: float
    broken: tuple[str, ...]  # of LIMITS
    penalties: tuple[float, ...]

    @property
    def feasible(self) -> bool:
        return not self.broken

    @cached_property
    def links(self) -> np.ndarray:
        """For each customer, a number for the two sites beside it, whichever comes first."""
        tour, depots = self.tour[self.tour >= 0].astype(np.int64), len(self.depots)
        home = tour[np.maximum.accumulate(np.where(tour < depots, np.arange(len(tour)), 0))]
        before, after = np.roll(tour, 1), np.roll(tour, -1)
        after = np.where(after < depots, home, after)
        links = np.empty(tour.max() + 1, np.int64)
        links[tour] = np.minimum(before, after) << 32 | np.maximum(before, after)
        return links[depots:]

    @property
    def rank(self) -> tuple[bool, float]:
        return not self.feasible, self.value


class Job:
    """A run to make: from a routing or a partial tour, using only `depots`.

    With `focus`, moves centre on those customers. `vehicles` limits the routes further.
    """

    def __init__(
        self,
        start: Routing | np.ndarray,
        depots: np.ndarray,
        heat: Heat,
        rng: np.random.Generator,
        focus: np.ndarray | None = None,
        vehicles: int | None = None,
    ) -> None:
        self.start, self.depots, self.heat, self.focus = start, depots, heat, focus
        self.vehicles = vehicles
        self.seed = int(rng.integers(2**63))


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
        self.period, self.weights = period, weights
        rules = period.network.rules
        cost, time, co2 = weights
        self.depot_prices = cost * (period.depot_costs if depot_costs is None else depot_costs)
        self.archive_size = archive_size
        self.front = PeriodFront(period, FRONT_CAPACITY)
        self.prices = {
            "route": cost * rules["fixed_cost"],
            "km": cost * rules["cost_per_km"] + co2 * rules["co2_per_km"],
            "waiting": time,
            "load_km": co2 * rules["co2_per_load_km"],
        }
        self._tracks_arrivals = bool(time or co2 or archive_size or rules["max_hours"] < np.inf)
        self._leg_value, self.base_penalties = self._scales()

    def twin(self) -> "Router":
        """The same router with a front of its own, for another thread."""
        twin = copy.copy(self)
        twin.front = PeriodFront(self.period, FRONT_CAPACITY)
        return twin

    def run_each(self, jobs: list[Job], moves: float, budget: Budget) -> list[Routing]:
        return self._gather(budget.each(moves, self.run, jobs))

    def run_sharing(self, jobs: list[Job], share: float, budget: Budget) -> list[Routing]:
        return self._gather(budget.share_out(share, self.run, jobs))

    def _gather(self, outcomes: list[tuple[Routing, Finds]]) -> list[Routing]:
        for _, finds in outcomes:
            self.front.add(finds)
        return [routing for routing, _ in outcomes]

    def run(self, job: Job, budget: Budget) -> tuple[Routing, Finds]:
        """Anneal until `budget` is spent. Threads may call this side by side."""
        start, depots, heat, seed, focus = job.start, job.depots, job.heat, job.seed, job.focus
        network = self.period.network
        tour = start.tour if isinstance(start, Routing) else start
        penalties = start.penalties if isinstance(start, Routing) else self.base_penalties
        state = self.new_state(depots, penalties, seed, heat.roams, job.vehicles)
        rehome = not np.array_equal(self.period.depots_used(tour), depots)
        load_tour(network, state, tour, rehome)
        archive = new_archive(network, self.archive_size)
        seeds = self.period.customers if focus is None else focus
        course = new_record(
            COURSE,
            mean_removed=min(P("removed", 8), 1 + self.period.size / 2),
            reshape_chance=0.5 if heat.roams else P("reshape", 0.3),
            feasible_share=P("share", 0.5),
            base_penalties=self.base_penalties,
            best_value=np.inf,
        )
        anneal(network, state, course, archive, seeds, 0)
        while (done := budget.progress()) < 1:
            left = max(1.0, budget.left)
            moves = math.ceil(min(left, MOVES_PER_CALL, max(500, budget.spent * 4)))
            now = heat.first * (heat.last / heat.first) ** done
            course["temperature"] = now * self._leg_value
            course["cooling"] = (heat.last / now) ** (1 / left)
            course["adaption"] = min(0.3, P("adapt", 3) / math.sqrt(budget.spent + left))
            anneal(network, state, course, archive, seeds, moves)
            budget.spend(moves)
        penalties = tuple(state.prices[name] for name in LIMITS)
        course["temperature"], course["cooling"] = heat.last * self._leg_value, 1.0
        course["feasible_share"], course["adaption"] = 1.0, 0.2
        for _ in range(4):
            if course["best_value"] == np.inf:
                anneal(network, state, course, archive, self.period.customers, MENDING_MOVES // 4)
                budget.spend(MENDING_MOVES // 4)
        routing = self._outcome(state, course["best_value"], penalties)
        return routing, self._finds(routing, archive, course)

    def _finds(self, routing: Routing, archive: Archive, course: Any) -> Finds:
        """The archive, once the run's best routing has been measured in full and offered to it."""
        network = self.period.network
        if routing.feasible:
            archive = archive if self.archive_size else new_archive(network, 1)
            state = self.new_state(routing.depots, routing.penalties, 0)
            state.prices["tracks_arrivals"], course["offer_from"] = True, 0
            load_tour(network, state, routing.tour, False)
            anneal(network, state, course, archive, self.period.customers, 0)
        rows = archive.rows[: archive.size[0]]
        return Finds(archive.points[rows, :4], list(archive.tours[rows]))

    def new_state(
        self,
        depots: np.ndarray,
        penalties: tuple[float, ...],
        seed: int,
        roams: bool = False,
        vehicles: int | None = None,
    ) -> State:
        network = self.period.network
        prices = new_record(
            PRICES,
            **self.prices,
            **dict(zip(LIMITS, penalties, strict=True)),
            tracks_arrivals=self._tracks_arrivals,
            prunes=network.rules["metric"] and not roams,
            blink=0.15 if roams else P("blink", 0.02),
        )
        return new_state(network, np.flatnonzero(depots), prices, seed, vehicles)

    def _outcome(self, state: State, value: float, penalties: tuple[float, ...]) -> Routing:
        network = self.period.network
        feasible = bool(value < np.inf)
        tour = np.empty(tour_length(network), np.int32)
        write_tour(network, state, tour, feasible)
        broken: tuple[str, ...] = ()
        if not feasible:
            totals, rules = state.totals, network.rules
            steps = (rules["load_step"], rules["hours_step"], rules["load_step"])
            broken = tuple(n for n, step in zip(LIMITS, steps, strict=True) if totals[n] > step / 2)
            value = self.prices["route"] * state.counts["routes"]
            value += sum(self.prices[name] * totals[name] for name in ("km", "waiting", "load_km"))
            for name, base in zip(LIMITS, self.base_penalties, strict=True):
                value += P("rankpen", 5) * base * totals[name]
        used = self.period.depots_used(tour)
        return Routing(tour, used, value + self.depot_prices[used].sum(), broken, penalties)

    def _scales(self) -> tuple[float, tuple[float, ...]]:
        """The value of a typical leg, and first penalties, so that no setting depends on units."""
        period, network, prices = self.period, self.period.network, self.prices
        rules, customers = network.rules, period.customers
        near = network.neighbours[customers, :6]
        stops = min(period.size, period.size * rules["capacity"] / (period.demand or 1e-300))
        home = network.km[: period.depots, period.depots :].min(axis=0).mean()
        local = network.km[customers[:, None], near].mean()
        km = local + P("radial", 0.5) * home / stops
        sample = np.ix_(*[customers[:: 1 + period.size // 50]] * 2)
        pace = np.median(network.travel[sample]) / (np.median(network.km[sample]) or 1.0)
        hours = km * pace * rules["hours_per_travel"] if pace else km * rules["hours_per_travel"]
        hours += 0.1 * network.sites["service_hours"][customers].mean()
        sharing = min(stops, max(period.size / rules["vehicles"], 1))
        demand = period.demand / period.size
        leg = km * (prices["km"] + prices["load_km"] * demand * sharing / 2)
        leg += prices["waiting"] * hours * sharing / 2
        leg = leg or prices["route"] / stops or 1.0
        step = P("pen", 2) * leg + prices["route"] / stops
        return leg, (step / (demand or 1.0), step / (hours or 1.0), step / (demand or 1.0))
