"""Single cells as text, yes/no and numbers, in the ways that people write them."""

import re
from collections import defaultdict
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any

from lrp_deap.files.problems import shown
from lrp_deap.files.tables.headers import words
from lrp_deap.files.tables.times import as_duration, as_time, is_bare_number
from lrp_deap.files.tables.units import counts_time, is_any_unit, is_unit
from lrp_deap.model.calendar import patterns_in
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_NUMBER

# What stands in for a workbook's cell whose formula has no usable value.
ERROR, UNCALCULATED = "#ERROR", "#UNCALCULATED"

_YES = {
    *("yes", "y", "true", "t", "1", "x", "✓", "on", "open", "active", "available", "in service"),
    *("ja", "j", "oui", "si", "sí", "sim", "wahr", "vrai"),
}
_NO = {
    *("no", "n", "false", "f", "0", "-", "off", "closed", "inactive", "unavailable"),
    *("not available", "out of service", "maintenance", "in maintenance", "under maintenance"),
    *("nein", "nee", "non", "não", "falsch", "faux"),
}
_FAULT = re.compile(rf"{ERROR}|{UNCALCULATED}|#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)")

_SPACES = str.maketrans(
    dict.fromkeys("\xa0\u202f\u2009'’", " ") | {"−": "-", "–": "-", "－": "-", "．": ".", "，": ","}
)
_FORMS = {
    point: re.compile(
        rf"[+-]?(\d+|[1-9]\d{{0,2}}(( \d{{3}})+|((\{group}\d\d)*\{group}\d{{3}})+)|(?=\{point}\d))"
        rf"(\{point}\d*)?([eE][+-]?\d+)?"
    )
    for point, group in (".,", ",.")
}
_CURRENCY = re.compile(r"^[€$£¥]\s*|\s*[€$£¥]$")
_COMPASS = re.compile(r"([\d.,+-]+)\s*°?\s*([NSEW]?)")
_AMOUNT = re.compile(r"([\d.,\s]*\d)\s*([^\W\d].{0,20})")
_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?")
_SECONDS = {"minutes": 60, "hours": 3600}


def plain_spaces(text: str) -> str:
    """A no-break space looks like any other, so it must not make two ids differ."""
    return text.replace("\xa0", " ")


def as_text(cell: Any) -> str:
    """An id or a label. Text stays as typed; a workbook's 7.0 is "7", and its dates are ISO."""
    if isinstance(cell, str):
        if _FAULT.fullmatch(cell):
            raise InputError(_not_a(cell, "text"))
        return plain_spaces(cell)
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    if isinstance(cell, int | float | date | time | timedelta):
        return str(cell)
    raise InputError(_not_a(cell, "text"))


def as_yes_or_no(cell: Any) -> bool:
    word = as_text(cell).casefold()
    if word not in _YES | _NO:
        raise InputError(_not_a(cell, "yes or no"))
    return word in _YES


def says_yes(cell: Any) -> bool:
    return str(cell).casefold().removesuffix(".0") in _YES


def as_list(cell: Any) -> list[str]:
    """Ids in a list, or separated by semicolons or bars."""
    items = cell if isinstance(cell, list) else re.split(r"[;|\n]", as_text(cell))
    if not (ids := [text for item in items if (text := as_text(item).strip())]):
        raise InputError(f"{shown(cell)} names nothing. Leave it out to allow all.")
    return ids


def as_patterns(cell: Any) -> list[list[str]]:
    """Lists of labels, or text such as "Mon+Thu; Tue+Fri"."""
    if not isinstance(cell, list):
        return patterns_in(as_text(cell))
    if not all(isinstance(own, list) for own in cell):
        raise InputError(f'{shown(cell)} is not a list of lists, such as [["Mon", "Thu"]].')
    return [[as_text(label).strip() for label in own] for own in cell]


def any_number(cell: Any) -> float | None:
    """Give the number that the cell could be, in a column of any kind, or None."""
    if not isinstance(cell, str):
        return cell if isinstance(cell, int | float) and not isinstance(cell, bool) else None
    readings = _readings(cell, "money") or _readings(cell, "degrees")
    return min(readings.values(), key=abs, default=None)


def possible_numbers(cell: Any) -> set[float]:
    """Give the cell's value under each decimal mark with which it is a number."""
    if isinstance(cell, str):
        return set(_readings(cell, "money").values())
    return {cell} if isinstance(cell, int | float) else set()


def split_amount(cell: Any, kind: str) -> tuple[str, str] | None:
    """Give the number and the unit of a cell such as "5 ton", if that unit is of this kind."""
    match = _AMOUNT.fullmatch(cell[:100]) if isinstance(cell, str) else None
    unit = " ".join(words(match[2])) if match else ""
    return (
        (match[1], unit) if match and unit and is_any_unit(unit) and is_unit(kind, unit) else None
    )


def _not_a(cell: Any, what: str) -> str:
    if cell == UNCALCULATED:
        return "the formula has no value yet. Open the workbook in a spreadsheet and save it."
    if isinstance(cell, str) and _FAULT.fullmatch(cell):
        return "the cell holds a formula's error. Mend the formula, or type the value."
    return f"{shown(cell)} is not {what}."


class Numbers:
    """Reads one table's numbers.

    "1,234" and "1.234" depend on the decimal mark. That comes from the setting, else from the other
    cells of the column, else from those of the table, so `observe` all cells before reading any.
    """

    def __init__(self, decimal: str | None, points_are_decimal: bool) -> None:
        self._setting = decimal
        self._points_are_decimal = points_are_decimal
        self._marks: dict[str, set[str]] = defaultdict(set)

    def observe(self, cell: Any, kind: str, column: str) -> None:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            readings = _readings(cell, kind)
            if len(readings) == 1:
                self._marks[column].update(readings)

    def read(self, cell: Any, kind: str, column: str, factor: float = 1.0) -> float:
        """The cell's number times `factor`. A time of day counts as a duration."""
        if kind in _SECONDS and (seconds := _duration_seconds(cell, kind)) is not None:
            return seconds / _SECONDS[kind]
        if isinstance(cell, str):
            value = self._choose(cell, _readings(cell, kind), column)
        elif isinstance(cell, int | float) and not isinstance(cell, bool) and cell == cell:
            value = cell
        else:
            raise InputError(_not_a(cell, "a number"))
        if abs(value) > MAX_NUMBER:
            raise InputError(f"{shown(cell)} is beyond the limit of {MAX_NUMBER:g}.")
        # Rounding keeps 1500 m at exactly 1.5 km.
        return float(value) if factor == 1 else float(f"{value * factor:.15g}")

    def has_decimal_commas(self, column: str) -> bool:
        return self._setting == "," or self._marks[column] == {","}

    def read_time(self, cell: Any, column: str, unit: str, factor: float) -> float:
        """A time of day in minutes. A bare number counts only with a `unit`."""
        if counts_time(unit) and is_bare_number(cell):
            return self.read(cell, "number", column, factor)
        return as_time(as_text(cell) if isinstance(cell, str) else cell)

    def read_day_fraction(self, cell: Any) -> float:
        """Give the minutes of a time that has lost its format, as 0.375 is 9:00, to the second."""
        if (days := any_number(cell)) is None or not 0 <= days < 2:
            return as_time(cell)
        return round(days * 86_400) / 60

    def _choose(self, cell: str, readings: dict[str, float], column: str) -> float:
        # A table that has commas between its cells and shows decimal points was not typed by the
        # person who set `decimal`: programs write such tables, this one too.
        if self._points_are_decimal and self._marks[column] == {"."} and "." in readings:
            return readings["."]
        if self._setting in readings:
            return readings[self._setting]
        if not readings:
            raise InputError(_not_a(cell, "a number"))
        values = set(readings.values())
        if len(values) == 1:
            return values.pop()
        marks = self._marks[column] or set().union(*self._marks.values())
        if len(marks) == 1:
            return readings[next(iter(marks))]
        if self._points_are_decimal and "." in cell and "," not in self._marks[column]:
            return readings["."]
        raise InputError(
            f"{shown(cell)} is ambiguous: {min(values):g} or {max(values):g}. "
            'Give the setting decimal as "." or ",".'
        )


@lru_cache(maxsize=4096)
def _readings(text: str, kind: str) -> dict[str, float]:
    """The text's value under each decimal mark with which it is a number."""
    text, sign = text[:400].translate(_SPACES).strip(), 1
    if kind.startswith("money"):
        text = _CURRENCY.sub("", text)
    elif kind == "degrees" and (compass := _COMPASS.fullmatch(text)):
        text, sign = compass[1], -1 if compass[2] in ("S", "W") else 1
        if sign < 0 and text.startswith("-"):
            return {}
    readings = {
        point: sign * float(text.replace(" ", "").replace(group, "").replace(point, "."))
        for point, group in (".,", ",.")
        if _FORMS[point].fullmatch(text)
    }
    if kind == "degrees" and len(set(readings.values())) > 1:  # no angle runs into thousands
        return {point: value for point, value in readings.items() if point in text}
    return readings


def _duration_seconds(cell: Any, kind: str) -> float | None:
    if isinstance(cell := as_duration(cell), timedelta):
        return cell.total_seconds()
    if isinstance(cell, time):
        return cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6
    if isinstance(cell, str) and (clock := _CLOCK.fullmatch(cell)):
        if kind == "minutes" and not clock[3]:
            raise InputError(f"{shown(cell)} is ambiguous: h:mm or mm:ss. Give plain minutes.")
        return int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3] or 0)
    return None
