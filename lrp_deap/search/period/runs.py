"""One run of the routing kernel: load routes, anneal and repair them, and read off the best."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.period.front import ScoredSolutions
from lrp_deap.search.period.jobs import LEAST_LONG_FIRST, Job, PeriodSolution
from lrp_deap.search.period.weighted import WeightedPeriod
from lrp_deap.search.routing.annealing import CONTROLS, SITES_PER_PAUSE, anneal
from lrp_deap.search.routing.archive import new_archive
from lrp_deap.search.routing.arrays import new_record
from lrp_deap.search.routing.giant_tours import load_giant_tour, write_giant_tour
from lrp_deap.search.routing.state import EXCESSES, State, giant_tour_length, new_state

# A kernel sees neither the clock nor Ctrl-C, so its calls are short. Under a deadline the first
# ones are shorter still, until the speed is known.
MOVES_PER_CALL, FIRST_CALL_MOVES, CALL_GROWTH = 10_000, 1000, 4


class MoveMix(NamedTuple):
    reshape_chance: float  # that a move changes whole stretches of routes
    blink_chance: float  # that an insertion overlooks a position
    mean_removed: float = 8  # customers, by a ruin


class Penalties(NamedTuple):
    """The first three are multiples of `Scales.penalties`."""

    building: float = 1000  # so that a bare giant tour is completed within the limits if it can be
    starting: float = 3  # once it is complete
    ranking: float = 6  # the same for all infeasible outcomes, so that they compare
    feasible_share: float = 0.5  # of the time, that they aim at
    adaption: float = 2  # divided by the root of a run's moves: a short run has to adapt faster
    most_adaption: float = 0.3


class SoftStart(NamedTuple):
    """With windows, a long hot run begins under penalties that rise slowly and do not adapt.

    To keep so hot a search feasible, adaptive ones would climb until it could hardly move. Where
    a route has a fixed cost, though, mild ones would let it drop routes that it needs.
    """

    least_moves: int = 100  # for each customer
    share: float = 0.7  # of the run
    first: float = 2  # times `Scales.penalties`
    last: float = 6
    heat: float = 1.5  # times the first temperature
    steps: int = 10  # at least, in the whole run


class Repairing(NamedTuple):
    """A run that ends infeasible, but well below its best, presses on the broken limits."""

    below: float = 0.99  # as a share of the best value
    moves: int = 100  # in each attempt
    adaption: float = 0.2
    progress: float = 0.98  # an attempt that leaves more of the excess has failed
    failures: int = 3


USUAL_MOVES, EXPLORING_MOVES = MoveMix(0.3, 0.02), MoveMix(0.5, 0.15)
RICH_EXPLORING_MOVES = MoveMix(0.5, 0.35)  # there are types to overlook too
PENALTIES, SOFT_START, REPAIRING = Penalties(), SoftStart(), Repairing()


def run_job(
    weighted: WeightedPeriod, job: Job, budget: Budget
) -> tuple[PeriodSolution, ScoredSolutions]:
    """Anneal until `budget` is spent: the best solution, and the feasible ones worth keeping."""
    run = _Run(weighted, job)
    solution = run.finish(budget)
    return solution, run.archived(solution)


def best_of_job(weighted: WeightedPeriod, job: Job, budget: Budget) -> PeriodSolution:
    """Anneal until `budget` is spent, and give only the best solution."""
    return _Run(weighted, job).finish(budget)


def run_jobs_by_size(
    jobs: Mapping[int, tuple[WeightedPeriod, Job]], moves: float, budget: Budget
) -> dict[int, tuple[PeriodSolution, ScoredSolutions]]:
    """Run the jobs of some periods with `moves` for each customer, as far as the budget goes."""
    sizes = [weighted.period.size for weighted, _ in jobs.values()]
    share = min(1.0, moves * sum(sizes) / max(budget.left, 1))
    outcomes = budget.divide(share, lambda own, part: run_job(*own, part), [*jobs.values()], sizes)
    return dict(zip(jobs, outcomes, strict=True))


def empty_state(weighted: WeightedPeriod, job: Job) -> State:
    """Make the state in which the kernels work on a job, as yet without routes."""
    period, network = weighted.period, weighted.period.network
    depots = np.flatnonzero(job.depots | weighted.uses_any_depot)
    vehicles = min(job.vehicles or period.most_routes, period.most_routes)
    state = new_state(
        network, period.rich, depots, vehicles, weighted.rates, job.seed, weighted.carrier_values
    )
    state.depots["per_unit"] = weighted.per_unit
    penalties = job.penalties or [PENALTIES.building * p for p in weighted.scales.penalties]
    for name, penalty in zip(EXCESSES, penalties, strict=True):
        state.penalties[name] = penalty
    state.mode["km_alone"], state.mode["archives"] = weighted.km_alone, weighted.archive_size > 0
    state.mode["prunes"] = network.rules["metric"] and not job.temperatures.explores
    state.mode["blink_chance"] = _move_mix(weighted, job).blink_chance
    return state


def _move_mix(weighted: WeightedPeriod, job: Job) -> MoveMix:
    if not job.temperatures.explores:
        return USUAL_MOVES
    return RICH_EXPLORING_MOVES if weighted.period.rich else EXPLORING_MOVES


class _Run:
    def __init__(self, weighted: WeightedPeriod, job: Job) -> None:
        """Load the job's giant tour, and insert the customers that it lacks."""
        self.weighted, self.job, self.period = weighted, job, weighted.period
        network, mix = self.period.network, _move_mix(weighted, job)
        self.state = empty_state(weighted, job)
        self.archive = new_archive(network, weighted.archive_size)
        rehome = not np.array_equal(self.period.depots_used(job.giant_tour), job.depots)
        load_giant_tour(network, self.state, job.giant_tour, rehome)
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
            for name, penalty in zip(EXCESSES, weighted.scales.penalties, strict=True):
                self.state.penalties[name] = PENALTIES.starting * penalty

    def finish(self, budget: Budget) -> PeriodSolution:
        self.anneal(budget)
        penalties = tuple(self.state.penalties[name] for name in EXCESSES)
        self.repair(budget)
        return self.best_solution(penalties)

    def anneal(self, budget: Budget) -> None:
        centres = self.period.customers if self.job.focus is None else self.job.focus
        whole = budget.left
        soft = self._starts_softly(whole)
        most = min(MOVES_PER_CALL, whole / SOFT_START.steps) if soft else MOVES_PER_CALL
        while (progress := budget.progress()) < 1:
            early = FIRST_CALL_MOVES + CALL_GROWTH * budget.spent if budget.timed else math.inf
            moves = math.ceil(min(max(1, budget.left), early, most))
            self._set_cooling(budget, SOFT_START.heat if soft else 1.0)
            if soft and progress < SOFT_START.share:
                self._set_soft_penalties(progress / SOFT_START.share)
            self._move(centres, moves)
            budget.spend(moves)

    def repair(self, budget: Budget) -> None:
        controls, least, failures = self.controls, np.inf, 0
        controls["cooling"] = controls["feasible_share"] = 1.0
        controls["adaption"] = REPAIRING.adaption
        while (
            self.state.totals["value"] < REPAIRING.below * controls["best_value"]
            and failures < REPAIRING.failures
        ):
            self._move(self._overburdened(), REPAIRING.moves)
            budget.spend(REPAIRING.moves)
            excess = self._excess()
            least, failures = min(least, excess), failures + (excess > REPAIRING.progress * least)

    def best_solution(self, penalties: tuple[float, ...]) -> PeriodSolution:
        """The best feasible routes, or else the current ones."""
        network, value = self.period.network, self.controls["best_value"]
        feasible = bool(value < np.inf)
        giant_tour = np.empty(giant_tour_length(network), np.int32)
        write_giant_tour(network, self.state, giant_tour, feasible)
        if not feasible:
            value = self.state.totals["value"] + PENALTIES.ranking * self._excess()
        used = self.period.depots_used(giant_tour)
        value += self.weighted.depot_values[used].sum()
        return PeriodSolution(giant_tour, used, value, feasible, penalties)

    def archived(self, best: PeriodSolution) -> ScoredSolutions:
        """The archive, once the best solution has been measured in full and offered to it."""
        network, archives = self.period.network, self.weighted.archive_size > 0
        # In a small period with an archive, every solution has been offered as it was met.
        if best.feasible and (not archives or len(network.sites) >= SITES_PER_PAUSE):
            self.archive = self.archive if archives else new_archive(network, 1)
            self.state = empty_state(self.weighted, self.job)
            self.state.mode["km_alone"], self.state.mode["archives"] = False, True
            self.controls["offer_from"] = 0
            load_giant_tour(network, self.state, best.giant_tour, False)
            self._move(self.period.customers, 0)
        rows = self.archive.rows[: self.archive.size[0]]
        return ScoredSolutions(self.archive.points[rows, :4], list(self.archive.giant_tours[rows]))

    def _move(self, centres: np.ndarray, moves: int) -> None:
        anneal(self.period.network, self.state, self.controls, self.archive, centres, moves)

    def _set_cooling(self, budget: Budget, heat: float) -> None:
        """Cool geometrically over what is left, from `heat` times the first temperature."""
        (first, last, _), left = self.job.temperatures, max(1.0, budget.left)
        now = heat * first * (last / (heat * first)) ** budget.progress()
        self.controls["temperature"] = now * self.weighted.scales.leg_value
        self.controls["cooling"] = (last / now) ** (1 / left)
        adaption = PENALTIES.adaption / math.sqrt(budget.spent + left)
        self.controls["adaption"] = min(PENALTIES.most_adaption, adaption)

    def _starts_softly(self, moves: float) -> bool:
        """Say whether a run of so many moves gets the `SoftStart`."""
        period, temperatures = self.period, self.job.temperatures
        suits = period.network.rules["customer_windows"] and not self.weighted.rates["route"].any()
        is_hot = temperatures.first >= LEAST_LONG_FIRST and not temperatures.explores
        return bool(suits and is_hot and moves >= SOFT_START.least_moves * period.size)

    def _set_soft_penalties(self, progress: float) -> None:
        """Fix the penalties on a route's own limits, for this `progress` of the soft start."""
        factor = SOFT_START.first * (SOFT_START.last / SOFT_START.first) ** progress
        load, time, _ = self.weighted.scales.penalties
        self.state.penalties["excess_load"] = factor * load
        self.state.penalties["excess_time"] = factor * time
        self.controls["adaption"] = 0

    def _overburdened(self) -> np.ndarray:
        """The customers whose route or depot breaks a limit."""
        period, state = self.period, self.state
        routes = state.routes
        broken = routes["excess_load"] + routes["excess_time"] + routes["forbidden"] > 0
        broken |= (state.depots["load"] > period.depot_capacities)[routes["depot"]]
        slots = np.minimum(state.nodes["route"][period.customers], len(routes))
        customers = period.customers[np.append(broken, False)[slots]]
        return customers if len(customers) else period.customers

    def _excess(self) -> float:
        excesses = [self.state.totals[name] for name in EXCESSES]
        return float(np.dot(self.weighted.scales.penalties, excesses))
