"""A table's columns as the user is shown them: what each was taken for, and a few values."""

import re
from collections import Counter
from datetime import timedelta
from typing import Any

from lrp_deap.files.problems import shown
from lrp_deap.files.tables.layout import Column, Layout
from lrp_deap.files.tables.samples import Sample
from lrp_deap.files.tables.times import as_duration
from lrp_deap.files.tables.units import counts_time
from lrp_deap.model.inspection import ColumnRead, LeftOut, TableRead

SHOWN_VALUES, LONGEST_VALUE = 3, 32
_UNSTATED = {"load": "not stated", "volume": "not stated", "window": "time of day"}
_UNSTATED |= {"point": "degrees", "text": "", "list": "", "number": "", "yes/no": "yes or no"}


def described(
    layout: Layout, rows: int | None, filled: Counter[str], left_out: tuple[LeftOut, ...] = ()
) -> TableRead:
    """The values of a column that the settings ignore are left out, as they may be private."""
    heading, columns = layout.heading, []
    used = {column.position: column for column in layout.columns.values()}
    units = {column.unit_position: column for column in layout.columns.values()}
    for position, sample in enumerate(layout.samples):
        values = () if position in heading.ignored else first_values(sample)
        header = _plain(heading.typed[position]) or f"(column {position + 1})"
        if own := used.get(position):
            key, unit = own.field.key, _unit(own, sample)
            empty = (rows or 0) - filled[key] if filled else 0
            columns.append(ColumnRead(header, key, unit, values, empty))
        elif heading.typed[position] or values:
            meaning = f"the unit of {units[position].field.key}" if position in units else ""
            columns.append(ColumnRead(header, meaning, "", values))
    for name, value in layout.fills.items():
        columns.append(ColumnRead("(the setting fill)", name, "", (_plain(value),)))
    return TableRead(layout.grid.name, layout.schema.role, rows, tuple(columns), left_out)


def first_values(sample: Sample) -> tuple[str, ...]:
    texts = (_plain(cell) for cell in sample.distinct[:SHOWN_VALUES])
    return tuple(t if len(t) <= LONGEST_VALUE else f"{t[: LONGEST_VALUE - 3]}..." for t in texts)


def _plain(cell: Any) -> str:
    if isinstance(span := as_duration(cell), timedelta):
        cell = "{}:{:02}".format(*divmod(round(span.total_seconds() / 60), 60))
    return shown(f"{cell:.10g}" if isinstance(cell, float) else cell)[1:-1]


def _unit(column: Column, sample: Sample) -> str:
    kind = column.field.kind
    if kind == "clock":
        if sample.has_moments and not (
            counts_time(column.unit) and max(sample.numbers or [0]) < 1e9
        ):
            return "date and time"
        if not counts_time(column.unit):
            return "fraction of a day" if sample.has_day_fractions else "time of day"
        return f"{column.unit} after midnight"
    if column.factor != 1:
        return f"{column.unit}, converted to {kind}"
    unit = re.sub(r" (?=[23]\b)", "", column.unit.removeprefix("in "))  # as in m3 and co2
    return unit if unit and kind != "text" else _UNSTATED.get(kind, kind)
