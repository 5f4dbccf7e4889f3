"""Small moves that no weights guide, for objectives that no recipe comes near."""

import numpy as np

from lrp_deap.genetics.routing.draft import Draft
from lrp_deap.search.period.period import Period
from lrp_deap.search.routing.state import CARRIED, RELOAD_BIT, SITE_BITS, SITE_MASK

NEIGHBOURS = 8  # among which a customer finds its partner


def blind_move(draft: Draft, index: int, rng: np.random.Generator) -> None:
    """Rearrange customers near each other, or change a route, a reload or who takes an order."""
    period = draft.workshop.horizon.periods[index]
    giant_tour = draft.giant_tour(index)
    split, carried = period.split(giant_tour), giant_tour[giant_tour <= CARRIED]
    routes = [(route & SITE_MASK).tolist() for route in split]
    bits = [int(route[1]) >> SITE_BITS << SITE_BITS for route in split]
    reloading = set(
        (giant_tour[(giant_tour > 0) & (giant_tour & RELOAD_BIT > 0)] & SITE_MASK).tolist()
    )
    one = int(period.customers[rng.integers(period.size)])
    near = period.network.neighbours[one, : min(NEIGHBOURS, period.size)]
    other, kind = int(near[rng.integers(len(near))]), rng.integers(8)
    if period.optional[one - period.depots] and kind == 7 and CARRIED - one not in carried:
        routes = [[site for site in route if site != one] for route in routes]
        carried = np.append(carried, CARRIED - one)
    elif CARRIED - other in carried:
        return
    elif CARRIED - one in carried:
        route = next(own for own in routes if other in own)
        route.insert(route.index(other) + kind % 2, one)
        carried = carried[carried != CARRIED - one]
    elif period.network.rules["has_trips"] and kind == 6 and rng.random() < 0.5:
        reloading ^= {one}
    else:
        _rearrange(period, routes, bits, (one, other), int(kind), draft.open_depots(index), rng)
    pairs = (own for own in zip(routes, bits, strict=True) if len(own[0]) > 1)
    sites = [
        site + bit * (k > 0) + RELOAD_BIT * (site in reloading)
        for route, bit in pairs
        for k, site in enumerate(route)
    ]
    draft.write(index, np.array([*sites, *carried], np.int32))


def _rearrange(
    period: Period,
    routes: list[list[int]],
    bits: list[int],
    customers: tuple[int, int],
    kind: int,
    depots: np.ndarray,
    rng: np.random.Generator,
) -> None:
    one, other = customers
    a, b = (next(k for k, own in enumerate(routes) if site in own) for site in (one, other))
    first, second = routes[a], routes[b]
    i, j = first.index(one), second.index(other)
    if one == other or kind == 0:
        _change_route(period, routes, bits, a, i, depots, rng)
    elif kind < 4:
        first.remove(one)
        second.insert(second.index(other) + int(rng.integers(2)), one)
    elif kind < 6:
        first[i], second[j] = other, one
    elif a == b:
        i, j = sorted((i, j))
        first[i + 1 : j + 1] = first[j:i:-1]
    else:
        first[i + 1 :], second[j:] = second[j:], first[i + 1 :]


def _change_route(
    period: Period,
    routes: list[list[int]],
    bits: list[int],
    number: int,
    position: int,
    depots: np.ndarray,
    rng: np.random.Generator,
) -> None:
    route, kind = routes[number], rng.integers(3 + (len(period.fleet) > 1))
    if kind == 0:
        route[1:] = route[:0:-1]
    elif kind == 1:
        route[:] = [int(rng.choice(np.flatnonzero(depots))), *route[position:], *route[1:position]]
    elif kind == 2:
        routes.append([route[0], *route[position:]])
        bits.append(bits[number])
        del route[position:]
    else:
        bits[number] = int(rng.integers(len(period.fleet)) + 1) << SITE_BITS
