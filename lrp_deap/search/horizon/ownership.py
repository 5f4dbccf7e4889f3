"""The vehicles that a plan has to buy: how the fleet links the periods.

A *fleet* is a number of vehicles for each type, which no period may exceed. A type that costs
nothing to own always has its whole count, and no type has fewer than the firm owns already.

If some types stay at their depots, the array goes on with their *bases*: how many of each are at
each depot, in each stage of several periods. The types' numbers cover those of every stage.

Each of a scenario's years has a fleet of its own. The array then begins with one year's types after
another's.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import permutations, product

import numpy as np

from lrp_deap.costs.pricing import ownership_cost
from lrp_deap.costs.records import daily_capacities, type_records
from lrp_deap.kernels.compiling import uncompiled
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.period.period import Period

Used = Mapping[int, np.ndarray]  # by period, its `vehicles_used`
MOST_RANKS = 100
HELD = 1e6  # makes a vehicle that is at a depot more useful than any that is not


class Ownership:
    """Prices fleets, and finds those near one."""

    def __init__(self, scenario: Scenario, periods: Sequence[Period]) -> None:
        most, depots, types = max(p.size for p in periods), periods[0].depots, len(scenario.fleet)
        self.stages = [own for own in scenario.stage_spans if len(periods[own.start].based)]
        self.based = max((period.based for period in periods), key=len)
        self._shape = len(self.stages), depots, len(self.based)
        self.one_year = type_records(scenario, most)
        self.one_year["count"][self.based] = type_records(scenario, most * depots)["count"][
            self.based
        ]
        self.years = scenario.year_spans
        self.types = np.tile(self.one_year, len(self.years))
        self._rows = np.arange(len(self.types)).reshape(-1, types)  # by year
        self._columns = [
            own for own, year in zip(self._rows, self.years, strict=True) for _ in year
        ]
        rows = [self._columns[stage.start][self.based] for stage in self.stages]
        self._based_rows = np.reshape(rows, self._shape[::2]).astype(np.int64)  # by stage
        self.priced = self.types["ownership_cost"] > 0
        self.is_choice = bool(self.priced.any() or len(self.based))
        # Whether a plan may need more vehicles than there are, though each period has enough.
        self.is_rationed = any(scenario.fleet[row].count for row in self.based)
        counts, no_bases = self.types["count"], np.zeros(np.prod(self._shape), np.int64)
        least = np.where(self.priced, np.minimum(self.types["owned"], counts), counts)
        self.least, self.largest = np.append(least, no_bases), np.append(counts, no_bases + most)
        for stage, own in zip(self.stages, self._bases(np.arange(len(self.least))), strict=True):
            columns = np.append(self._columns[stage.start], own)
            self._columns[stage.start : stage.stop] = [columns] * len(stage)
        by_year = [periods[year.start : year.stop] for year in self.years]
        self._peak_loads = np.array([max(period.least_load for period in own) for own in by_year])
        self._needs_one = np.array([any(period.least_size for period in own) for own in by_year])

    def counts(self, fleets: np.ndarray) -> np.ndarray:
        """Give the number of each type, in one year after another."""
        return fleets[..., : len(self.types)]

    def _bases(self, fleets: np.ndarray) -> np.ndarray:
        """View the bases by stage, depot and type."""
        return fleets[..., len(self.types) :].reshape(*fleets.shape[:-1], *self._shape)

    def with_bases(self, most: np.ndarray, bases: np.ndarray) -> np.ndarray:
        """Give the fleet of at `most` so many by year, with `bases` by stage, depot and type."""
        counts = np.minimum(self.counts(self.largest), most.ravel()).astype(np.int64)
        return np.append(counts, bases[..., self.based])

    def has_spare(self, fleet: np.ndarray) -> bool:
        """Say whether some vehicle that stays at its depot has none in some stage."""
        return bool((self._bases(fleet).sum(axis=1) < fleet[self._based_rows]).any())

    def in_period(self, index: int, fleets: np.ndarray) -> np.ndarray:
        """Give the most `vehicles_used` that a period may have."""
        return fleets[..., self._columns[index]]

    def is_felt(self, index: int, used: np.ndarray, fleet: np.ndarray, other: np.ndarray) -> bool:
        """Say whether a period's routes under the `other` fleet exceed this, or were held back."""
        now, before = self.in_period(index, np.array([fleet, other]))
        return bool((used > now).any() or (used >= before)[now > before].any())

    def cost(self, fleets: np.ndarray) -> np.ndarray:
        return uncompiled(ownership_cost)(self.types, self.counts(fleets)).sum(axis=-1)

    def lacking(self, fleets: np.ndarray) -> np.ndarray:
        """Count the vehicles beyond their types' `count`."""
        return np.maximum(self.counts(fleets - self.largest), 0).sum(axis=-1)

    def needed(self, used: Used) -> np.ndarray:
        """Give the least fleet for these periods; one for each row, if they have rows."""
        fleets = np.tile(self.least, (*next(iter(used.values())).shape[:-1], 1))
        for index, vehicles in used.items():
            fleets[..., self._columns[index]] = np.maximum(self.in_period(index, fleets), vehicles)
        at_depots = self._bases(fleets).sum(axis=-2)
        for stage, rows in enumerate(self._based_rows):
            fleets[..., rows] = np.maximum(fleets[..., rows], at_depots[..., stage, :])
        return fleets

    def usual(self, used: Used, times: Mapping[int, float]) -> np.ndarray:
        """Give the counts that each year's mean period wants, if they happen so many `times`."""
        counts = self.counts(self.least).copy()
        for rows, year in zip(self._rows, self.years, strict=True):
            if own := sorted(used.keys() & year):
                routes = [used[index][: len(rows)] for index in own]
                counts[rows] = np.round(np.average(routes, 0, [times[index] for index in own]))
        return counts

    def spread_over(self, share: float) -> np.ndarray:
        """Give each type's ownership cost for a period that is this share of the horizon."""
        return share * len(self.years) * self.one_year["ownership_cost"]

    def may_do(self, fleet: np.ndarray) -> bool:
        """Say whether a fleet has a vehicle, and the room, for what no carrier takes."""
        has_room = fleet[self._rows] @ daily_capacities(self.one_year) >= self._peak_loads
        return bool((has_room & (fleet[self._rows].any(axis=1) | ~self._needs_one)).all())

    def up_to(self, largest: np.ndarray, most: int) -> np.ndarray | None:
        """List the fleets up to this one that differ in what they can run, unless over `most`."""
        least, largest = self.least.copy(), largest.copy()
        rows = self._rows[:, self.based]
        largest[rows] = np.where(self.priced[rows], largest[rows], least[rows])
        if math.prod((largest - least + 1).tolist()) > most:
            return None
        varied = np.flatnonzero(largest > least)
        fleets = np.tile(least, (np.prod((largest - least + 1)[varied]), 1))
        fleets[:, varied] = list(product(*map(range, least[varied], largest[varied] + 1)))
        at_depots = self._bases(fleets).sum(axis=-2)
        return fleets[(at_depots <= fleets[:, self._based_rows]).all(axis=(1, 2))]

    def changes(self, fleet: np.ndarray, step: int) -> np.ndarray:
        """List the ways to drop, to add, and to replace `step` vehicles of a type in a fleet.

        They are replaced one for one, and by as many as carry the same.
        """
        units, capacities = (
            np.eye(len(self.types), len(fleet), dtype=np.int64),
            self.types["capacity"],
        )
        bought, priced = (
            np.flatnonzero(self.counts(fleet > self.least)),
            np.flatnonzero(self.priced),
        )
        changes = [*(-step * units[bought]), *(step * units[priced])]
        years = np.arange(len(self.types)) // len(self.one_year)
        for old, new in product(bought, priced):
            small, large = sorted((old, new), key=lambda row: capacities[row])
            is_swap = old != new and years[old] == years[new]
            alike = step * capacities[large] / capacities[small]
            for count in sorted({step, int(alike), int(np.ceil(alike))}) if is_swap else ():
                swap = count * units[small] - step * units[large]
                changes.append(swap if large == old else -swap)
        return np.reshape(changes, (-1, len(fleet))).astype(np.int64)

    def shifts(self, fleet: np.ndarray, depots: np.ndarray) -> list[tuple[int, int]]:
        """List the ways to sell, to buy and to move one vehicle at the open `depots` by period.

        Each is the column that it comes from and the one that it goes to. That of its type stands
        for buying and selling, and those come first.
        """
        columns, shifts = self._bases(np.arange(len(fleet))), []
        for (number, turn), row in np.ndenumerate(self._based_rows):
            opened = depots[self.stages[number].start]
            pairs = permutations([row, *columns[number, opened, turn]], 2)
            shifts += [(int(old), int(new)) for old, new in pairs if fleet[old] or old == row]
        return sorted(shifts, key=lambda pair: min(pair) >= len(self.types))

    def as_change(self, shift: Sequence[int]) -> np.ndarray:
        change, signs = np.zeros_like(self.least), np.where(np.less(shift, len(self.types)), -1, 1)
        change[list(shift)] = signs * (-1, 1)
        return change

    def drawn_near(
        self, fleet: np.ndarray, depots: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray | None:
        """Make a random change of one vehicle. Give None if that is no usable new fleet."""
        changes, shifts = self.changes(fleet, 1), self.shifts(fleet, depots)
        if not (count := len(changes) + len(shifts)):
            return None
        row = int(rng.integers(count))
        change = changes[row] if row < len(changes) else self.as_change(shifts[row - len(changes)])
        return self.changed(fleet, change, self.any_usefulness(depots, rng))

    def changed(
        self, fleet: np.ndarray, change: np.ndarray, usefulness: np.ndarray
    ) -> np.ndarray | None:
        """Apply a change as far as the counts allow. Give None if that is no usable new fleet."""
        other = np.clip(fleet + change, self.least, np.maximum(self.largest, fleet))
        other = self.stationed(other, usefulness)
        return other if (other != fleet).any() and self.may_do(other) else None

    def stationed(self, fleet: np.ndarray, usefulness: np.ndarray) -> np.ndarray:
        """Make a fleet's bases agree with its counts.

        Spare vehicles go where they are most useful, and those too many leave where they are least.
        """
        bases = self._bases(fleet := fleet.copy())
        for stage, turn in np.ndindex(len(self.stages), len(self.based)):
            own, ranks = bases[stage, :, turn], np.arange(usefulness.shape[-1] + bases.max())
            worth = np.pad(usefulness[stage, :, turn], ((0, 0), (0, bases.max())))
            worth += HELD * (ranks < own[:, None])
            best = np.argsort(-worth, axis=None, kind="stable")[
                : fleet[self._based_rows[stage, turn]]
            ]
            own[:] = np.bincount(best[worth.flat[best] > 0] // len(ranks), minlength=len(own))
        return fleet

    def usefulness(self, used: Used, times: Mapping[int, float], depots: np.ndarray) -> np.ndarray:
        """Say how often the first, the second and each further vehicle at a depot would run.

        That is by stage, depot, type and rank, if the periods happen so many `times`. Of two that
        would not, the one at the busier of the open `depots` is the more useful.
        """
        most = max(int(vehicles[: len(self.one_year)].sum()) for vehicles in used.values())
        ranks, often = np.arange(most + 1), np.zeros((*self._shape, most + 1))
        for number, stage in enumerate(self.stages):
            for index in sorted(used.keys() & stage):
                routes = used[index][len(self.one_year) :].reshape(self._shape[1:])
                often[number] += times[index] * (ranks < routes[..., None])
            busy = depots[stage.start] * (1 + often[number].sum(axis=(1, 2)))
            spare = 1 + np.maximum(ranks - np.count_nonzero(often[number], axis=-1)[..., None], 0)
            often[number] += (busy / (1 + busy.sum()))[:, None, None] / spare * min(times.values())
        return often

    def any_usefulness(self, depots: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Draw a `usefulness` for the open `depots` by period."""
        flags = depots[[stage.start for stage in self.stages]]
        ranks = 1 + np.arange(min(self.largest[len(self.types) :].max(initial=0), MOST_RANKS))
        return (flags[..., None] * rng.random(self._shape))[..., None] / ranks
