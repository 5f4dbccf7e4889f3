"""The routes of several periods, which one run of the moves between days works on together.

Each period keeps the network and the state that the routing kernels know, so all their rules hold.
A move *touches* the periods that it changes, and is kept or undone in all of them.
"""

from typing import Any, NamedTuple

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel, lean_kernel
from lrp_deap.kernels.references import shelve, shelved
from lrp_deap.search.days.table import Table
from lrp_deap.search.routing.arrays import Network
from lrp_deap.search.routing.editing import begin_move
from lrp_deap.search.routing.pricing import penalised_total
from lrp_deap.search.routing.state import State

DAY = np.dtype(
    [
        ("touched_at", "i8"),  # the last move that changed it
        ("before", "f8"),  # its penalised value before that move
        ("value", "f8"),  # these two are as the last accepted move left them
        ("is_broken", "i8"),
        ("best_value", "f8"),
        ("leg_value", "f8"),  # the unit of temperature for a move around one of its customers
        ("toll", "f8"),  # for a visit that does not come from its order's home
    ]
)
# What a move remembers of each order that it has taken off the routes.
LIFTED = np.dtype(
    [(name, "i8") for name in ("order", "option", "home", "is_free")] + [("key", "f8")]
)
PLACE = np.dtype(
    [("delta", "f8")] + [(name, "i8") for name in ("previous", "depot", "type", "is_known")]
)
SPAN_CONTROLS = np.dtype(
    [
        *((name, "i8") for name in ("first", "end")),  # its periods
        ("most_wait", "i8"),
        ("hour_value", "f8"),
        *((name, "f8") for name in ("temperature", "cooling", "adaption", "broken_share")),
        *((name, "f8") for name in ("value", "best_value")),  # with the hours of waiting
        ("waiting", "f8"),  # what the current move has added for those hours
        *((name, "i8") for name in ("move", "touched", "lifted", "broken")),
    ]
)


class Span(NamedTuple):
    """The arrays that are by period have a row for each of the horizon's."""

    network: Network  # these two are any period's, and give the types of those on the shelves
    state: State
    networks: np.ndarray
    states: np.ndarray
    moves: np.ndarray  # by period, the `CONTROLS` of the moves within it
    days: np.ndarray
    live: np.ndarray  # the periods that have a state
    table: Table
    orders: np.ndarray  # those whose visits lie in the span
    choice: np.ndarray  # these four are by order
    best_choice: np.ndarray
    homes: np.ndarray  # the depot of an order that may change it with its days, or `UNTIED`
    lifted_at: np.ndarray
    touched: np.ndarray
    lifted: np.ndarray
    places: np.ndarray  # for an order's own home and for another, by chance
    controls: Any
    rng: np.ndarray


@lean_kernel
def add_period(span: Span, period: int, network: Network, state: State) -> None:
    """The caller must keep both alive for as long as it uses the span."""
    shelve(span.networks, period, network, span.network)
    shelve(span.states, period, state, span.state)


@inner_kernel
def network_of(span: Span, period: int) -> Network:
    return shelved(span.networks, period, span.network)


@inner_kernel
def state_of(span: Span, period: int) -> State:
    return shelved(span.states, period, span.state)


@inner_kernel
def is_within(span: Span, period: int) -> bool:
    return (span.controls.first <= period) & (period < span.controls.end)


@inner_kernel
def touch(span: Span, period: int) -> None:
    """Call this before a move changes a period."""
    day, controls = span.days[period], span.controls
    if day.touched_at != controls.move:
        day.touched_at, day.before = controls.move, penalised_total(state_of(span, period))
        begin_move(state_of(span, period))
        span.touched[controls.touched] = period
        controls.touched += 1


@inner_kernel
def rise(span: Span) -> float:
    """Give what the current move has added to the penalised value so far."""
    added = span.controls.waiting
    for index in range(span.controls.touched):
        period = span.touched[index]
        added += penalised_total(state_of(span, period)) - span.days[period].before
    return added


@inner_kernel
def waiting_value(span: Span, order: int, option: int) -> float:
    table = span.table
    return span.controls.hour_value * table.options[table.orders[order].first_option + option].hours
