"""What the tables that are read together share."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lrp_deap.files.problems import Problems
from lrp_deap.files.tables.cells import Numbers
from lrp_deap.files.tables.grid import Grid, Joined
from lrp_deap.files.tables.headers import Field
from lrp_deap.files.tables.loads import Measure
from lrp_deap.files.tables.units import Units
from lrp_deap.model.limits import MAX_PERIODS

PREPARED_TABLES = ("customers", "depots", "vehicles")
OPEN = "?"  # in place of a header, it is a question that the user has yet to answer
STRICT_SINCE = 3  # files of earlier formats were read without questions, and so must still open


@dataclass
class ColumnChoices:
    """What a user says of one table's columns. Each is given by its header, or its number.

    Those that are only `mentioned` help to find the header.
    """

    renamed: dict[str, str | int] = field(default_factory=dict)  # by the header to read it under
    ignored: list[str | int] = field(default_factory=list)
    mentioned: list[str | int] = field(default_factory=list)


class Join(NamedTuple):
    """`source` is a file's name, a frame or None. `on` and `to` are the key's headers."""

    source: Any
    sheet: str | None
    on: list[str]
    to: list[str]


@dataclass
class Preparation:
    """`keep` and `drop` have their values by a header, and `fill` its value by our name."""

    joins: list[Join] = field(default_factory=list)
    keep: dict[str, list[Any]] = field(default_factory=dict)
    drop: dict[str, list[Any]] = field(default_factory=dict)
    fill: dict[str, Any] = field(default_factory=dict)

    @property
    def headers(self) -> list[str]:
        """Those that the joins and the conditions go by."""
        return [*(name for join in self.joins for name in join.on), *self.keep, *self.drop]


@dataclass
class ReadingContext:
    """`choices` and `preparations` are by a table's role.

    `stated` gets the keys that came with a unit.
    `layouts` gets the `Layout` of each table that is read, by its role.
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
    preparations: dict[str, Preparation] = field(default_factory=dict)
    skips_incomplete: bool = False
    layouts: dict[str, Any] = field(default_factory=dict)

    @property
    def is_strict(self) -> bool:
        """Whether a doubt about a column stops the reading."""
        return self.format >= STRICT_SINCE

    def known(self, fields: Sequence[Field]) -> list[Field]:
        """Those fields that the files' format has."""
        return [field for field in fields if field.since <= self.format]

    def numbers(self, table: Grid | Joined) -> Numbers:
        return Numbers(self.decimal, points_are_decimal=table.separator == ",")
