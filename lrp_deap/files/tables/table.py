"""A grid with a header, and each row's values by field."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

from lrp_deap.files.problems import listed, shown
from lrp_deap.files.tables.context import ReadingContext
from lrp_deap.files.tables.described import described
from lrp_deap.files.tables.grid import Grid, Row
from lrp_deap.files.tables.headers import Schema, words
from lrp_deap.files.tables.layout import Column, Layout
from lrp_deap.files.tables.matching import Question
from lrp_deap.files.tables.readers import Reader, cell_readers
from lrp_deap.files.tables.units import shared_unit
from lrp_deap.model.errors import InputError
from lrp_deap.model.inspection import note_table
from lrp_deap.model.notices import warn
from lrp_deap.progress import counted

_NOT_SUMMED = ("text", "yes/no", "list", "patterns", "clock", "window", "point")


class Table:
    """Its `layout` must be settled before its records are read. `cells` are the last record's."""

    def __init__(
        self, grid: Grid, schema: Schema, reading: ReadingContext, header: Row | None = None
    ) -> None:
        self.grid, self._reading, self._numbers = grid, reading, reading.numbers(grid)
        self.layout = Layout(grid, schema, reading, header)
        self.columns = self.layout.columns
        self.width = len(self.layout.heading.cells)
        self.rows = self.layout.rows
        self.cells: list[Any] = []
        self._readers: dict[str, Reader] = {}
        self._count: int | None = None
        self._filled: Counter[str] = Counter()
        note_table(lambda: described(self.layout, self._count, self._filled))

    def records(self) -> Iterator[tuple[str, dict[str, Any]]]:
        """Each row's place and its filled cells by field. A row with a problem is left out."""
        numeric = [c for c in self.columns.values() if c.field.kind not in _NOT_SUMMED]
        self._readers = cell_readers(self.layout, self._numbers)
        readers = [(key, own.position, self._readers[key]) for key, own in self.columns.items()]
        count = self._count = self._look_over(
            numeric + [c for c in self.columns.values() if c.field.kind == "clock"]
        )
        problems, sums = self._reading.problems, {column.field.key: 0.0 for column in numeric}
        for number, cells in counted(self.rows(), f"Reading {self.grid.name}", count):
            origin, known = self.grid.place(number), len(problems.found)
            if self._is_note(cells, sums):
                warn(f"{origin}: skipped as a note or a total.")
                continue
            if any(cells[self.width :]):
                problems.add(
                    f"{origin}: has more cells than the header. Put values that hold a "
                    f"{shown(self.grid.separator)} in quotation marks."
                )
                continue
            values: dict[str, Any] = {}
            for key, position, read in readers:
                if (cell := cells[position]) == "":
                    continue
                try:
                    values[key] = read(cell)
                except InputError as error:
                    problems.add(f"{self.place(origin, values, key)}: {error}")
            if len(problems.found) == known:
                for key in values.keys() & sums.keys():
                    sums[key] += values[key] or 0
                self.cells = cells
                self._filled.update(values.keys())
                yield origin, values

    def _look_over(self, observed: list[Column]) -> int:
        """Note the decimal marks, list the columns with values but no header, and count rows."""
        heading = self.layout.heading
        filled: set[int] = set()
        nameless = [k for k, name in enumerate(heading.names) if not name]
        nameless = [k for k in nameless if k not in heading.ignored]
        units: dict[Column, set[Any]] = {c: set() for c in observed if c.unit_position is not None}
        count = 0
        for _, cells in self.rows():
            count += 1
            for column, seen in units.items():
                seen.add(cells[column.unit_position or 0])
            for column in observed:
                self._numbers.observe(cells[column.position], column.field.kind, column.header)
            filled.update(k + 1 for k in nameless if cells[k] != "")
        if filled:
            numbers = ", ".join(map(str, sorted(filled)[:20]))
            warn(f"{self.grid.name}: ignored the columns without a header (number {numbers}).")
        for column, seen in units.items():
            self._require_one_unit(column, sorted(str(cell) for cell in seen - {""}))
        return count

    def _require_one_unit(self, column: Column, cells: list[str]) -> None:
        """A column of units must agree with itself, and with the other tables."""
        position, kind, doubt = column.unit_position or 0, column.field.kind, ""
        if len({shared_unit(kind, " ".join(words(cell))) for cell in cells}) > 1:
            doubt = f"the column {shown(column.header)} is in {listed(cells, 5)}. Use one unit."
        else:
            try:
                self._reading.units.factor(kind, column.unit, f"the column {shown(column.header)}")
            except InputError as error:
                doubt = str(error).replace(": is in", " is in", 1)
        if doubt:
            header = shown(self.layout.heading.typed[position])
            self.layout.ask(
                Question(
                    f"{doubt} Or is {header} not its unit?",
                    [self.layout.answers.ignore(position)],
                    "For now, the numbers are taken as they are.",
                )
            )

    def place(self, origin: str, values: dict[str, Any], key: str) -> str:
        who = f" (id {shown(values['id'])})" if "id" in values else ""
        return f"{origin}{who}, column {shown(self.columns[key].header)}"

    def _is_note(self, cells: list[Any], sums: dict[str, float]) -> bool:
        """A comment, or a "total" that has no position or holds the `sums` of the rows above."""
        first, *rest = [cell for cell in cells if cell != ""] or [""]
        label = str(first).lower()
        if label.rstrip(":") not in ("total", "totals", "sum", "grand total"):
            return not rest and label.startswith(("# ", "note:", "notes:", "source:", "```"))
        own = {key: cells[self.columns[key].position] for key in sums}
        if [cell for key, cell in own.items() if self.columns[key].field.position] == [""]:
            return True
        try:
            filled = {key: self._readers[key](cell) for key, cell in own.items() if cell != ""}
        except InputError:
            return False
        return all(math.isclose(value or 0, sums[c], rel_tol=1e-3) for c, value in filled.items())
