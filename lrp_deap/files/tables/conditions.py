"""The conditions of `keep` and `drop`: values, and ranges of numbers, dates or times of day."""

import math
import re
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from datetime import date, datetime, time
from itertools import islice
from typing import Any, NamedTuple

from lrp_deap.files.problems import listed, shown, suggestion
from lrp_deap.files.tables.cells import Numbers, as_text, as_yes_or_no, possible_numbers
from lrp_deap.files.tables.headers import plain_words
from lrp_deap.files.tables.ids import comparable
from lrp_deap.files.tables.samples import is_nothing
from lrp_deap.files.tables.times import as_moment, as_time
from lrp_deap.model.calendar import dates_of, day_of, possible_dates
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn

NUMBER, DATE, TIME = "a number", "a date", "a time of day"
_COMPARISON = re.compile(r"(<=?|>=?)\s*([-+.]?\d.*)")
_RANGE = re.compile(r"(|[-+]?\d.*?)\s*\.\.\s*(|[-+]?\d.*)")
_GROUPED = re.compile(r"(?<![\d,])(?<!\d\.)[1-9]\d{0,2}\.\d{3}(?![\d,]|\.\d)")  # such as 30.000
_CODE = re.compile(r"0\d+|\d{16,}")  # digits that a number would not keep


class Span(NamedTuple):
    """It includes both ends. Dates count as days, and times as minutes."""

    scale: str
    low: float
    high: float


class Condition:
    """A cell meets it by meeting any of its values. `setting` names it in messages."""

    def __init__(self, setting: str, header: str, values: Sequence[Any]) -> None:
        self.setting, self.header, self._values = setting, header, values
        try:
            self._ranges = [_range(value) for value in values]
        except InputError as error:
            raise InputError(f"{setting}: {error}") from None

    def __str__(self) -> str:
        return f"{self.header} {' or '.join(as_text(own) or 'empty' for own in self._values)}"

    def meeting(self, first_rows: dict[Any, int], numbers: Numbers, table: str) -> set[Any]:
        """Give those of a column's different cells that meet it. Each comes with its first row."""
        column, met = _Column(first_rows, numbers, table, self), set()
        for value, span in zip(self._values, self._ranges, strict=True):
            if (
                _GROUPED.search(str(value))
                and numbers.has_decimal_commas(self.header)
                and type(value) is str
            ):
                raise InputError(
                    f"{self.setting}: {shown(value)} is ambiguous, as the column has decimal "
                    "commas. Write the number without a thousands separator, or with a fourth "
                    "decimal."
                )
            met |= (own := column.within(span) if span else column.equal_to(value))
            if not own and not span and not column.could_have(value):
                self._doubt(as_text(value), first_rows, table)
        self._doubt_near_misses(first_rows.keys() - met, table)
        return met

    def _doubt_near_misses(self, others: Collection[Any], table: str) -> None:
        """Such as "Delivered." for "Delivered"."""
        wanted = {
            plain_words(own) for own in self._values if isinstance(own, str) and own[:1].isalpha()
        }
        near = sorted(
            own for own in others if wanted and type(own) is str and plain_words(own) in wanted
        )
        if near:
            warn(
                f"{table}: {self.setting} does not name {listed(near, 5)}. Add any that is meant "
                "too."
            )

    def _doubt(self, value: str, cells: Collection[Any], table: str) -> None:
        texts = [str(cell) for cell in islice(cells, 200) if cell != ""]
        hint = suggestion(value, texts, 0.8) or f" There are {listed(texts, 8)}."
        warn(f"{table}: no row has {shown(value)}, which {self.setting} names.{hint}")


def _range(value: Any) -> Span | None:
    """Give None for a value that is no range and no comparison."""
    if not isinstance(value, str):
        if isinstance(value, datetime) and value.time() != time():
            raise InputError(f"{shown(value)} has a time of day. Give the date alone.")
        return None
    if match := _COMPARISON.fullmatch(text := value.strip()):
        scale, bound = _bound(match[2])
        side = math.inf if match[1][0] == ">" else -math.inf
        bound = bound if match[1][1:] else math.nextafter(bound, side)
        return Span(scale, *sorted((bound, side)))
    if not (match := _RANGE.fullmatch(text)) or not any(match.groups()):
        return None
    first, last = (_bound(end) if end else None for end in match.groups())
    (scale, *others), low = (
        {end[0] for end in (first, last) if end},
        first[1] if first else -math.inf,
    )
    if others or (high := last[1] if last else math.inf) < low:
        raise InputError(f"{shown(value)} is no range. Give two ends of one kind, the lower first.")
    return Span(scale, low, high)


def _bound(text: str) -> tuple[str, float]:
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)", text):
        return NUMBER, float(text)
    if len(numbers := possible_numbers(text)) == 1:
        return NUMBER, numbers.pop()
    if day_of(text) == text and len(days := set(possible_dates(text).values())) == 1:
        return DATE, days.pop().toordinal()
    with suppress(InputError):
        return TIME, as_time(text)
    raise InputError(
        f"{shown(text)} is not a plain number such as 1200.5, a date such as 2024-06-30 or a time "
        'such as 8:00. If it is text, put "=" before the whole value.'
    )


class _Column:
    """A column's different cells, which are read once however many rows have them."""

    def __init__(
        self, first_rows: dict[Any, int], numbers: Numbers, table: str, condition: Condition
    ) -> None:
        self._rows, self._numbers, self._condition = first_rows, numbers, condition
        self._table = table
        for cell in first_rows:
            numbers.observe(cell, "money", condition.header)

    def could_have(self, value: Any) -> bool:
        """Say whether a value may well be absent: an empty one, or a number among numbers."""
        if value == "" or isinstance(value, bool):
            return True
        return bool(possible_numbers(value)) and any(map(possible_numbers, self._rows))

    def equal_to(self, value: Any) -> set[Any]:
        if isinstance(value, bool):
            return {cell for cell in self._rows if _attempt(as_yes_or_no, cell) is value}
        if isinstance(value, str) and value.startswith("="):
            return self._spelt(value[1:])
        text = as_text(value).strip()
        if not text:
            return set(filter(is_nothing, self._rows))
        if _CODE.fullmatch(text):
            return self._spelt(text) | {cell for cell in self._rows if cell == int(text)}
        bound = _attempt(_bound, text) if isinstance(value, date) or not text[0].isalpha() else None
        alike = self.within(Span(bound[0], bound[1], bound[1]), strictly=False) if bound else set()
        return self._spelt(text) | alike

    def _spelt(self, text: str) -> set[Any]:
        wanted = comparable(text)
        return {cell for cell in self._rows if comparable(cell) == wanted}

    def within(self, span: Span, strictly: bool = True) -> set[Any]:
        """An empty cell is in no range. `strictly` refuses one that is of another kind."""
        read = self._dates(span) if span.scale == DATE else self._reader(span)
        met = set()
        for cell, row in self._rows.items():
            try:
                value = None if is_nothing(cell) else read(cell)
                if value is None and strictly and not is_nothing(cell):
                    raise InputError(f"{shown(cell)} is not {span.scale}.")
            except InputError as error:
                raise InputError(
                    f"{self._table}, row {row}, column {shown(self._condition.header)}: {error} "
                    f"So {self._condition.setting} cannot judge it."
                ) from None
            if value is not None and span.low <= value <= span.high:
                met.add(cell)
        return met

    def _reader(self, span: Span) -> Callable[[Any], float | None]:
        def number(cell: Any) -> float | None:
            """A doubt about the decimal mark matters only if it changes the verdict."""
            values = possible_numbers(cell)
            if len({span.low <= value <= span.high for value in values}) > 1:
                return self._numbers.read(cell, "money", self._condition.header)
            return min(values, default=None)

        return number if span.scale == NUMBER else _time_of_day

    def _dates(self, span: Span) -> Callable[[Any], float | None]:
        labels = {cell: day_of(_attempt(as_text, cell) or "") for cell in self._rows}
        readings = {label: own for label in set(labels.values()) if (own := possible_dates(label))}
        dates = dates_of(readings)
        for label, own in sorted(readings.items()):
            if len({span.low <= day.toordinal() <= span.high for day in own.values()}) < 2:
                dates.setdefault(label, min(own.values()))
            elif label not in dates:
                raise InputError(
                    f"{self._table}, column {shown(self._condition.header)}: some dates have the "
                    f"day first and some the month, so {shown(label)} is ambiguous."
                )
            elif all(len(other) > 1 for other in readings.values()):
                warn(
                    f"{self._table}: {self._condition.setting} reads {shown(label)} as "
                    f"{dates[label]}, though no date shows whether the day or the month is first."
                )
                break
        return lambda cell: dates[labels[cell]].toordinal() if labels[cell] in dates else None


def _time_of_day(cell: Any) -> float | None:
    moment = _attempt(as_moment, cell)
    return moment.minutes if moment else _attempt(as_time, cell)


def _attempt(read: Callable[[Any], Any], cell: Any) -> Any:
    try:
        return read(cell)
    except InputError:
        return None
