"""Finding a scenario's settings and tables: in a TOML file, a mapping or a workbook."""

import os
import re
import tomllib
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lrp_deap.files.scenarios.assembling import assemble
from lrp_deap.files.scenarios.column_choices import TABLES
from lrp_deap.files.scenarios.named_tables import NamedTables
from lrp_deap.files.scenarios.pasted_lines import NESTED, gather_pasted_lines, merge
from lrp_deap.files.scenarios.roads.fields import ROAD_ROLES, has_role
from lrp_deap.files.scenarios.roads.reading import SKIPPED
from lrp_deap.files.scenarios.roads.writing import TABLE_FILES
from lrp_deap.files.scenarios.settings import (
    format_of,
    has_period_table,
    settings_from_sheet,
    settings_from_toml,
)
from lrp_deap.files.scenarios.sheets import (
    SHEET_TITLES,
    TABLES_SINCE,
    Grids,
    find_sheet,
    lacking_sheets,
    list_unused_sheets,
)
from lrp_deap.files.tables.context import ReadingContext
from lrp_deap.files.tables.headers import words
from lrp_deap.files.tables.workbook import Workbook
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import (
    MAX_CUSTOMERS_PER_PERIOD,
    MAX_DEPOTS,
    MAX_PERIODS,
    MAX_STATED_PERIODS,
)
from lrp_deap.model.scenario import Scenario

_INLINE_KEYS = re.compile(r"""\b(id|period)["']?\s*=\s*("[^"\n]*"|[^,}\s]*)""")


def read_toml(path: Path, text: str) -> Scenario:
    _refuse_too_many_rows(path, text)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cut_off = " Is the file cut off?" if "end of document" in str(error) else ""
        twice = " Give each setting once, and join any two lists." * ("overwrite" in str(error))
        raise InputError(f"{path.name}: not valid TOML: {error}.{cut_off}{twice}") from None
    try:
        gather_pasted_lines(document)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    return _read_document(path, document)


def read_mapping(settings: Mapping[str, Any]) -> Scenario:
    """It stands for a TOML file in the working folder. Keys may have dots, and None is no value."""
    document: dict[str, Any] = {}
    for key, value in settings.items():
        if not isinstance(key, str):
            raise InputError(f"{key!r} is not the name of a setting.")
        first, *rest = key.split(".", 2) if key.partition(".")[0] in NESTED else [key]
        for inner in reversed(rest):
            value = {inner: value}
        if isinstance(value, Mapping) and first not in (*TABLES, "postcodes"):
            merge(document, {first: dict(value)})
        elif value is not None:
            value = list(value) if isinstance(value, tuple) else value
            document[first] = os.fspath(value) if isinstance(value, os.PathLike) else value
    return _read_document(Path("scenario"), document)


def _read_document(path: Path, document: dict[str, Any]) -> Scenario:
    reading = ReadingContext()
    settings = settings_from_toml(document, path.name, reading)
    if not has_period_table(document):
        document.pop("periods", None)
    _begin(reading, settings, [role for role in TABLES_SINCE if role in document])
    tables, grids = NamedTables(path, settings, reading), Grids()
    for role in TABLES:
        with reading.problems.gathering():
            source = None if role in ROAD_ROLES and SKIPPED.get() else document.get(role)
            grids[role] = tables.prepared(tables.open(source, role), role, source)
    if "columns" in document and "columns" not in settings:
        reading.problems.finish()  # without that setting, the tables would raise needless questions
    gazetteer = tables.gazetteer()
    used = grids | tables.further
    for book in dict.fromkeys(grid.book for grid in used.values() if grid and grid.book):
        if not reading.problems.found or not reading.preparations:
            list_unused_sheets(book, used, reading)
    _settle_road_tables(path, tables, settings, grids, reading)
    return assemble(path, settings, grids, reading, gazetteer)


def read_workbook(path: Path) -> Scenario:
    book, reading = Workbook(path), ReadingContext()
    if not (sheet := book.find(SHEET_TITLES["settings"])):
        roles = ("customers", "depots", "settings")
        raise book.lacks([role for role in roles if not book.find(SHEET_TITLES[role])])
    settings = settings_from_sheet(sheet, reading)
    _begin(reading, settings, [role for role in TABLES_SINCE if f"sheets.{role}" in settings])
    tables, grids = NamedTables(path, settings, reading, book), Grids(settings=sheet)
    for role in TABLES:
        known = reading.format >= TABLES_SINCE.get(role, 1)
        grids[role] = find_sheet(book, role, settings) if known else None
    if missing := [role for role in ("customers", "depots") if not grids[role]]:
        used = {grid.title for grid in grids.values() if grid}
        raise lacking_sheets(book, missing, [name for name in book.names if name not in used])
    for role in ROAD_ROLES:
        grid, chosen = grids[role], role in reading.choices or f"sheets.{role}" in settings
        if grid and words(grid.title)[0] == "roads" and not chosen and not has_role(grid, role):
            grids[role] = None
    grids |= {role: tables.prepared(grids[role], role, path.name) for role in reading.preparations}
    gazetteer = tables.gazetteer()
    list_unused_sheets(book.contents, grids | tables.further, reading)
    _settle_road_tables(path, tables, settings, grids, reading)
    return assemble(path, settings, grids, reading, gazetteer)


def _begin(reading: ReadingContext, settings: dict[str, Any], roles: list[str]) -> None:
    """`roles` are those of the later formats' tables that the settings name."""
    reading.format = max([format_of(settings), *(TABLES_SINCE[role] for role in roles)])
    reading.decimal = settings.get("decimal")
    reading.choices = settings.get("columns", {})
    reading.preparations = settings.get("preparations", {})
    reading.skips_incomplete = settings.get("skip_incomplete", False)


def _settle_road_tables(
    path: Path, tables: NamedTables, settings: dict[str, Any], grids: Grids, reading: ReadingContext
) -> None:
    """Open those in the folder that the setting `roads` names, or drop all if they are skipped."""
    for role, name in TABLE_FILES.items():
        if SKIPPED.get():
            grids[role] = None
            reading.choices = {key: own for key, own in reading.choices.items() if key != role}
        elif "roads" in settings and grids.pop(role, None):
            reading.problems.add(f"{path.name}: has both the setting roads and {role}. Drop one.")
        elif "roads" in settings:
            with reading.problems.gathering():
                grids[role] = tables.open(f"{settings['roads']}/{name}", role)


def _refuse_too_many_rows(path: Path, text: str) -> None:
    """Count inline rows without parsing, which would take minutes on a huge file."""
    if len(text) < 1_000_000:
        return
    most_periods = MAX_STATED_PERIODS if "typical_periods" in text else MAX_PERIODS
    counts: Counter[str] = Counter()
    periods: Counter[str] = Counter()
    for match in _INLINE_KEYS.finditer(text):
        counts[match[1]] += 1
        if match[1] == "period":
            periods[match[2]] += 1
        most = (
            periods[match[2]]
            if match[1] == "period"
            else counts["id"] - counts["period"] - MAX_DEPOTS
        )
        if most > MAX_CUSTOMERS_PER_PERIOD + 1 or len(periods) > most_periods:
            raise InputError(
                f"{path.name}: is above the limits of {MAX_CUSTOMERS_PER_PERIOD:,} customers a "
                f"period, {MAX_DEPOTS} depots and {most_periods} periods."
            )
