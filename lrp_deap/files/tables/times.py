"""Cells as times of day, in the ways that people write them. The values are minutes from 0:00."""

import re
from datetime import date, datetime, time, timedelta
from typing import Any

from lrp_deap.files.problems import shown
from lrp_deap.model.errors import InputError

_TIME = re.compile(
    r"(?P<hours>\d{1,3})(?:(?P<mark>[:.h])(?P<minutes>\d\d)(?::(?P<seconds>\d\d(?:\.\d+)?))?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?|(?P<word>h|hrs|uhr|o'clock))?"
)
_BETWEEN = re.compile(r"\s*(?:[-–—−~/]|\.\.|\b(?:to|until|till|bis)\b)\s*")
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{2,4}\b")
_SIGNS = str.maketrans({"\xa0": " ", "\u202f": " ", "：": ":"})
_NOON = 12 * 60
# A spreadsheet may give a time of 24:00 or more as a date at the start of its calendar.
_FIRST_DAY, _FIRST_DAYS = datetime(1899, 12, 31), 31


def as_time(cell: Any) -> float:
    if isinstance(cell, time):
        return 60 * cell.hour + cell.minute + round(cell.second + cell.microsecond / 1e6, 2) / 60
    if (
        isinstance(cell, datetime)
        and 0 <= (cell.replace(tzinfo=None) - _FIRST_DAY).days < _FIRST_DAYS
    ):
        cell = cell.replace(tzinfo=None) - _FIRST_DAY
    if isinstance(cell, timedelta):
        return round(cell.total_seconds(), 2) / 60
    text = _plain(cell)
    if isinstance(cell, date) or _DATE.search(text):
        raise InputError(f"{shown(cell)} has a date. Give the time of day alone, such as 8:00.")
    if text in ("noon", "midday"):
        return _NOON
    if not (match := _TIME.fullmatch(text)) and not is_bare_number(cell):
        raise InputError(f"{shown(cell)} is not a time of day, such as 8:00 or 2:30 pm.")
    # "8" has no unit, and "8.30" may be a decimal, unless a word says that it is a clock's time.
    worded = match and (match["half"] or match["word"] in ("uhr", "o'clock"))
    if not match or not (
        worded or match["mark"] in (":", "h") or (match["word"] and not match["mark"])
    ):
        raise InputError(
            f"{shown(cell)} is ambiguous. Write a time as 8:30, or put the unit in the name, as "
            "in earliest_minutes."
        )
    hours, minutes, seconds = (float(match[part] or 0) for part in ("hours", "minutes", "seconds"))
    if match["half"] and hours <= 12:
        hours = hours % 12 + 12 * (match["half"] == "p")
    elif match["half"] == "a" or (match["half"] and hours >= 24):
        minutes = 60
    if max(minutes, seconds) >= 60:
        raise InputError(f"{shown(cell)} is not a time of day.")
    return 60 * hours + minutes + seconds / 60


def as_window(cell: Any) -> tuple[float | None, float | None]:
    """Two times, such as 08:00-12:00. Either may be left out."""
    text = _plain(cell)
    words = re.fullmatch(r"(?:(after|from)|before|by|until) (.*)", text)
    if words and not _BETWEEN.search(words[2]):
        return (as_time(words[2]), None) if words[1] else (None, as_time(words[2]))
    if _DATE.search(text):
        raise InputError(f"{shown(cell)} has a date. Give times of day alone, such as 8:00-12:00.")
    ends = _BETWEEN.split(text.removeprefix("from "))
    if len(ends) > 2:
        raise InputError(f"{shown(cell)} is not one window; several are not supported.")
    if len(ends) != 2 or not any(ends):
        raise InputError(f"{shown(cell)} is not a window, such as 8:00-12:00.")
    try:
        first, last = (as_time(end) if end else None for end in ends)
    except InputError:
        raise InputError(
            f"{shown(cell)} is ambiguous, or no window. Write it as 8:00-12:00."
        ) from None
    says_half = [bool(re.search(r"[ap]\.?\s?m", end)) for end in ends]
    if first and last and says_half == [False, True] and 60 <= first <= last - _NOON < _NOON:
        raise InputError(f"{shown(cell)} is ambiguous. Say am or pm for its start too.")
    return first, last


def is_bare_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return bool(re.fullmatch(r"[+-]?[\d.,]+", cell.strip()))
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def _plain(cell: Any) -> str:
    return str(cell)[:100].translate(_SIGNS).strip().lower()
