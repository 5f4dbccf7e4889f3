"""The loop of the moves between days. Its test and its penalties are those of a single period."""

import math

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel, lean_kernel, shared_kernel
from lrp_deap.kernels.draws import below, uniform
from lrp_deap.kernels.references import by_reference
from lrp_deap.search.days.lifting import ruin_days
from lrp_deap.search.days.placing import place_lifted, set_home
from lrp_deap.search.days.span import Span, network_of, rise, state_of, touch
from lrp_deap.search.days.table import chance_of, visits_of
from lrp_deap.search.routing.annealing import (
    ADAPT_EVERY,
    LEAST_GAIN,
    PATCH,
    adapt_penalties,
    settle_types,
    shake,
)
from lrp_deap.search.routing.editing import undo_move
from lrp_deap.search.routing.giant_tours import keep_as_best, note_changes
from lrp_deap.search.routing.pricing import add_up_afresh, broken_limits
from lrp_deap.search.routing.recreate import recreate

WITHIN_A_DAY = 0.5  # the chance of a move on one period's routes alone


@lean_kernel
def anneal_days(span: Span, centres: np.ndarray, moves: int) -> bool:
    """Make `moves` moves, each around one of the orders in `centres`.

    Visits that are set aside are inserted first. If one has no place at all, False is returned.
    """
    span = by_reference(span)
    if not _take_stock(span):
        return False
    rng, controls, table, patch = span.rng, span.controls, span.table, 0
    for move in range(moves):
        controls.move += 1
        controls.touched = controls.lifted = 0
        controls.waiting = 0.0
        if move % PATCH == 0:
            patch = below(rng, len(centres))
        centre = centres[(patch + below(rng, PATCH)) % len(centres)]
        member = below(rng, visits_of(table, centre, span.choice[centre]))
        chance = table.chances[chance_of(table, centre, span.choice[centre], member)]
        site = table.sites[chance.first_site + below(rng, table.orders[centre].parts)]
        threshold = -controls.temperature * span.days[chance.period].leg_value
        threshold *= math.log(1 - uniform(rng))
        controls.temperature *= controls.cooling
        if uniform(rng) < WITHIN_A_DAY:
            is_complete = _move_within(span, chance.period, site, threshold)
        else:
            # An order with many visits changes as many routes, and has more to climb.
            threshold *= math.sqrt(visits_of(table, centre, span.choice[centre]))
            is_complete = _move_between(span, centre, chance.period, site, threshold)
        _keep_or_undo(span, is_complete, threshold)
        if controls.move % ADAPT_EVERY == 0:
            for period in span.live:
                own = span.moves[period]
                own.adaption = controls.adaption
                network, state = network_of(span, period), state_of(span, period)
                adapt_penalties(network, state, own, controls.broken_share)
    return True


@shared_kernel
def _take_stock(span: Span) -> bool:
    controls = span.controls
    for period in span.live:
        network, state, day = network_of(span, period), state_of(span, period), span.days[period]
        add_up_afresh(network, state)
        if day.touched_at == 0:
            if state.counts.removed and not recreate(network, state, np.inf):
                return False
            note_changes(state)
            day.touched_at = -1
        controls.value += state.totals.value - day.value
        controls.broken += _is_broken(span, period) - day.is_broken
        day.value, day.is_broken = state.totals.value, _is_broken(span, period)
    if controls.broken == 0 and controls.value < controls.best_value:
        _keep_as_best(span)
    return True


@inner_kernel
def _is_broken(span: Span, period: int) -> int:
    state, rules = state_of(span, period), network_of(span, period).rules
    return int(broken_limits(rules, state.totals) != (False, False, False))


@inner_kernel
def _move_within(span: Span, period: int, site: int, threshold: float) -> bool:
    """Make a move on one period's routes, and say whether it was completed."""
    network, state = network_of(span, period), state_of(span, period)
    touch(span, period)
    shake(network, state, span.moves[period], site)
    limit = span.days[period].before + threshold if state.mode.prunes else np.inf
    return state.counts.removed == 0 or recreate(network, state, limit)


@inner_kernel
def _move_between(span: Span, centre: int, period: int, site: int, threshold: float) -> bool:
    ruin_days(span, centre, period, site)
    if not place_lifted(span, threshold, state_of(span, period).mode.prunes):
        return False
    for index in range(span.controls.touched):
        settle_types(network_of(span, span.touched[index]), state_of(span, span.touched[index]))
    return True


@shared_kernel
def _keep_or_undo(span: Span, is_complete: bool, threshold: float) -> None:
    controls = span.controls
    value, broken = controls.value + controls.waiting, controls.broken
    for index in range(controls.touched if is_complete else 0):
        period = span.touched[index]
        day = span.days[period]
        value += state_of(span, period).totals.value - day.value
        broken += _is_broken(span, period) - day.is_broken
    record = is_complete and broken == 0 and value < controls.best_value * (1 - LEAST_GAIN)
    if not (record or (is_complete and rise(span) <= threshold)):
        _undo(span)
        return
    controls.value, controls.broken = value, broken
    for index in range(controls.touched):
        period = span.touched[index]
        day = span.days[period]
        note_changes(state_of(span, period))
        day.value, day.is_broken = state_of(span, period).totals.value, _is_broken(span, period)
    if record:
        _keep_as_best(span)


@inner_kernel
def _undo(span: Span) -> None:
    for index in range(span.controls.touched):
        undo_move(network_of(span, span.touched[index]), state_of(span, span.touched[index]))
    for index in range(span.controls.lifted):
        entry = span.lifted[index]
        span.choice[entry.order] = entry.option
        if span.homes[entry.order] != entry.home:
            set_home(span, entry.order, entry.home)


@shared_kernel
def _keep_as_best(span: Span) -> None:
    span.controls.best_value = span.controls.value
    for period in span.live:
        keep_as_best(network_of(span, period), state_of(span, period))
        span.days[period].best_value = span.days[period].value
    for order in span.orders:
        span.best_choice[order] = span.choice[order]
