"""The search loop: a move, then simulated annealing's test, with penalties that adapt."""

import math
from typing import Any

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel, lean_kernel
from lrp_deap.kernels.draws import below, uniform
from lrp_deap.kernels.references import by_reference
from lrp_deap.search.routing.archive import Archive, offer
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.editing import begin_move, undo_move
from lrp_deap.search.routing.limits import broken_limits
from lrp_deap.search.routing.pricing import (
    add_to_totals,
    clear_totals,
    penalised_value,
    plain_value,
)
from lrp_deap.search.routing.recreate import recreate
from lrp_deap.search.routing.reshape import reshape
from lrp_deap.search.routing.rich import retyping as rich
from lrp_deap.search.routing.ruin import ruin
from lrp_deap.search.routing.state import State, signed
from lrp_deap.search.routing.tours import keep_as_best, note_changes
from lrp_deap.search.routing.variants import unless_rich

CONTROLS = np.dtype(
    [
        ("temperature", "f8"),
        ("cooling", "f8"),  # the temperature's factor for each iteration
        ("mean_removed", "f8"),
        ("reshape_chance", "f8"),
        ("feasible_share", "f8"),  # of the time, for each kind of limit, that penalties aim at
        ("adaption", "f8"),  # how fast they do so
        ("base_penalties", "f8", 3),
        ("best_value", "f8"),
        ("offer_from", "i8"),  # the move before which nothing is archived
    ]
)

# This many moves in a row centre on as many neighbouring customers, whose data is in the cache.
PATCH = 32
ADAPT_EVERY = 16
LEAST_PENALTY_DIVISOR, MOST_PENALTY_FACTOR = 20, 1e5  # against the first penalties
RUIN_AFTER_RESHAPE_CHANCE, RUIN_AFTER_RETYPE_CHANCE = 0.25, 0.7
LEAST_GAIN = 1e-11  # of a record, as a share of the best value
# Writing a tour takes time in proportion to its length, so long ones are archived less often.
SITES_PER_PAUSE = 64


@lean_kernel
def anneal(
    network: Network, state: State, controls: Any, archive: Archive, centres: np.ndarray, moves: int
) -> None:
    """Make `moves` moves, each around one of the customers in `centres`.

    Customers that are set aside are inserted first, as move 0.
    """
    network, state = by_reference(network), by_reference(state)
    stream, counts = state.stream, state.counts
    _add_up_afresh(network, state)
    patch = 0
    for move in range(moves + 1):
        limit = np.inf
        if move > 0:
            limit = penalised_value(state) - controls.temperature * math.log(1 - uniform(stream))
            controls.temperature *= controls.cooling
            begin_move(state)
            if move % PATCH == 1:
                patch = below(stream, len(centres))
            customer = signed(centres[(patch + below(stream, PATCH)) % len(centres)])
            retypes = _retype(network, state, customer)
            reshapes = not retypes and uniform(stream) < controls.reshape_chance
            if reshapes:
                reshape(network, state, customer)
            ruin_chance = RUIN_AFTER_RETYPE_CHANCE if retypes else RUIN_AFTER_RESHAPE_CHANCE
            if not (retypes or reshapes) or uniform(stream) < ruin_chance:
                ruin(network, state, customer, controls.mean_removed)
            if counts.removed == 0:
                _settle_types(network, state)
        complete = counts.removed == 0 or recreate(
            network, state, limit if state.prices.prunes else np.inf
        )
        feasible = complete and broken_limits(network.rules, state.totals) == (False, False, False)
        record = feasible and plain_value(state) < controls.best_value * (1 - LEAST_GAIN)
        archives = feasible and len(archive.rows) > 0 and counts.move >= controls.offer_from
        if archives and offer(network, state, archive):
            controls.offer_from = counts.move + network.rules.sites // SITES_PER_PAUSE
        if record or (complete and penalised_value(state) <= limit):
            note_changes(state)
        else:
            undo_move(network, state)
        if record:
            controls.best_value = plain_value(state)
            keep_as_best(network, state)
        if counts.move % ADAPT_EVERY == 0:
            _adapt_penalties(network, state, controls)
    begin_move(state)


@unless_rich(rich.retype)
@inner_kernel
def _retype(network: Network, state: State, customer: int) -> bool:
    return False


@unless_rich(rich.settle_types)
@inner_kernel
def _settle_types(network: Network, state: State) -> None:
    pass


@inner_kernel
def _add_up_afresh(network: Network, state: State) -> None:
    """Drop the rounding errors that the running totals have gathered."""
    totals = state.totals
    clear_totals(state)
    totals.depot_cost = totals.set_hash = 0.0
    totals.excess_load = totals.excess_hours = totals.excess_depot = 0.0
    for depot in range(len(state.depots)):
        state.depots[depot].load, state.depots[depot].routes = 0.0, 0
    for rank in range(state.counts.routes):
        add_to_totals(network.rules, network.sites, state, state.routes[state.slot_order[rank]], 1)


@inner_kernel
def _adapt_penalties(network: Network, state: State, controls: Any) -> None:
    load, hours, depot = broken_limits(network.rules, state.totals)
    prices, base = state.prices, controls.base_penalties
    prices.excess_load = _adapted(controls, prices.excess_load, base[0], load)
    prices.excess_hours = _adapted(controls, prices.excess_hours, base[1], hours)
    prices.excess_depot = _adapted(controls, prices.excess_depot, base[2], depot)


@inner_kernel
def _adapted(controls: Any, penalty: float, base: float, broken: bool) -> float:
    """Up while a limit is broken and down while it holds, in balance at the feasible share."""
    change = controls.feasible_share if broken else controls.feasible_share - 1
    penalty *= 1 + controls.adaption * change
    return min(max(penalty, base / LEAST_PENALTY_DIVISOR), base * MOST_PENALTY_FACTOR)
