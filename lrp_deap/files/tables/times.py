"""Cells as times of day, in the ways that people write them. The values are minutes from 0:00."""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from lrp_deap.files.problems import shown
from lrp_deap.model.calendar import is_date, split_stamp, stamp_of_number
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
_FIRST_DAYS, _DAYS_LATER = (datetime(1899, 12, 31), datetime(1904, 1, 1)), 31
_ISO_DURATION = re.compile(r"PT(\d{1,6})H(\d\d)M(\d\d(?:\.\d+)?)S")  # as .ods has them
FOUR_DIGITS = re.compile(r"([0-2]?\d)?([0-5]\d|0)")  # as 0930, or 930 once it is a number
WHOLE_HOURS = re.compile(r"([01]?\d|2[0-4]) ?[-–] ?([01]?\d|2[0-4])")
DAY = 24 * 60
LATEST_START = DAY + 6 * 60  # a window that starts in the small hours belongs to the day before
LONGEST_NIGHT = 14 * 60


class Moment(NamedTuple):
    """A time of day with its date, as that was written."""

    day: str
    minutes: float


class Morning(float):
    """A time that says am. As a window's end, it is on the next day if need be."""


class HiddenDays(float):
    """A time of 24:00 or more, in a cell whose format shows only the time of day."""


def as_duration(cell: Any) -> Any:
    """Give a spreadsheet's time of 24:00 or more as a timedelta, and other cells as they are."""
    if isinstance(cell, date):
        whole = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        since = (whole.replace(tzinfo=None) - first for first in _FIRST_DAYS)
        return next((own for own in since if 0 <= own.days < _DAYS_LATER), cell)
    if isinstance(cell, str) and cell[:2] == "PT" and (match := _ISO_DURATION.fullmatch(cell)):
        return timedelta(hours=int(match[1]), minutes=int(match[2]), seconds=float(match[3]))
    return cell


def as_moment(cell: Any) -> Moment | None:
    """Give the cell's date and time, if it has a date. A Unix time counts as UTC."""
    if is_bare_number(cell):
        cell = stamp_of_number(str(cell))
    if isinstance(cell := as_duration(cell), datetime):
        return Moment(cell.date().isoformat(), as_time(cell.time()))
    if isinstance(cell, date):
        return Moment(cell.isoformat(), 0)
    if isinstance(cell, str) and len(cell) > 10 and (stamp := split_stamp(cell)):
        with suppress(InputError):
            return Moment(stamp[0], as_time(stamp[1])) if is_date(stamp[0]) else None
    return None


def as_time(cell: Any) -> float:
    if isinstance(cell, time):
        return 60 * cell.hour + cell.minute + round(cell.second + cell.microsecond / 1e6, 2) / 60
    if isinstance(span := as_duration(cell), timedelta):
        return (HiddenDays if isinstance(cell, date) else float)(
            round(span.total_seconds(), 2) / 60
        )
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
            f"{shown(cell)} is ambiguous. Write a time as 8:30, format the cells as times, or "
            "put the unit in the name, as in earliest_minutes or earliest_hhmm."
        )
    hours, minutes, seconds = (float(match[part] or 0) for part in ("hours", "minutes", "seconds"))
    if match["half"] and hours <= 12:
        hours = hours % 12 + 12 * (match["half"] == "p")
    elif match["half"] == "a" or (match["half"] and hours >= 24):
        minutes = 60
    if max(minutes, seconds) >= 60:
        raise InputError(f"{shown(cell)} is not a time of day.")
    return (Morning if match["half"] == "a" else float)(60 * hours + minutes + seconds / 60)


def as_four_digit_time(cell: Any) -> float:
    match = FOUR_DIGITS.fullmatch(str(cell).removesuffix(".0"))
    return 60 * int(match[1] or 0) + int(match[2]) if match else as_time(cell)


def as_window(cell: Any, without_dates: str | None = None) -> tuple[float | None, float | None]:
    """Two times, such as 08:00-12:00, perhaps in brackets. Either may be left out."""
    text = _plain(cell) if without_dates is None else without_dates
    text = text[1:-1].strip() if text[:1] + text[-1:] in ("()", "[]", "[)") else text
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
    if first and last is not None and isinstance(last, Morning):
        last = past_midnight(first, last)
    return first, last


def as_dated_window(cell: Any) -> tuple[Moment | float | None, ...]:
    """Give a window that may have its date in front, or a date at each end."""
    text = _plain(cell)
    if not 0 < len(days := _DATE.findall(text)) <= 2 or ":" not in text:
        return as_window(cell)
    times = re.sub(rf"(?:{_DATE.pattern})[t,]?|(?<=\d)z\b", " ", text).strip()
    ends = zip((days[0], days[-1]), as_window(cell, times), strict=True)
    return tuple(None if minutes is None else Moment(day, minutes) for day, minutes in ends)


def past_midnight(first: float, last: float) -> float:
    """Give a window's end, on the next day if it is midnight or closes a night.

    9:00 to 5:00 stays as it is, and is refused later, because it may mean the afternoon.
    """
    at_night = first >= _NOON and last + DAY - first <= LONGEST_NIGHT
    is_next_day = last == 0 or at_night or isinstance(last, Morning)
    return last + DAY if last < first < DAY and is_next_day else last


def hidden_days(times: Collection[float]) -> int:
    """Count the days that a row's times have gained unseen, as by dragging a cell down a column.

    Times in the next morning are meant so.
    """
    if not times or not all(isinstance(own, HiddenDays) for own in times):
        return 0
    return int(min(times) // DAY) * (min(times) > LATEST_START or max(times) > DAY + _NOON)


def is_bare_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return bool(re.fullmatch(r"[+-]?[\d.,]+", cell.strip()))
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def _plain(cell: Any) -> str:
    return str(cell)[:100].translate(_SIGNS).strip().lower()
