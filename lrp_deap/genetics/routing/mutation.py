"""The mutation: reroute, move a limit, or change the depots, the territories or the fleet."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap.genetics.decoding import VIOLATION
from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.routing.blind import blind_move
from lrp_deap.genetics.routing.draft import Draft, Workshop
from lrp_deap.genetics.routing.limits import WHOLE
from lrp_deap.genetics.routing.recipes import Recipe, next_recipe, recipe_of
from lrp_deap.genetics.routing.rerouting import Rerouter
from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.estimate import Estimate, mean_estimate
from lrp_deap.search.depots.sets import allowed_or_largest
from lrp_deap.search.design.exploring import other_depots
from lrp_deap.search.period.jobs import WARM, hot_temperatures
from lrp_deap.search.threads import Threads


class Chances(NamedTuple):
    blind: tuple[float, float] = (0.05, 0.8)  # under other recipes, and under a blind one
    # Of the rest, in turn:
    tighter: float = 0.3
    looser: float = 0.15
    settle: float = 0.8  # if the weights are new
    depots: float = 0.3
    territories: float = 0.4
    fleet: float = 0.3
    hot: float = 0.5
    new_fleet: float = 0.5  # that a change of several periods chooses the fleet anew
    # For a change of depots:
    estimated: float = 0.5  # that the estimate chooses it
    copied: float = 0.2  # that it takes another period's
    everywhere: float = 0.4  # that all periods make it


class Steps(NamedTuple):
    """A limit moves by a share of itself that is ten to a power in this range."""

    tighter: tuple[float, float] = (-3.0, -0.4)
    looser: tuple[float, float] = (-2.0, -0.3)


CHANCES, STEPS = Chances(), Steps()
MOST_PERIODS = 12  # that one mutation reroutes, unless their depots or a limit leave no choice
HOT_EFFORT = 2.0
MOST_STEPS, NEIGHBOURS, DEPOT_NOISE = 12, 40, 0.3  # of a descent over sets of depots


def mutate(workshop: Workshop, individual: Individual, rng: np.random.Generator) -> None:
    draft, inherited = Draft(workshop, individual), recipe_of(individual)
    recipe = next_recipe(inherited, draft.values[:VIOLATION], rng)
    individual.recipe = tuple(recipe)
    busy = workshop.horizon.busy
    index = busy[rng.integers(len(busy))]
    if not draft.feasible or inherited is None:
        _settle(Rerouter(draft, recipe._replace(limits=()), rng), busy)
    elif rng.random() < CHANCES.blind[recipe.blind]:
        blind_move(draft, index, rng)
    else:
        _search(Rerouter(draft, recipe, rng), index, inherited)
    draft.commit()


def _search(rerouter: Rerouter, index: int, inherited: Recipe) -> None:
    rng, recipe, horizon = rerouter.rng, rerouter.recipe, rerouter.horizon
    draws = rng.random(6)
    if recipe.limits and draws[0] < CHANCES.tighter:
        _tighten(rerouter, index)
    elif recipe.limits and draws[1] < CHANCES.looser:
        _loosen(rerouter, index)
    elif inherited.weights != recipe.weights and draws[5] < CHANCES.settle:
        _settle(rerouter, _some(horizon.busy, rng))
    elif not horizon.periods[index].forced.all() and draws[2] < CHANCES.depots:
        _change_depots(rerouter, index)
    elif horizon.ties.count and rng.random() < CHANCES.territories:
        _move_customers(rerouter)
    elif rerouter.fleet is not None and draws[3] < CHANCES.fleet:
        _change_fleet(rerouter)
    elif inherited.weights != recipe.weights:
        _everywhere(rerouter, _some(horizon.busy, rng))
    elif draws[4] < CHANCES.hot:
        rerouter.run(index, rerouter.draft.open_depots(index), hot_temperatures(rng), HOT_EFFORT)
    else:
        rerouter.run(index, rerouter.draft.open_depots(index), WARM)


def _settle(rerouter: Rerouter, periods: Sequence[int]) -> None:
    """Give some periods the depots that the estimate likes, and route them from there."""
    draft, horizon, rng = rerouter.draft, rerouter.horizon, rerouter.rng
    wanted: dict[int, np.ndarray] = {}
    for stage in dict.fromkeys(draft.workshop.stage_of[index] for index in periods):
        own = [index for index in stage if horizon.periods[index].size]
        depots = draft.open_depots(stage.start)
        if len(own) <= len(periods):
            judged = [horizon.estimate(k, rerouter.weighted(k)) for k in _some(own, rng)]
            # Where opening and closing cost money, the last stage's depots are the better start.
            linked = wanted and horizon.switching.costs_per_period.any()
            depots = _descent(judged, wanted[max(wanted)] if linked else depots, rng)
        for index in own if len(own) <= len(periods) else sorted(set(own) & set(periods)):
            wanted[index] = rerouter.needed_depots(index, depots)
            draft.keep_open(index, depots & False)
    rerouter.run_all(wanted, new_fleet=True)


def _descent(judged: list[Estimate], depots: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The estimate errs, so the depots' own values get some noise."""
    values = np.mean([estimate.weighted.depot_values for estimate in judged], axis=0)
    estimate = mean_estimate(judged)
    values *= rng.lognormal(0, DEPOT_NOISE) * rng.lognormal(0, DEPOT_NOISE / 4, len(values))
    depots = allowed_or_largest(estimate.period, depots)
    for _ in range(MOST_STEPS):
        sets = np.vstack([depots, estimate.neighbours(depots, NEIGHBOURS, rng)])
        if (best := (estimate(sets, Budget(Threads())) + sets @ values).argmin()) == 0:
            break
        depots = sets[best]
    return depots


def _some(periods: Sequence[int], rng: np.random.Generator) -> Sequence[int]:
    if len(periods) <= MOST_PERIODS:
        return periods
    return rng.choice(periods, MOST_PERIODS, replace=False).tolist()


def _everywhere(rerouter: Rerouter, periods: Sequence[int]) -> None:
    new_fleet = rerouter.rng.random() < CHANCES.new_fleet
    rerouter.run_all({index: rerouter.draft.open_depots(index) for index in periods}, new_fleet)


def _move_limit(rerouter: Rerouter, index: int, sign: int, powers: tuple[float, float]) -> str:
    """Move one of the recipe's limits, for this period or for all. Returns its kind."""
    rng, recipe = rerouter.rng, rerouter.recipe
    kind = recipe.limits[rng.integers(len(recipe.limits))]
    levels = rerouter.levels[kind][slice(index, index + 1) if recipe.by_period else slice(None)]
    start = rerouter.draft.routes["segment"]["earliest"].min() if kind == "last_start" else 0
    step = (levels - start) * 10 ** rng.uniform(*powers)
    levels[:] = (
        np.maximum(1, levels + sign * np.ceil(step)) if kind in WHOLE else levels + sign * step
    )
    return kind


def _tighten(rerouter: Rerouter, index: int) -> None:
    """An objective such as the longest route improves only if all periods above the limit do."""
    kind, draft = _move_limit(rerouter, index, -1, STEPS.tighter), rerouter.draft
    above = np.flatnonzero(rerouter.peaks[kind] > rerouter.levels[kind]).tolist()
    new_fleet = rerouter.fleet is not None and rerouter.rng.random() < CHANCES.new_fleet
    wanted: dict[int, np.ndarray] = {}
    for stage in dict.fromkeys(draft.workshop.stage_of[own] for own in above):
        own = [k for k in above if k in stage]
        depots = before = draft.open_depots(stage.start)
        for period in own:
            depots = rerouter.needed_depots(period, depots)
        if new_fleet or (depots != before).any():
            own += _some([k for k in rerouter.horizon.busy if k in stage], rerouter.rng)
        wanted |= dict.fromkeys(own, depots)
    rerouter.run_all(wanted, new_fleet)


def _loosen(rerouter: Rerouter, index: int) -> None:
    _move_limit(rerouter, index, 1, STEPS.looser)
    if rerouter.rng.random() < CHANCES.depots:
        _change_depots(rerouter, index)
    else:
        by_period = rerouter.recipe.by_period
        _everywhere(rerouter, [index] if by_period else _some(rerouter.horizon.busy, rerouter.rng))


def _change_depots(rerouter: Rerouter, index: int) -> None:
    draft, horizon, rng = rerouter.draft, rerouter.horizon, rerouter.rng
    before = draft.open_depots(index)
    after = _other_depots(rerouter, index, before)
    everywhere = rng.random() < CHANCES.everywhere
    keeps_idle = horizon.switching.links_periods and rng.random() < 0.5
    changes = {}
    for stage in draft.workshop.stages if everywhere else [draft.workshop.stage_of[index]]:
        own = draft.open_depots(stage.start)
        wanted = np.where(before != after, after, own)
        if wanted.sum() > horizon.switching.most_open or not wanted.any():
            wanted = after
        for period in stage if (wanted != own).any() else ():
            draft.keep_open(period, wanted & keeps_idle)
            if horizon.periods[period].size:
                changes[period] = wanted
    rerouter.run_all(changes, rng.random() < CHANCES.new_fleet)


def _other_depots(rerouter: Rerouter, index: int, depots: np.ndarray) -> np.ndarray:
    horizon, rng = rerouter.horizon, rerouter.rng
    draw, period = rng.random(), horizon.periods[index]
    if draw < CHANCES.estimated:
        return other_depots(horizon.estimate(index, rerouter.weighted(index)), depots, rng)
    if draw < CHANCES.estimated + CHANCES.copied:
        other = rerouter.draft.open_depots(int(rng.integers(len(horizon.periods))))
        if other.any() and (other != depots).any():
            return other
    # Close one, open one, or both.
    changed, kind = depots.copy(), rng.integers(3)
    opened, closed = np.flatnonzero(depots & ~period.forced), np.flatnonzero(~depots)
    adds = len(closed) > 0 and (kind > 0 or depots.sum() == 1)
    if len(opened) and (kind < 2 or not adds or depots.sum() == period.most_open):
        changed[opened[rng.integers(len(opened))]] = False
    if adds:
        changed[closed[rng.integers(len(closed))]] = True
    return changed if changed.any() else depots


def _move_customers(rerouter: Rerouter) -> None:
    horizon, draft, before = rerouter.horizon, rerouter.draft, rerouter.territories
    charges, depots = horizon.charges(rerouter.weights), draft.depots_by_stage()
    rerouter.territories = after = horizon.ties.moved(before, charges, depots, rerouter.rng)
    changed = (
        k
        for k, own in horizon.ties.periods.items()
        if (own.homes_under(before) != own.homes_under(after)).any()
    )
    rerouter.run_all({index: draft.open_depots(index) for index in changed})


def _change_fleet(rerouter: Rerouter) -> None:
    ownership, rng, before = rerouter.horizon.ownership, rerouter.rng, rerouter.fleet
    assert before is not None
    draft, depots = rerouter.draft, rerouter.draft.depots_by_stage()[rerouter.horizon.stage_of]
    if (after := ownership.drawn_near(before, depots, rng)) is None:
        return
    rerouter.fleet, used = after, draft.vehicles_used()
    above = [k for k in rerouter.horizon.busy if (used[k] > ownership.in_period(k, after)).any()]
    periods = sorted({*above, *_some(rerouter.horizon.busy, rng)})
    rerouter.run_all({index: draft.open_depots(index) for index in periods})
