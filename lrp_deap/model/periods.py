"""The order in which periods run."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from itertools import pairwise

from lrp_deap.model.calendar import (
    DAY_FORMS,
    SEASONS,
    date_parts,
    month_number,
    possible_dates,
    weekday_numbers,
)
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn

_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")
_COUNTED = re.compile(r"(\D+)(\d{1,9})")  # such as "Week 7"
_DATE_FORMS = (
    *dict.fromkeys(form for forms in DAY_FORMS.values() for form in forms),
    *("%Y-%m", "%m-%Y", "m%m-%Y", "m%m-%y", "%Y-m%m"),
)
_USUAL_FIRST_DAYS = (5, 6, 0)  # Saturday, Sunday and Monday
_OTHER_ORDER = "For another order, list them in the setting periods."


def order_periods(labels: Iterable[str]) -> tuple[str, ...]:
    """Distinct labels by number, weekday or date if all are of that kind, else as given."""
    given = tuple(dict.fromkeys(labels))
    if all(_NUMBER.fullmatch(label) for label in given):
        return tuple(sorted(given, key=float))
    if days := weekday_numbers(given):
        return _in_week_order(dict(zip(given, days, strict=True)))
    orders = set()
    for form in _DATE_FORMS:
        with suppress(ValueError):
            dates = {label: datetime.strptime(date_parts(label), form) for label in given}
            orders.add(tuple(sorted(given, key=dates.__getitem__)))
    if len(orders) > 1:
        label = next(one for one, *rest in zip(*sorted(orders), strict=True) if one not in rest)
        raise InputError(
            f'Period "{label}" is ambiguous: the periods\' order depends on whether the day or '
            "the month comes first. Write dates as 2025-01-31, or list them in the setting periods."
        )
    if not orders and 2 * sum(map(bool, map(possible_dates, given))) > len(given) > 1:
        return _by_mixed_dates(given)
    if not orders and _look_jumbled(given):
        shown = ", ".join(given[:12]) + ", ..." * (len(given) > 12)
        warn(f"Periods run in order of first appearance: {shown}. {_OTHER_ORDER}")
    return orders.pop() if orders else given


def _by_mixed_dates(labels: tuple[str, ...]) -> tuple[str, ...]:
    """A spreadsheet rewrites the dates that it understands, and leaves the others as they were."""
    dates = {label: possible_dates(label) for label in labels}
    orders = {
        tuple(sorted(labels, key=lambda label: dates[label][order]))
        for order in DAY_FORMS
        if all(order in own for own in dates.values())
    }
    if len(orders) == 1:
        return orders.pop()
    odd = next((label for label in labels if not dates[label]), None)
    cause = f'"{odd}" is no date' if odd else "the dates do not agree on whether the day is first"
    warn(f"Periods run in order of first appearance, as {cause}. {_OTHER_ORDER}")
    return labels


def _in_week_order(days: dict[str, int]) -> tuple[str, ...]:
    """The week starts on the day that comes first."""
    first = next(iter(days.values()))
    ordered = tuple(sorted(days, key=lambda label: (days[label] - first) % 7))
    if first not in _USUAL_FIRST_DAYS and first > min(days.values()):
        warn(
            f"The week starts with its first day in the file: {', '.join(ordered)}. {_OTHER_ORDER}"
        )
    return ordered


def _look_jumbled(labels: tuple[str, ...]) -> bool:
    """Months, seasons and weeks without a year may span New Year, so they cannot be sorted."""
    counted = [match for label in labels if (match := _COUNTED.fullmatch(label))]
    if all(numbers := [month_number(label) for label in labels]):
        cycle = 12
    elif all(label.lower() in SEASONS for label in labels):
        numbers, cycle = [SEASONS[label.lower()] for label in labels], 4
    elif len(counted) == len(labels) and len({match[1] for match in counted}) == 1:
        numbers = [int(match[2]) for match in counted]
        cycle = max(*numbers, 4 if counted[0][1][0] in "Qq" else 52) + (0 in numbers)
    else:
        return False
    steps = [(later - earlier) % cycle for earlier, later in pairwise(numbers)]
    return numbers != sorted(numbers) and (sum(steps) >= cycle or max(steps) > cycle / 2)
