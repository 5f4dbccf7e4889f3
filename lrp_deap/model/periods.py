"""The order in which periods run."""

import re
import warnings
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from itertools import pairwise

from lrp_deap.model.errors import InputError

# Not the calendar module's names, which change with the user's locale.
MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)

_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")
_TIME_OF_DAY = re.compile(r"[ T]\d\d?:\d\d(:\d\d)?( ?[AP]M|Z)?$")
# Labels are matched with their parts joined by "-" and a month's name as "m" and its number.
_DATE_FORMS = (
    *("%Y-%m-%d", "%d-%m-%Y", "%m-%d-%Y", "%d-%m-%y", "%m-%d-%y", "%Y-%m", "%m-%Y"),
    *("%d-m%m-%Y", "%d-m%m-%y", "m%m-%d-%Y", "m%m-%Y", "m%m-%y", "%Y-m%m"),
)


def order_periods(labels: Iterable[str]) -> tuple[str, ...]:
    """Distinct labels by number if all are numbers, by date if all are dates, else as given."""
    given = tuple(dict.fromkeys(labels))
    if all(_NUMBER.fullmatch(label) for label in given):
        return tuple(sorted(given, key=float))
    orders = set()
    for form in _DATE_FORMS:
        with suppress(ValueError):
            dates = {label: datetime.strptime(_date_parts(label), form) for label in given}
            orders.add(tuple(sorted(given, key=dates.__getitem__)))
    if len(orders) > 1:
        label = next(one for one, *rest in zip(*sorted(orders), strict=True) if one not in rest)
        raise InputError(
            f'Period "{label}" is ambiguous: the periods\' order depends on whether the day or '
            "the month comes first. Write dates as 2025-01-31, or list them in the setting periods."
        )
    if not orders:
        _warn_of_jumbled_months(given)
    return orders.pop() if orders else given


def month_number(word: str) -> int:
    """1 to 12 for an English month's name or its first three or more letters, else 0."""
    word = word.lower().rstrip(".")
    return next(
        (n for n, name in enumerate(MONTHS, 1) if len(word) > 2 and name.startswith(word)), 0
    )


def _date_parts(label: str) -> str:
    parts = re.findall(r"\d+|[^\W\d]+", _TIME_OF_DAY.sub("", label))
    return "-".join(f"m{month_number(part)}" if month_number(part) else part for part in parts)


def _warn_of_jumbled_months(labels: tuple[str, ...]) -> None:
    """Months without a year may span New Year, so they stay as given, but not silently."""
    months = [month_number(label) for label in labels]
    steps = [(later - earlier) % 12 for earlier, later in pairwise(months)]
    if all(months) and months != sorted(months) and (sum(steps) > 11 or max(steps) > 6):
        warnings.warn(
            f"Periods run in order of first appearance: {', '.join(labels)}. "
            "For another order, list them in the setting periods.",
            stacklevel=2,
        )
