"""Roads as rows of from, to and a value."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from lrp_deap.files.problems import listed, shown
from lrp_deap.files.scenarios.roads.fields import (
    FROM,
    TO,
    VALUES,
    Entry,
    other_role,
    unit_in_titles,
    value_unit,
)
from lrp_deap.files.tables.context import ReadingContext
from lrp_deap.files.tables.grid import Grid, Row
from lrp_deap.files.tables.headers import Field, Schema, match_header, words
from lrp_deap.files.tables.heading import top_rows
from lrp_deap.files.tables.ids import Ids
from lrp_deap.files.tables.leftovers import list_unused
from lrp_deap.files.tables.table import Table
from lrp_deap.files.tables.times import is_bare_number
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn

WIDEST = 20  # columns that are looked at
_ANY_VALUE = (["value"], ["total", "cost"], ["cost"])  # as network analyses name what they added up


def names_ends(grid: Grid, ids: Ids) -> bool:
    """Whether a header has words for from and to, which are not ids such as I and J."""
    for _, cells in top_rows(grid):
        texts = [cell for cell in cells[:WIDEST] if isinstance(cell, str)]
        matches = [(match_header(text, (FROM, TO)), text) for text in texts]
        if len({match.field for match, text in matches if match and not ids.find(text)}) == 2:
            return True
    return False


def id_columns(grid: Grid, ids: Ids) -> list[int]:
    """The positions at which most of the top rows have an id."""
    top = top_rows(grid)
    counts = Counter(k for _, cells in top for k, c in enumerate(cells[:WIDEST]) if ids.find(c))
    return sorted(position for position, count in counts.items() if 2 * count >= len(top))


class Pairs:
    """Unless headers are `named`, the first two columns of ids are taken for from and to.

    `shared` says that the other role is read from this table too.
    """

    def __init__(
        self, grid: Grid, role: str, ids: Ids, reading: ReadingContext, named: bool, shared: bool
    ) -> None:
        self._role, self._ids, self._reading, self._shared = role, ids, reading, shared
        field, ends = VALUES[role], id_columns(grid, ids)
        header = None if named else _header_above(grid, ends, ids)
        self._table = Table(grid, Schema((FROM, TO, field), role), reading, header)
        layout = self._layout = self._table.layout
        layout.settle(layout.plain_claims)
        self.seen: set[str] = set()
        self._others: dict[str, None] = {}
        if named:
            self._prefer_columns_of_ids(ends)
        else:
            layout.add_column(ends[0], FROM, "")
            layout.add_column(ends[1], TO, "")
        guessed = field.key not in layout.columns and self._find_value(field)
        layout.require(["from", "to", field.key])
        columns = [layout.columns[key] for key in ("from", "to", field.key)]
        self._positions = [column.position for column in columns]
        self.factor, self.unit = columns[2].factor, columns[2].unit
        if guessed or not named:
            start, end, value = (shown(c.header) if c.header else c.position + 1 for c in columns)
            warn(
                f"{grid.name}: read as the {field.key} in column {value}, from the id in column "
                f"{start} to that in {end}. If not, say which is which in columns.{role}."
            )

    def _prefer_columns_of_ids(self, ends: list[int]) -> None:
        """ArcGIS gives its own numbers for the ends, and their names beside them."""
        layout = self._layout
        for position, name in layout.unused().items():
            if position in ends and (match := match_header(name, (FROM, TO))):
                taken = layout.columns[match.field.key]
                lacks_ids = taken.position not in ends or "name" in words(name)
                if lacks_ids and taken.position not in layout.heading.chosen:
                    layout.add_column(position, match.field, "")

    def _find_value(self, field: Field) -> bool:
        """Take a column by its unit or a general word; else the only one of numbers, as a guess."""
        layout, other = self._layout, VALUES[other_role(self._role)]
        unused, title_unit = layout.unused(), unit_in_titles([layout.grid.title], field)
        for position, name in unused.items():
            if (unit := value_unit(name, field)) is not None:
                layout.add_column(position, field, unit)
                return False
        for wanted in () if self._shared else _ANY_VALUE:
            for position in (k for k, name in unused.items() if words(name) == wanted):
                layout.add_column(position, field, title_unit)
                return wanted != ["value"]
        _, cells = next(self._table.rows(), (0, []))
        used = {column.position for column in layout.columns.values()} | layout.heading.ignored
        free = [k for k, cell in enumerate(cells[: self._table.width]) if k not in used]
        free = [k for k in free if is_bare_number(cells[k]) and k > min(used, default=0)]
        if len(free) == 1 and value_unit(unused.get(free[0]), other) is None and not self._shared:
            layout.add_column(free[0], field, title_unit)
            return True
        return False

    def show_unit(self) -> None:
        """Let the inspection show a `unit` and a `factor` that came from the settings."""
        columns, key = self._layout.columns, VALUES[self._role].key
        columns[key] = columns[key]._replace(unit=self.unit, factor=self.factor)

    def entries(self) -> Iterator[Entry]:
        table, find = self._table, self._ids.find
        for number, cells in table.rows():
            if any(cells[table.width :]):
                raise InputError(f"{table.grid.place(number)}: has more cells than the header.")
            first, second, cell = (cells[position] for position in self._positions)
            start, end = find(first), find(second)
            if start and end:
                self.seen.update((start, end))
                yield number, start, end, cell
            else:
                self._others[str(second if start else first)] = None

    def list_unused(self) -> None:
        role = other_role(self._role)
        layout, chosen = self._layout, self._reading.choices.get(role)
        theirs = [n for n in layout.unused().values() if value_unit(n, VALUES[role]) is not None]
        if self._shared:
            # Both roles leave the same columns over, so one of them lists those.
            if self._role == "distances":
                list_unused(layout, [*theirs[:1], *(chosen.renamed.values() if chosen else ())])
        else:
            advice = f" To use {shown(theirs[0])}, give this table as {role} too." if theirs else ""
            list_unused(layout, advice=advice)
        if self._others:
            warn_of_other_ids(layout.grid, list(self._others))


def warn_of_other_ids(grid: Grid, others: list[Any]) -> None:
    warn(f"{grid.name}: ignored the ids {listed(others, 5)}, which no depot or customer has.")


def _header_above(grid: Grid, ends: list[int], ids: Ids) -> Row:
    """The row above the first pair, or a blank one."""
    top = top_rows(grid)
    rows = (k for k, (_, c) in enumerate(top) if len(c) > ends[1] and ids.find(c[ends[1]]))
    first = next(rows)
    width = len(top[first][1])
    if first and len(top[first - 1][1]) == width and not is_bare_number(top[first - 1][1][-1]):
        return top[first - 1]
    return 0, [""] * width
