"""What the search will do with a scenario and a budget, and why.

A *stage* is a run of periods that share their depots, and a *design* is each stage's depots and the
fleet. Stages are *long* if they are too many periods to try each design on, as a year of days is.
The budget is counted in *moves* of the routing search. A deadline is turned into moves at the pace
so far, which is about 250,000 a second on each core.

The search has a list of *aims*: the goal if one plan is sought, and else the three ends of the
front and some prices between them. It makes a first plan, and then takes these steps for all aims:

1. Screen designs: an estimate proposes sets of depots, and short trials on a sample judge them.
2. Race the best of those, with more effort for fewer of them.
3. Fit the fleet, if vehicles cost money to own.
4. Route every period with the chosen design.
5. Explore small changes to the best designs, and the weightings between the aims.
6. Join the periods' solutions into whole plans.

This file divides the budget among them, by the numbers in `params`. A step skips work that its
share cannot pay for, and aims are dropped from the end when time runs out. `solver` carries it all
out, and `lrp-deap solve --verbose` prints the `reasons` that are given here.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from lrp_deap.search.design.design import Aim, Sample
from lrp_deap.search.design.exploring import tininess
from lrp_deap.search.design.sampling import Sampler
from lrp_deap.search.horizon.horizon import Horizon


class Strategy(NamedTuple):
    """Exploring's share is set aside first. The others are of what is left when their step begins.

    Routing gets the rest. Without screening an aim keeps its best design so far, without racing it
    takes the screening's best, and without a `fleet_sample` each route pays a share of its vehicle.
    """

    groups: list[list[Aim]]  # the aims of a group share their trials
    sample: Sample  # on which depots are compared
    screening: float
    racing: float = 0.0
    fleets: float = 0.0
    fleet_sample: Sample | None = None
    exploring: float = 0.0
    territories: float = 0.0
    reasons: str = ""


def is_scant(horizon: Horizon, moves: float) -> bool:
    """Say whether so few moves can route the periods well only once."""
    return moves < horizon.params.scant_moves * horizon.size


def first_attempts(horizon: Horizon, scant: bool) -> Iterator[tuple[float, Strategy]]:
    """Give the attempts at a feasible plan, each with its share, until one has had all the budget.

    All periods count, as any of them may be the hard one. Every other attempt seeks the least CO2,
    under which further depots and routes cost little.
    """
    share = horizon.params.first_share
    if scant:  # a front leaves a little for its other two ends
        share = 0.9 if horizon.goal is None else 1.0
    for attempt in count():
        aim = Aim("a first plan", np.eye(3)[2] if attempt % 2 else horizon.ends[0])
        yield min(share, 1.0), _plain(horizon, [[aim]], horizon.params.screening_share)
        if attempt and share >= 1:
            return
        share *= 4


def _plain(horizon: Horizon, groups: list[list[Aim]], screening: float) -> Strategy:
    """Take only the steps without which there may be no feasible plan, on all periods."""
    params, everything = horizon.params, dict.fromkeys(range(len(horizon.periods)), 1.0)
    strategy = Strategy(groups, everything, screening, territories=params.territory_share)
    if horizon.ownership.is_rationed:
        busy = dict.fromkeys(horizon.busy, 1.0)
        return strategy._replace(fleets=params.fleet_share, fleet_sample=busy)
    return strategy


def choose_strategy(horizon: Horizon, moves: float, scant: bool) -> Strategy:
    """Choose how to spend these moves, once there is a first plan."""
    if scant:
        ends = [[aim] for aim in _front_aims(horizon, 0)[1:]]
        reason = "The budget is scant, so it only adds the plans of least CO2 and least time."
        return _plain(horizon, ends, 0)._replace(reasons=reason)
    params, sampler = horizon.params, Sampler(horizon)
    exploring = _exploring_share(horizon, moves)
    moves *= 1 - exploring
    aims = _front_aims(horizon, moves) if horizon.goal is None else [Aim("the goal", horizon.goal)]
    moves_per_effort = moves / sum(aim.effort for aim in aims)
    reasons = [f"It aims at {', '.join(aim.name for aim in aims)}."]

    if horizon.has_long_stages:
        # A trial covers so many periods that its luck evens out. Few trials can be afforded, but
        # routes that are made for one price on CO2 can judge a design at the others.
        racing = 0.0
        carbon = [aim for aim in aims if aim.weights[0] and not aim.weights[1]]
        groups = [group for group in (carbon, *([a] for a in aims if a not in carbon)) if group]
        reasons.append("The stages are long, so a trial covers many periods and needs no race.")
    else:
        # Large periods race less, as their routes need the time.
        ample = params.ample_moves * sum(period.size**2 for period in horizon.periods)
        part = float(np.clip(aims[0].effort * moves_per_effort / ample, params.least_part, 1))
        racing, groups = part * params.racing_share, [[aim] for aim in aims]

    screening, first_effort = params.screening_share, sum(aim.effort for aim in groups[0])
    trial_moves = screening * moves_per_effort * first_effort / params.trials
    # What overflows to a carrier differs far more between periods than their routes do.
    factor = params.overflow_sample if sampler.overflows else 1
    sample = sampler.by_stage(factor * _periods_for(horizon, trial_moves))
    reasons.append(f"It compares depots on {len(sample)} of {len(horizon.periods)} periods.")

    fleets, fleet_sample = 0.0, None
    if horizon.ownership.is_rationed:  # a period that is left out could not get another vehicle
        fleets, fleet_sample, racing = (
            params.fleet_share,
            dict.fromkeys(horizon.busy, 1.0),
            racing / 2,
        )
        reasons.append("Few vehicles stay at their depots, so it fits fleets on all periods.")
    elif horizon.ownership.is_choice and aims[0].weights[0]:
        fleets, racing = params.fleet_share, racing / 2  # the race leaves half for the fleet
        for_fleets = (1 - screening) * (1 - racing) * fleets * moves_per_effort
        count = _periods_for(horizon, for_fleets / params.fleets)
        # A fleet changes only some periods, so it pays to take all if they are not many more.
        count = len(horizon.busy) if 3 * count >= len(horizon.busy) else count
        fleet_sample = sampler.of(horizon.busy, count)
        reasons.append(f"Vehicles may be bought, so it fits fleets on {len(fleet_sample)} periods.")
    reasons.append(f"It keeps {100 * exploring:.2g} % of the budget for exploring.")
    return Strategy(
        groups,
        sample,
        screening,
        racing,
        fleets,
        fleet_sample,
        exploring,
        params.territory_share,
        " ".join(reasons),
    )


def _exploring_share(horizon: Horizon, moves: float) -> float:
    """Small periods are soon solved for an aim, and gain more from other designs and weightings."""
    params, customers = horizon.params, horizon.size / len(horizon.busy)
    if horizon.has_long_stages:  # a variation routes all periods, so it needs many moves
        is_ample = horizon.goal is None and moves >= params.long_exploring * horizon.size
        return params.exploring_shares[1] * is_ample
    if horizon.goal is not None:
        # Depots and fleet are chosen one after the other, so with a fleet they need a second look.
        least = params.exploring_shares[1] * (horizon.ownership.is_choice or horizon.ties.count > 0)
        return max(least, tininess(horizon, customers))
    return float(np.interp(customers, [0, params.large_period], params.exploring_shares))


def _front_aims(horizon: Horizon, moves: float) -> list[Aim]:
    """List the ends and as many prices as the budget allows. The cheap end gets what they leave.

    Each is routed from the routes of those before it, so like ones follow each other.
    """
    params = horizon.params
    # Long stages can afford few designs, and planners ask most about the price of CO2.
    other = params.long_effort if horizon.has_long_stages else 1.0
    prices = params.prices + params.long_prices * horizon.has_long_stages
    # A higher price is less likely, and gets less effort.
    efforts = np.array([2 / (2 + max(pair)) * (other if pair[0] else 1) for pair in prices])
    kept = efforts.cumsum() <= moves / horizon.size / params.aim_moves - 1  # 1 for the cheap end
    aims = {
        (0.0, 0.0): Aim("least cost", np.eye(3)[0], params.cheap_effort + efforts[~kept].sum()),
        (0.0, np.inf): Aim("least CO2", np.eye(3)[2], other**0.5 * params.end_effort),
        (np.inf, 0.0): Aim("least time", np.eye(3)[1], other * params.end_effort),
    }
    for pair, effort in zip(prices, efforts[kept], strict=False):
        weights = horizon.weights_at_prices(np.array([1, *pair]))
        aims[pair] = Aim(_price_name(weights), weights, effort)
    return [aims[pair] for pair in sorted(aims)]


def _price_name(weights: np.ndarray) -> str:
    hour, tonne = weights[1:] * (1, 1000) / (weights[0] or 1.0)
    prices = [
        f"{float(f'{p:.2g}'):g} {unit}" for p, unit in ((tonne, "a tonne"), (hour, "an hour")) if p
    ]
    return " with ".join(prices) or "a price of 0"


def _periods_for(horizon: Horizon, moves: float) -> int:
    """Count the periods that a trial of so many moves can route, at its least effort."""
    for_one = horizon.params.trial_moves[0] * horizon.size / len(horizon.busy)
    return int(np.clip(moves / for_one, *horizon.params.sample))
