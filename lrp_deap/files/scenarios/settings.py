"""A scenario's settings, from a TOML file's keys or a workbook's sheet."""

import codecs
import re
from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from lrp_deap.files.needs import named_need
from lrp_deap.files.problems import listed, shown
from lrp_deap.files.scenarios.column_choices import (
    COLUMNS_SINCE,
    TABLES,
    Choices,
    add_choice,
    choices_from_toml,
)
from lrp_deap.files.scenarios.columns import CARRIER_KEYS, SUPPLY_KEYS, VEHICLE_KEYS
from lrp_deap.files.scenarios.pasted_lines import NESTED, key_and_value, merge, parsed_line
from lrp_deap.files.scenarios.preparations import STEPS, read_preparations
from lrp_deap.files.tables.cells import Numbers, as_list, as_text, as_yes_or_no
from lrp_deap.files.tables.context import ReadingContext
from lrp_deap.files.tables.grid import Grid
from lrp_deap.files.tables.headers import Field, Match, match_header, words
from lrp_deap.files.tables.times import DAY, is_bare_number
from lrp_deap.files.tables.units import FACTORS, is_unit
from lrp_deap.files.versions import require_known_format
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn

FORMAT = 4


GENERAL = (
    Field("format", "number"),
    Field("name", "text", "scenario,scenario name"),
    Field("currency", "text", since=3),
    Field("periods", "text"),
    Field("max_open_depots", "number", "maximum open depots,max depots"),
    Field("keep_depots", "yes/no", "same depots,keep same depots,keep the same depots", since=2),
    Field("territories", "yes/no", "fixed territories", since=4),
    Field("day_start", "clock", "start of day,day starts,day start time", since=2),
    Field("combine_orders", "yes/no", "merge orders", since=2),
    Field("split_orders", "yes/no", "split large orders", since=2),
    Field("service_minutes", "minutes", "service time", since=3),
    Field("service_minutes_per_unit", "minutes", "service time per unit", since=4),
    Field("actual_km", "km", "actual distance", since=4),
    Field("actual_cost", "money", since=4),
    Field("order_growth", "number", since=4),
    Field("typical_periods", "number", "typical days", since=4),
    Field("may_wait", "number", since=4),
    Field("period_hours", "hours", "hours per period", since=4),
    Field("samples", "number", since=3),
    Field("sample_seed", "number", since=3),
    Field("detour", "number", "detour factor"),
    Field("rounding", "text"),
    Field("roads", "text", "roads folder", since=2),
    Field("skip_incomplete", "yes/no", "skip incomplete rows", since=4),
    Field("postcodes", "list", "postal codes", since=4),
    Field("symmetric", "yes/no"),
    Field("decimal", "text", "decimal mark,decimal separator"),
    Field("encoding", "text"),
    Field("distance_unit", "text", "distances unit,distance units", since=2),
    Field("duration_unit", "text", "durations unit,duration units", since=2),
)
VEHICLE = tuple(replace(field, key=f"vehicle.{field.key}") for field in VEHICLE_KEYS)
SUPPLY = tuple(replace(field, key=f"supply.{field.key}") for field in SUPPLY_KEYS)
CARRIER = tuple(replace(field, key=f"carrier.{field.key}") for field in CARRIER_KEYS)
SHEETS = tuple(Field(f"sheets.{role}", "text", since=COLUMNS_SINCE) for role in TABLES)
_SECTIONS = ("vehicle", "supply", "carrier", "sheets")
_FIELDS = {field.key: field for field in (*GENERAL, *VEHICLE, *SUPPLY, *CARRIER, *SHEETS)}
_HEADERS = {"setting", "settings", "key", "parameter", "option", "name"}
_KNOWN_COLUMNS = {
    "",
    "value",
    "unit",
    "units",
    "meaning",
    "description",
    "note",
    "notes",
    "comment",
}
_TABLE_FILE = re.compile(r"\.(csv|tsv|txt|xls[xm]?|ods|parquet)$", re.IGNORECASE)
_NESTED_SINCE = {"columns": COLUMNS_SINCE, "preparations": 4}
_UNITS = {"distance_unit": "km", "duration_unit": "minutes"}


def format_of(settings: Mapping[str, Any]) -> int:
    """The format that a file states, or else the first that has all its settings."""
    since = (_FIELDS[key].since if key in _FIELDS else _NESTED_SINCE[key] for key in settings)
    return max([settings.get("format", 1), *since])


def has_period_table(document: Mapping[str, Any]) -> bool:
    """Say whether a TOML file's `periods` are rows or a table's file, and not just labels."""
    if isinstance(periods := document.get("periods"), str):
        return bool(_TABLE_FILE.search(periods))
    if isinstance(periods, list):
        return any(isinstance(row, dict) for row in periods)
    return hasattr(periods, "columns")  # a frame


def settings_from_toml(
    document: Mapping[str, Any], name: str, reading: ReadingContext
) -> dict[str, Any]:
    """The settings by key, such as "vehicle.count". Tables are not among them."""
    require_known_format(document.get("format", FORMAT), FORMAT, name)
    tables = set(TABLES) if has_period_table(document) else set(TABLES) - {"periods"}
    flat = {key: value for key, value in document.items() if key not in tables}
    for section in _SECTIONS:
        if isinstance(flat.get(section), dict):
            flat |= {f"{section}.{key}": value for key, value in flat.pop(section).items()}
    numbers, settings = Numbers(None, points_are_decimal=True), {}
    if "columns" in flat:
        with reading.problems.gathering(f"{name}, "):
            settings["columns"] = choices_from_toml(flat.pop("columns"))
    if steps := {step: flat.pop(step) for step in STEPS if step in flat}:
        settings["preparations"] = _preparations(steps, name, reading)
    if "postcodes" in flat:
        settings["postcodes"] = flat.pop("postcodes")
    for key, value in flat.items():
        own, unit = _without_unit(key)
        section, _, inner = key.partition(".")
        if own in _FIELDS:
            _set(settings, f"{name}, {key}", Match(_FIELDS[own], 0, unit), value, numbers, reading)
        elif section in _SECTIONS and inner in (*_FIELDS, *TABLES):
            reading.problems.add(f"{name}: the key {shown(inner)} belongs above [{section}].")
        else:
            reading.problems.add(f"{name}: unknown key {shown(key)}.{_hint(key, *TABLES)}")
    return settings


def _preparations(steps: dict[str, Any], name: str, reading: ReadingContext) -> Any:
    """Tables that are not prepared as meant would only give misleading messages."""
    try:
        return read_preparations(steps)
    except InputError as error:
        raise InputError(*reading.problems.found, f"{name}, {error}") from None


def _step_of_row(key: str, value: Any) -> dict[str, Any]:
    """Give a row such as keep.customers.Status as a document. Semicolons part several values."""
    step, *path = (part.strip().strip('"') for part in key.split(".", 2))
    if step.lower() == "join" and path[1:]:
        path[1:] = path[1].lower().split(".")
    if isinstance(value, str) and step.lower() != "fill" and path[-1] not in ("file", "sheet"):
        parts = re.findall(r'["“](.*?)["”]', value) if value[0] == "[" else []
        value = parts or [v.strip().strip('"“”') for v in re.split(r"[;\n]", value) if v.strip()]
    for inner in reversed([step.lower(), path[0].lower(), *path[1:]]):
        value = {inner: value}
    return value


def settings_from_sheet(grid: Grid, reading: ReadingContext) -> dict[str, Any]:
    """Each row is a setting's name and its value. A column headed "unit" is honoured."""
    rows: list[tuple[str, Match, Any]] = []
    value_position = unit_position = None
    choices: Choices = {}
    steps: dict[str, Any] = {}
    for number, cells in grid.rows():
        start = next(position for position, cell in enumerate(cells) if cell != "")
        key, headers = str(cells[start]), [" ".join(words(str(cell))) for cell in cells[:20]]
        if not rows and "value" in headers and " ".join(words(key)) in _HEADERS:
            value_position = headers.index("value")
            unit_position = next((k for k, h in enumerate(headers) if h in ("unit", "units")), None)
            others = zip(cells[start + 1 :], headers[start + 1 :], strict=False)
            if unread := [cell for cell, header in others if header not in _KNOWN_COLUMNS]:
                warn(f"{grid.name}: ignored the columns {listed(unread)}.")
            continue
        position = start + 1 if value_position is None else value_position
        value, beside = [*cells, "", ""][position : position + 2]
        line = parsed_line(key) if value == "" else None
        if key.lower().startswith(tuple(f"{step}." for step in STEPS)):
            with reading.problems.gathering(f"{grid.place(number)}: "):
                if not line and value == "":
                    raise InputError(
                        f'{shown(key)} needs a value in the next cell, or "" for none.'
                    )
                merge(steps, line or _step_of_row(key, value))
            continue
        key, value = key_and_value(line) if line else (key, value)
        match = match_header(key, list(_FIELDS.values()))
        if value == "":  # a title, or a setting left at its default
            if match and (stray := next(filter(is_bare_number, cells), None)) is not None:
                warn(f"{grid.place(number)}: ignored {shown(stray)}, which is in another column.")
        elif key.lower().startswith("columns."):
            with reading.problems.gathering(f"{grid.place(number)}, "):
                add_choice(choices, key, value)
        elif match:
            unit = " ".join(words(str(beside if unit_position is None else cells[unit_position])))
            if not match.unit and (unit_position is not None or is_unit(match.field.kind, unit)):
                match = match._replace(unit=unit)
            rows.append((f"{grid.place(number)}, {match.field.key}", match, value))
        else:
            reading.problems.add(f"{grid.place(number)}: unknown setting {shown(key)}.{_hint(key)}")

    decimal = next((value for _, match, value in rows if match.field.key == "decimal"), None)
    numbers = Numbers(decimal, points_are_decimal=False)
    settings: dict[str, Any] = {"columns": choices} if choices else {}
    if steps:
        settings["preparations"] = _preparations(steps, grid.name, reading)
    for _, match, value in rows:
        numbers.observe(value, match.field.kind, "")
    for place, match, value in rows:
        _set(settings, place, match, value, numbers, reading)
    require_known_format(settings.get("format", FORMAT), FORMAT, grid.name)
    return settings


def _without_unit(key: str) -> tuple[str, str]:
    """Give a TOML key's setting and the unit in its name, as in vehicle.speed_mph."""
    section = key.rpartition(".")[0]
    own = [field for field in _FIELDS.values() if field.key.rpartition(".")[0] == section]
    match = None if key in _FIELDS else match_header(key, own)
    return (match.field.key, match.unit) if match and match.unit else (key, "")


def _set(
    settings: dict[str, Any],
    place: str,
    match: Match,
    value: Any,
    numbers: Numbers,
    reading: ReadingContext,
) -> None:
    field, unit = match.field, match.unit
    value = value.item() if isinstance(value, np.generic) else value
    with reading.problems.gathering():
        factor = reading.units.factor(field.kind, unit, place)
        with reading.problems.gathering(f"{place}: "):
            if field.key in settings:
                raise InputError("is set twice.")
            settings[field.key] = _value(value, field, unit, factor, numbers)
            reading.stated.update([field.key.removeprefix("vehicle.")] if unit else ())


def _hint(key: str, *more: str) -> str:
    """The nearest known key, by any of its spellings, or else all of them."""
    if need := named_need(key):
        return f"{need} Remove this one."
    keys = {name: field.key for field in _FIELDS.values() for name in field.spellings}
    keys |= {name: name for name in (*more, *_SECTIONS, *NESTED)}
    nearest = get_close_matches("".join(words(key)), keys, n=1, cutoff=0.72)
    return f' Did you mean "{keys[nearest[0]]}"?' if nearest else f" Known: {', '.join(_FIELDS)}."


def _value(value: Any, field: Field, unit: str, factor: float, numbers: Numbers) -> Any:
    if field.key == "periods":
        labels = value if isinstance(value, list) else re.split(r"[,;\n]", as_text(value))
        return [label for label in (as_text(item).strip() for item in labels) if label]
    if field.key == "decimal" and value not in (".", ","):
        raise InputError(f'{shown(value)} is not "." or ",".')
    if field.key == "encoding":
        try:
            b"a".decode(value, errors="ignore")
            return codecs.lookup(value).name
        except (LookupError, TypeError, ValueError):
            raise InputError(f'{shown(value)} is not an encoding such as "cp1250".') from None
    if field.key in _UNITS:
        known = FACTORS[_UNITS[field.key]]
        if (unit := " ".join(words(as_text(value)))) not in known:
            raise InputError(f"{shown(value)} is not one of {', '.join(known)}.")
        return unit
    if field.kind == "text":
        return as_text(value)
    if field.kind == "list":
        return as_list(value)
    if field.kind == "yes/no":
        return as_yes_or_no(value)
    if field.kind == "clock":
        if isinstance(value, float) and 0 < value < 1 and not unit:
            return numbers.read_day_fraction(value)
        minutes = numbers.read_time(value, "", unit, factor)
        # A Unix time counts from 1970, and so do the windows that go with it.
        return minutes % DAY if minutes * 60 >= 1e9 else minutes
    number = numbers.read(value, field.kind, "", factor)
    return int(number) if number.is_integer() else number
