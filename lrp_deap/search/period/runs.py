"""One run of the routing kernel: load routes, anneal and repair them, and read off the best."""

import math
from collections.abc import Iterator, Mapping
from time import perf_counter as clock
from typing import Any, TypeVar

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.period.front import ScoredSolutions
from lrp_deap.search.period.jobs import Job, PeriodSolution
from lrp_deap.search.period.weighted import WeightedPeriod
from lrp_deap.search.routing.annealing import ADAPT_EVERY, CONTROLS, SITES_PER_PAUSE, anneal
from lrp_deap.search.routing.archive import SET_HASH, new_archive
from lrp_deap.search.routing.arrays import new_record
from lrp_deap.search.routing.giant_tours import load_giant_tour, write_giant_tour
from lrp_deap.search.routing.state import EXCESSES, SITE_MASK, State, giant_tour_length, new_state

Key = TypeVar("Key")

# A kernel sees neither the clock nor Ctrl-C, so its calls are short.
MOVES_PER_CALL = 10_000
RESHAPE_CHANCE = 0.3  # that a move changes whole stretches of routes
BLINK_CHANCE = 0.02  # that an insertion overlooks a position, unless its run roams
MEAN_REMOVED = 8  # customers, by a ruin


# Multiples of `Scales.penalties`. The first has a bare giant tour completed within the limits if it
# can be. Annealing starts from the second, which also ranks all outcomes that are infeasible.
BUILDING_PENALTY, USUAL_PENALTY = 1000, 4
ADAPTION = 2  # of the penalties, divided by the root of a run's moves
# A run that ends infeasible but this far below its best presses on the broken limits, for so many
# moves at a time, until that has failed so often to cut the excess by as much.
REPAIR_BELOW, REPAIR_MOVES, REPAIR_FAILURES = 0.99, 100, 3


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
    jobs: Mapping[Key, tuple[WeightedPeriod, Job]], moves: float, budget: Budget
) -> dict[Key, tuple[PeriodSolution, ScoredSolutions]]:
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
        network,
        period.rich,
        depots,
        vehicles,
        weighted.rates,
        job.seed,
        weighted.carrier_values,
        weighted.tolls,
    )
    state.depots["per_unit"] = weighted.per_unit
    set_penalties(state, weighted, BUILDING_PENALTY)
    for name, penalty in zip(EXCESSES, job.penalties or (), strict=False):
        state.penalties[name] = penalty
    state.mode["km_alone"], state.mode["archives"] = weighted.km_alone, weighted.archive_size > 0
    state.mode["prunes"] = network.rules["metric"] and not job.temperatures.roaming
    state.mode["blink_chance"] = job.temperatures.roaming or BLINK_CHANCE
    return state


def loaded_state(weighted: WeightedPeriod, job: Job) -> State:
    """Load the job's giant tour, and set aside the customers that it lacks or has out of place."""
    period, giant_tour, state = weighted.period, job.giant_tour, empty_state(weighted, job)
    rehome = not np.array_equal(period.depots_used(giant_tour), job.depots)
    if weighted.homes is not None:
        strays = period.customers[weighted.strays(period.homes(giant_tour))]
        giant_tour = giant_tour[(giant_tour < 0) | ~np.isin(giant_tour & SITE_MASK, strays)]
    load_giant_tour(period.network, state, giant_tour, rehome)
    return state


def set_penalties(state: State, weighted: WeightedPeriod, factor: float) -> None:
    for name, penalty in zip(EXCESSES, weighted.scales.penalties, strict=True):
        state.penalties[name] = factor * penalty


def excess_of(weighted: WeightedPeriod, state: State) -> float:
    """Add up how far the limits are broken, at the first penalties."""
    return float(np.dot(weighted.scales.penalties, [state.totals[name] for name in EXCESSES]))


def new_controls(weighted: WeightedPeriod) -> Any:
    return new_record(
        CONTROLS,
        mean_removed=min(MEAN_REMOVED, 1 + weighted.period.size / 2),
        reshape_chance=RESHAPE_CHANCE,
        base_penalties=weighted.scales.penalties,
        best_value=np.inf,
    )


def calls(budget: Budget, most: float = MOVES_PER_CALL) -> Iterator[int]:
    """Give the moves for each call of a kernel, and spend them, until the budget is used up."""
    while budget.progress() < 1:
        # Under a deadline, later calls make up for an error in the pace.
        left = budget.left / 2 + MOVES_PER_CALL / 100 if budget.timed else budget.left
        moves, began = math.ceil(min(max(1, budget.left), left, most)), clock()
        yield moves
        budget.pace.note(moves, clock() - began)
        budget.spend(moves)


class _Run:
    def __init__(self, weighted: WeightedPeriod, job: Job) -> None:
        """Load the job's giant tour, and insert the customers that it lacks."""
        self.weighted, self.job, self.period = weighted, job, weighted.period
        network = self.period.network
        self.state = loaded_state(weighted, job)
        self.archive = new_archive(network, weighted.archive_size)
        # Without any depot or vehicle, the kernels cannot see that some orders are not served.
        can_drive = len(self.state.open_depots) and len(self.state.routes)
        self._unserved = 0 if can_drive else self.period.least_size
        self.controls = new_controls(weighted)
        self._move(self.period.customers, 0)
        if job.penalties is None:
            set_penalties(self.state, weighted, USUAL_PENALTY)

    def finish(self, budget: Budget) -> PeriodSolution:
        self.anneal(budget)
        penalties = tuple(self.state.penalties[name] for name in EXCESSES)
        self.repair(budget)
        return self.best_solution(penalties)

    def anneal(self, budget: Budget) -> None:
        centres = self.period.customers if self.job.focus is None else self.job.focus
        for moves in calls(budget):
            self._set_cooling(budget)
            self._move(centres, moves)

    def repair(self, budget: Budget) -> None:
        controls, totals, least, failures = self.controls, self.state.totals, np.inf, 0
        controls["cooling"], controls["adaption"] = 1.0, 2 * ADAPTION / math.sqrt(REPAIR_MOVES)
        while (
            totals["value"] < REPAIR_BELOW * controls["best_value"] and failures < REPAIR_FAILURES
        ):
            self._move(self._overburdened(), REPAIR_MOVES)
            budget.spend(REPAIR_MOVES)
            excess = excess_of(self.weighted, self.state)
            least, failures = min(least, excess), failures + (excess >= REPAIR_BELOW * least)

    def best_solution(self, penalties: tuple[float, ...]) -> PeriodSolution:
        """The best feasible routes, or else the current ones."""
        network, value = self.period.network, self.controls["best_value"]
        feasible = bool(value < np.inf) and not self._unserved
        giant_tour = np.empty(giant_tour_length(network), np.int32)
        write_giant_tour(network, self.state, giant_tour, feasible)
        if not feasible:
            value = self.state.totals["value"] + USUAL_PENALTY * excess_of(
                self.weighted, self.state
            )
            value += BUILDING_PENALTY * self.weighted.scales.stop_value * self._unserved
        elif self.weighted.homes is not None:
            feasible = not self.weighted.strays(self.period.homes(giant_tour)).any()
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
            self.state.mode["has_tolls"] = False
            self.controls["offer_from"] = 0
            load_giant_tour(network, self.state, best.giant_tour, False)
            self._move(self.period.customers, 0)
        rows = self.archive.rows[: 0 if self._unserved else self.archive.size[0]]
        points, giant_tours = self.archive.points[rows, :4], self.archive.giant_tours[rows]
        if len(rows) and (self.period.is_tied or len(self.period.based)):
            points[:, SET_HASH] += self.period.design_hashes(giant_tours)
        return ScoredSolutions(points, list(giant_tours))

    def _move(self, centres: np.ndarray, moves: int) -> None:
        anneal(self.period.network, self.state, self.controls, self.archive, centres, moves)

    def _set_cooling(self, budget: Budget) -> None:
        (now, cooling), left = self.job.temperatures.at(budget), max(1.0, budget.left)
        self.controls["temperature"] = now * self.weighted.scales.leg_value
        self.controls["cooling"] = cooling
        self.controls["adaption"] = ADAPTION / math.sqrt(ADAPT_EVERY + budget.spent + left)

    def _overburdened(self) -> np.ndarray:
        """List the customers whose route or depot breaks a limit."""
        period, routes, depots = self.period, self.state.routes, self.state.depots
        broken = routes["excess_load"] + routes["excess_time"] + routes["forbidden"] > 0
        broken |= (depots["load"] > period.depot_capacities)[routes["depot"]]
        broken |= (depots["routes"] > period.network.depots["max_routes"])[routes["depot"]]
        if period.network.rules["has_bases"]:
            is_short = self.state.routes_by_base > period.network.bases
            broken |= is_short[routes["depot"], routes["type"]]
        slots = np.minimum(self.state.nodes["route"][period.customers], len(routes))
        customers = period.customers[np.append(broken, False)[slots]]
        return customers if len(customers) else period.customers
