"""Which sheet of a workbook holds which table."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from lrp_deap.files.needs import named_need
from lrp_deap.files.problems import listed, shown
from lrp_deap.files.scenarios.columns import SCHEMAS
from lrp_deap.files.tables.context import ReadingContext
from lrp_deap.files.tables.grid import Contents, Grid
from lrp_deap.files.tables.headers import words
from lrp_deap.files.tables.heading import Heading
from lrp_deap.files.tables.questions import offer, toml_value
from lrp_deap.files.tables.workbook import Workbook, is_workbook, read_single_table
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn

Grids = dict[str, Grid | None]  # by role

SHEET_TITLES = {
    "customers": ("customers", "customer", "clients", "orders", "demand"),
    "depots": ("depots", "depot", "warehouses", "facilities"),
    "settings": ("settings", "setting", "parameters", "options"),
    "vehicles": ("vehicles", "vehicle", "fleet"),
    "distances": ("distances", "distance", "roads"),
    "durations": ("durations", "duration", "roads"),
    "periods": ("periods", "period"),
    "sources": ("sources", "source", "plants"),
    "years": ("years",),
    "postcodes": ("postcodes", "postcode", "zipcodes", "zip", "zips", "plz"),
}
TABLES_SINCE = {"vehicles": 2, "periods": 3, "sources": 3, "years": 4}  # their first formats
MOST_OFFERED = 12


def find_sheet(book: Workbook, role: str, settings: Mapping[str, Any]) -> Grid | None:
    """Give the sheet that the settings name, or else the one with a usual name."""
    if (title := settings.get(f"sheets.{role}")) is None:
        return book.find(SHEET_TITLES[role])
    return sheet_named(book, title, f"sheets.{role}")


def sheet_named(book: Workbook, title: str, setting: str) -> Grid:
    for name in book.names:
        if name.strip().casefold() == title.strip().casefold():
            return book.grid(name)
    raise InputError(
        f"{book.path.name}: {setting} is {shown(title)}, but no sheet is named so. It has "
        f"{listed(book.names)}."
    )


def open_table(path: Path, role: str, settings: Mapping[str, Any], reading: ReadingContext) -> Grid:
    """Give a file's only table, or the sheet that has the role's name or alone can be meant."""
    if not is_workbook(path):
        if f"sheets.{role}" in settings:
            raise InputError(f"{path.name}: sheets.{role} is set, but this is not a workbook.")
        return read_single_table(path, settings.get("encoding"))
    book = Workbook(path)
    if grid := find_sheet(book, role, settings) or book.only_sheet():
        return grid
    others = {name for own in SHEET_TITLES.values() for name in own}
    free = [name for name in book.names if not others & set(words(name)[:1])]
    tables = [grid for grid in map(book.grid, free) if _has_header(grid, role, reading)]
    if len(tables) == 1:
        return tables[0]
    raise lacking_sheets(book, [role], [grid.title for grid in tables] or book.names)


def _has_header(grid: Grid, role: str, reading: ReadingContext) -> bool:
    with suppress(InputError):
        return role in SCHEMAS and Heading(grid, SCHEMAS[role], reading).understood > 1
    return False


def lacking_sheets(book: Workbook, roles: list[str], titles: list[str]) -> InputError:
    """Say that no sheet has these roles, and offer those with the `titles`."""
    lines = [f"sheets.{r} = {toml_value(t)}" for r in roles for t in titles[:MOST_OFFERED]]
    advice = f" {offer(lines)}" if lines and "settings" not in roles else ""
    return InputError(f"{book.lacks(roles)}{advice}")


def list_unused_sheets(book: Contents, grids: Grids, reading: ReadingContext) -> None:
    used = {grid.title for grid in grids.values() if grid and grid.book == book}
    if not (unused := [name for name in book.sheets if name not in used]):
        return
    advice = "".join(dict.fromkeys(map(named_need, unused)))
    if "settings" in grids:
        for role, since in TABLES_SINCE.items():
            later = [name for name in unused if set(words(name)[:1]) & set(SHEET_TITLES[role])]
            if later and reading.format < since:
                advice += f" The setting format = {since} would use {shown(later[0])}."
        advice = advice or " To use one, name it in a setting such as sheets.distances."
    warn(f"{book.file}: ignored the sheets {listed(unused)}.{advice}")
