"""A row's times of day as minutes from the midnight that begins its period."""

from typing import Any

from lrp_deap.files.problems import shown
from lrp_deap.files.tables.times import DAY, LATEST_START, Moment, past_midnight
from lrp_deap.model.calendar import days_between
from lrp_deap.model.errors import InputError

End = Moment | float | None


def day_of_window(first: End, last: End) -> str | None:
    return next((end.day for end in (first, last) if isinstance(end, Moment)), None)


def window_minutes(first: End, last: End, period: Any) -> tuple[float | None, float | None]:
    """Count from the period's date or, if it has none, from the window's own first day."""
    if (own := day_of_window(first, last)) is None:
        assert not isinstance(first, Moment) and not isinstance(last, Moment)
        return first, last if first is None or last is None else past_midnight(first, last)
    base = period if period and days_between(period, own) is not None else own
    start, end = (
        DAY * (days_between(base, time.day) or 0) + time.minutes
        if isinstance(time, Moment)
        else time
        for time in (first, last)
    )
    if (start or 0) > LATEST_START or (end or 0) < 0:
        raise InputError(
            f"lies on {shown(own)}, but the row's period is {shown(period)}. Correct one, or name "
            "the period's column in the setting columns.customers.ignore, so that the windows' "
            "dates give the periods."
        )
    if start is not None and end is not None:
        end = past_midnight(start, end)
    return start and max(start, 0), end
