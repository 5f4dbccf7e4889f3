"""A workbook's sheets as grids, and any table file as a grid."""

import zipfile
import zlib
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, count, repeat, takewhile
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, CalamineWorkbook

from lrp_deap.files.tables import writer
from lrp_deap.files.tables.frames import is_parquet, read_parquet
from lrp_deap.files.tables.grid import Contents, Grid, Row, read_delimited
from lrp_deap.files.tables.headers import words
from lrp_deap.files.tables.merged import MergedCells
from lrp_deap.files.tables.workbook_dates import with_entries
from lrp_deap.files.tables.workbook_scan import scan_xls, scan_zipped
from lrp_deap.files.text import read_head
from lrp_deap.model.errors import InputError

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(path: Path) -> bool:
    return read_head(path, 4) in (_ZIP, _OLD_EXCEL)


def read_single_table(path: Path, encoding: str | None = None) -> Grid:
    return read_parquet(path) if is_parquet(path) else read_delimited(path, encoding)


def _checked(rows: Iterator[list[Any]], place: str) -> Iterator[list[Any]]:
    """Only an .xlsx can be mended beforehand. A panic in calamine is not even an Exception."""
    try:
        yield from rows
    except BaseException as error:
        if type(error).__name__ not in ("OverflowError", "PanicException"):
            raise
        raise InputError(
            f"{place}: a cell has the format of a date or a time, but a number that is none. "
            "Format it as a number, or save the file as .xlsx."
        ) from None


def read_table(path: Path, titles: Sequence[str], encoding: str | None = None) -> Grid:
    """A file of one table, or a workbook's sheet with one of the `titles`, or its only sheet."""
    if not is_workbook(path):
        return read_single_table(path, encoding)
    book = Workbook(path)
    if grid := book.find(titles) or book.only_sheet():
        return book.continued(grid)
    raise book.lacks(titles[:1])


class Workbook:
    def __init__(self, path: Path) -> None:
        self.path = path
        with self._reading():
            self._scan = (scan_zipped if read_head(path, 4) == _ZIP else scan_xls)(path)
            mended = self._scan.mended
            # By content, whatever the file's ending.
            with with_entries(path, mended) if mended else path.open("rb") as file:
                self._book = CalamineWorkbook.from_filelike(file)
        self.names = self._book.sheet_names
        self.contents = Contents(path.name, tuple(self.names))

    def find(self, titles: Sequence[str]) -> Grid | None:
        """The sheet with one of the `titles`, best first; failing that, one that starts so."""
        role = titles[0]
        for length in (None, 1):
            for known in titles:
                names = [name for name in self.names if words(name)[:length] == [known]]
                if len(names) > 1:
                    raise InputError(
                        f'{self.path.name}: the sheets "{names[0]}" and "{names[1]}" could both '
                        f'hold the {role}. Name the right one "{role}".'
                    )
                if names:
                    return self.grid(names[0])
        return None

    def continued(self, first: Grid) -> Grid:
        """Give a full sheet with those that go on from it, which are NAME 2, NAME 3 and so on."""
        names = takewhile(self.names.__contains__, (f"{first.title} {n}" for n in count(2)))
        if not (more := list(names)) or sum(1 for _ in first.rows()) < writer.MOST_ROWS:
            return first
        grids = [first, *map(self.grid, more)]
        return replace(first, rows=lambda: chain.from_iterable(grid.rows() for grid in grids))

    def only_sheet(self) -> Grid | None:
        """Give the one sheet that is not empty, if there is just one."""
        filled = (grid for grid in map(self.grid, self.names) if next(grid.rows(), None))
        return grid if (grid := next(filled, None)) and not next(filled, None) else None

    def lacks(self, roles: Collection[str]) -> InputError:
        wanted = " or ".join(f'"{role}"' for role in roles)
        return InputError(
            f"{self.path.name}: no sheet is named {wanted}. It has: {', '.join(self.names)}."
        )

    def grid(self, name: str) -> Grid:
        with self._reading():
            scanned = self._scan.merged
            sheet = self._book.get_sheet_by_name(name, load_merged_cells=scanned is None)
            ranges = (sheet.merged_cell_ranges if scanned is None else scanned.get(name)) or []
        place = f'{self.path.name}, sheet "{name}"'
        merged = MergedCells(ranges, place)
        faults = self._scan.faults.get(name, {})
        last_fault, _ = max(faults, default=(0, 0))

        def rows() -> Iterator[Row]:
            if sheet.start is None or sheet.end is None:
                return
            # Rows come from the sheet's first, but columns from the first that is filled. They
            # end at the last value, which may lie above rows that hold nothing but faults.
            below: Iterator[list[Any]] = repeat([""] * sheet.width, last_fault - sheet.end[0])
            for index, cells in enumerate(chain(_checked(sheet.iter_rows(), place), below)):
                row = [cell.strip() if isinstance(cell, str) else cell for cell in cells]
                if faults:
                    row = [
                        faults.get((index, k), cell) for k, cell in enumerate(row, sheet.start[1])
                    ]
                if any(cell != "" for cell in row):
                    yield index + 1, row

        def filled() -> Iterator[Row]:
            return merged.fill(rows(), sheet.start[1] if sheet.start else 0)

        return Grid(place, filled if ranges else rows, title=name, book=self.contents)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (
            *(CalamineError, zipfile.BadZipFile, zlib.error, ParseError),
            *(LookupError, ValueError, EOFError, OSError, RuntimeError),
        ):
            raise InputError(
                f"{self.path.name}: cannot be read as a workbook. It is cut off, damaged or locked "
                "with a password, or is not .xlsx, .xls or .ods. Save it again as .xlsx."
            ) from None
