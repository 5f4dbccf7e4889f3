"""Roads as a square table, with ids along both sides, along one, or along neither."""

from collections.abc import Iterator, Sequence
from itertools import islice, takewhile
from typing import Any

from lrp_deap.files.scenarios.roads.fields import NO_ROAD, VALUES, Entry, unit_in_titles
from lrp_deap.files.scenarios.roads.pairs import warn_of_other_ids
from lrp_deap.files.tables.context import ReadingContext
from lrp_deap.files.tables.grid import Grid, Row
from lrp_deap.files.tables.heading import top_rows
from lrp_deap.files.tables.ids import Ids
from lrp_deap.files.tables.times import is_bare_number
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn

MOST_LABELS = 5  # columns before the numbers


class Square:
    """The header is the first of the top rows with the most ids; each row starts with its id."""

    def __init__(self, grid: Grid, role: str, ids: Ids, reading: ReadingContext) -> None:
        self._grid, self._ids, field = grid, ids, VALUES[role]
        top = top_rows(grid)
        self._header_row, header = max(
            top, key=lambda row: len({*map(ids.find, row[1][1:])} - {None})
        )
        self._width = len(header)
        below = [cells for number, cells in top if number > self._header_row] or [header]
        self._id_position = min(
            next(k for k, cell in enumerate(cells) if cell != "") for cells in below
        )
        # Official tables have codes or regions before the names.
        labels = takewhile(lambda k: not ids.find(header[k]), range(self._id_position, len(header)))
        self._id_position = max(
            islice(labels, MOST_LABELS),
            key=lambda k: sum(
                bool(ids.find(own[k])) and not is_bare_number(own[k]) for own in below if own[k:]
            ),
            default=self._id_position,
        )
        across = list(enumerate(header))[self._id_position + 1 :]
        self._columns = [(k, name) for k, cell in across if (name := ids.find(cell))]
        self._others = {str(cell): None for _, cell in across if cell != "" and not ids.find(cell)}
        titles = [cell for number, cells in top if number < self._header_row for cell in cells]
        self.unit = unit_in_titles([*header[: self._id_position + 1], *titles, grid.title], field)
        self.factor = reading.units.factor(field.kind, self.unit, grid.name)
        down = {self._id_of(cells) for _, cells in self._rows()}
        self.seen = {name for _, name in self._columns if name in down}

    def _rows(self) -> Iterator[Row]:
        return (row for row in self._grid.rows() if row[0] > self._header_row)

    def _id_of(self, cells: list[Any]) -> str | None:
        return self._ids.find(cells[self._id_position]) if len(cells) > self._id_position else None

    def entries(self) -> Iterator[Entry]:
        for number, cells in self._rows():
            if any(cells[self._width :]):
                raise InputError(f"{self._grid.place(number)}: has more cells than the header.")
            if start := self._id_of(cells):
                for position, end in self._columns:
                    if position < len(cells):
                        yield number, start, end, cells[position]
            else:
                self._others[str(next(cell for cell in cells if cell != ""))] = None

    def list_unused(self) -> None:
        if self._others:
            warn_of_other_ids(self._grid, list(self._others))


class BareSquare:
    """Exactly one row and one column for each site, in the order of any ids beside them.

    Without those, or with only a count from 0 or 1, the order is that of `names`: the depots' table
    and then the customers'.
    """

    def __init__(
        self, grid: Grid, role: str, names: Sequence[str], reading: ReadingContext
    ) -> None:
        self._grid, size, field = grid, len(names), VALUES[role]
        self.seen: set[str] = set()
        self.unit = unit_in_titles([grid.title], field)
        self.factor = reading.units.factor(field.kind, self.unit, grid.name)
        shape = [(len(cells), cells[0]) for _, cells in grid.rows()]
        self._skipped, self._start = len(shape) - size, shape[-1][0] - size
        if {self._skipped, self._start} - {0, 1} or len({w for w, _ in shape[self._skipped :]}) > 1:
            return
        sides = [top_rows(grid)[0][1][-size:]] * self._skipped
        sides += [[first for _, first in shape[self._skipped :]]] * self._start
        orders = [_order(labels, names) for labels in sides]
        numbers = all(is_bare_number(cell) or _is_nothing(cell) for cell in next(self._rows())[1])
        if None in orders or not numbers or not all(map(_is_nothing, self._diagonal())):
            return
        named = {tuple(order) for order in orders if order}
        self._order, self._assumed = next(iter(named), names), not named
        self.seen = set(names) if len(named) < 2 else set()

    def _rows(self) -> Iterator[Row]:
        for index, (number, cells) in enumerate(self._grid.rows()):
            if index >= self._skipped:
                yield number, cells[self._start :]

    def _diagonal(self) -> Iterator[Any]:
        return (cells[index] for index, (_, cells) in enumerate(self._rows()))

    def entries(self) -> Iterator[Entry]:
        for start, (number, cells) in zip(self._order, self._rows(), strict=True):
            for end, cell in zip(self._order, cells, strict=True):
                yield number, start, end, cell

    def list_unused(self) -> None:
        if self._assumed:
            warn(
                f"{self._grid.name}: has no ids, so its rows and columns are taken for the depots "
                "and then the customers, in their tables' order. If they are not, add the ids."
            )


def unlabelled_size(grid: Grid) -> int:
    """Give the size of a square of numbers with nothing on its diagonal, or else 0."""
    top = [cells for _, cells in top_rows(grid)]
    if len(top) > len(top[0]) or not all(
        own[k:] and _is_nothing(own[k]) for k, own in enumerate(top)
    ):
        return 0
    is_bare = all(map(is_bare_number, top[0])) and sum(1 for _ in grid.rows()) == len(top[0])
    return len(top[0]) * is_bare


def _order(labels: list[Any], names: Sequence[str]) -> list[str] | None:
    """The ids that the labels are; [] if they count the sites and contradict no id; else None."""
    found = list(map(Ids(names).find, labels))
    if set(found) == set(names):
        return [name for name in found if name]
    in_place = all(name in (None, own) for name, own in zip(found, names, strict=False))
    for first in (0, 1):
        count = [str(first + index) for index in range(len(names))]
        if in_place and list(map(Ids(count).find, labels)) == count:
            return []
    return None


def _is_nothing(cell: Any) -> bool:
    """Whether the cell can be the way from a site to itself."""
    text = str(cell).lower()
    return text in NO_ROAD or not text or (is_bare_number(cell) and not text.strip("0.,"))
