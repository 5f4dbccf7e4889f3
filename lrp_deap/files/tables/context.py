"""What the tables that are read together share."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from lrp_deap.files.problems import Problems
from lrp_deap.files.tables.cells import Numbers
from lrp_deap.files.tables.grid import Grid
from lrp_deap.files.tables.headers import Field
from lrp_deap.files.tables.loads import Measure
from lrp_deap.files.tables.units import Units
from lrp_deap.model.limits import MAX_PERIODS

STRICT_SINCE = 3  # files of earlier formats were read without questions, and so must still open


@dataclass
class ColumnChoices:
    """What a user says of one table's columns. Each is given by its header, or its number."""

    renamed: dict[str, str | int] = field(default_factory=dict)  # by the header to read it under
    ignored: list[str | int] = field(default_factory=list)


@dataclass
class ReadingContext:
    """`choices` are by a table's role. `stated` gets the keys that came with a unit.

    `loads` are the measures of the loads that the next table's load will be held against.
    """

    decimal: str | None = None
    format: int = 1
    choices: dict[str, ColumnChoices] = field(default_factory=dict)
    stated: set[str] = field(default_factory=set)
    problems: Problems = field(default_factory=Problems)
    units: Units = field(default_factory=Units)
    loads: set[Measure] = field(default_factory=set)
    most_periods: int = MAX_PERIODS

    @property
    def is_strict(self) -> bool:
        """Whether a doubt about a column stops the reading."""
        return self.format >= STRICT_SINCE

    def known(self, fields: Sequence[Field]) -> list[Field]:
        """Those fields that the files' format has."""
        return [field for field in fields if field.since <= self.format]

    def numbers(self, grid: Grid) -> Numbers:
        return Numbers(self.decimal, points_are_decimal=grid.separator == ",")
