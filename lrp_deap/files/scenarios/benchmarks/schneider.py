"""Schneider and Löffler's instances, as JSON."""

from pathlib import Path

from lrp_deap.files.scenarios.benchmarks.parts import (
    HUNDREDTHS_UP,
    make_customers,
    make_depots,
    reading,
    refuse_too_many,
)
from lrp_deap.files.text import parse_json
from lrp_deap.model.parts import Vehicle
from lrp_deap.model.scenario import Scenario


def read_schneider(path: Path, text: str) -> Scenario:
    with reading(path, "Schneider"):
        refuse_too_many(text.count('"demand"'), text.count('"costs"'))
    content = parse_json(text, path.name)
    with reading(path, "Schneider"):
        depots, customers = content["depots"], content["customers"]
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
