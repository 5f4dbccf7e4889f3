"""The order in which periods run."""

import re
from collections.abc import Iterable
from datetime import date

_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")


def order_periods(labels: Iterable[str]) -> tuple[str, ...]:
    """Distinct labels by number if all are numbers, by date if all are dates, else as given."""
    distinct = list(dict.fromkeys(labels))
    if all(_NUMBER.fullmatch(label) for label in distinct):
        return tuple(sorted(distinct, key=float))
    try:
        return tuple(sorted(distinct, key=date.fromisoformat))
    except ValueError:
        return tuple(distinct)
