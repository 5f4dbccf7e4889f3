"""The memetic part: a few routings trade routes, and each child is annealed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.period import Period
from lrp_deap.search.router import Heat, Job, P, Router, Routing

HOT = Heat(P("hot", 1.3), P("cold", 0.05))
WARM = Heat(P("warm", 0.3), P("cold", 0.05))


def evolve(router: Router, members: list[Routing], other_sets: Sequence[np.ndarray], budget: Budget, rng: np.random.Generator) -> Routing:
    """Breed until the budget is spent. The population shrinks as it goes, towards the best."""
    period = router.period
    size, whole = len(members), budget.left
    members = _survivors(period, members, size)
    while (left := budget.left) > 0:
        jobs = [_child(period, members, other_sets, rng) for _ in range(budget.width)]
        members += router.run_each(jobs, min(P("child", 25) * period.size, left / len(jobs)), budget)
        members = _survivors(period, members, round(2 + (size - 2) * min(1, left / whole)))
    return members[0]


def _child(period: Period, members: list[Routing], other_sets: Sequence[np.ndarray], rng: np.random.Generator) -> Job:
    """Cross two members, and search where they differ. A lone member is shaken up instead."""
    if len(other_sets) > 1 and rng.random() < P("mutate", 0.1):
        parent = members[rng.integers(len(members))]
        depots = other_sets[(rng.geometric(0.3) - 1) % len(other_sets)]
        return Job(parent, depots, WARM, rng)
    if len(members) == 1:
        return Job(members[0], members[0].depots, HOT, rng)
    one, other = (members[index] for index in rng.permutation(len(members))[:2])
    differing = period.customers[_differences(period, one, other)]
    tour = _cross(period, one.tour, other.tour, rng.choice(differing), rng)
    return Job(replace(one, tour=tour), one.depots, WARM, rng, differing if P("focus", 1) else None)


def _cross(
    period: Period, own: np.ndarray, donor: np.ndarray, centre: int, rng: np.random.Generator
) -> np.ndarray:
    """The donor's routes nearest to `centre`, in place of as many of one's own that overlap most."""
    own, donor = own[own >= 0], donor[donor >= 0]
    own_route, donor_route = (np.cumsum(tour < period.depots) - 1 for tour in (own, donor))
    own_stop, donor_stop = own >= period.depots, donor >= period.depots
    apart = np.bincount(donor_route, period.network.km[centre, donor] * donor_stop)
    apart /= np.bincount(donor_route, donor_stop)
    count = rng.integers(1, len(apart) // 2 + 2)
    given = donor[np.isin(donor_route, np.argsort(apart, kind="stable")[:count])]
    overlap = np.bincount(own_route, np.isin(own, given) & own_stop)
    overlap /= np.bincount(own_route, own_stop)
    kept = own[~np.isin(own_route, np.argsort(-overlap, kind="stable")[:count])]
    return np.concatenate([given, kept] if rng.random() < 0.5 else [kept, given])


def _links(period: Period, routing: Routing) -> tuple[np.ndarray, np.ndarray]:
    """The site before and the site after each customer."""
    tour = routing.tour[routing.tour >= 0]
    home = tour[np.maximum.accumulate(np.where(tour < period.depots, np.arange(len(tour)), 0))]
    following = np.append(tour[1:], 0)
    before, after = np.empty((2, len(period.ids)), np.int32)
    before[tour[1:]] = tour[:-1]
    after[tour] = np.where(following < period.depots, home, following)
    return before[period.depots :], after[period.depots :]


def _differences(period: Period, one: Routing, other: Routing) -> np.ndarray:
    """Which customers have other sites beside them in the two routings."""
    (before, after), (left, right) = _links(period, one), _links(period, other)
    return ~(((before == left) & (after == right)) | ((before == right) & (after == left)))


def _survivors(period: Period, members: list[Routing], size: int) -> list[Routing]:
    """The best `size`, less those that are nearly a copy of a better one."""
    kept: list[Routing] = []
    for member in sorted(members, key=lambda member: member.rank):
        if len(kept) < size and all(
            _differences(period, member, better).mean() > P("clone", 0.15) for better in kept
        ):
            kept.append(member)
    return kept
