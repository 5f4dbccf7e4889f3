"""Opening and closing costs, and `keep_depots`: the only links between periods.

A period's *state* is its set of open depots. It holds the depots in use, and may hold idle ones
that are cheaper to keep than to close and open again.
"""

import numpy as np

from lrp_deap.model.scenario import Scenario


class Switching:
    def __init__(self, scenario: Scenario) -> None:
        depots = scenario.depots
        self.running = np.array([depot.cost for depot in depots])
        self.opening = np.array([depot.opening_cost for depot in depots])
        self.closing = np.array([depot.closing_cost for depot in depots])
        self.at_start = np.array([depot.open_at_start for depot in depots])
        self.most_open = scenario.max_open_depots or len(depots)
        self.keeps_depots = scenario.keep_depots
        # Whether the value of a period's routing depends on the depots that are open before it.
        self.links_periods = bool(self.opening.any() or self.closing.any() or self.keeps_depots)
        self.depot_costs_per_period = np.maximum(
            0, self.prices(self.at_start, None, len(scenario.periods))
        )

    def prices(self, before: np.ndarray, after: np.ndarray | None, periods: int) -> np.ndarray:
        """What each depot adds to each period of a span, if it is open throughout or never.

        `before` and `after` are the states beside the span; after the last period there is none.
        """
        once = np.where(before, -self.closing, self.opening)
        once += 0 if after is None else np.where(after, -self.opening, self.closing)
        return self.running + once / periods

    def between(self, before: np.ndarray, after: np.ndarray) -> np.ndarray:
        """The cost of going from each state in `before` to each in `after`."""
        return (~before * self.opening) @ after.T + (before * self.closing) @ ~after.T

    def steps(self, before: np.ndarray, after: np.ndarray, price: float = 1.0) -> np.ndarray:
        """`price` × `between` from one period to the next; infinite where that is forbidden."""
        if not self.keeps_depots:
            return price * self.between(before, after)
        changes = before.astype(np.float32) @ ~after.T + (~before).astype(np.float32) @ after.T
        return np.where(changes > 0, np.inf, 0.0)

    def cheapest_states(self, used: np.ndarray, states: np.ndarray) -> np.ndarray:
        """For each plan and period, the cheapest open depots that include those `used`.

        Each depot is decided alone. A plan that would then have too many open keeps `states`.
        """
        plans, periods, _ = used.shape
        if self.keeps_depots:
            used = np.repeat(used.any(axis=1, keepdims=True), periods, axis=1)
        shut = np.tile(np.where(self.at_start, np.inf, 0.0), (plans, 1))
        is_open = np.tile(np.where(self.at_start, 0.0, np.inf), (plans, 1))
        stays_open, closes = np.empty((2, *used.shape), dtype=bool)
        for period in range(periods):
            stays_open[:, period] = is_open < shut + self.opening
            closes[:, period] = is_open + self.closing < shut
            shut, is_open = (
                np.where(used[:, period], np.inf, np.minimum(shut, is_open + self.closing)),
                np.minimum(is_open, shut + self.opening) + self.running,
            )
        best, now = np.empty_like(used), is_open < shut
        for period in reversed(range(periods)):
            best[:, period] = now
            now = np.where(now, stays_open[:, period], closes[:, period])
        within = (best.sum(axis=2) <= self.most_open).all(axis=1)
        return np.where(within[:, None, None], best, states)

    def cost_of(self, states: np.ndarray) -> np.ndarray:
        """For each plan, what its depots cost with these states in the periods."""
        before = np.roll(states, 1, axis=1)
        before[:, 0] = self.at_start
        costs = states @ self.running + (states & ~before) @ self.opening
        return (costs + (before & ~states) @ self.closing).sum(axis=1)
