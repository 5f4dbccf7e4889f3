"""A plan's design apart from its routes, to be kept in scenarios with other periods or orders."""

import hashlib
from collections import ChainMap
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from lrp_deap.model.check import Check, check_plan
from lrp_deap.model.copies import as_it_stands
from lrp_deap.model.design import Departures, based, stage_designs
from lrp_deap.model.limits import exceeds
from lrp_deap.model.outlook import year_of
from lrp_deap.model.plan import PeriodPlan, Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle


class Kept(NamedTuple):
    """A stage's design. Only what the scenario's rules tie down is in it.

    `fleet` has the vehicles that its year needs.
    """

    depots: Sequence[str]
    territories: Mapping[str, str]
    bases: Departures
    fleet: Mapping[str, int]

    def most_of(self, vehicle: Vehicle) -> float:
        """A type that costs money to own cannot grow."""
        if not vehicle.ownership_cost:
            return float("inf")
        return max(vehicle.owned, self.fleet.get(vehicle.name, 0))


Designs = Mapping[str, Kept]  # by period


class FixedDesign:
    """A period elsewhere gets the design of the stage with its label, or with its stage's name."""

    def __init__(self, scenario: Scenario, plan: Plan, check: Check) -> None:
        staying = {vehicle.name for vehicle in scenario.fleet if vehicle.stays_at_depot}
        fleets = dict(zip(_years_of(scenario), check.fleet_by_year, strict=True))
        self._years: dict[str, dict[tuple[str, str], Kept]] = {year: {} for year in fleets}
        stages, names = stage_designs(scenario, plan), _names(scenario)
        for stage, span in zip(stages, scenario.stage_spans, strict=True):
            own = [names[label] for label in scenario.periods[span.start : span.stop]]
            kept = Kept(
                stage.depots,
                stage.territories(scenario) if scenario.territories else {},
                Departures({key: n for key, n in stage.bases.items() if key[0] in staying}),
                fleets[year := own[0][0]],
            )
            self._years[year] |= dict.fromkeys((key for _, *keys in own for key in keys), kept)

    def in_periods_of(self, scenario: Scenario) -> Designs | None:
        """Give None if its depots change between stages that the scenario does not have.

        Any year that it lacks gets its last, and a scenario without years its first.
        """
        years, designs = list(self._years), {}
        otherwise = {year: _merged(own) for year, own in self._years.items()}
        for label, (year, period, stage) in _names(scenario).items():
            year = year if year in years else years[-1 if year else 0]
            own = self._years[year]
            if (kept := own.get(period) or own.get(stage) or otherwise[year]) is None:
                return None
            designs[label] = kept
        return designs

    def as_one_stage(self) -> Kept | None:
        """Give the design of the last stage, if all have the same depots."""
        years = self._years.items()
        return _merged({(year, key): kept for year, own in years for key, kept in own.items()})

    def digest(self, owned: Mapping[str, int]) -> str:
        """Tell it from other designs. Only the types in `owned` count, and only above so many."""

        def described(kept: Kept) -> str:
            return repr(
                [
                    sorted(kept.depots),
                    sorted(kept.territories.items()) if kept.depots[1:] else [],
                    sorted(item for item in kept.bases.items() if item[0][0] in owned),
                    [max(least, kept.fleet.get(name, 0)) for name, least in sorted(owned.items())],
                ]
            )

        texts = {id(kept): described(kept) for own in self._years.values() for kept in _stages(own)}
        by_year = {
            year: _collapsed({key: texts[id(kept)] for key, kept in own.items()})
            for year, own in self._years.items()
        }
        return hashlib.sha256(_collapsed(by_year).encode(errors="replace")).hexdigest()[:16]


def _collapsed(texts: Mapping[Any, str]) -> str:
    """What is the same throughout does not depend on what its parts are called."""
    distinct = list(dict.fromkeys(texts.values()))
    if len(distinct) == 1:
        return distinct[0]
    return repr([distinct, [(key, distinct.index(text)) for key, text in texts.items()]])


def _stages(designs: Mapping[Any, Kept]) -> list[Kept]:
    return list({id(kept): kept for kept in designs.values()}.values())


def _merged(designs: Mapping[Any, Kept]) -> Kept | None:
    stages = _stages(designs)
    if len({kept.depots for kept in stages}) > 1:
        return None
    territories = dict(ChainMap(*(dict(kept.territories) for kept in stages[::-1])))
    fleet = {name: max(kept.fleet[name] for kept in stages) for name in stages[0].fleet}
    return stages[-1]._replace(territories=territories, fleet=fleet)


def _years_of(scenario: Scenario) -> list[str]:
    return [year_of(scenario.periods[own.start]) * scenario.by_year for own in scenario.year_spans]


def _names(scenario: Scenario) -> dict[str, tuple[str, tuple[str, str], tuple[str, str]]]:
    """Give each period's year and, without the year, its stated label and its stage."""
    names: dict[str, Any] = {}
    for stated, labels in scenario.stated_periods.items():
        year = year_of(stated) * scenario.by_year
        stage = stated if scenario.keep_depots else scenario.stages.get(labels[0], stated)
        period, stage = (own.removeprefix(f"{year}/" * bool(year)) for own in (stated, stage))
        stage = "" if scenario.keep_depots else stage
        names |= dict.fromkeys(labels, (year, ("period", period), ("stage", stage)))
    return names


def held_to(scenario: Scenario, designs: Designs) -> Scenario:
    """Give the scenario with no more vehicles than the design has."""

    def held(vehicle: Vehicle) -> Vehicle:
        most = max(kept.most_of(vehicle) for kept in _stages(designs))
        count = most if vehicle.count is None else min(most, vehicle.count)
        return replace(vehicle, count=int(count)) if vehicle.ownership_cost else vehicle

    fleet = list(map(held, scenario.fleet))
    return as_it_stands(
        scenario, **{"vehicles": fleet} if scenario.vehicles else {"vehicle": fleet[0]}
    )


def ownership_of(scenario: Scenario, designs: Designs) -> float:
    """The design's fleet is paid for, whether or not the scenario needs it."""
    fleets = [designs[scenario.periods[year.start]].fleet for year in scenario.year_spans]
    return sum(
        vehicle.ownership_cost * vehicle.to_buy(fleet.get(vehicle.name, 0))
        for fleet in fleets
        for vehicle in scenario.fleet
    )


def broken_rule(scenario: Scenario, designs: Designs) -> str:
    """Name a rule of the scenario that the design breaks, whatever its routes are."""
    for kept in _stages(designs):
        for vehicle in scenario.fleet:
            at_depots = based(vehicle, kept.bases) * vehicle.stays_at_depot
            need = kept.fleet.get(vehicle.name, 0) if vehicle.ownership_cost else 0
            if exceeds(need := max(need, at_depots), vehicle.count):
                return (
                    f"It has {need} vehicles, more than {vehicle.key('count')} ({vehicle.count})."
                )
    plan = Plan([PeriodPlan(label, kept.depots, ()) for label, kept in designs.items()])
    faults = (own for own in check_plan(scenario, plan).violations if not is_unserved(own))
    return next(faults, "")


def is_unserved(violation: str) -> bool:
    return violation.endswith("is not visited.")
