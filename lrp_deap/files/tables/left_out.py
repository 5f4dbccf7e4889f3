"""Counting the rows that are left out, by cause and with their share of the load."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from lrp_deap.model.errors import InputError
from lrp_deap.model.inspection import LeftOut

Loads = Mapping[int, Callable[[Any], float | None]]  # by a column's position: how it is read


def count_left_out(
    rows: Iterable[tuple[str, Sequence[Any]]], loads: Loads, kept_load: float
) -> tuple[LeftOut, ...]:
    """Each row comes with its cause. Rows none of whose loads can be read have no share."""
    counts: Counter[str] = Counter()
    cells_of: dict[tuple[str, int], Counter[Any]] = defaultdict(Counter)
    for cause, cells in rows:
        counts[cause] += 1
        for position in loads:
            if not isinstance(cell := cells[position], list):
                cells_of[cause, position][cell] += 1
    sums: dict[str, float] = {}
    for (cause, position), cells_by_value in cells_of.items():
        for cell, times in cells_by_value.items():
            with suppress(InputError):
                if (load := loads[position](cell)) is not None:
                    sums[cause] = sums.get(cause, 0) + times * max(load, 0)
    whole = math.fsum([kept_load, *sums.values()]) if loads else 0
    return tuple(
        LeftOut(cause, count, sums[cause] / whole if whole and cause in sums else None)
        for cause, count in counts.items()
    )
