"""Small moves that no weights guide, for objectives that no recipe comes near."""

import numpy as np

from lrp_deap.genetics.routing.draft import Draft
from lrp_deap.search.period.period import Period
from lrp_deap.search.routing.state import SITE_BITS, SITE_MASK

NEIGHBOURS = 8  # among which a customer finds its partner


def blind_move(draft: Draft, index: int, rng: np.random.Generator) -> None:
    """Move, swap or reverse customers near each other, cut a route, or change its depot or type."""
    period = draft.workshop.horizon.periods[index]
    split = period.split(draft.giant_tour(index))
    routes = [(route & SITE_MASK).tolist() for route in split]
    bits = [int(route[1]) >> SITE_BITS << SITE_BITS for route in split]
    one = int(period.customers[rng.integers(period.size)])
    near = period.network.neighbours[one, : min(NEIGHBOURS, period.size)]
    other, kind = int(near[rng.integers(len(near))]), rng.integers(8)
    a, b = (next(k for k, own in enumerate(routes) if site in own) for site in (one, other))
    first, second = routes[a], routes[b]
    i, j = first.index(one), second.index(other)
    if one == other or kind == 0:
        _change_route(period, routes, bits, a, i, draft.open_depots(index), rng)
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
    pairs = (own for own in zip(routes, bits, strict=True) if len(own[0]) > 1)
    sites = [site + bit * (k > 0) for route, bit in pairs for k, site in enumerate(route)]
    draft.write(index, np.array(sites, np.int32))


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
