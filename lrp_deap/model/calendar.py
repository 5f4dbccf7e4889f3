"""Months, seasons, weekdays, dates and timestamps, as labels of periods.

The standard library's names would change with the user's locale.
"""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Any

MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
SEASONS = {"spring": 0, "summer": 1, "autumn": 2, "fall": 2, "winter": 3}
_WEEKS = (
    "monday tuesday wednesday thursday friday saturday sunday",
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miércoles jueves viernes sábado domingo",
    "lunedì martedì mercoledì giovedì venerdì sabato domenica",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "segunda-feira terça-feira quarta-feira quinta-feira sexta-feira sábado domingo",
)
_UNACCENTED = str.maketrans("áéìç", "aeic")
_TIME_OF_DAY = re.compile(
    r"(?<=\d)(?:T|[,_]? +(?:at |um |à |- )?|_)"
    r"(?P<time>\d\d?(?:[:h]\d\d|\.\d\d(?=\.\d\d$| ?[ap]\.? ?m| uhr))(?:[:.]\d\d(?:[.,]\d+)?)?"
    r"(?:\s?[ap]\.?\s?m\b\.?)?)"
    r"(?:\s?(?:[a-z]{1,5}|[a-z]+/\w+|[+-]\d\d?(?::?\d\d)?|[(\[][^()]{1,40}[)\]])){0,3}$",
    re.IGNORECASE,
)
# Labels are matched with their parts joined by "-" and a month's name as "m" and its number.
_UNAMBIGUOUS = ("%Y-%m-%d", "%d-m%m-%Y", "%d-m%m-%y", "m%m-%d-%Y")
DAY_FORMS = {
    "day first": (*_UNAMBIGUOUS, "%d-%m-%Y", "%d-%m-%y"),
    "month first": (*_UNAMBIGUOUS, "%m-%d-%Y", "%m-%d-%y"),
}
_WORDED_DATE = re.compile(r"\d\d?\.? (de )?[^\W\d]{3,10}\.? (de )?(19|20)\d\d")
# Numbers stand for a moment only in these ranges, which run from about 2000 to the 2030s or 2050.
_SPREADSHEET_DAYS, _UNIX_SECONDS = (36_526, 55_000), (1e9, 2e9)


def month_number(word: str) -> int:
    """1 to 12 for an English month's name or its first three or more letters, else 0."""
    word = word.lower().rstrip(".")
    return next(
        (n for n, name in enumerate(MONTHS, 1) if len(word) > 2 and name.startswith(word)), 0
    )


def weekday_numbers(labels: Sequence[str], least_letters: int = 2) -> list[int] | None:
    """From 0 for Monday, if all are weekdays of one language, in full or cut short."""
    starts = [label.lower().rstrip(".").translate(_UNACCENTED) for label in labels]
    starts = ["wed" if start == "weds" else start for start in starts]
    for week in _WEEKS if min(map(len, starts), default=0) >= least_letters else ():
        names = week.translate(_UNACCENTED).split()
        found = [[k for k, name in enumerate(names) if name.startswith(s)] for s in starts]
        if all(len(days) == 1 for days in found):
            return [days[0] for days in found]
    return None


def split_stamp(label: str) -> tuple[str, str] | None:
    """Give a timestamp's day and its time of day, without any time zone."""
    match = _TIME_OF_DAY.search(label) if len(label) < 100 else None
    return (label[: match.start()], match["time"]) if match else None


def stamp_of_number(label: str) -> datetime | None:
    """Give the moment of a spreadsheet's day number, or of a Unix time in s or ms, as UTC."""
    if not re.fullmatch(r"\d{5,13}([.,]\d+)?", label):
        return None
    number = float(label.replace(",", "."))
    if _SPREADSHEET_DAYS[0] <= number < _SPREADSHEET_DAYS[1]:
        return datetime(1899, 12, 30) + timedelta(seconds=round(number * 86_400))
    seconds = (s for s in (number, number / 1000) if _UNIX_SECONDS[0] <= s < _UNIX_SECONDS[1])
    return next((datetime(1970, 1, 1) + timedelta(seconds=own) for own in seconds), None)


@lru_cache(maxsize=4096)
def day_of(label: str) -> str:
    """Give a timestamp without its time of day. Any other label stays as it is."""
    if stamp := stamp_of_number(label):
        return stamp.date().isoformat()
    return parts[0] if (parts := split_stamp(label)) else label


def date_parts(label: str) -> str:
    """Give a label as DAY_FORMS match it."""
    parts = re.findall(r"\d+|[^\W\d]+", day_of(label))
    parts = parts[1:] if len(parts) == 4 and weekday_numbers(parts[:1]) else parts
    return "-".join(f"m{month_number(part)}" if month_number(part) else part for part in parts)


def possible_dates(label: str) -> dict[str, date]:
    """Give the label's date under each key of DAY_FORMS with which it is one."""
    return _possible_dates(day_of(label))


@lru_cache(maxsize=4096)
def _possible_dates(day: str) -> dict[str, date]:
    parts, dates = re.sub(r"^(20\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", date_parts(day)), {}
    for order, forms in DAY_FORMS.items() if parts.count("-") == 2 else ():
        for form in forms:
            with suppress(ValueError):
                dates[order] = datetime.strptime(parts, form).date()
    return dates


def is_date(label: str) -> bool:
    """Say whether it is a date or a timestamp, also with a month's name in another language."""
    return bool(possible_dates(label) or _WORDED_DATE.fullmatch(day_of(label)))


def dates_of(labels: Collection[str]) -> dict[str, date]:
    """Give each label's date if all are dates, else none. In doubt, they lie as close as can be."""
    readings = [
        {label: possible_dates(label)[order] for label in labels}
        for order in DAY_FORMS
        if labels and all(order in possible_dates(label) for label in labels)
    ]
    return min(readings, key=lambda own: max(own.values()) - min(own.values()), default={})


def days_between(first: str, second: str) -> int | None:
    """Give the days from one label to the other, if both are dates."""
    dates = dates_of((first, second))
    return (dates[second] - dates[first]).days if dates else None


def patterns_in(given: Any) -> Any:
    """Read text such as "Mon+Thu; Tue+Fri" as lists of labels. Anything else stays as it is."""
    if not isinstance(given, str):
        return given
    patterns = (own.split("+") for own in re.split(r"[;|\n]", given) if own.strip())
    return [[label.strip() for label in own] for own in patterns]
