"""Getting the periods of a stage to agree on each customer's depot.

Each period is routed by itself, but pays a *toll* for serving a customer from a depot that the
other periods do not use. The tolls rise from round to round, so a customer settles where it gains
most over all its visits, and whole routes can take their towns with them. This is the progressive
hedging of Rockafellar and Wets (1991).
"""

from collections.abc import Mapping

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.horizon.ties import Ties
from lrp_deap.search.params import Params
from lrp_deap.search.period.front import ScoredSolutions
from lrp_deap.search.period.jobs import SHAKING, WARM, Job, PeriodSolution, Temperatures
from lrp_deap.search.period.period import UNTIED
from lrp_deap.search.period.runs import run_jobs_by_size
from lrp_deap.search.period.weighted import WeightedPeriod


class Consensus:
    """Moves `territories` among the `depots` of each stage, for some `weighted` periods.

    `solutions` has each period's last, beginning with its `starts`.
    """

    def __init__(
        self,
        ties: Ties,
        weighted: Mapping[int, WeightedPeriod],
        depots: Mapping[int, np.ndarray],
        starts: Mapping[int, PeriodSolution],
        territories: np.ndarray,
        params: Params,
    ) -> None:
        self._ties, self._weighted, self._depots, self._params = ties, weighted, depots, params
        self.solutions, self.territories = dict(starts), territories.copy()
        periods = {index: own.period for index, own in weighted.items()}
        # One toll is worth the same in each period, for each time that it happens.
        sizes = [period.size for period in periods.values()]
        stops = [own.scales.stop_value / own.period.repeats for own in weighted.values()]
        self._stop_value = np.average(stops, weights=sizes)
        used = np.any(list(depots.values()), axis=0)  # a carrier may leave none
        self._columns = np.flatnonzero(used if used.any() else ~used)
        self._shares = 1.0 * (territories[:, None] == self._columns)  # of each customer's visits
        self._biases = {k: np.zeros((own.size, len(self._columns))) for k, own in periods.items()}

    def negotiate(self, budget: Budget, rng: np.random.Generator) -> None:
        """Spend the budget on rounds with rising tolls."""
        params, size = self._params, sum(own.period.size for own in self._weighted.values())
        rounds = int(np.clip(budget.left / size / params.toll_moves, 1, params.toll_rounds))
        first, last = params.tolls
        for number in range(rounds):
            toll = first * (last / first) ** ((number + 0.5) / rounds)
            tolled = {index: self._tolled(index, toll) for index in self._weighted}
            moves = budget.left / size / (rounds - number)
            self._route(
                tolled, SHAKING if moves > params.repair_moves / 2 else WARM, moves, budget, rng
            )
            self._vote(toll)

    def _tolled(self, index: int, toll: float) -> WeightedPeriod:
        period = (weighted := self._weighted[index]).period
        own = self._biases[index] - toll * self._shares[period.ties]
        own = own - own[:, self._depots[index][self._columns]].min(1, keepdims=True, initial=np.inf)
        tolls = np.zeros((period.size, period.depots))
        tolls[:, self._columns] = np.maximum(own, 0)
        tolls += self._params.tolls[1] * ~self._ties.permitted[period.ties]
        tolls[period.ties == UNTIED] = 0
        return weighted.with_tolls(self._stop_value * period.repeats * tolls)

    def _vote(self, toll: float) -> None:
        """Give each customer its usual depot. A visit from another makes that dearer for itself."""
        votes, cast = toll * 1e-6 * self._shares, {}  # the last round settles a draw
        for index, solution in self.solutions.items():
            period = self._weighted[index].period
            cast[index] = period.homes(solution.giant_tour)[:, None] == self._columns
            np.add.at(votes, period.ties, period.repeats * cast[index])
        self._shares = votes / np.maximum(votes.sum(axis=1, keepdims=True), 1e-300)
        for index, own in cast.items():
            shares = self._shares[self._weighted[index].period.ties]
            self._biases[index] += toll * (own - shares) * own.any(axis=1, keepdims=True)
        votes *= self._ties.permitted[:, self._columns]
        winners = self._columns[votes.argmax(axis=1)]
        self.territories[votes.any(axis=1)] = winners[votes.any(axis=1)]

    def enforce(
        self, budget: Budget, rng: np.random.Generator
    ) -> dict[int, ScoredSolutions] | None:
        """Route all periods within the territories, or give None if that fails.

        A period that cannot be served so may take customers to other depots, and the rest must
        follow. Each time that a customer is moved, it is dearer to move again.
        """
        params, moved = self._params, np.zeros(self._ties.count)
        scored: dict[int, ScoredSolutions] = {}
        pending = list(self._weighted)
        for turn in range(params.toll_rounds):
            tied = {k: self._weighted[k].tied_to(self.territories) for k in pending}
            scored |= self._route(
                tied, WARM, params.repair_moves if turn else params.toll_moves, budget, rng
            )
            if not (pending := [k for k in pending if not self.solutions[k].feasible]):
                return scored
            if turn:
                pending = self._give_way(pending, moved, budget, rng)
            if not pending:
                break
        return None

    def _give_way(
        self, failed: list[int], moved: np.ndarray, budget: Budget, rng: np.random.Generator
    ) -> list[int]:
        """Move the customers that the failed periods need to, and list the periods to route."""
        leaning, before = {}, self.territories.copy()
        for index in failed:
            period, stop_value = (
                self._weighted[index].period,
                self._weighted[index].scales.stop_value,
            )
            barred = ~self._ties.permitted[period.ties] * self._params.toll_rounds
            tolls = self._params.tolls[1] * stop_value * (1 + moved[period.ties, None] + barred)
            leaning[index] = self._weighted[index].leaning_to(before, tolls)
        self._route(leaning, SHAKING, self._params.repair_moves, budget, rng)
        if not all(self.solutions[index].feasible for index in failed):
            return []
        for index in failed:
            period = self._weighted[index].period
            homes = period.homes(self.solutions[index].giant_tour)
            strays = (homes != UNTIED) & (homes != period.homes_under(before))
            self.territories[period.ties[strays]] = homes[strays]
        moved += (is_new := self.territories != before)
        is_new = np.append(is_new, False)  # for `UNTIED`
        return [
            k for k, own in self._weighted.items() if k in failed or is_new[own.period.ties].any()
        ]

    def _route(
        self,
        periods: Mapping[int, WeightedPeriod],
        temperatures: Temperatures,
        moves: float,
        budget: Budget,
        rng: np.random.Generator,
    ) -> dict[int, ScoredSolutions]:
        jobs = {
            index: (weighted, Job(self.solutions[index], self._depots[index], temperatures, rng))
            for index, weighted in periods.items()
        }
        runs = run_jobs_by_size(jobs, moves, budget)
        self.solutions |= {index: solution for index, (solution, _) in runs.items()}
        return {index: scored for index, (_, scored) in runs.items()}
