"""The settings of `[supply]` and of `[carrier]`."""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from typing import Any, TypeVar

from lrp_deap.model.carrier import Carrier
from lrp_deap.model.errors import InputError
from lrp_deap.model.supply import Supply

Section = TypeVar("Section", Supply, Carrier)


def read_section(kind: type[Section], settings: Mapping[str, Any]) -> Section | None:
    section = kind.__name__.lower()
    stated = {
        field.name: settings[key]
        for field in fields(kind)
        if (key := f"{section}.{field.name}") in settings
    }
    if not stated:
        return None
    required = [field.name for field in fields(kind) if field.default is MISSING]
    if missing := [name for name in required if name not in stated]:
        raise InputError(*(f"{section}.{name}: is missing." for name in missing))
    return kind(**stated)
