"""The tables that a scenario's settings name: files, sheets, lists of rows and frames."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any

from lrp_deap.files.needs import named_need
from lrp_deap.files.problems import shown, suggestion
from lrp_deap.files.scenarios.columns import SCHEMAS
from lrp_deap.files.scenarios.postcodes.gazetteer import Gazetteer, geonames_rows
from lrp_deap.files.scenarios.roads.fields import ROAD_ROLES
from lrp_deap.files.scenarios.sheets import Grids, open_table, sheet_named
from lrp_deap.files.tables.context import Join, ReadingContext
from lrp_deap.files.tables.frames import frame_grid, grid_of_columns
from lrp_deap.files.tables.grid import Grid
from lrp_deap.files.tables.headers import match_prefixed
from lrp_deap.files.tables.heading import MOST_COLUMNS
from lrp_deap.files.tables.preparing import prepared
from lrp_deap.files.tables.workbook import Workbook, is_workbook, read_single_table
from lrp_deap.model.errors import InputError


class NamedTables:
    """`path` is that of the settings, and `book` the workbook that holds them, if one does.

    `further` gets the tables that are joined, and those of postcodes.
    """

    def __init__(
        self,
        path: Path,
        settings: Mapping[str, Any],
        reading: ReadingContext,
        book: Workbook | None = None,
    ) -> None:
        self._path, self._settings, self._reading, self._book = path, settings, reading, book
        self._books = {path: book} if book else {}
        self.further: Grids = {}

    def open(self, source: Any, role: str) -> Grid | None:
        if file := self._file(source):
            return open_table(file, role, self._settings, self._reading)
        if source is None and role not in ("customers", "depots"):
            return None
        name = f"{self._path.name}, {role}"
        if role in SCHEMAS and _is_rows(source):
            _refuse_slips(name, source, role, self._reading)
            return _grid_of_rows(name, source or [{"id": ""}])
        if grid := self._in_memory(name, source, keeps_index=role in ROAD_ROLES):
            return grid
        cause = "is missing" if source is None else "is wrong"
        rows = ", or a list of rows" * (role in SCHEMAS)
        raise InputError(f"{self._path.name}: {role} {cause}. Give a file's name{rows}.")

    def prepared(self, grid: Grid | None, role: str, source: Any) -> Grid | None:
        """`source` is the table's own, in which a join without a file finds its sheet."""
        if role not in self._reading.preparations:
            return grid
        if not grid:
            raise InputError(
                f"{self._path.name}: join, keep, drop or fill is set for {role}, but there is no "
                "such table."
            )
        partners = [
            self._partner(join, role, source, number)
            for number, join in enumerate(self._reading.preparations[role].joins, 1)
        ]
        return prepared(grid, SCHEMAS[role], self._reading, partners)

    def _partner(self, join: Join, role: str, own_source: Any, number: int) -> Grid:
        setting, source = f"join.{role}", own_source if join.source is None else join.source
        file = self._file(source)
        if join.sheet is not None and not (file and is_workbook(file)):
            raise InputError(
                f"{self._path.name}: {setting}.sheet is set, but its file is no workbook."
            )
        grid = self._sheet_or_file(file, join.sheet, f"{setting}.sheet") if file else None
        if not (grid := grid or self._in_memory(f"table {number} of {setting}", source)):
            raise InputError(f"{self._path.name}: {setting}.file is wrong. Give a file's name.")
        self.further[f"{setting} {number}"] = grid
        return grid if file else replace(grid, title=f"table {number}")

    def _sheet_or_file(self, file: Path, sheet: str | None, setting: str) -> Grid:
        if not is_workbook(file):
            return read_single_table(file, self._settings.get("encoding"))
        if file not in self._books:
            self._books[file] = Workbook(file)
        book = self._books[file]
        if grid := book.only_sheet() if sheet is None else sheet_named(book, sheet, setting):
            return grid
        raise InputError(
            f"{file.name}: has the sheets {', '.join(book.names)}. Name one in {setting}."
        )

    def gazetteer(self) -> Gazetteer | None:
        if "postcodes" not in self._settings:
            return None
        gazetteer, given = Gazetteer(), self._settings["postcodes"]
        for number, source in enumerate(
            given if type(given) is list and not _is_rows(given) else [given]
        ):
            grid = None
            with suppress(InputError):
                grid = self._book and sheet_named(self._book, source, "postcodes")
            if not grid and (file := self._file(source)):
                if rows := geonames_rows(file):
                    gazetteer.add_geonames(file.name, rows)
                    continue
                grid = open_table(file, "postcodes", self._settings, self._reading)
            if not (grid := grid or self._in_memory(f"{self._path.name}, postcodes", source)):
                raise InputError(f"{self._path.name}: postcodes is wrong. Give files' names.")
            self.further[f"postcodes {number}"] = grid
            gazetteer.add_table(grid, self._reading)
        return gazetteer

    def _file(self, source: Any) -> Path | None:
        """A path typed on Windows works everywhere."""
        if not isinstance(source, str | os.PathLike) or "\0" in (name := os.fspath(source)):
            return None
        return self._path.parent / PureWindowsPath(name).as_posix()

    def _in_memory(self, name: str, source: Any, keeps_index: bool = False) -> Grid | None:
        if _is_rows(source):
            return _grid_of_rows(name, source) if source else None
        return None if source is None else frame_grid(name, source, keeps_index)


def _is_rows(source: Any) -> bool:
    return isinstance(source, list) and all(isinstance(row, Mapping) for row in source)


def _keys(rows: list[Mapping[str, Any]]) -> list[str]:
    return list(dict.fromkeys(key for row in rows for key in row))[:MOST_COLUMNS]


def _grid_of_rows(name: str, rows: list[Mapping[str, Any]]) -> Grid:
    keys = _keys(rows)
    return grid_of_columns(name, keys, [[row.get(key) for row in rows] for key in keys])


def _refuse_slips(name: str, rows: list[Any], role: str, reading: ReadingContext) -> None:
    """A key that is nearly a known one is taken for a slip."""
    fields, keys = reading.known(SCHEMAS[role].fields), _keys(rows)
    if not keys and role != "sources":
        raise InputError(f"{name}: there are none; a scenario needs at least one.")
    names = [f"{f.key}_minutes" for f in fields if f.kind == "clock"] + [f.key for f in fields]
    is_described = role in reading.choices or role in reading.preparations
    for key in () if is_described else filter(lambda key: isinstance(key, str), keys):
        hint = suggestion(key, names, 0.75)
        described = key.startswith(("demand_", "volume_")) or key in ("depot", "vehicle")
        known = match_prefixed(key, fields, SCHEMAS[role]) or named_need(key)
        later = any(key == field.key and field.since > 2 for field in SCHEMAS[role].fields)
        if hint and not (known or later or described):
            number = next(n for n, row in enumerate(rows, 1) if key in row)
            raise InputError(f"{name}, row {number}: unknown key {shown(key)}.{hint}")
