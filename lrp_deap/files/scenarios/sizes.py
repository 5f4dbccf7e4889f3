"""Refusing a table of orders that is too large, before anything is built from it."""

from collections import Counter
from datetime import timedelta
from typing import Any

from lrp_deap.files.problems import shown
from lrp_deap.files.tables.layout import Column
from lrp_deap.files.tables.questions import offer
from lrp_deap.files.tables.table import Table
from lrp_deap.model.calendar import dates_of, day_of, possible_dates
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_CUSTOMERS_PER_PERIOD, MAX_PERIODS

SPARE_ROWS = 5  # for notes and totals


def refuse_too_many(table: Table, wide: dict[str, str], combines: bool) -> None:
    """`wide` has the periods' labels by their columns' keys. Rows that will combine count once."""
    counts: Counter[Any] = Counter(dict.fromkeys(wide.values(), 0))
    positions = [(table.columns[key].position, label) for key, label in wide.items()]
    period, most_periods = table.columns.get("period"), table.layout.reading.most_periods
    who = table.columns.get("id") if combines else None
    seen: set[tuple[str, str]] = set()
    for _, cells in table.rows():
        if wide:
            labels = [*{label for position, label in positions if cells[position] != ""}]
        else:
            labels = [day_of(str(cells[period.position])) if period else "1"]
        for label in labels:
            if who and (visit := (label, str(cells[who.position]))) in seen:
                continue
            seen.update([visit] if who else ())
            counts[label] += 1
            if counts[label] > MAX_CUSTOMERS_PER_PERIOD + SPARE_ROWS:
                raise InputError(
                    f"{table.grid.name}: period {shown(label)} has more customers than the limit "
                    f"of {MAX_CUSTOMERS_PER_PERIOD:,}."
                )
        if len(counts) > most_periods + 1:
            raise InputError(
                f"{table.grid.name}: has more periods than the limit of {most_periods:,}."
                + " The setting typical_periods lifts that." * (most_periods == MAX_PERIODS)
                + (_offer_of_last_days(table, period) if period else "")
            )


def _offer_of_last_days(table: Table, period: Column) -> str:
    labels = {day_of(str(cells[period.position])) for _, cells in table.rows()}
    if not (days := sorted(dates_of([*filter(possible_dates, labels)]).values())[-MAX_PERIODS:]):
        return ""
    span = f"{max(days[0], days[-1] - timedelta(days=364))}..{days[-1]}"
    line = table.layout.answers.condition("keep", period.position, span)
    return f" Or keep only some days, such as the last year's. {offer([line])}"
