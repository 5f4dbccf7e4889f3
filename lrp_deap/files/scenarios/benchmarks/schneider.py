"""Schneider and Löffler's instances, as JSON."""

from pathlib import Path

from lrp_deap.files.needs import named_need
from lrp_deap.files.problems import listed
from lrp_deap.files.scenarios.benchmarks.parts import (
    HUNDREDTHS_UP,
    make_customers,
    make_depots,
    reading,
    refuse_too_many,
)
from lrp_deap.files.text import parse_json
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle

_KEYS = {"name", "type", "depots", "customers", "vehicle_capacity", "vehicle_costs"}
_DEPOT_KEYS = {"index", "x", "y", "costs", "capacity"}
_CUSTOMER_KEYS = {"index", "x", "y", "demand"}


def read_schneider(path: Path, text: str) -> Scenario:
    with reading(path, "Schneider"):
        refuse_too_many(text.count('"demand"'), text.count('"costs"'))
    content = parse_json(text, path.name)
    with reading(path, "Schneider"):
        if not {"depots", "customers"} <= content.keys():
            raise InputError(
                f"with the keys {listed(list(content), 5)}, is not in Schneider's format. Other "
                "kinds of JSON are not supported."
            )
        depots, customers = content["depots"], content["customers"]
        ignored = content.keys() - _KEYS
        ignored |= {key for row in depots for key in row.keys() - _DEPOT_KEYS}
        ignored |= {key for row in customers for key in row.keys() - _CUSTOMER_KEYS}
        if ignored:
            needs = "".join(dict.fromkeys(map(named_need, sorted(ignored))))
            warn(f"{path.name}: ignored the keys {listed(sorted(ignored))}.{needs}")
        return Scenario(
            name=path.stem,
            depots=make_depots(
                [(row["x"], row["y"]) for row in depots],
                cost=[row["costs"] for row in depots],
                capacity=[row["capacity"] for row in depots],
            ),
            customers=make_customers(
                [(row["x"], row["y"]) for row in customers],
                demand=[row["demand"] for row in customers],
            ),
            vehicle=Vehicle(
                capacity=content["vehicle_capacity"], fixed_cost=content["vehicle_costs"]
            ),
            **HUNDREDTHS_UP,
        )
