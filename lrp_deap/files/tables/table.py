"""A grid with a header: which column holds which field, and each row's values."""

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from lrp_deap.files.problems import Problems, shown, suggestion
from lrp_deap.files.tables.cells import Numbers, as_list, as_text, as_yes_or_no
from lrp_deap.files.tables.grid import Grid, Row
from lrp_deap.files.tables.headers import Field, Match, match_header
from lrp_deap.files.tables.times import as_window
from lrp_deap.files.tables.units import Units
from lrp_deap.model.errors import InputError

HEADER_WITHIN = 30  # rows that are not blank
MOST_COLUMNS = 2000
_NOT_SUMMED = ("text", "yes/no", "list", "clock", "window")


@dataclass
class ReadingContext:
    """What the tables that are read together share."""

    decimal: str | None = None
    format: int = 1
    problems: Problems = field(default_factory=Problems)
    units: Units = field(default_factory=Units)

    def known(self, fields: Sequence[Field]) -> list[Field]:
        """Those fields that the files' format has."""
        return [field for field in fields if field.since <= self.format]

    def numbers(self, grid: Grid) -> Numbers:
        return Numbers(self.decimal, points_are_decimal=grid.separator == ",")


class Column(NamedTuple):
    position: int
    header: str
    field: Field
    factor: float
    unit: str


class Table:
    """The header is the first of the top rows that names the most fields."""

    def __init__(
        self,
        grid: Grid,
        fields: Sequence[Field],
        reading: ReadingContext,
        tidy_header: Callable[[str], str] = str,
    ) -> None:
        self._tidy = tidy_header
        self.grid, self._fields, self._reading = grid, reading.known(fields), reading
        self._later_fields = [field for field in fields if field not in self._fields]
        self._numbers = reading.numbers(grid)
        self.columns: dict[str, Column] = {}
        top = list(islice(grid.rows(), HEADER_WITHIN))
        if not top:
            raise InputError(f"{grid.name}: the table is empty.")
        self._header_row, self._header_cells = max(top, key=lambda row: len(self._matches(row[1])))
        self.headers = [
            tidy_header(c) if isinstance(c, str) else as_text(c) for c in self._header_cells
        ]
        for key, matches in self._matches(self._header_cells).items():
            (position, best), *others = sorted(matches, key=lambda item: item[1].preference)
            # An id may have a name beside it, and our own name for a column settles any doubt.
            settled = best.field.kind == "text" or best.preference == 0
            if others and (not settled or others[0][1].preference == best.preference):
                both = f"{shown(self.headers[position])} and {shown(self.headers[others[0][0]])}"
                raise InputError(
                    f"{grid.place(self._header_row)}: the columns {both} both give {key}. "
                    "Rename or remove one."
                )
            self.add_column(position, best.field, best.unit)

    def _matches(self, cells: list[Any]) -> dict[str, list[tuple[int, Match]]]:
        found: dict[str, list[tuple[int, Match]]] = {}
        for position, cell in enumerate(cells[:MOST_COLUMNS]):
            if isinstance(cell, str) and (match := match_header(self._tidy(cell), self._fields)):
                found.setdefault(match.field.key, []).append((position, match))
        return found

    def add_column(self, position: int, field: Field, unit: str) -> None:
        header = self.headers[position]
        place = f"{self.grid.name}, column {shown(header)}"
        factor = self._reading.units.factor(field.kind, unit, place)
        self.columns[field.key] = Column(position, header, field, factor, unit)

    def unused(self) -> dict[int, str]:
        used = {column.position for column in self.columns.values()}
        return {k: header for k, header in enumerate(self.headers) if header and k not in used}

    def require(self, keys: Sequence[str]) -> None:
        if missing := [key for key in keys if key not in self.columns]:
            found = ", ".join(shown(header) for header in self.headers[:12] if header)
            place = self.grid.place(self._header_row)
            raise InputError(
                *(
                    f'{place}: the column "{key}" is missing. Name one so; there are {found}.'
                    for key in missing
                )
            )

    def list_unused(self) -> None:
        if unused := list(self.unused().values()):
            absent = {f.key: f for f in self._fields if f.key not in self.columns}
            hints = "".join(dict.fromkeys(suggestion(header, absent, 0.75) for header in unused))
            names = ", ".join(map(shown, unused[:20]))
            defaults = ", ".join(key for key, field in absent.items() if field.optional)
            hints += self._format_hint(unused)
            hints = hints or (f" If one holds {defaults}, give it that name." if defaults else "")
            warnings.warn(f"{self.grid.name}: ignored the columns {names}.{hints}", stacklevel=2)

    def _format_hint(self, unused: list[str]) -> str:
        later = {h: match for h in unused if (match := match_header(h, self._later_fields))}
        if not later:
            return ""
        version = max(match.field.since for match in later.values())
        return f" The setting format = {version} would use {', '.join(map(shown, later))}."

    def rows(self) -> Iterator[Row]:
        """The rows below the header, each at least as wide, less repeats of the header."""
        width = len(self.headers)
        for number, cells in self.grid.rows():
            if number > self._header_row and cells != self._header_cells:
                yield number, cells if len(cells) >= width else cells + [""] * (width - len(cells))

    def records(self) -> Iterator[tuple[str, dict[str, Any]]]:
        """Each row's place and its filled cells by field. A row with a problem is left out."""
        numeric = [c for c in self.columns.values() if c.field.kind not in _NOT_SUMMED]
        observed = numeric + [c for c in self.columns.values() if c.field.kind == "clock"]
        for _, cells in self.rows():
            for column in observed:
                self._numbers.observe(cells[column.position], column.field.kind, column.header)
        problems, sums = self._reading.problems, dict.fromkeys(numeric, 0.0)
        for number, cells in self.rows():
            origin, known = self.grid.place(number), len(problems.found)
            if self._is_note(cells, sums):
                warnings.warn(f"{origin}: skipped as a note or a total.", stacklevel=2)
                continue
            if any(cells[len(self.headers) :]):
                problems.add(
                    f"{origin}: has more cells than the header. Put values that hold a "
                    f"{shown(self.grid.separator)} in quotation marks."
                )
                continue
            values: dict[str, Any] = {}
            for key, column in self.columns.items():
                if (cell := cells[column.position]) != "":
                    try:
                        values[key] = self._value(cell, column)
                    except InputError as error:
                        problems.add(f"{self.place(origin, values, key)}: {error}")
            if len(problems.found) == known:
                for column in numeric:
                    sums[column] += values.get(column.field.key) or 0
                yield origin, values

    def place(self, origin: str, values: dict[str, Any], key: str) -> str:
        who = f" (id {shown(values['id'])})" if "id" in values else ""
        return f"{origin}{who}, column {shown(self.columns[key].header)}"

    def _value(self, cell: Any, column: Column) -> Any:
        if column.field.kind == "text":
            return None if str(cell).lower() in column.field.blanks else as_text(cell)
        if column.field.kind == "yes/no":
            return as_yes_or_no(cell)
        if column.field.blanks and str(cell).lower() in column.field.blanks:
            return None
        if column.field.kind == "list":
            return as_list(cell)
        if column.field.kind == "window":
            return as_window(cell)
        if column.field.kind == "clock":
            return self._numbers.read_time(cell, column.header, column.unit, column.factor)
        return self._numbers.read(cell, column.field.kind, column.header, column.factor)

    def _is_note(self, cells: list[Any], sums: dict[Column, float]) -> bool:
        """A comment, or a "total" that has no position or holds the `sums` of the rows above."""
        first, *rest = [cell for cell in cells if cell != ""] or [""]
        label = str(first).lower()
        if label.rstrip(":") not in ("total", "totals", "sum", "grand total"):
            return not rest and label.startswith(("# ", "note:", "notes:", "source:"))
        if [cells[c.position] for c in sums if c.field.position] == [""]:
            return True
        try:
            filled = {c: self._value(cells[c.position], c) for c in sums if cells[c.position] != ""}
        except InputError:
            return False
        return all(math.isclose(value or 0, sums[c], rel_tol=1e-3) for c, value in filled.items())
