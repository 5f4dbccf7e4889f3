"""All periods of a scenario during a search: their fronts, and the weightings that span them."""

import numpy as np

from lrp_deap.model.plan import PeriodPlan, Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.budget import Team
from lrp_deap.search.jobs import Routing
from lrp_deap.search.join import Room, join
from lrp_deap.search.period import NO_TOUR, Period
from lrp_deap.search.period_front import Finds, PeriodFront
from lrp_deap.search.router import Router
from lrp_deap.search.switching import Switching, most_promising

MOST_SETS = 40  # of depots, for each period, where opening or closing costs keep them apart
ARCHIVE_SIZE = 64
_TIE_BREAK = 1e-9
# Probes of the whole front: the three ends, and mixtures in quarters.
_PROBES = np.array([(a, b, 4 - a - b) for a in range(5) for b in range(5 - a)]) / 4


class Horizon:
    """`objective` is the index of the only objective sought, or None for the whole front."""

    def __init__(self, scenario: Scenario, objective: int | None) -> None:
        self.objective = objective
        self.ends = range(3) if objective is None else range(objective, objective + 1)
        self.switching = Switching(scenario)
        self.periods: list[Period] = []
        for label in scenario.periods:
            self.periods.append(Period(scenario, label, self.periods))
        self.busy = [index for index, period in enumerate(self.periods) if period.size]
        self.size = sum(period.size for period in self.periods)
        # A million stored sites a period at most, and fewer if periods are many.
        share = min(1.0, 12 / len(self.periods))
        self.fronts = [
            PeriodFront(period, int(np.clip(share * 1e6 / (period.size + 1), 50, 1000)))
            for period in self.periods
        ]
        for front in self.fronts:
            if not front.period.size:
                front.add(Finds(np.zeros((1, 4)), [NO_TOUR]))

    def router(self, index: int, weights: np.ndarray) -> Router:
        # A search for cost alone is far quicker if it need not follow time and CO2.
        archive_size = ARCHIVE_SIZE if self.objective is None and weights[1:].any() else 0
        return Router(self.periods[index], weights, self.switching.spread_costs, archive_size)

    def routing(self, index: int, row: int, router: Router) -> Routing:
        """A member of a period's front, valued by `router`."""
        front = self.fronts[index]
        depots = front.depots[row]
        value = router.weights @ front.points[row]
        value += (router.depot_prices - router.weights[0] * front.period.depot_costs) @ depots
        return Routing(front.finds.tours[row], depots, value, True, router.scales.penalties)

    def weights(self, shares: np.ndarray) -> np.ndarray:
        """Weights under which each objective's range counts for its share."""
        spans = np.zeros(3)
        for front in self.fronts:
            points = front.points
            span = np.ptp(points[points.argmin(axis=0)], axis=0)
            spans += np.maximum(span, 0.01 * points.min(axis=0))
        return shares / np.where(spans > 0, spans, 1)

    def probes(self) -> np.ndarray:
        shares = _PROBES if self.objective is None else np.eye(3)[[self.objective]]
        return self.weights(shares + _TIE_BREAK)

    def least_values(self) -> list[float]:
        """The least cost, time and CO2 of any plan that the fronts make up."""
        if not self.switching.costs_anything:
            return np.sum([front.points.min(axis=0) for front in self.fronts], axis=0).tolist()
        layers = self.switching.layers(self.fronts)
        return self.switching.best_through(layers, np.eye(3))[0].min(axis=1).tolist()

    def drop_poor_sets(self) -> None:
        """Keep each period to the depot sets that come nearest to being part of a best plan."""
        crowded = [len(np.unique(front.signatures)) > 2 * MOST_SETS for front in self.fronts]
        if not any(crowded):
            return
        layers, weights = self.switching.layers(self.fronts), self.probes()
        promise = self.switching.best_through(layers, weights)
        for front, layer, values in zip(self.fronts, layers, promise, strict=True):
            tags = front.signatures
            own = weights @ layer.points.T
            # How good the best plan is that runs each routing.
            through = np.full(own.shape, np.inf)
            for fits, value in zip(layer.fits, values.T, strict=True):
                runs = own[:, fits] - own[:, fits].min(axis=1, keepdims=True) + value[:, None]
                through[:, fits] = np.minimum(through[:, fits], runs)
            sets = np.unique(tags)
            by_set = np.array([through[:, tags == tag].min(axis=1) for tag in sets]).T
            front.keep(np.flatnonzero(np.isin(tags, sets[most_promising(by_set, MOST_SETS)])))

    def plans(self, room: Room, count: int, team: Team) -> list[Plan]:
        """The joined front, thinned to `count` (0: not at all). Its plans are not scored."""
        joined = join(self.fronts, self.switching, self.probes(), room, count, team)
        columns = []
        for index, front in enumerate(self.fronts):
            period, tours, rows = front.period, front.finds.tours, joined.routings[:, index]
            routes = {row: tuple(period.routes(tours[row])) for row in set(rows.tolist())}
            columns.append(
                [
                    PeriodPlan(period.label, period.depot_ids(flags), routes[row])
                    for row, flags in zip(rows, joined.open_depots[:, index], strict=True)
                ]
            )
        return [Plan(parts) for parts in zip(*columns, strict=True)]
