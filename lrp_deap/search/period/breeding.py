"""The memetic part: a few routings trade routes or are shaken, and each child is annealed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.period.jobs import SHAKING, WARM, Job, Routing, Temperatures, hot
from lrp_deap.search.period.period import Period
from lrp_deap.search.period.router import Router

# Moves for each customer, after a crossover and after a mutation.
CROSSED_MOVES, MUTATED_MOVES = 25, 100
MUTATION_CHANCE = 0.2
LEAST_DIFFERENCE = 0.15  # the share of customers in which two members must differ


def evolve(
    router: Router,
    members: list[Routing],
    other_sets: Sequence[np.ndarray],
    budget: Budget,
    rng: np.random.Generator,
) -> list[Routing]:
    """Breed until the budget is spent. The population shrinks as it goes, towards the best."""
    period = router.period
    size, whole = len(members), budget.left
    members = _survivors(period, members, size)
    while (left := budget.left) > 0:
        if len(members) == 1 or rng.random() < MUTATION_CHANCE:
            jobs = [_mutant(router, members, other_sets, rng) for _ in range(budget.runs_at_once)]
            moves = MUTATED_MOVES * period.size
        else:
            jobs = [_child(period, members, rng) for _ in range(budget.runs_at_once)]
            moves = CROSSED_MOVES * period.size
        members += router.run_each(jobs, min(max(moves, 1500), left / len(jobs)), budget)
        members = _survivors(period, members, round(3 + (size - 3) * min(1, left / whole)))
    return members


def _child(period: Period, members: list[Routing], rng: np.random.Generator) -> Job:
    """Cross two members, and search where they differ."""
    one, other = (members[index] for index in rng.permutation(len(members))[:2])
    differing = period.customers[one.links != other.links]
    tour = _cross(period, one.tour, other.tour, rng.choice(differing), rng)
    return Job(replace(one, tour=tour), one.depots, WARM, rng, focus=differing)


def _mutant(
    router: Router,
    members: list[Routing],
    other_sets: Sequence[np.ndarray],
    rng: np.random.Generator,
) -> Job:
    """Change what annealing seldom changes: the depots, or how many routes each of them runs."""
    parent = members[rng.integers(len(members), size=2).min()]
    if len(other_sets) > 1 and rng.random() < 0.25:
        return Job(parent, other_sets[(rng.geometric(0.3) - 1) % len(other_sets)], SHAKING, rng)
    return _shifted(router, parent, SHAKING, rng)


def restart(router: Router, parent: Routing, rng: np.random.Generator) -> Job:
    """A hot run on the parent's depots, at times with its routes shared out otherwise."""
    if rng.random() < 0.25:
        return _shifted(router, parent, hot(rng), rng)
    return Job(parent, parent.depots, hot(rng), rng)


def _shifted(
    router: Router, parent: Routing, temperatures: Temperatures, rng: np.random.Generator
) -> Job:
    """Dissolve a route, and either do without it or split a route elsewhere."""
    period = router.period
    routes = period.split(parent.tour)
    if len(routes) == 1:
        return Job(parent, parent.depots, hot(rng), rng)
    sites, capacity = period.network.sites, period.network.rules["capacity"]
    loads = np.array([sites["demand"][route].sum() for route in routes])
    # A route is best dissolved at a depot whose other routes have room for it.
    homes = np.array([route[0] for route in routes])
    room = np.bincount(homes, capacity - loads)[homes] - (capacity - loads)
    gone = routes.pop(int(np.argmax((room - loads) / capacity + 0.3 * rng.gumbel(size=len(loads)))))
    if (
        not router.weighted.prices["km"]
        or len(routes) * capacity < period.demand
        or rng.random() < 0.4
    ):
        elsewhere = [k for k, route in enumerate(routes) if route[0] != gone[0]] or range(
            len(routes)
        )
        route = routes.pop(max(rng.choice(elsewhere, 2), key=lambda k: len(routes[k])))
        cut = (len(route) + 1) // 2
        routes += [route[:cut], np.append(route[:1], route[cut:])]
    start = replace(parent, tour=np.concatenate(routes))
    return Job(start, parent.depots, temperatures, rng, vehicles=len(routes))


def _cross(
    period: Period, own: np.ndarray, donor: np.ndarray, centre: int, rng: np.random.Generator
) -> np.ndarray:
    """The donor's routes nearest to `centre`, in place of the own that overlap most."""
    own, donor = own[own >= 0], donor[donor >= 0]
    own_route, donor_route = (np.cumsum(tour < period.depots) - 1 for tour in (own, donor))
    own_stop, donor_stop = own >= period.depots, donor >= period.depots
    km = np.bincount(donor_route, period.network.km[centre, donor] * donor_stop)
    nearest = np.argsort(km / np.bincount(donor_route, donor_stop), kind="stable")
    count = rng.integers(1, len(nearest) // 2 + 2)
    given = donor[np.isin(donor_route, nearest[:count])]
    shared = np.bincount(own_route, np.isin(own, given) & own_stop)
    overlapping = np.argsort(-shared / np.bincount(own_route, own_stop), kind="stable")
    kept = own[~np.isin(own_route, overlapping[:count])]
    return np.concatenate([given, kept] if rng.random() < 0.5 else [kept, given])


def _survivors(period: Period, members: list[Routing], size: int) -> list[Routing]:
    """The best `size`, less those that are nearly a copy of a better one."""
    kept: list[Routing] = []
    for member in sorted(members, key=lambda member: member.rank):
        near = LEAST_DIFFERENCE * period.size
        if len(kept) < size and all(
            np.count_nonzero(member.links != better.links) > near for better in kept
        ):
            kept.append(member)
    return kept
