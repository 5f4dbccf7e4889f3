"""The positions of postcodes, from GeoNames' files or from any table of codes and positions."""

import io
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from lrp_deap.files.scenarios.columns import POSTCODES
from lrp_deap.files.scenarios.matching.sites import settle_sites
from lrp_deap.files.scenarios.postcodes.spelling import (
    ANYWHERE,
    country_code,
    forms_of,
    listed_form,
)
from lrp_deap.files.tables.cells import any_number, as_text
from lrp_deap.files.tables.context import ReadingContext
from lrp_deap.files.tables.grid import Grid, Row
from lrp_deap.files.tables.heading import top_rows
from lrp_deap.files.tables.table import Table
from lrp_deap.files.text import read_head
from lrp_deap.model.errors import InputError

_GEONAMES_LINE = re.compile(rb"(\xef\xbb\xbf)?[A-Z]{2}(\t[^\t\n]*){8}(\t-?[\d.]*){2}[\t\r\n]")
_CODE, _LAT, _LON = 1, 9, 10  # GeoNames' columns, after the country
_LONGEST_LINE, _MOST_UNPACKED = 10_000, 500_000_000


class Gazetteer:
    """`axes` are the keys of a position, and `codes` has each country's sums and counts."""

    def __init__(self) -> None:
        self.axes = ("lat", "lon")
        self.codes: dict[str, dict[str, tuple[complex, int]]] = defaultdict(dict)
        self.names: list[str] = []

    def position(self, code: str, country: str) -> tuple[dict[str, float], bool] | None:
        """Give the mean of a code's rows, and whether a shorter code had to stand for it."""
        for index, form in enumerate(forms_of(code, country)):
            own = self.codes.get(country, {}).get(form) or self.codes.get(ANYWHERE, {}).get(form)
            if own and form:
                mean = own[0] / own[1]
                rounded = round(mean.real, 9), round(mean.imag, 9)
                return dict(zip(self.axes, rounded, strict=True)), index > 0
        return None

    def _add(self, country: str, code: str, first: float, second: float) -> None:
        codes, form = self.codes[country], listed_form(code, country)
        total, count = codes.get(form, (0, 0))
        codes[form] = total + complex(first, second), count + 1

    def _begin(self, name: str, axes: tuple[str, str]) -> None:
        if self.names and axes != self.axes:
            raise InputError(f"{name}: has {' and '.join(axes)}, but {self.names[0]} does not.")
        self.names.append(name)
        self.axes = axes

    def add_geonames(self, name: str, rows: Iterable[Row]) -> None:
        self._begin(name, ("lat", "lon"))
        for number, cells in rows:
            if len(cells) > _LON and "" in (cells[_LAT], cells[_LON]):
                continue
            lat, lon = map(_angle, cells[_LAT : _LON + 1]) if len(cells) > _LON else (None, None)
            if lat is None or lon is None or not (abs(lat) <= 90 and abs(lon) <= 180):
                raise InputError(
                    f"{name}, row {number}: has no latitude and longitude in its columns 10 and "
                    "11, as GeoNames' files do. Is the file cut off?"
                )
            self._add(as_text(cells[0]), as_text(cells[_CODE]), lat, lon)

    def add_table(self, grid: Grid, reading: ReadingContext) -> None:
        """Rows without a code or a position are of no use. Nor is 0, 0, which stands for none."""
        if has_geonames_rows(grid):
            return self.add_geonames(grid.name, grid.rows())
        table = Table(grid, POSTCODES, reading)
        settle_sites(table.layout, False, ["postcode"])
        self._begin(grid.name, ("x", "y") if "x" in table.columns else ("lat", "lon"))
        for _, values in table.records():
            position = values.get("position") or [values.get(axis) for axis in self.axes]
            if values.get("postcode") and None not in position and (any(position) or "x" in values):
                country = country_code(values.get("country") or ANYWHERE)
                self._add(country, values["postcode"], *position)


def _angle(cell: Any) -> float | None:
    try:
        return float(cell)
    except (TypeError, ValueError):
        return any_number(cell)


def has_geonames_rows(grid: Grid) -> bool:
    """Say whether it is such a file, which a spreadsheet has saved in another form."""
    _, cells = top_rows(grid)[0]
    is_wide = len(cells) > _LON and bool(re.fullmatch("[A-Z]{2}", str(cells[0])))
    return is_wide and all(_angle(cell) is not None for cell in cells[_LAT : _LON + 1])


def geonames_rows(path: Path) -> Iterator[Row] | None:
    """Give the rows of a file as it is downloaded, zipped or not, or None for any other file."""
    if _GEONAMES_LINE.match(head := read_head(path)):
        return _rows(path, None)
    if not head.startswith(b"PK\x03\x04"):
        return None
    try:
        with zipfile.ZipFile(path) as archive:
            entries = [own for own in archive.infolist() if own.filename.lower().endswith(".txt")]
            entries = [e for e in entries if _GEONAMES_LINE.match(archive.open(e).read(4096))]
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise _damaged(path) from None
    if sum(entry.file_size for entry in entries) > _MOST_UNPACKED:
        raise InputError(f"{path.name}: unpacks to more than {_MOST_UNPACKED / 1e6:.0f} MB.")
    return (row for entry in entries for row in _rows(path, entry)) if entries else None


def _rows(path: Path, entry: zipfile.ZipInfo | None) -> Iterator[Row]:
    """Quotation marks mean nothing in these files."""
    try:
        with (
            zipfile.ZipFile(path).open(entry) if entry else path.open("rb") as file,
            io.TextIOWrapper(file, "utf-8-sig", errors="replace") as text,
        ):
            for number, line in enumerate(iter(lambda: text.readline(_LONGEST_LINE), ""), 1):
                if line.strip("\t\n\x1a "):
                    yield number, line.rstrip("\n").split("\t")
    except (zipfile.BadZipFile, zlib.error, EOFError):
        raise _damaged(path) from None


def _damaged(path: Path) -> InputError:
    return InputError(f"{path.name}: is cut off or damaged. Download or save it again.")
