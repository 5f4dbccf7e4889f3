"""Choosing the depots for several aims: their screenings side by side, and then their races."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.sets import has_choice, largest_depots
from lrp_deap.search.design.design import Aim, Choice, Design, Sample, best_designs
from lrp_deap.search.design.race import race
from lrp_deap.search.design.screening import Screening
from lrp_deap.search.design.trials import Trials
from lrp_deap.search.horizon.horizon import Horizon


class Comparison:
    """Compares designs on a `sample`. Each aim tries the `starts` and its best design so far.

    Each of the `groups` of aims shares its trials, which are routed for its middle aim.
    """

    def __init__(
        self,
        horizon: Horizon,
        groups: Sequence[Sequence[Aim]],
        sample: Sample,
        starts: Sequence[Design],
    ) -> None:
        self._horizon, self._sample = horizon, sample
        self._aims = aims = [aim for group in groups for aim in group]
        weighted = {aim: horizon.weighted(horizon.busy[0], aim.weights) for aim in aims}
        self._known = {a: list(starts) for a in aims if has_choice(weighted[a], horizon.periods)}
        self._groups = [own for group in groups if (own := [a for a in group if a in self._known])]
        # Aims that have no depots to choose leave their part of the budget for their routes.
        self._share = _effort(list(self._known)) / _effort(aims)
        self._screenings: dict[Aim, Screening] = {}
        if self._known and horizon.has_plan():
            bests = best_designs(horizon, np.array([aim.weights for aim in self._known]))
            for known, best in zip(self._known.values(), bests, strict=True):
                known.append(best)

    def screen(self, budget: Budget, rng: np.random.Generator) -> int:
        """Screen the designs of each aim, and count the trials."""
        tasks = list(zip(self._groups, rng.spawn(len(self._groups)), strict=True))
        efforts = list(map(_effort, self._groups))
        made = budget.divide(
            self._share, lambda own, part: self._screen(*own, part), tasks, efforts
        )
        return sum(made)

    def _screen(self, group: list[Aim], rng: np.random.Generator, budget: Budget) -> int:
        if budget.left <= 0 and self._horizon.has_plan():
            return 0
        trials = Trials(self._horizon, self._sample, group[len(group) // 2].weights, budget.left)
        for turn, aim in enumerate(group):
            self._screenings[aim] = screening = Screening(trials, aim.weights)
            share = aim.effort / _effort(group[turn:])
            budget.within(share, partial(screening.run, self._known[aim], rng))
        return trials.count

    def race(self, budget: Budget, rng: np.random.Generator) -> list[Choice]:
        """Give each aim's winner, and add the routes of all trials to the fronts."""
        aims = [aim for aim in self._aims if aim in self._screenings]
        screenings = [self._screenings[aim] for aim in aims]
        tasks = list(zip(screenings, rng.spawn(len(aims)), strict=True))
        efforts = [aim.effort for aim in aims]
        winners = budget.divide(self._share, lambda own, part: race(*own, part), tasks, efforts)
        for trials in dict.fromkeys(screening.trials for screening in screenings):
            for index, scored in trials.found:
                if index not in self._horizon.ties.periods:  # or it would keep no territories
                    self._horizon.fronts[index].add(scored)
        won = dict(zip(aims, winners, strict=True))
        return [Choice(aim, *won[aim]) if aim in won else self._unraced(aim) for aim in self._aims]

    def _unraced(self, aim: Aim) -> Choice:
        """Take the best design so far if time ran out, or without a choice the largest depots."""
        if known := self._known.get(aim):
            return Choice(aim, Design(known[-1].depots), {})
        stages, largest = self._horizon.switching.stages, largest_depots(self._horizon.periods[0])
        return Choice(aim, Design(np.tile(largest, (len(stages), 1))), {})


def _effort(aims: Sequence[Aim]) -> float:
    return sum(aim.effort for aim in aims)
