"""The memetic part: a few solutions trade routes or are shaken, and each child is annealed."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lrp_deap.costs.records import daily_capacities
from lrp_deap.search.budget import Budget
from lrp_deap.search.period.jobs import (
    SHAKING,
    WARM,
    Job,
    PeriodSolution,
    Temperatures,
    hot_temperatures,
)
from lrp_deap.search.period.period import Period
from lrp_deap.search.period.router import Router
from lrp_deap.search.routing.state import CARRIED, SITE_MASK


class Breeding(NamedTuple):
    crossed_moves: int = 25  # for each customer, after a crossover
    mutated_moves: int = 100  # and after a mutation
    least_moves: int = 1500
    mutation_chance: float = 0.2
    least_difference: float = 0.15  # the share of customers in which two members must differ


BREEDING = Breeding()
LEAST_MEMBERS = 3


def evolve(
    router: Router,
    members: list[PeriodSolution],
    budget: Budget,
    rng: np.random.Generator,
) -> list[PeriodSolution]:
    """Breed until the budget is spent. The population shrinks as it goes, towards the best."""
    period = router.period
    size, whole = len(members), budget.left
    members = _survivors(period, members, size)
    while (left := budget.left) > 0:
        if len(members) == 1 or rng.random() < BREEDING.mutation_chance:
            jobs = [_mutant(router, members, rng) for _ in range(budget.runs_at_once)]
            moves = BREEDING.mutated_moves * period.size
        else:
            jobs = [_child(period, members, rng) for _ in range(budget.runs_at_once)]
            moves = BREEDING.crossed_moves * period.size
        moves = max(moves, BREEDING.least_moves)
        members += router.run_each(jobs, min(moves, left / len(jobs)), budget)
        spare = (size - LEAST_MEMBERS) * min(1, left / whole)
        members = _survivors(period, members, round(LEAST_MEMBERS + spare))
    return members


def _child(period: Period, members: list[PeriodSolution], rng: np.random.Generator) -> Job:
    """Cross two members, and search where they differ."""
    one, other = (members[index] for index in rng.permutation(len(members))[:2])
    differing = period.customers[one.links != other.links]
    giant_tour = with_donors_routes(
        period, one.giant_tour, other.giant_tour, rng.choice(differing), rng
    )
    return Job(replace(one, giant_tour=giant_tour), one.depots, WARM, rng, focus=differing)


def _mutant(router: Router, members: list[PeriodSolution], rng: np.random.Generator) -> Job:
    """Change what annealing seldom changes: how many routes each depot runs."""
    return _shift_route(router, members[rng.integers(len(members), size=2).min()], SHAKING, rng)


def restart(router: Router, parent: PeriodSolution, rng: np.random.Generator) -> Job:
    """A hot run on the parent's depots, at times with its routes shared out otherwise."""
    if rng.random() < BREEDING.mutation_chance:
        return _shift_route(router, parent, hot_temperatures(rng), rng)
    return Job(parent, parent.depots, hot_temperatures(rng), rng)


def _shift_route(
    router: Router, parent: PeriodSolution, temperatures: Temperatures, rng: np.random.Generator
) -> Job:
    """Dissolve a route, and either do without it or split a route elsewhere."""
    period = router.period
    routes = period.split(parent.giant_tour)
    # With several types, the best number of routes goes with their sizes, which annealing changes.
    rules = period.network.rules
    if len(routes) <= 1 or rules["mixed_fleet"] or rules["has_carrier"]:
        return Job(parent, parent.depots, hot_temperatures(rng), rng)
    loads = np.array(
        [period.loads[(route[1:] & SITE_MASK) - period.depots].sum() for route in routes]
    )
    capacity = daily_capacities(period.fleet)[period.typical_type]
    spare = capacity - loads
    # A route is best dissolved at a depot whose other routes have room for it.
    homes = np.array([route[0] for route in routes])
    room = np.bincount(homes, spare)[homes] - spare
    gone = routes.pop(max(rng.choice(len(routes), 3), key=lambda k: room[k] - loads[k]))
    needed = not router.weighted.rates["km"].any() or len(routes) * capacity < period.vehicle_load
    if needed or rng.random() < 0.5:
        elsewhere = [k for k, route in enumerate(routes) if route[0] != gone[0]]
        elsewhere = elsewhere or list(range(len(routes)))
        route = routes.pop(max(rng.choice(elsewhere, 2), key=lambda k: len(routes[k])))
        cut = (len(route) + 1) // 2
        routes += [route[:cut], np.append(route[:1], route[cut:])]
    start = replace(parent, giant_tour=np.concatenate(routes))
    return Job(start, parent.depots, temperatures, rng, vehicles=len(routes))


def with_donors_routes(
    period: Period, own: np.ndarray, donor: np.ndarray, centre: int, rng: np.random.Generator
) -> np.ndarray:
    """The donor's routes nearest to `centre`, in place of the own that overlap most."""
    if not (donor >= 0).any():
        return own
    carried, own, donor = own[own <= CARRIED], own[own >= 0], donor[donor >= 0]
    own_route, donor_route = (
        np.cumsum(giant_tour < period.depots) - 1 for giant_tour in (own, donor)
    )
    own_stop, donor_stop = own >= period.depots, donor >= period.depots
    apart = period.network.km[period.locations[centre], period.locations[donor & SITE_MASK]]
    km = np.bincount(donor_route, apart * donor_stop)
    nearest = np.argsort(km / np.bincount(donor_route, donor_stop), kind="stable")
    count = rng.integers(1, len(nearest) // 2 + 2)
    given = donor[np.isin(donor_route, nearest[:count])]
    shared = np.bincount(own_route, np.isin(own & SITE_MASK, given & SITE_MASK) & own_stop)
    overlapping = np.argsort(-shared / np.bincount(own_route, own_stop), kind="stable")
    kept = own[~np.isin(own_route, overlapping[:count])]
    return np.concatenate([given, kept, carried] if rng.random() < 0.5 else [kept, given, carried])


def _survivors(period: Period, members: list[PeriodSolution], size: int) -> list[PeriodSolution]:
    """The best `size`, less those that are nearly a copy of a better one."""
    kept: list[PeriodSolution] = []
    for member in sorted(members, key=lambda member: member.rank):
        near = BREEDING.least_difference * period.size
        if len(kept) < size and all(
            np.count_nonzero(member.links != better.links) > near for better in kept
        ):
            kept.append(member)
    return kept
