"""What a column's first values look like: numbers, dates, times of day, flags and so on."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from datetime import date, time, timedelta
from enum import Enum
from functools import cached_property
from itertools import islice, pairwise
from typing import Any

from lrp_deap.files.tables.cells import any_number, as_yes_or_no
from lrp_deap.files.tables.headers import words
from lrp_deap.files.tables.points import is_point
from lrp_deap.files.tables.times import (
    FOUR_DIGITS,
    WHOLE_HOURS,
    Moment,
    as_dated_window,
    as_moment,
    as_time,
)
from lrp_deap.files.tables.units import is_any_unit
from lrp_deap.model.calendar import is_date, month_number, possible_dates, weekday_numbers
from lrp_deap.model.errors import InputError

SAMPLED_ROWS, SAMPLED_VALUES = 1000, 30  # the latter are distinct
USUAL_SHARE = 0.8  # of the values that must have a shape, for the column to have it
_NOTHING = {"-", "–", "n/a", "na", "nan", "null", "none", "?", "nat", "\\n"}
_REMARK = re.compile(r"# |notes?:|source:|```|(totals?|sum|grand total):?$", re.IGNORECASE)


class Shape(Enum):
    """The values say how a message names them."""

    NUMBER = "numbers"
    FLAG = "yes or no"
    DATE = "dates"
    CLOCK = "times of day"
    WINDOW = "time windows"
    POINT = "positions"
    UNIT = "names of units"
    TEXT = "text"


def is_nothing(cell: Any) -> bool:
    """Say whether the cell is empty, or has a word that exports write for no value."""
    return isinstance(cell, str) and (not cell or cell.lower() in _NOTHING)


def is_total(cell: Any) -> bool:
    return str(cell).lower().rstrip(":") in ("total", "totals", "sum", "grand total")


def is_remark(cells: Sequence[Any]) -> bool:
    """Say whether the row is a comment, or a total with few other cells."""
    first = cells[0] if cells[0] != "" else next((cell for cell in cells if cell != ""), "")
    if not isinstance(first, str) or not _REMARK.match(first):
        return False
    filled = len(cells) - cells.count("")
    return 2 * filled <= len(cells) + 1 if is_total(first) else filled == 1


def shape_of(cell: Any) -> Shape:
    if isinstance(cell, bool):
        return Shape.FLAG
    if isinstance(cell, time | timedelta) or (isinstance(cell, date) and _reads(as_time, cell)):
        return Shape.CLOCK
    if isinstance(cell, date):
        return Shape.DATE
    if any_number(cell) is not None:
        return Shape.NUMBER
    if not isinstance(cell, str) or len(cell) > 100:
        return Shape.TEXT
    if _reads(as_yes_or_no, cell):
        return Shape.FLAG
    if is_any_unit(" ".join(words(cell))):
        return Shape.UNIT
    if _reads(as_time, cell):
        return Shape.CLOCK
    if is_point(cell):
        return Shape.POINT
    # In "2025-03-03 08:00-12:00" the end could pass for a time zone, so windows come first.
    if _reads(as_dated_window, cell):
        return Shape.WINDOW
    return Shape.DATE if is_date(cell) else Shape.TEXT


def _reads(read: Callable[[Any], object], cell: Any) -> bool:
    try:
        read(cell)
    except InputError:
        return False
    return True


class Sample:
    """One column's cells in the first rows. `whole` says that the table has no more rows."""

    def __init__(self, cells: Sequence[Any], whole: bool) -> None:
        self.filled, self.whole = [cell for cell in cells if cell != ""], whole

    @cached_property
    def distinct(self) -> list[Any]:
        by_text = {str(cell).lower(): cell for cell in self.filled}
        own = (cell for text, cell in by_text.items() if text not in _NOTHING)
        return list(islice(own, SAMPLED_VALUES))

    @cached_property
    def _shapes(self) -> list[Shape]:
        return list(map(shape_of, self.distinct))

    def shapes(self, blanks: Collection[str] = ()) -> set[Shape]:
        """Give the shapes that occur, apart from words that stand for no value."""
        pairs = zip(self.distinct, self._shapes, strict=True)
        return {shape for cell, shape in pairs if str(cell).lower() not in blanks}

    @cached_property
    def shape(self) -> Shape:
        """The shape of nearly all values, or else TEXT."""
        for shape, count in Counter(self._shapes).most_common(1):
            if count >= USUAL_SHARE * len(self._shapes):
                return shape
        return Shape.TEXT

    @cached_property
    def numbers(self) -> list[float]:
        return [number for cell in self.distinct if (number := any_number(cell)) is not None]

    @property
    def is_empty(self) -> bool:
        return self.whole and not self.distinct

    @property
    def has_repeats(self) -> bool:
        return len(set(map(str, self.filled))) < len(self.filled)

    @property
    def names_units(self) -> bool:
        texts = (" ".join(words(cell)) if isinstance(cell, str) else "" for cell in self.distinct)
        return bool(self.distinct) and all(map(is_any_unit, texts))

    @property
    def is_running(self) -> bool:
        """Whether it numbers the rows, as 101, 102 and 103 do."""
        steps = {later - earlier for earlier, later in pairwise(self.numbers)}
        return self.shape is Shape.NUMBER and steps == {1} and not self.has_repeats

    @property
    def has_day_numbers(self) -> bool:
        """Whether its numbers could be dates: a spreadsheet's, Unix times, or as in 20250303."""
        dates = (possible_dates(f"{number:.15g}") for number in self.numbers)
        return self.shape is Shape.NUMBER and all(dates)

    @property
    def has_day_names(self) -> bool:
        """Whether it names several weekdays or months."""
        names = list(map(str, self.distinct))
        return len(names) > 1 and (bool(weekday_numbers(names)) or all(map(month_number, names)))

    @cached_property
    def has_moments(self) -> bool:
        """Whether it has dates with a time of day, or Unix times."""
        return any((moment := as_moment(cell)) and moment.minutes for cell in self.distinct)

    @property
    def has_dated_windows(self) -> bool:
        pairs = zip(self.distinct, self._shapes, strict=True)
        windows = (as_dated_window(cell) for cell, shape in pairs if shape is Shape.WINDOW)
        return any(isinstance(end, Moment) for window in windows for end in window)

    @property
    def has_angles(self) -> bool:
        """Whether its numbers could be degrees, which need several decimals."""
        precise = sum(round(number, 2) != number for number in self.numbers)
        within = all(abs(number) <= 180 for number in self.numbers)
        return self.shape is Shape.NUMBER and within and 2 * precise >= len(self.numbers)

    @property
    def has_four_digit_times(self) -> bool:
        """Whether its numbers are times such as 0930, which a leading zero gives away."""
        texts = [str(cell) for cell in self.distinct]
        padded = all(len(text) == 4 and FOUR_DIGITS.fullmatch(text) for text in texts)
        return padded and any(text[0] == "0" for text in texts)

    @cached_property
    def has_whole_hours(self) -> bool:
        """Whether it has windows such as 16-22, where an hour above 12 shows the 24-hour clock."""
        windows = [WHOLE_HOURS.fullmatch(str(cell)) for cell in self.distinct]
        return any(own and max(map(int, own.groups())) > 12 for own in windows)

    @cached_property
    def has_day_fractions(self) -> bool:
        """Whether its numbers are times of day that have lost a spreadsheet's format."""
        numbers = self.numbers
        return any(0 < number < 1 for number in numbers) and all(0 <= n < 2 for n in numbers)
