"""The settings of `[supply]`, which describe the trunk vehicle."""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from typing import Any

from lrp_deap.model.errors import InputError
from lrp_deap.model.supply import Supply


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
