"""Defaults that will decide the answer, though the table suggests that they are wrong."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from lrp_deap.files.problems import listed, shown
from lrp_deap.files.scenarios.hints import CONSUMPTION
from lrp_deap.files.tables.headers import plain_words
from lrp_deap.files.tables.layout import Column, Layout
from lrp_deap.model.calendar import dates_of, month_number, weekday_numbers
from lrp_deap.model.inspection import TableRead
from lrp_deap.model.notices import warn
from lrp_deap.model.parts import Customer

_NOT_DIESEL = re.compile(
    r"\b(ele[ck]?t?tri\w*|elektro\w*|b?ev|e (van|truck|lkw|bike|transit|sprinter)s?|battery"
    r"|listrik|hydrogen|wasserstoff|\w*bike|bicy\w*|bici\w*|\w*(fahr|lasten)rad|velo)\b"
)
_OF_ONE_VEHICLE = re.compile(
    r"plate|regist|\breg\b|\bvin\b|licen[cs]e|kennzeichen|matricul|immatr|placa|patente|targa"
    r"|kenteken|plaka|nopol|(vehicle|truck|van|unit|asset|fleet) (id|no|nr|number)$"
)
_SPANS = {
    "year": r"annual|year|jahr|anual|annuel|annu[oa]|jaar|\bp a\b",
    "quarter": r"quarter|quartal|trimest",
    "month": r"month|monat|mensu|mensal|mensil|\bmes\b|\bmois\b|maand",
    "week": r"week|woche|wochentl|semanal|semana|hebdo|semaine",
    "day": r"daily|\bday\b|\btag(es)?|diari|\bjour|giorn",
}
_DAYS = {"year": 365, "quarter": 91, "month": 30, "week": 7, "day": 1}


def says_not_diesel(texts: Sequence[object]) -> str | None:
    """Give the first of a row's texts that calls the vehicle electric, or a bicycle."""
    found = (t for t in texts if isinstance(t, str) and _NOT_DIESEL.search(plain_words(t)))
    return next(found, None)


def warn_of_diesel(place: str, marked: dict[str, str]) -> None:
    """`marked` has the types that state no CO2, with the text that says what they are."""
    if marked:
        warn(
            f"{place}: {listed([*marked], 5)} {'get' if len(marked) > 1 else 'gets'} the CO2 of a "
            f"diesel truck, though {shown(next(iter(marked.values())))} suggests an electric "
            "vehicle or one without an engine. Give its kwh_empty, kwh_full and co2_per_kwh, or in "
            'format 3 a column such as "co2_per_km (g/km)".'
        )


def warn_of_unread_consumption(layout: Layout) -> None:
    """Call this if some type has the default fuel figures."""
    for position, name in layout.unused().items():
        if re.search(CONSUMPTION, plain_words(name)) and layout.samples[position].numbers:
            warn(
                f"{layout.grid.name}: the column {shown(layout.heading.typed[position])} is "
                "ignored, so CO2 comes from a diesel truck's default figures. Give the litres for "
                "a km in the columns fuel_empty and fuel_full."
            )
            return


def warn_of_single_vehicles(layout: Layout, ids: Sequence[str]) -> None:
    """`ids` are the types without a count. Warn if the table looks like a list of vehicles."""
    headers = (plain_words(header) for header in layout.heading.typed)
    single = "available" in layout.columns or any(map(_OF_ONE_VEHICLE.search, headers))
    # As in VEH-01 and VEH-02, or in number plates.
    forms = {re.sub(r"\d", "0", name) for name in ids}
    serial = (
        len(ids) > 1 and len(forms) == 1 and bool(re.search(r"[\W_]0+$|^0+$|000$", forms.pop()))
    )
    serial &= not all(re.search(r"[^\W_]\d*00$", name) for name in ids)  # sizes, as in van1200
    if ids and "count" not in layout.columns and (single or serial):
        warn(
            f"{layout.grid.name}: each row is read as a type that may run any number of routes, "
            f"such as {shown(ids[0])}. If each row is one vehicle, give the setting vehicle.count "
            "as 1. If not, add a column count, which may be empty."
        )


def warn_of_empty_orders(layout: Layout, orders: Sequence[Customer]) -> None:
    empty = [row for row in orders if not (row.throughput or row.volume)]
    if empty and (column := layout.columns.get("demand")):
        more = f", as are {len(empty) - 1:,} more" * (len(empty) > 1)
        advice = "Leave such rows out if they need no visit."
        if "pickup" not in layout.columns:
            advice += (
                f" {layout.answers.offer([layout.answers.condition('drop', column.position, 0)])}"
            )
        warn(f"{empty[0].place}: has a demand of 0 and is still visited{more}. {advice}")


def warn_of_filled_demand(layout: Layout) -> None:
    """The user may have meant `fill` for the empty cells of a column that was not recognised."""
    is_missing = not any(key.startswith("demand") for key in layout.columns)
    if "demand" in layout.filled and is_missing and (numeric := layout.candidates("demand")[:4]):
        lines = [
            *(layout.answers.use("demand", k) for k in numeric),
            layout.answers.ignore(*numeric),
        ]
        layout.discussed.update(numeric)
        warn(
            f"{layout.grid.name}: no column gives the demand, so every row has that of the setting "
            f"fill. Does one of those with numbers? {layout.answers.offer(lines)}"
        )


def warn_of_deadlines(layout: Layout, latest: Column) -> None:
    warn(
        f"{layout.grid.name}: each order is tied to the day of its deadline in "
        f"{shown(latest.header)}, so orders with other deadlines share no route. If they may come "
        "sooner, ignore that column, name the day on which they are ready as the period, and set "
        "may_wait. To plan all as one round: "
        f"{layout.answers.offer([layout.answers.ignore(latest.position)])}"
    )


def warn_of_other_spans(tables: Sequence[TableRead], periods: Sequence[str]) -> None:
    """Warn of a figure that is paid in each period, if its header says that it is for longer."""
    if (own := _span_of(periods)) is None:
        return
    for table in tables:
        for column in table.columns:
            text = plain_words(column.header)
            span = next((name for name, words in _SPANS.items() if re.search(words, text)), own)
            if column.meaning in ("cost", "co2", "fixed_cost") and _DAYS[span] > _DAYS[own]:
                each = "route of each" if column.meaning == "fixed_cost" else "each"
                warn(
                    f"{table.name}: the column {shown(column.header)} counts in full for {each} "
                    f"{own}, as each period is a {own}, but its header says that it is for a "
                    f"{span}. Divide it by the periods in a {span}, and take that word out."
                )


def _span_of(periods: Sequence[str]) -> str | None:
    """Give the time from one period to the next, if their labels tell it."""
    if dates := sorted(dates_of(periods).values()):
        step = median([(b - a).days for a, b in pairwise(dates)] or [1])
        return next((name for name, days in _DAYS.items() if step >= 0.9 * days), "day")
    if weekday_numbers(periods):
        return "day"
    if all(month_number(label.split()[0]) for label in periods if label.strip()):
        return "month"
    return "week" if all(re.match(r"(week|wk|kw|cw)\b", plain_words(p)) for p in periods) else None
