"""The labels that a table's column gives its periods."""

from collections import Counter, defaultdict
from dataclasses import replace

from lrp_deap.files.problems import shown
from lrp_deap.model.calendar import dates_of, day_of
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn
from lrp_deap.model.parts import Customer

LEAST_LONELY_PERIODS = 5


def require_alike(place: str, labels: list[str]) -> None:
    spellings: dict[str, str] = {}
    for label in labels:
        if (first := spellings.setdefault(label.casefold(), label)) != label:
            raise InputError(f"{place}: spell the periods {shown(first)} and {shown(label)} alike.")


def by_days(
    place: str, customers: list[Customer], labels: list[str], combines: bool
) -> tuple[list[Customer], list[str]]:
    """Make the labels of each day one period, unless that would visit a customer twice.

    They may differ in their times of day, or in how the date is written.
    """
    days = _days(labels)
    times = defaultdict(list)
    for label in labels:
        times[days[label]].append(label)
    if not (shared := next((own for own in times.values() if len(own) > 1), None)):
        return customers, labels
    stamps = dict.fromkeys((c.id, c.period) for c in customers)
    visits = Counter((name, days[period]) for name, period in stamps)
    if not combines and (twice := next((key for key, n in visits.items() if n > 1), None)):
        warn(
            f"{place}: each time of day is a period of its own, as {shown(twice[0])} has several "
            f"on {shown(twice[1])}. For one period a day, set combine_orders or give dates alone."
        )
        return customers, labels
    if len(forms := list(dict.fromkeys(map(day_of, shared)))) > 1:
        warn(f"{place}: {shown(forms[0])} and {shown(forms[1])} were read as one day.")
    else:
        warn(
            f"{place}: each day is one period, and times of day such as in {shown(shared[1])} are "
            "ignored. For windows, give the columns earliest and latest."
        )
    return [replace(c, period=days[c.period]) for c in customers], list(times)


def _days(labels: list[str]) -> dict[str, str]:
    """Give each label's day as it is written or, if one is written in two ways, as ISO has it."""
    written = {label: day_of(label) for label in labels}
    dates = dates_of(set(written.values()))
    if len(set(dates.values())) == len(dates):
        return written
    return {label: dates[day].isoformat() for label, day in written.items()}


def warn_of_lonely_periods(place: str, customers: list[Customer]) -> None:
    """A column of order numbers or times gives each row a period, and each customer only one."""
    periods = len({customer.period for customer in customers})
    distinct = len({customer.id for customer in customers}) == len(customers)
    if distinct and periods >= LEAST_LONELY_PERIODS and len(customers) < 1.5 * periods:
        warn(
            f"{place}: puts {len(customers):,} customers into {periods:,} periods, each with "
            "routes of its own. If it holds no periods, name it in the setting "
            "columns.customers.ignore."
        )
