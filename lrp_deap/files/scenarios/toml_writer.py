"""A generated scenario as a TOML file, with a line for each depot and customer."""

import json
from pathlib import Path
from typing import Any

from lrp_deap.files.saving import write_text
from lrp_deap.files.scenarios.stored import as_row, least_format
from lrp_deap.model.scenario import Scenario


def write_generated(scenario: Scenario, path: Path) -> None:
    """Only what the generator sets is written: the name, the rows and the vehicle."""
    lines = [*_pairs({"format": least_format(scenario), "name": scenario.name}), ""]
    tables = {
        "depots": [as_row(depot) for depot in scenario.depots],
        "customers": [
            {"id": row.id, "period": row.period} | as_row(row) for row in scenario.customers
        ],
    }
    for role, rows in tables.items():
        lines += [f"{role} = [", *(f"  {{ {', '.join(_pairs(row))} }}," for row in rows), "]", ""]
    write_text(path, "\n".join([*lines, "[vehicle]", *_pairs(as_row(scenario.fleet[0])), ""]))


def _pairs(values: dict[str, Any]) -> list[str]:
    # JSON spells these strings and numbers as TOML does.
    return [f"{key} = {json.dumps(value).removesuffix('.0')}" for key, value in values.items()]
