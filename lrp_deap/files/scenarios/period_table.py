"""The table of periods, with their order, repeats and stages, and the table of years."""

from itertools import islice
from typing import NamedTuple

from lrp_deap.files.scenarios.columns import PERIODS, YEARS
from lrp_deap.files.tables.context import ReadingContext
from lrp_deap.files.tables.grid import Grid
from lrp_deap.files.tables.ids import Ids
from lrp_deap.files.tables.leftovers import list_unused
from lrp_deap.files.tables.table import Table
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_PERIODS
from lrp_deap.model.outlook import Year
from lrp_deap.model.scenario import MOST_CV


class PeriodTable(NamedTuple):
    """The scenario's arguments `periods`, `repeats`, `stages` and `demand_cv`."""

    labels: list[str]
    repeats: dict[str, float]
    stages: dict[str, str]
    demand_cv: dict[str, float]


def read_periods(grid: Grid, reading: ReadingContext) -> PeriodTable:
    table, periods = Table(grid, PERIODS, reading), PeriodTable([], {}, {}, {})
    table.layout.settle(table.layout.claims)
    table.layout.require(["id"])
    list_unused(table.layout)
    for origin, values in islice(table.records(), reading.most_periods + 1):
        if "id" not in values:
            reading.problems.add(f"{table.place(origin, values, 'id')}: is missing.")
            continue
        periods.labels.append(label := values["id"])
        if (stage := values.get("stage")) is not None:
            periods.stages[label] = Ids(periods.stages.values()).spelling(stage)
        if spread := values.get("demand_cv"):
            periods.demand_cv[label] = spread
        if not 0 <= (spread or 0) <= MOST_CV:
            reading.problems.add(
                f"{table.place(origin, values, 'demand_cv')}: {spread:g} is not between 0 and "
                f"{MOST_CV}. Write 15 % as 0.15."
            )
        if (repeats := values.get("repeats")) is None:
            continue
        periods.repeats[label] = repeats
        if repeats <= 0:
            reading.problems.add(
                f"{table.place(origin, values, 'repeats')}: {repeats:g} is not above 0. To leave a "
                "period out, remove it and its customers."
            )
    return periods


def read_years(grid: Grid, reading: ReadingContext) -> list[Year]:
    table, years = Table(grid, YEARS, reading), []
    table.layout.settle(table.layout.claims)
    table.layout.require(["id"])
    list_unused(table.layout)
    for origin, values in islice(table.records(), MAX_PERIODS + 1):
        with reading.problems.gathering(f"{origin}, "):
            if "id" not in values:
                raise InputError("id: is missing.")
            years.append(Year(**{key: own for key, own in values.items() if own is not None}))
    return years
