"""One run of the routing kernel: load a tour, anneal it, mend it, and read off what was found."""

import math
from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.period.front import ScoredTours
from lrp_deap.search.period.jobs import Job, Routing
from lrp_deap.search.period.weighted import WeightedPeriod
from lrp_deap.search.routing.annealing import CONTROLS, SITES_PER_PAUSE, anneal
from lrp_deap.search.routing.archive import new_archive
from lrp_deap.search.routing.arrays import new_record
from lrp_deap.search.routing.state import (
    LIMITS,
    PRICES,
    RICH_PRICES,
    RICH_VALUES,
    State,
    new_state,
    tour_length,
)
from lrp_deap.search.routing.tours import load_tour, write_tour

# A kernel sees neither the clock nor Ctrl-C, so its calls are short. Under a deadline the first
# ones are shorter still, until the speed is known.
MOVES_PER_CALL, FIRST_CALL_MOVES, CALL_GROWTH = 10_000, 1000, 4


class MoveMix(NamedTuple):
    reshape_chance: float  # that a move changes whole stretches of routes
    blink: float  # the chance that an insertion overlooks a place
    mean_removed: float = 8  # customers, by a ruin


class Penalties(NamedTuple):
    """The first three are multiples of `Scales.penalties`."""

    building: float = 1000  # so that a bare tour is completed within the limits if it can be
    starting: float = 3  # once it is complete
    ranking: float = 6  # the same for all infeasible outcomes, so that they compare
    feasible_share: float = 0.5  # of the time, that they aim at
    adaption: float = 2  # divided by the root of a run's moves: a short run has to adapt faster
    most_adaption: float = 0.3


class Mending(NamedTuple):
    """A run that ends infeasible, but well below its best, presses on the broken limits."""

    below: float = 0.99  # as a share of the best value
    moves: int = 100  # in each attempt
    adaption: float = 0.2
    progress: float = 0.98  # an attempt that leaves more of the excess has failed
    failures: int = 3


USUAL_MOVES, EXPLORING_MOVES = MoveMix(0.3, 0.02), MoveMix(0.5, 0.15)
RICH_EXPLORING_MOVES = MoveMix(0.5, 0.35)  # there are types to overlook too
PENALTIES, MENDING = Penalties(), Mending()


def run_job(weighted: WeightedPeriod, job: Job, budget: Budget) -> tuple[Routing, ScoredTours]:
    """Anneal until `budget` is spent: the best routing, and the feasible ones worth keeping."""
    run = _Run(weighted, job)
    run.anneal(budget)
    penalties = tuple(run.state.prices[name] for name in LIMITS)
    run.mend(budget)
    routing = run.best_routing(penalties)
    return routing, run.archived(routing)


def empty_state(weighted: WeightedPeriod, job: Job) -> State:
    network = weighted.period.network
    penalties = job.penalties or [PENALTIES.building * p for p in weighted.scales.penalties]
    rich = weighted.period.rich
    prices = new_record(
        RICH_PRICES if rich else PRICES,
        **(dict(zip(RICH_VALUES, weighted.weights, strict=True)) if rich else weighted.prices),
        **dict(zip(LIMITS, penalties, strict=True)),
        tracks_arrivals=weighted.tracks_arrivals,
        prunes=network.rules["metric"] and not job.temperatures.explores,
        blink=_move_mix(weighted, job).blink,
    )
    depots = np.flatnonzero(job.depots | weighted.uses_any_depot)
    return new_state(network, depots, prices, job.seed, job.vehicles)


def _move_mix(weighted: WeightedPeriod, job: Job) -> MoveMix:
    if not job.temperatures.explores:
        return USUAL_MOVES
    return RICH_EXPLORING_MOVES if weighted.period.rich else EXPLORING_MOVES


class _Run:
    def __init__(self, weighted: WeightedPeriod, job: Job) -> None:
        """Load the job's tour, and insert the customers that it lacks."""
        self.weighted, self.job, self.period = weighted, job, weighted.period
        network, mix = self.period.network, _move_mix(weighted, job)
        self.state = empty_state(weighted, job)
        self.archive = new_archive(network, weighted.archive_size)
        rehome = not np.array_equal(self.period.depots_used(job.tour), job.depots)
        load_tour(network, self.state, job.tour, rehome)
        self.controls = new_record(
            CONTROLS,
            mean_removed=min(mix.mean_removed, 1 + self.period.size / 2),
            reshape_chance=mix.reshape_chance,
            feasible_share=PENALTIES.feasible_share,
            base_penalties=weighted.scales.penalties,
            best_value=np.inf,
        )
        self._move(self.period.customers, 0)
        if job.penalties is None:
            for name, penalty in zip(LIMITS, weighted.scales.penalties, strict=True):
                self.state.prices[name] = PENALTIES.starting * penalty

    def anneal(self, budget: Budget) -> None:
        centres = self.period.customers if self.job.focus is None else self.job.focus
        while budget.progress() < 1:
            early = FIRST_CALL_MOVES + CALL_GROWTH * budget.spent if budget.timed else math.inf
            moves = math.ceil(min(max(1, budget.left), early, MOVES_PER_CALL))
            self._set_cooling(budget)
            self._move(centres, moves)
            budget.spend(moves)

    def mend(self, budget: Budget) -> None:
        controls, least, failures = self.controls, np.inf, 0
        controls["cooling"] = controls["feasible_share"] = 1.0
        controls["adaption"] = MENDING.adaption
        while (
            self._value() < MENDING.below * controls["best_value"] and failures < MENDING.failures
        ):
            self._move(self._overburdened(), MENDING.moves)
            budget.spend(MENDING.moves)
            excess = self._excess()
            least, failures = min(least, excess), failures + (excess > MENDING.progress * least)

    def best_routing(self, penalties: tuple[float, ...]) -> Routing:
        """The best feasible routes, or else the current ones."""
        network, value = self.period.network, self.controls["best_value"]
        feasible = bool(value < np.inf)
        tour = np.empty(tour_length(network), np.int32)
        write_tour(network, self.state, tour, feasible)
        if not feasible:
            value = self._value() + PENALTIES.ranking * self._excess()
        used = self.period.depots_used(tour)
        value += self.weighted.depot_prices[used].sum()
        return Routing(tour, used, value, feasible, penalties)

    def archived(self, best: Routing) -> ScoredTours:
        """The archive, once the best routing has been measured in full and offered to it."""
        network, archives = self.period.network, self.weighted.archive_size > 0
        # In a small period with an archive, every routing has been offered as it was met.
        if best.feasible and (not archives or len(network.sites) >= SITES_PER_PAUSE):
            self.archive = self.archive if archives else new_archive(network, 1)
            self.state = empty_state(self.weighted, self.job)
            self.state.prices["tracks_arrivals"], self.controls["offer_from"] = True, 0
            load_tour(network, self.state, best.tour, False)
            self._move(self.period.customers, 0)
        rows = self.archive.rows[: self.archive.size[0]]
        return ScoredTours(self.archive.points[rows, :4], list(self.archive.tours[rows]))

    def _move(self, centres: np.ndarray, moves: int) -> None:
        anneal(self.period.network, self.state, self.controls, self.archive, centres, moves)

    def _set_cooling(self, budget: Budget) -> None:
        """Cool geometrically over what is left."""
        (first, last, _), left = self.job.temperatures, max(1.0, budget.left)
        now = first * (last / first) ** budget.progress()
        self.controls["temperature"] = now * self.weighted.scales.leg_value
        self.controls["cooling"] = (last / now) ** (1 / left)
        adaption = PENALTIES.adaption / math.sqrt(budget.spent + left)
        self.controls["adaption"] = min(PENALTIES.most_adaption, adaption)

    def _overburdened(self) -> np.ndarray:
        """The customers whose route or depot breaks a limit."""
        period, rules, state = self.period, self.period.network.rules, self.state
        routes = state.routes
        if period.rich:
            broken = routes["excess_load"] + routes["excess_hours"] + routes["barred"] > 0
        else:
            broken = (routes["load"] > rules["capacity"]) | (routes["hours"] > rules["max_hours"])
        broken |= (state.depots["load"] > period.depot_capacities)[routes["depot"]]
        customers = period.customers[broken[state.nodes["route"][period.customers]]]
        return customers if len(customers) else period.customers

    def _value(self) -> float:
        """The current routes' value without penalties, as the kernel `plain_value` has it."""
        prices, state = self.weighted.prices, self.state
        if self.period.rich:
            return sum(state.prices[name] * state.totals[name] for name in RICH_VALUES)
        sums = (prices[name] * state.totals[name] for name in ("km", "waiting", "load_km"))
        return prices["route"] * state.counts["routes"] + sum(sums)

    def _excess(self) -> float:
        excesses = [self.state.totals[name] for name in LIMITS]
        return float(np.dot(self.weighted.scales.penalties, excesses))
