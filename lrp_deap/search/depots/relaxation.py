"""Whole sets of depots, from a Lagrangian relaxation of the estimate.

A reward for serving each group replaces the rule that it is served once. Each depot then fills
itself with the groups that gain most, which gives it a cost, and a knapsack picks the depots.
Rewards rise for groups that nobody served and fall for those served twice. As the knapsack starts
afresh each time, it jumps between a few large depots and many small ones.
"""

from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel, lean_kernel
from lrp_deap.search.depots.estimate import Estimate
from lrp_deap.search.depots.knapsack import (
    BUCKETS,
    Knapsack,
    choose_depots,
    new_knapsack,
    sort_again,
)

MOMENTUM = 0.5  # the share of a step's direction that the next one keeps
WIDEST_GAP = 0.2  # that a step aims to close, as a share of the first rewards
NARROWEST_GAP = 0.01  # as a share of the widest
BASE_SIZE = 0.3  # of each group, in mean demands, on top of its own


class LagrangianDual(NamedTuple):
    charges: np.ndarray
    demands: np.ndarray
    costs: np.ndarray  # the depots' own
    widest_gap: float
    rewards: np.ndarray
    most_rewards: np.ndarray  # what the carrier asks
    sizes: np.ndarray  # of the groups: a large one's reward moves in large steps
    direction: np.ndarray
    unserved: np.ndarray
    net_costs: np.ndarray
    orders: np.ndarray  # for each depot, the groups by `losses`
    losses: np.ndarray  # for a unit of demand


class Relaxation:
    """`costs` are the depots' own. Each set has the capacity to ship `demand`."""

    def __init__(self, estimate: Estimate, costs: np.ndarray, demand: float) -> None:
        charges, demands, period = estimate.charges, estimate.demands, estimate.period
        capacities = np.minimum(period.depot_capacities, demand)
        rates = np.maximum(costs, 0) / np.maximum(capacities, 1e-9 * demand or 1.0)
        rewards = (charges + rates[:, None] * demands).min(axis=0)
        rewards = np.minimum(rewards, estimate.carrier_charges)
        demand = max(0.0, demand - (period.demand - period.least_demand))
        depots, groups = charges.shape
        self._knapsack = new_knapsack(capacities, period.forced, period.most_open, demand)
        self._dual = LagrangianDual(
            charges=charges,
            demands=demands,
            costs=costs,
            widest_gap=WIDEST_GAP * (rewards.sum() + np.abs(costs).mean()),
            rewards=rewards,
            most_rewards=estimate.carrier_charges,
            sizes=BASE_SIZE + demands / (demands.mean() or 1.0),
            direction=np.zeros(groups),
            unserved=np.empty(groups),
            net_costs=np.empty(depots),
            orders=np.tile(np.arange(groups), (depots, 1)),
            losses=np.empty(groups),
        )

    def advance(self, step_sizes: np.ndarray, best_value: float) -> tuple[np.ndarray, int]:
        """A set of depots for each step size, and about how many steps that took.

        A step size of 1 aims to lift the relaxation's value to `best_value`, a known set's.
        """
        sets = np.empty((len(step_sizes), len(self._dual.costs)), dtype=bool)
        tries = _advance(self._dual, self._knapsack, step_sizes, best_value, sets)
        return sets, 3 * len(step_sizes) * self._dual.charges.size + tries * sets.shape[1] * BUCKETS


@lean_kernel
def _advance(
    dual: LagrangianDual,
    knapsack: Knapsack,
    step_sizes: np.ndarray,
    best_value: float,
    sets: np.ndarray,
) -> int:
    rewards, direction, unserved, tries = dual.rewards, dual.direction, dual.unserved, 0
    for turn in range(len(step_sizes)):
        for depot in range(len(dual.costs)):
            _rank_groups(dual, depot)
            gain = _fill(dual, depot, knapsack.capacities[depot])
            dual.net_costs[depot] = dual.costs[depot] - gain
        tries += choose_depots(knapsack, dual.net_costs, sets[turn])
        value = norm = 0.0
        for group in range(len(rewards)):
            unserved[group] = 1.0
            value += rewards[group]
        for depot in range(len(dual.costs)):
            if sets[turn, depot]:
                value += dual.costs[depot] - _fill(dual, depot, knapsack.capacities[depot])
        for group in range(len(rewards)):
            if rewards[group] >= dual.most_rewards[group]:
                unserved[group] = min(unserved[group], 0.0)
            direction[group] = MOMENTUM * direction[group] + unserved[group]
            norm += dual.sizes[group] * direction[group] ** 2
        gap = min(max(best_value - value, NARROWEST_GAP * dual.widest_gap), dual.widest_gap)
        for group in range(len(rewards) if norm > 0 else 0):
            step = step_sizes[turn] * gap / norm * dual.sizes[group] * direction[group]
            rewards[group] = min(max(0.0, rewards[group] + step), dual.most_rewards[group])
    return tries


@inner_kernel
def _rank_groups(dual: LagrangianDual, depot: int) -> None:
    for group in range(len(dual.rewards)):
        loss = dual.charges[depot, group] - dual.rewards[group]
        dual.losses[group] = loss / dual.demands[group] if loss < 0 else 0.0
    sort_again(dual.orders[depot], dual.losses)


@inner_kernel
def _fill(dual: LagrangianDual, depot: int, room: float) -> float:
    """What the depot gains from its best groups, which are taken off `unserved`."""
    total = 0.0
    for group in dual.orders[depot]:
        gain, demand = (
            dual.rewards[group] - dual.charges[depot, group],
            dual.demands[group],
        )
        if gain <= 0 or room < 0:
            break
        share = 1.0 if demand <= room else room / demand
        dual.unserved[group] -= share
        total += share * gain
        room -= demand
    return total
