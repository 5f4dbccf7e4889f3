"""Road distances and durations by id: a square table, or rows of from, to and a value."""

import warnings
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from lrp_deap.files.problems import shown
from lrp_deap.files.tables.cells import as_text, plain_spaces
from lrp_deap.files.tables.grid import Grid, Row
from lrp_deap.files.tables.headers import Field, match_header, split_brackets, words
from lrp_deap.files.tables.table import HEADER_WITHIN, ReadingContext, Table
from lrp_deap.files.tables.units import FACTORS
from lrp_deap.model.errors import InputError
from lrp_deap.model.roads import RoadMatrix

_ENDS = (
    Field("from", "text", "from id,origin,origin id,source,start"),
    Field("to", "text", "to id,destination,destination id,target,end"),
)
_VALUES = {
    "distances": Field("distance", "km", "distances,dist,road distance,length,road"),
    "durations": Field(
        "duration", "minutes", "durations,time,travel time,driving time,drive time,travel"
    ),
}
_NO_ROAD = {
    "",
    "-",
    "–",
    "x",
    "inf",
    "infinity",
    "∞",
    "na",
    "nan",
    "n/a",
    "none",
    "null",
    "unreachable",
}

# The place of a cell, the rows of its two ids in the matrix, and the cell.
Entry = tuple[int, int, int, Any]


def read_roads(
    grid: Grid, role: str, ids: Sequence[str], symmetric: bool | None, reading: ReadingContext
) -> RoadMatrix:
    """The matrix of `role` ("distances" or "durations") between `ids`; other ids are left out."""
    field, index = _VALUES[role], {site_id: row for row, site_id in enumerate(ids)}
    layout = (
        _Pairs(grid, field, index, reading)
        if _has_pairs(grid)
        else _Square(grid, field, index, reading)
    )
    numbers = reading.numbers(grid)
    for *_, cell in layout.entries():
        numbers.observe(cell, field.kind, role)
    if missing := [site_id for site_id in ids if site_id not in layout.seen]:
        raise InputError(
            *(
                f"{grid.name}: the id {shown(name)} is missing, or spelt otherwise."
                for name in missing
            )
        )

    values = np.full((len(ids), len(ids)), np.nan)
    for number, start, end, cell in layout.entries():
        if cell == "":
            continue
        try:
            no_road = str(cell).lower() in _NO_ROAD
            value = np.inf if no_road else numbers.read(cell, field.kind, role, layout.factor)
            if value < 0:
                raise InputError(f'{value:g} is negative. For no road, write "unreachable".')
            if (earlier := values.item(start, end)) == earlier and earlier != value:
                raise InputError(f"is given twice, as {earlier:g} and as {value:g}.")
            values[start, end] = value
        except InputError as error:
            pair = f"from {shown(ids[start])} to {shown(ids[end])}"
            reading.problems.add(f"{grid.place(number)}, {pair}: {error}")
    np.fill_diagonal(values, 0)
    return RoadMatrix(ids, _fill_gaps(grid, values, ids, symmetric, reading))


def has_role(grid: Grid, role: str) -> bool:
    """False for rows of from and to that have only the other kind of value."""
    other = _VALUES["durations" if role == "distances" else "distances"]
    top = [cell for _, cells in islice(grid.rows(), HEADER_WITHIN) for cell in cells[:20]]
    kinds = [field for field in (_VALUES[role], other) if any(_names(cell, field) for cell in top)]
    return _VALUES[role] in kinds or (not kinds and role == "distances")


def _names(cell: Any, field: Field) -> bool:
    return isinstance(cell, str) and bool(
        match_header(cell, [field]) or " ".join(words(cell)) in FACTORS[field.kind]
    )


def _has_pairs(grid: Grid) -> bool:
    return any(
        len({m.field for c in cells[:20] if isinstance(c, str) and (m := match_header(c, _ENDS))})
        == 2
        for _, cells in islice(grid.rows(), HEADER_WITHIN)
    )


def _fill_gaps(
    grid: Grid,
    values: np.ndarray,
    ids: Sequence[str],
    symmetric: bool | None,
    reading: ReadingContext,
) -> np.ndarray:
    if symmetric:
        values = np.where(np.isnan(values), values.T, values)
    gaps = np.isnan(values)
    if gaps.any() and not reading.problems.found:
        start, end = (shown(ids[k]) for k in divmod(int(gaps.argmax()), len(ids)))
        if symmetric is None and (gaps | gaps.T).sum() == len(ids) * (len(ids) - 1):
            raise InputError(
                f"{grid.name}: no pair is given both ways (none from {start} to {end}). If the way "
                "back is the same, give the setting symmetric as true; if there is none, as false."
            )
        warnings.warn(
            f"{grid.name}: {gaps.sum():,} pairs have no value and count as unreachable, such as "
            f"from {start} to {end}.",
            stacklevel=2,
        )
    values[gaps] = np.inf
    return values


class _Pairs:
    def __init__(
        self, grid: Grid, field: Field, index: dict[str, int], reading: ReadingContext
    ) -> None:
        self._table = table = Table(grid, (*_ENDS, field), reading)
        self._index = index
        self.seen: set[str] = set()
        if field.key not in table.columns:
            unused = table.unused()
            for position, header in unused.items():
                if _names(header, field):
                    table.add_column(position, field, " ".join(words(header)))
                elif words(header) == ["value"]:
                    table.add_column(position, field, _stated_unit([grid.title], field))
        table.require(["from", "to", field.key])
        self._positions = [table.columns[key].position for key in ("from", "to", field.key)]
        self.factor = table.columns[field.key].factor

    def entries(self) -> Iterator[Entry]:
        for number, cells in self._table.rows():
            if any(cells[len(self._table.headers) :]):
                raise InputError(
                    f"{self._table.grid.place(number)}: has more cells than the header."
                )
            start, end, cell = (cells[position] for position in self._positions)
            start, end = _label(start), _label(end)
            if start in self._index and end in self._index:
                self.seen.update((start, end))
                yield number, self._index[start], self._index[end], cell


class _Square:
    """The header is the first of the top rows with the most ids; each row starts with its id."""

    def __init__(
        self, grid: Grid, field: Field, index: dict[str, int], reading: ReadingContext
    ) -> None:
        self._grid, self._index = grid, index
        self.seen: set[str] = set()
        top = list(islice(grid.rows(), HEADER_WITHIN))
        if not top:
            raise InputError(f"{grid.name}: the table is empty.")
        self._header_row, header = max(
            top, key=lambda row: len(set(map(_label, row[1][1:])) & index.keys())
        )
        self._width = len(header)
        below = [cells for number, cells in top if number > self._header_row] or [header]
        self._id_position = min(
            next(k for k, cell in enumerate(cells) if cell != "") for cells in below
        )
        self._columns = [
            (position, index[_label(cell)])
            for position, cell in enumerate(header)
            if position > self._id_position and _label(cell) in index
        ]
        self._across = {_label(header[position]) for position, _ in self._columns}
        titles = [cell for number, cells in top if number < self._header_row for cell in cells]
        unit = _stated_unit([*header[: self._id_position + 1], *titles, grid.title], field)
        self.factor = reading.units.factor(field.kind, unit, grid.name)

    def _rows(self) -> Iterator[Row]:
        return (row for row in self._grid.rows() if row[0] > self._header_row)

    def entries(self) -> Iterator[Entry]:
        for number, cells in self._rows():
            if any(cells[self._width :]):
                raise InputError(f"{self._grid.place(number)}: has more cells than the header.")
            name = "".join(map(_label, cells[self._id_position : self._id_position + 1]))
            if name in self._across:
                self.seen.add(name)
                for position, end in self._columns:
                    if position < len(cells):
                        yield number, self._index[name], end, cells[position]


def _label(cell: Any) -> str:
    return plain_spaces(cell) if isinstance(cell, str) else as_text(cell)


def _stated_unit(texts: list[Any], field: Field) -> str:
    """The first unit of length or time in a corner cell, a title or a sheet's name."""
    for text in map(_label, texts):
        name, bracketed = split_brackets(text)
        stated = [w for w in words(text) if w in FACTORS["km"] or w in FACTORS["minutes"]]
        # A lone letter is a unit only at the end: "Anna's matrix" is not in seconds.
        stated = [word for word in stated if len(word) > 1 or word == words(text)[-1]]
        if stated:
            return next((word for word in stated if word in FACTORS[field.kind]), stated[0])
        if bracketed and match_header(name, [field]):
            return " ".join(words(bracketed))
    return ""
