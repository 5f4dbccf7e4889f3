"""Validation of single fields, shared by the model's frozen dataclasses."""

import math
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from types import SimpleNamespace
from typing import Any

from lrp_deap.model.clock import clock_time
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_NUMBER


def whole_number(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name}: {value!r} is not a whole number of {least} or more.")
    return int(value)


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | Mapping)


class FieldChecker:
    """Checks a frozen dataclass's fields, stores each in its one type, and gathers problems."""

    def __init__(self, owner: Any, place: str) -> None:
        self._owner = owner
        self._place = place
        self._problems: list[str] = []

    def complain(self, name: str, cause: str) -> None:
        self._problems.append(f"{self._place}{name}: {cause}")

    def store(self, name: str, value: Any) -> None:
        object.__setattr__(self._owner, name, value)

    def text(self, name: str, *, optional: bool = False) -> None:
        """Non-empty text; a whole number stands for its digits."""
        value = getattr(self._owner, name)
        if (value is None and optional) or (type(value) is str and value.strip()):
            return
        if isinstance(value, bool) or not isinstance(value, str | Integral):
            self.complain(name, f"{value!r} is not text.")
        elif not str(value).strip():
            self.complain(name, "is empty.")
        else:
            self.store(name, str(value))

    def ids(self, name: str) -> None:
        """Any number of ids; one alone need not be in a list."""
        if type(value := getattr(self._owner, name)) is tuple and not value:
            return
        items = [value] if isinstance(value, str) else [] if value is None else value
        items = list(items) if isinstance(items, Iterable) else [None]
        if all(isinstance(item, str | Integral) and str(item).strip() for item in items):
            self.store(name, tuple(dict.fromkeys(map(str, items))))
        else:
            self.complain(name, f"{value!r} is not a list of ids.")

    def id_sets(self, name: str, most: int) -> None:
        """A list of lists of ids. None is empty, or has an id twice."""
        if type(value := getattr(self._owner, name)) is tuple and not value:
            return
        sets = [] if value is None else list(value) if _is_list(value) else [value]
        sets = [list(own) if _is_list(own) else [] for own in sets]
        if not all(own and all(isinstance(item, str | Integral) for item in own) for own in sets):
            self.complain(name, f'{value!r} is not a list of lists, such as [["Mon", "Thu"]].')
        elif twice := next((own for own in sets if len(set(map(str, own))) < len(own)), None):
            self.complain(name, f'"{"+".join(map(str, twice))}" has a period twice.')
        elif len(sets) > most:
            self.complain(name, f"{len(sets):,} are more than the limit of {most:,}.")
        else:
            self.store(name, tuple(tuple(map(str, own)) for own in sets))

    def window(self, first: str, last: str) -> None:
        """Two optional times, in minutes from midnight."""
        if getattr(self._owner, first) is getattr(self._owner, last) is None:
            return
        known = len(self._problems)
        for name in (first, last):
            self.number(name, optional=True)
        start, end = getattr(self._owner, first), getattr(self._owner, last)
        if len(self._problems) == known and None not in (start, end) and end < start:
            self.complain(
                last,
                f"{clock_time(end)} is before the start, {clock_time(start)}. Write afternoons as "
                "14:00 or 2:00 pm, and the next morning as 26:00.",
            )

    def number(
        self,
        name: str,
        *,
        low: float = 0,
        high: float = MAX_NUMBER,
        positive: bool = False,
        optional: bool = False,
    ) -> None:
        value = getattr(self._owner, name)
        if type(value) is float and low <= value <= high and not positive:
            return  # as nearly all are, in hundreds of thousands of rows
        if value is None and optional:
            return
        if isinstance(value, bool) or not isinstance(value, Real) or value != value:
            self.complain(name, f"{value!r} is not a number.")
            return
        number = float(value) if abs(value) < 1e300 else math.inf  # type: ignore[operator]
        if positive and number <= 0:
            self.complain(name, f"{number:g} is not above 0.")
        elif low == 0 and number < 0:
            self.complain(name, f"{number:g} is negative.")
        elif not low <= number <= high:
            self.complain(name, f"{number:g} is not between {low:g} and {high:g}.")
        else:
            self.store(name, number)

    def yes_or_no(self, name: str) -> None:
        value = getattr(self._owner, name)
        if value in (True, False):
            self.store(name, bool(value))
        else:
            self.complain(name, f"{value!r} is not true or false.")

    def count(self, name: str, *, least: int = 1, optional: bool = False) -> None:
        value = getattr(self._owner, name)
        if value is None and optional:
            return
        numeric = isinstance(value, Real) and not isinstance(value, bool)
        if numeric and least <= value <= MAX_NUMBER and value == int(value):
            self.store(name, int(value))
        else:
            self.complain(name, f"{value!r} is not a whole number of {least} or more.")

    def by_label(self, name: str, check: Callable[["FieldChecker", str], None]) -> None:
        """A mapping from periods' labels to values, each of which must pass `check`."""
        if not isinstance(given := getattr(self._owner, name), Mapping | None):
            self.complain(name, f"{given!r} is not a mapping from periods' labels.")
            return
        values = {}
        for label, value in (given or {}).items():
            entry = SimpleNamespace(**{name: value})
            own = FieldChecker(entry, f'{self._place}period "{label}", ')
            check(own, name)
            self._problems += own._problems
            values[str(label)] = getattr(entry, name)
        self.store(name, values)

    def finish(self) -> None:
        if self._problems:
            raise InputError(*self._problems)
