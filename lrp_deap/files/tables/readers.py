"""For each column, the function that turns its cells into values."""

from collections.abc import Callable
from functools import partial
from typing import Any

from lrp_deap.files.problems import shown
from lrp_deap.files.tables.cells import Numbers, as_list, as_patterns, as_text, as_yes_or_no
from lrp_deap.files.tables.layout import Column, Layout
from lrp_deap.files.tables.matching import Question
from lrp_deap.files.tables.points import as_point, names_longitude_first
from lrp_deap.files.tables.samples import Sample, Shape
from lrp_deap.files.tables.times import (
    as_dated_window,
    as_four_digit_time,
    as_moment,
    is_bare_number,
)
from lrp_deap.files.tables.units import counts_time
from lrp_deap.model.notices import warn

Reader = Callable[[Any], Any]

_EARLY_MORNING = 0.2  # of a day


def cell_readers(layout: Layout, numbers: Numbers) -> dict[str, Reader]:
    """Give them by the fields' keys. Each gives None for a word that stands for no value."""
    _doubt_units_of_time(layout)
    return {
        key: _minding_blanks(column, _reader(layout, column, numbers))
        for key, column in layout.columns.items()
    }


def _minding_blanks(column: Column, read: Reader) -> Reader:
    if not (blanks := column.field.blanks):
        return read
    return lambda cell: None if str(cell).lower() in blanks else read(cell)


def _reader(layout: Layout, column: Column, numbers: Numbers) -> Reader:
    kind, header, factor = column.field.kind, column.header, column.factor
    if kind == "clock":
        return _clock_reader(layout, column, numbers)
    if kind == "point":
        return partial(as_point, longitude_first=names_longitude_first(header))
    plain = {"text": as_text, "yes/no": as_yes_or_no, "list": as_list, "window": as_dated_window}
    plain["patterns"] = as_patterns
    return plain.get(kind) or (lambda cell: numbers.read(cell, kind, header, factor))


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
