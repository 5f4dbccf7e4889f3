"""For each column, the function that turns its cells into values."""

from collections.abc import Callable
from functools import partial
from typing import Any

from lrp_deap.files.problems import shown
from lrp_deap.files.tables.cells import (
    Numbers,
    as_list,
    as_patterns,
    as_text,
    as_yes_or_no,
    split_amount,
)
from lrp_deap.files.tables.headers import Field
from lrp_deap.files.tables.layout import Column, Layout
from lrp_deap.files.tables.matching import Question
from lrp_deap.files.tables.points import as_point, is_point, names_longitude_first, names_order
from lrp_deap.files.tables.samples import Sample, Shape
from lrp_deap.files.tables.times import (
    WHOLE_HOURS,
    as_dated_window,
    as_four_digit_time,
    as_moment,
    is_bare_number,
)
from lrp_deap.files.tables.units import counts_time
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn

Reader = Callable[[Any], Any]

_EARLY_MORNING = 0.2  # of a day
_PLAIN: dict[str, Reader] = {"text": as_text, "yes/no": as_yes_or_no, "list": as_list}
_PLAIN |= {"window": as_dated_window, "patterns": as_patterns}


def cell_readers(layout: Layout, numbers_of: Callable[[Column], Numbers]) -> dict[str, Reader]:
    """Give them by the fields' keys. Each gives None for a word that stands for no value."""
    _doubt_units_of_time(layout)
    return {
        key: _minding_blanks(column, _reader(layout, column, numbers_of(column)))
        for key, column in layout.columns.items()
    }


def _minding_blanks(column: Column, read: Reader) -> Reader:
    if not (blanks := column.field.blanks):
        return read
    return lambda cell: None if str(cell).lower() in blanks else read(cell)


def _reader(layout: Layout, column: Column, numbers: Numbers) -> Reader:
    kind, header = column.field.kind, column.header
    if kind == "clock":
        return _clock_reader(layout, column, numbers)
    if kind == "point":
        return partial(as_point, longitude_first=_has_longitude_first(layout, column))
    if kind == "window" and layout.samples[column.position].has_whole_hours:
        return lambda cell: as_dated_window(
            "{}:00-{}:00".format(*own.groups())
            if (own := WHOLE_HOURS.fullmatch(str(cell)))
            else cell
        )
    if kind in _PLAIN:
        return _PLAIN[kind]

    def number(cell: Any) -> float:
        try:
            return numbers.read(cell, kind, header, column.factor)
        except InputError:
            if not (amount := split_amount(cell, kind)):
                raise
        factor = layout.reading.units.factor(kind, amount[1], shown(cell))
        return numbers.read(amount[0], kind, header, factor)

    return number


def plain_reader(field: Field, numbers: Numbers, unit: str, factor: float) -> Reader:
    """Give the reader of a value that stands in no column."""
    if field.kind == "clock":
        return lambda cell: numbers.read_time(cell, "", unit, factor)
    if field.kind == "point":
        return partial(as_point, longitude_first=names_longitude_first(unit))
    return _PLAIN.get(field.kind) or (lambda cell: numbers.read(cell, field.kind, "", factor))


def _has_longitude_first(layout: Layout, column: Column) -> bool:
    """Go by our name for it, then by its header, and then by a number that is no latitude."""
    stated = next((own for own in (column.unit, column.header) if names_order(own)), "")
    if stated:
        return names_longitude_first(stated)
    cells = [own for own in layout.samples[column.position].distinct if is_point(str(own))]
    beyond = [
        own for own in cells if abs(as_point(own, False)[0]) > 90 >= abs(as_point(own, True)[0])
    ]
    if beyond:
        line = layout.answers.use("position (lon, lat)", column.position)
        warn(
            f"{layout.grid.name}, column {shown(column.header)}: was read with the longitude "
            f"first, as {shown(beyond[0])} cannot start with a latitude. If that is right, say so "
            f"in place of any other line for it:\n    {line}"
        )
    return bool(beyond)


def _clock_reader(layout: Layout, column: Column, numbers: Numbers) -> Reader:
    sample = layout.samples[column.position]

    def by_unit(cell: Any) -> float:
        return numbers.read_time(cell, column.header, column.unit, column.factor)

    if _has_unix_times(sample) or (sample.has_moments and not counts_time(column.unit)):
        if _has_unix_times(sample):
            warn(
                f"{layout.grid.name}, column {shown(column.header)}: was read as Unix times, in "
                "UTC. Give the depots' hours and day_start in UTC too."
            )
        return lambda cell: as_moment(cell) or by_unit(cell)
    if sample.has_day_fractions and not counts_time(column.unit):
        return lambda cell: (numbers.read_day_fraction if is_bare_number(cell) else by_unit)(cell)
    padded = any(layout.samples[own.position].has_four_digit_times for own in _clocks(layout))
    return as_four_digit_time if column.unit == "hhmm" or (padded and not column.unit) else by_unit


def _clocks(layout: Layout) -> list[Column]:
    return [column for column in layout.columns.values() if column.field.kind == "clock"]


def _has_unix_times(sample: Sample) -> bool:
    return sample.shape is Shape.NUMBER and sample.has_day_numbers and min(sample.numbers) >= 1e9


def _doubt_units_of_time(layout: Layout) -> None:
    """Ask if all times are said to be in hours or less, but look like fractions of a day."""
    clocks = _clocks(layout)
    numbers = [n for own in clocks for n in layout.samples[own.position].numbers]
    if not numbers or not _EARLY_MORNING < max(numbers) < 1:
        return
    for own in clocks:
        sample, key = layout.samples[own.position], own.field.key
        chosen = own.position in layout.heading.chosen
        if sample.numbers and counts_time(own.unit) and own.factor <= 60 and not chosen:
            doubt = (
                f'the column {shown(own.header)} is in "{own.unit}", but {sample.numbers[0]:g} '
                "looks like a fraction of a day, which is how a spreadsheet keeps a time."
            )
            lines = [layout.answers.use(f"{key} ({u})", own.position) for u in ("days", own.unit)]
            layout.ask(Question(doubt, lines, f'For now, it is in "{own.unit}".'))
