"""A grid with a header, and each row's values by field."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from itertools import chain
from typing import Any, NamedTuple

from lrp_deap.files.problems import listed, shown
from lrp_deap.files.tables.cells import Numbers
from lrp_deap.files.tables.context import PREPARED_TABLES, ReadingContext
from lrp_deap.files.tables.described import described
from lrp_deap.files.tables.filling import ROW_NUMBER, fill_values
from lrp_deap.files.tables.grid import Grid, Row
from lrp_deap.files.tables.headers import Schema, words
from lrp_deap.files.tables.layout import Column, Layout
from lrp_deap.files.tables.left_out import count_left_out
from lrp_deap.files.tables.matching import Question
from lrp_deap.files.tables.questions import SKIP_LINE, offer
from lrp_deap.files.tables.readers import Reader, cell_readers
from lrp_deap.files.tables.samples import Shape, is_nothing, is_remark, is_total
from lrp_deap.files.tables.times import DAY, hidden_days
from lrp_deap.files.tables.units import shared_unit
from lrp_deap.model.errors import InputError
from lrp_deap.model.inspection import WITHOUT, LeftOut, TableRead, note_table
from lrp_deap.model.notices import warn
from lrp_deap.progress import counted

_NOT_SUMMED = ("text", "yes/no", "list", "patterns", "clock", "window", "point")


class Lacking(NamedTuple):
    """What an incomplete row lacks: the field, its name in a count, and a sentence for an error."""

    key: str
    what: str
    cause: str = "is missing."


Lack = Callable[[dict[str, Any]], Lacking | None]


class Table:
    """Its `layout` must be settled before its records are read. `cells` are the last record's.

    `required` are the keys whose absence makes a row incomplete, and `loads` those of its demand.
    """

    def __init__(
        self, grid: Grid, schema: Schema, reading: ReadingContext, header: Row | None = None
    ) -> None:
        self.grid, self._reading = grid, reading
        self._numbers: dict[str, Numbers] = {}
        self.layout = reading.layouts[schema.role] = Layout(grid, schema, reading, header)
        self.columns = self.layout.columns
        self.width = len(self.layout.heading.cells)
        self.rows = self.layout.rows
        self.cells: list[Any] = []
        self.required: Collection[str] = ()
        self.loads: Collection[str] = ()
        self._readers: dict[str, Reader] = {}
        self._fills: dict[str, Any] = {}
        self._count: int | None = None
        self._filled: Counter[str] = Counter()
        self._skipped: list[tuple[str, list[Any]]] = []
        self._left_out: tuple[LeftOut, ...] = ()
        self._offered: set[str] = set()
        note_table(self._described)

    def _described(self) -> TableRead:
        return described(self.layout, self._count, self._filled, self._left_out)

    def records(self, lack_of: Lack | None = None) -> Iterator[tuple[str, dict[str, Any]]]:
        """Each row's place and its filled cells by field. A row with a problem is left out.

        `lack_of` may add to a row's values, and says what it still lacks.
        """
        numeric = [c for c in self.columns.values() if c.field.kind not in _NOT_SUMMED]
        clocks = [c for c in self.columns.values() if c.field.kind == "clock"]
        self._readers = cell_readers(self.layout, self._numbers_of)
        count = self._count = self._look_over(numeric + clocks)
        self._fills = fill_values(self.layout)
        readers = [(key, own.position, self._reader(own)) for key, own in self.columns.items()]
        problems, sums = self._reading.problems, {column.field.key: 0.0 for column in numeric}
        load = 0.0
        for number, cells in counted(self.rows(), f"Reading {self.grid.name}", count):
            origin, self.cells = self.grid.place(number), cells
            if self._is_note(cells, sums):
                warn(f"{origin}: skipped as a note or a total.")
            elif any(cells[self.width :]):
                problems.add(
                    f"{origin}: has more cells than the header. Put values that hold a "
                    f"{shown(self.grid.separator)} in quotation marks."
                )
            elif (values := self._values(number, readers)) is not None:
                for key in values.keys() & sums.keys():
                    sums[key] += values[key] or 0
                if clocks:
                    self._drop_hidden_days(origin, values, clocks)
                if lack_of and (lack := lack_of(values)):
                    self._refuse_or_skip(origin, values, lack)
                else:
                    load += sum(values.get(key) or 0 for key in self.loads)
                    self._filled.update(values.keys())
                    yield origin, values
        self._count_left_out(load)

    def _numbers_of(self, column: Column) -> Numbers:
        """Each of the joined tables has a decimal mark of its own."""
        joined = self.layout.heading.header.joined.get(column.position)
        new = self._reading.numbers(joined or self.grid)
        return self._numbers.setdefault(joined.table if joined else "", new)

    def _reader(self, column: Column) -> Reader:
        """A word such as NULL is an empty cell where that has a cure, or among dates."""
        key, read = column.field.key, self._readers[column.field.key]
        if column.field.kind == "text":
            shape = self.layout.samples[column.position].shape
            is_empty = column.field.position or shape is Shape.DATE
        else:
            is_skipped = key in self.required and self._reading.skips_incomplete
            is_empty = is_skipped or key in self._fills
        if not is_empty:
            return read
        blanks = column.field.blanks
        return lambda cell: "" if is_nothing(cell) and cell.lower() not in blanks else read(cell)

    def _values(self, number: int, readers: list[tuple[str, int, Reader]]) -> dict[str, Any] | None:
        """Give None for a row with a cell that cannot be read."""
        values: dict[str, Any] = {}
        is_sound = True
        for key, position, read in readers:
            try:
                if (cell := self.cells[position]) != "" and (value := read(cell)) != "":
                    values[key] = value
            except InputError as error:
                cure = self._cure(key) if key in self.required and is_nothing(cell) else ""
                place, is_sound = self.place(self.grid.place(number), values, key), False
                self._reading.problems.add(f"{place}: {error}{cure}")
        if self._fills and not self.is_label(values):
            if "id" not in values and self._fills.get("id") == ROW_NUMBER:
                values["id"] = f"{ROW_NUMBER} {number}"
            values = self._fills | values
        return values if is_sound else None

    def is_label(self, values: dict[str, Any]) -> bool:
        """Say whether the last row stands for a period without orders.

        Before format 4, such a row could have any values in its ignored columns.
        """
        if len(values) != 1 or "period" not in values:
            return False
        return self._reading.format < 4 or len(self.cells) - self.cells.count("") == 1

    def _drop_hidden_days(self, origin: str, values: dict[str, Any], clocks: list[Column]) -> None:
        keys = [own.field.key for own in clocks if values.get(own.field.key) is not None]
        if days := hidden_days([values[key] for key in keys]):
            values |= {key: values[key] - days * DAY for key in keys}
            warn(
                f"{self.place(origin, values, keys[0])}: holds whole days that its format hides, "
                "and was read as it is shown. If a later day is meant, format the cells as [h]:mm."
            )

    def _refuse_or_skip(self, origin: str, values: dict[str, Any], lack: Lacking) -> None:
        if self._reading.skips_incomplete and self.layout.schema.role in PREPARED_TABLES:
            self._skipped.append((f"{WITHOUT} {lack.what}", self.cells))
        else:
            place = self.place(origin, values, lack.key)
            self._reading.problems.add(f"{place}: {lack.cause}{self._cure(lack.key)}")

    def _cure(self, key: str) -> str:
        if self.layout.schema.role not in PREPARED_TABLES:
            return ""
        stand_in = self.layout.answers.fill(key)
        ways = "be left out" + ", or be filled in" * bool(stand_in)
        return self.offer_once(f" Such rows can {ways}. {offer([SKIP_LINE, *stand_in])}")

    def offer_once(self, advice: str) -> str:
        """Give advice only for the first of the rows that need it."""
        is_new = advice not in self._offered
        self._offered.add(advice)
        return advice * is_new

    def _count_left_out(self, kept_load: float) -> None:
        def load_reader(key: str) -> Reader:
            read, usual = self._readers[key], self._fills.get(key)
            return lambda cell: usual if is_nothing(cell) else read(cell)

        loads = {self.columns[k].position: load_reader(k) for k in self.loads if k in self.columns}
        if not loads and (usual := sum(self._fills.get(key, 0) for key in self.loads)):
            loads = {0: lambda _: usual}
        self._count = (self._count or 0) - len(self._skipped)
        self._left_out = count_left_out(
            chain(self.grid.left_out(), self._skipped), loads, kept_load
        )
        if self._skipped and not self._count:
            raise InputError(f"No row is complete. {self._described().left_out_in_words()}")
        if lacking := [own for own in self._left_out if own.is_incomplete]:
            warn(
                f"{self.grid.name}: left out rows that are incomplete: "
                f"{'; '.join(map(str, lacking))}."
            )

    def _look_over(self, observed: list[Column]) -> int:
        """Note the decimal marks, list the columns with values but no header, and count rows."""
        heading = self.layout.heading
        filled: set[int] = set()
        nameless = [k for k, name in enumerate(heading.names) if not name]
        nameless = [k for k in nameless if k not in heading.ignored]
        units: dict[Column, set[Any]] = {c: set() for c in observed if c.unit_position is not None}
        count = 0
        marks = [(column, self._numbers_of(column)) for column in observed]
        for _, cells in self.rows():
            count += 1
            for column, seen in units.items():
                seen.add(cells[column.unit_position or 0])
            for column, numbers in marks:
                numbers.observe(cells[column.position], column.field.kind, column.header)
            filled.update(k + 1 for k in nameless if cells[k] != "")
        if filled:
            which = ", ".join(map(str, sorted(filled)[:20]))
            warn(f"{self.grid.name}: ignored the columns without a header (number {which}).")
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
        if not (column := self.columns.get(key)):
            return f"{origin}{who}, {key}"
        joined = self.layout.heading.header.joined.get(column.position)
        return (
            f"{origin}{who}, column {shown(column.header)}{f' of {joined.table}' if joined else ''}"
        )

    def _is_note(self, cells: list[Any], sums: dict[str, float]) -> bool:
        """A comment, or a "total" that has no position or holds the `sums` of the rows above."""
        if not is_total(next((cell for cell in cells if cell != ""), "")):
            return is_remark(cells)
        if {cells[own.position] for own in self.columns.values() if own.field.position} == {""}:
            return True
        own = {key: cells[self.columns[key].position] for key in sums}
        try:
            filled = {key: self._readers[key](cell) for key, cell in own.items() if cell != ""}
        except InputError:
            return False
        return all(math.isclose(value or 0, sums[c], rel_tol=1e-3) for c, value in filled.items())
