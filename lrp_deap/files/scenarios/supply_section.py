"""The settings of `[supply]`, which describe the trunk vehicle."""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from typing import Any

from lrp_deap.files.problems import listed
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.supply import Supply, has_roads


def read_supply(settings: Mapping[str, Any]) -> Supply | None:
    stated = {
        field.name: settings[key]
        for field in fields(Supply)
        if (key := f"supply.{field.name}") in settings
    }
    if not stated:
        return None
    required = [field.name for field in fields(Supply) if field.default is MISSING]
    if missing := [name for name in required if name not in stated]:
        raise InputError(*(f"supply.{name}: is missing." for name in missing))
    return Supply(**stated)


def warn_of_straight_supply(scenario: Scenario) -> None:
    lacking = [source.id for source in scenario.sources if not has_roads(scenario, source)]
    if lacking and scenario.distances is not None:
        warn(
            f"The table of distances lacks the sources {listed(lacking)}, so their km are the "
            f"straight line × detour ({scenario.detour:g})."
        )
