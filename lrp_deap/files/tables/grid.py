"""A table's cells before they have a meaning, and delimited text as such cells."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from lrp_deap.files.tables.cells import as_text
from lrp_deap.files.text import find_encoding
from lrp_deap.model.errors import InputError

Row = tuple[int, list[Any]]

_SEPARATORS = "\t;,|"
_SEP_LINE = re.compile(r'"?sep=(.)"?[;,\t]*\r?\n?$', re.IGNORECASE)
_LONGEST_LINE = 2_000_000


class Contents(NamedTuple):
    """A workbook's name, and those of its sheets."""

    file: str
    sheets: tuple[str, ...]


class Joined(NamedTuple):
    """Where a column of another table comes from."""

    table: str
    header: str
    separator: str


class Header(NamedTuple):
    """A table's header, with the units that a row below it gives, if that is its `last_row`.

    `joined` has the columns from other tables, by their positions.
    """

    row: int
    cells: list[Any]
    last_row: int
    units: list[str]
    joined: dict[int, Joined] = {}  # noqa: RUF012

    @property
    def texts(self) -> list[str]:
        return [cell if isinstance(cell, str) else as_text(cell) for cell in self.cells]


@dataclass(frozen=True)
class Grid:
    """`rows()` yields the number and the cells of each row that is not blank, afresh each time.

    An empty cell is "". Rows are streamed, so a table above the limits is never held in memory.
    `header` is given if it need not be looked for. `left_out()` yields the cause and the cells of
    each row that `rows()` no longer has.
    """

    name: str
    rows: Callable[[], Iterator[Row]]
    separator: str = ""
    title: str = ""  # a sheet's name
    book: Contents | None = None
    header: Header | None = None
    left_out: Callable[[], Iterable[tuple[str, list[Any]]]] = tuple

    def place(self, row: int) -> str:
        return f"{self.name}, row {row}"


def rows_below(grid: Grid, header: Header) -> Iterator[Row]:
    """Give the rows below the header, each at least as wide, less repeats of the header."""
    last_row, headers, width = header.last_row, header.cells, len(header.cells)
    for number, cells in grid.rows():
        if number > last_row and cells != headers:
            yield number, cells if len(cells) >= width else cells + [""] * (width - len(cells))


def read_delimited(path: Path, encoding: str | None = None) -> Grid:
    encoding = find_encoding(path, encoding)

    def lines() -> Iterator[str]:
        with path.open(encoding=encoding, newline="") as file:
            while line := file.readline(_LONGEST_LINE):
                if len(line) == _LONGEST_LINE:
                    raise InputError(f"{path.name}: a line is too long for a table's row.")
                yield line.lstrip("\ufeff").rstrip("\x1a")

    sample = list(islice(lines(), 60))
    declared = _SEP_LINE.match(sample[0]) if sample else None
    separator = declared[1] if declared and declared[1] in _SEPARATORS else _find_separator(sample)
    outer = separator if not declared and _is_in_one_column(sample, separator) else None
    separator = "," if outer else separator

    def rows() -> Iterator[Row]:
        own = islice(lines(), 1 if declared else 0, None)
        source = _Watched(_unwrapped(own, outer) if outer else own)
        reader = csv.reader(source, delimiter=separator, skipinitialspace=True)
        number = width = 0
        try:
            for number, cells in enumerate(reader, 1):
                # The reader asks for a line beyond the last only from inside quotes.
                if source.ended:
                    raise csv.Error("a quotation mark is never closed")
                if 1 < len(cells) < width and source.last[-1:] not in "\r\n":
                    raise csv.Error("the last row stops short")
                cells = list(map(str.strip, cells))
                if any(cells):
                    width = len(cells)
                    yield number, cells
        except csv.Error as error:
            raise InputError(f"{path.name}, row {number}: {error}. Is the file cut off?") from None

    return Grid(path.name, rows, separator)


def _is_in_one_column(sample: list[str], separator: str) -> bool:
    """A spreadsheet that expects semicolons puts each line of a CSV file into its first column."""
    try:
        rows = [row for row in csv.reader(sample, delimiter=separator) if any(row)]
    except csv.Error:
        return False
    whole = [row for row in rows if row[0].count(",") > 1 and not any(row[1:])]
    return len(whole) > max(1, 0.8 * len(rows))


def _unwrapped(lines: Iterator[str], separator: str) -> Iterator[str]:
    return (
        separator.join(row).rstrip(separator) + "\n"
        for row in csv.reader(lines, delimiter=separator)
    )


class _Watched:
    """Lines, with a note of the last one and of whether more were asked for."""

    def __init__(self, lines: Iterator[str]) -> None:
        self._lines = lines
        self.last = ""
        self.ended = False

    def __iter__(self) -> Iterator[str]:
        for self.last in self._lines:  # noqa: B020
            yield self.last
        self.ended = True


def _find_separator(sample: list[str]) -> str:
    """The separator that gives the most rows one width. Commas lose ties: they may be decimal."""

    def regularity(separator: str) -> int:
        try:
            widths = Counter(len(row) for row in csv.reader(sample, delimiter=separator))
        except csv.Error:
            return 0
        return max((rows for width, rows in widths.items() if width > 1), default=0)

    return max(_SEPARATORS, key=regularity)
