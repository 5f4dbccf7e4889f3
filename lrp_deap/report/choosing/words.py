"""Numbers with their units, for people."""

import math
import re
from collections.abc import Mapping
from typing import Any

from lrp_deap.files.tables.headers import words
from lrp_deap.files.tables.units import shared_unit
from lrp_deap.model.scenario import Scenario

UNITS = {"cost": "Cost", "time": "Waiting time (h)", "co2": "CO2 (kg)"}
TONNES_FROM = 10_000  # kg


def amount(value: float) -> str:
    """A number for people: three or more significant digits, and no exponent."""
    value = round(value, 12) + 0.0  # less is left by rounding, as in a waiting time of 0
    decimals = 0 if value == 0 else max(0, 2 - math.floor(math.log10(abs(value))))
    return f"{value:,.{min(decimals + (100 <= abs(value) < 1000), 9)}f}"


def money(value: float, currency: str | None) -> str:
    return f"{amount(value)} {currency}" if currency else amount(value)


def co2_unit(kg: float) -> tuple[str, float]:
    """Give the unit that suits so much CO2, and its kg."""
    return ("t", 1000.0) if abs(kg) >= TONNES_FROM else ("kg", 1.0)


def co2_amount(kg: float, like: float | None = None) -> str:
    """The unit suits the amount that it is `like`, or else itself."""
    unit, size = co2_unit(like or kg)
    return f"{amount(kg / size)} {unit}"


def sentence(phrase: str) -> str:
    return f"{phrase[:1].upper()}{phrase[1:]}."


def counted_types(counts: Mapping[Any, int], noun: str = "") -> str:
    """List vehicles, as in "2 × van, 1 × truck". The only type, without an id, is the `noun`."""
    return ", ".join(
        f"{n} × {name}"
        if name and name != noun
        else f"{n} {noun}{'s' * (n > 1 and bool(noun))}".strip()
        for name, n in counts.items()
        if n
    )


def percent_change(now: float, before: float) -> str:
    return f"{100 * (now / before - 1):+.1f} %".replace("-", "−") if before else ""


def share_of(change: float, whole: float) -> str:
    """Give the words to follow an amount, as in " (5.8 %)"."""
    return f" ({100 * abs(change) / whole:.1f} %)" if whole else ""


def in_money(label: str, scenario: Scenario) -> str:
    """Give a column's or an axis's label, with the currency if the scenario names one."""
    return f"{label} ({scenario.currency})" if scenario.currency else label


def load_unit(scenario: Scenario) -> str:
    """Give the unit that the scenario's file states for its loads, or "" if it states none."""
    tables = scenario.inspection.tables if scenario.inspection else ()
    loads = [c for t in tables for c in t.columns if c.meaning.startswith(("demand", "capacity"))]
    stated = [*(column.unit for column in loads), *(column.header for column in loads)]
    units = (shared_unit("load", " ".join(words(text))) for text in stated)
    unit = next(filter(None, units), "")
    return {"l": "litres", "m 3": "m³"}.get(unit, unit)


def own_label(name: str) -> str:
    """Give the label of a value of the user's `evaluate`, whose column has this name."""
    return re.sub(r"^fitness_(?=\d+$)", "Fitness ", name.removesuffix(" (own)"))


def objective_labels(scenario: Scenario) -> dict[str, str]:
    return UNITS | {"cost": in_money(UNITS["cost"], scenario)}
