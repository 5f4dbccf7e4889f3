"""Solomon's format."""

import re
from pathlib import Path

from vrplib.parse import parse_solomon

from lrp_deap.files.problems import shown
from lrp_deap.files.scenarios.benchmarks.parts import (
    make_customers,
    make_depots,
    reading,
    refuse_too_many,
    window_columns,
)
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle


def read_solomon(path: Path, text: str, ignore_windows: bool = False) -> Scenario:
    with reading(path, "Solomon"):
        refuse_too_many(text.count("\n") // 2, 1)
        # vrplib checks the header, but reads any cell that is not a whole number as -1.
        lines = [line for line in text.split("\n") if line.strip()]
        fleet = parse_solomon("\n".join([*lines[:6], *["0 0 0 0 0 0 0"] * 2]))
        rows = []
        for line in lines[6:]:
            if not re.fullmatch(r"(\s*-?\d+(\.\d*)?\b){7}\s*", line) or len(line.split()) != 7:
                short = line is lines[-1] and len(line.split()) < 7
                cause = "Is it cut off?" if short else "Other problems' formats are not supported."
                raise InputError(f"the row {shown(line.strip())} is not seven numbers. {cause}")
            rows.append([float(cell) for cell in line.split()])
        if not rows:
            raise InputError("has no rows. Is it cut off?")
        if [row[0] for row in rows] != list(range(len(rows))):
            warn(f"{path.name}: ignored CUST NO. The first row is the depot, and the next is 1.")
        if rows[0][3] or rows[0][6]:
            warn(f"{path.name}: ignored the demand and the service time of the depot.")
        windows = [(None, None) if ignore_windows else row[4:6] for row in rows]
        return Scenario(
            name=path.stem,
            depots=make_depots([rows[0][1:3]], **window_columns("opens", "closes", windows[:1])),
            customers=make_customers(
                [row[1:3] for row in rows[1:]],
                demand=[row[3] for row in rows[1:]],
                service_minutes=[row[6] for row in rows[1:]],
                **window_columns("earliest", "latest", windows[1:]),
            ),
            vehicle=Vehicle(
                capacity=fleet["capacity"], count=None if ignore_windows else fleet["vehicles"]
            ),
        )
