"""Changed copies of a scenario, which take its visits as they are and derive nothing anew."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from lrp_deap.model.outlook import only
from lrp_deap.model.parts import Customer
from lrp_deap.model.scenario import Scenario


def as_it_stands(scenario: Scenario, **changes: Any) -> Scenario:
    """Give a changed copy that takes the attributes as stated, and does not derive them anew."""
    done: dict[str, Any] = {"order_growth": 1.0, "typical_periods": None, "years": ()}
    return replace(scenario, derivation=None, **done | changes)


def with_visits(scenario: Scenario, visits: Sequence[Customer], **changes: Any) -> Scenario:
    """Give a changed copy that takes these visits as they stand, and any samples as periods."""
    done: dict[str, Any] = {"combine_orders": False, "split_orders": False, "forecast": None}
    return as_it_stands(scenario, customers=visits, **done | changes)


def with_periods(scenario: Scenario, repeats: Mapping[str, float]) -> Scenario:
    """Give the visits of only these periods, which happen so often."""
    rows = only(scenario._rows, repeats)._asdict()
    return with_visits(scenario, rows.pop("customers"), **rows)
