"""The search loop: a move, then simulated annealing's test, with penalties that adapt."""

import math
from typing import Any

import numpy as np

from lrp_deap.costs.days import unless_day
from lrp_deap.kernels.compiling import inner_kernel, lean_kernel
from lrp_deap.kernels.draws import below, coin, uniform
from lrp_deap.kernels.references import by_reference
from lrp_deap.search.routing.archive import Archive, offer
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.day import carrier, reloads
from lrp_deap.search.routing.editing import begin_move, undo_move
from lrp_deap.search.routing.giant_tours import keep_as_best, note_changes
from lrp_deap.search.routing.pricing import add_up_afresh, broken_limits, penalised_total
from lrp_deap.search.routing.recreate import recreate
from lrp_deap.search.routing.reshape import reshape
from lrp_deap.search.routing.rich import retyping as rich
from lrp_deap.search.routing.ruin import ruin
from lrp_deap.search.routing.state import UNROUTED, State
from lrp_deap.search.routing.variants import is_day, unless_rich

CONTROLS = np.dtype(
    [
        ("temperature", "f8"),
        ("cooling", "f8"),  # the temperature's factor for each iteration
        ("mean_removed", "f8"),
        ("reshape_chance", "f8"),
        ("adaption", "f8"),  # how fast the penalties follow the broken limits
        ("base_penalties", "f8", 3),
        ("best_value", "f8"),
        ("offer_from", "i8"),  # the move before which nothing is archived
    ]
)

# This many moves in a row centre on as many neighbouring customers, whose data is in the cache.
PATCH = 32
ADAPT_EVERY = 16
LEAST_PENALTY_DIVISOR, MOST_PENALTY_FACTOR = 20, 1e5  # against the first penalties
LEAST_GAIN = 1e-11  # of a record, as a share of the best value
# Writing a giant tour takes time in proportion to its length, so long ones are archived less often.
SITES_PER_PAUSE = 64


@lean_kernel
def anneal(
    network: Network, state: State, controls: Any, archive: Archive, centres: np.ndarray, moves: int
) -> None:
    """Make `moves` moves, each around one of the customers in `centres`.

    Customers that are set aside are inserted first, as move 0.
    """
    network, state = by_reference(network), by_reference(state)
    rng, counts = state.rng, state.counts
    add_up_afresh(network, state)
    patch = 0
    for move in range(moves + 1):
        threshold = np.inf  # the highest value that annealing accepts for this move
        if move > 0:
            threshold = penalised_total(state) - controls.temperature * math.log(1 - uniform(rng))
            controls.temperature *= controls.cooling
            begin_move(state)
            if move % PATCH == 1:
                patch = below(rng, len(centres))
            customer = centres[(patch + below(rng, PATCH)) % len(centres)]
            shake(network, state, controls, customer)
        complete = counts.removed == 0 or recreate(
            network, state, threshold if state.mode.prunes else np.inf
        )
        feasible = complete and broken_limits(network.rules, state.totals) == (False, False, False)
        record = feasible and state.totals.value < controls.best_value * (1 - LEAST_GAIN)
        archives = feasible and state.mode.archives and counts.move >= controls.offer_from
        if archives and state.totals.tolls == 0 and offer(network, state, archive):
            controls.offer_from = counts.move + network.rules.sites // SITES_PER_PAUSE
        if record or (complete and penalised_total(state) <= threshold):
            note_changes(state)
        else:
            undo_move(network, state)
        if record:
            controls.best_value = state.totals.value
            keep_as_best(network, state)
        if counts.move % ADAPT_EVERY == 0:
            adapt_penalties(network, state, controls, 0.5)
    begin_move(state)


@inner_kernel
def shake(network: Network, state: State, controls: Any, customer: int) -> None:
    """Change the routes around a customer at random. Those set aside are yet to be inserted."""
    rng, customer = state.rng, _choose_centre(network, state, customer)
    routed = not is_day(state) or state.nodes[customer].route != UNROUTED
    retypes = routed and _retype(network, state, customer)
    reshapes = routed and not retypes and uniform(rng) < controls.reshape_chance
    if reshapes and not _change_trips(network, state, customer):
        reshape(network, state, customer)
    # Half of the other moves end with a ruin, and of reshaping only a quarter.
    if not (retypes or reshapes) or (coin(rng) and (retypes or coin(rng))):
        ruin(network, state, customer, controls.mean_removed)
        take_back(network, state, customer)
    if state.counts.removed == 0:
        settle_types(network, state)


@unless_day(carrier.choose_centre)
@inner_kernel
def _choose_centre(network: Network, state: State, customer: int) -> int:
    return customer


@unless_day(carrier.take_back)
@inner_kernel
def take_back(network: Network, state: State, centre: int) -> None:
    pass


@unless_day(reloads.change_trips)
@inner_kernel
def _change_trips(network: Network, state: State, customer: int) -> bool:
    return False


@unless_rich(rich.retype)
@inner_kernel
def _retype(network: Network, state: State, customer: int) -> bool:
    return False


@unless_rich(rich.settle_types)
@inner_kernel
def settle_types(network: Network, state: State) -> None:
    pass


@inner_kernel
def adapt_penalties(network: Network, state: State, controls: Any, share: float) -> None:
    """Raise a penalty while its limit is broken, and lower it while that holds.

    So each kind of limit is broken for about this `share` of the time.
    """
    load, time, depot = broken_limits(network.rules, state.totals)
    penalties, base = state.penalties, controls.base_penalties
    penalties.excess_load = _adapted(controls, penalties.excess_load, base[0], load - share)
    penalties.excess_time = _adapted(controls, penalties.excess_time, base[1], time - share)
    penalties.excess_depot = _adapted(controls, penalties.excess_depot, base[2], depot - share)


@inner_kernel
def _adapted(controls: Any, penalty: float, base: float, pressure: float) -> float:
    penalty *= 1 + controls.adaption * pressure
    return min(max(penalty, base / LEAST_PENALTY_DIVISOR), base * MOST_PENALTY_FACTOR)
