"""Recurring customers: from one row with `patterns` or `visits` to a row for each visit."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate, combinations

from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_PATTERNS
from lrp_deap.model.names import hint
from lrp_deap.model.parts import Customer

Patterns = tuple[tuple[str, ...], ...]


def is_unplaced(row: Customer) -> bool:
    """Say whether this is a recurring customer's row as it was stated, without a period."""
    return bool(row.patterns or row.visits) and row.visit_number is None


def placed(rows: Sequence[Customer], periods: Sequence[str]) -> Sequence[Customer]:
    """Give each recurring customer the visits of one pattern, which spreads them over the periods.

    That pattern only stands in until a plan chooses.
    """
    if not any(map(is_unplaced, rows)):
        return rows
    rows_of, problems = Counter(row.id for row in rows), list[str]()
    busy, found = Counter(row.period for row in rows if not is_unplaced(row)), list[Customer]()
    for row in rows:
        if not is_unplaced(row):
            found.append(row)
            continue
        try:
            patterns = _patterns_of(row, tuple(periods), rows_of[row.id])
        except InputError as error:
            problems.append(f"{row.place}, {'visits' if row.visits else 'patterns'}: {error}")
            continue
        busy.update(chosen := min(patterns, key=lambda own: max(map(busy.__getitem__, own))))
        found += (
            replace(row, period=label, patterns=patterns, visits=None, visit_number=number)
            for number, label in enumerate(chosen, 1)
        )
    if problems:
        raise InputError(*problems)
    return tuple(found)


def unplaced(rows: Sequence[Customer]) -> list[Customer]:
    """Undo `placed` for recurring customers' visits."""
    firsts = (row for row in rows if row.visit_number == 1)
    return [replace(row, period=Customer.period, visit_number=None) for row in firsts]


def _patterns_of(row: Customer, periods: tuple[str, ...], rows: int) -> Patterns:
    if not periods:
        raise InputError(
            'needs the periods to be listed, as in periods = ["Mon", "Tue", "Wed", "Thu", "Fri"].'
        )
    if rows > 1:
        raise InputError(f"this must be its customer's only row, but the id has {rows}.")
    return _even(row.visits, periods) if row.visits else _in_order(row.patterns, periods)


@cache
def _in_order(patterns: Patterns, periods: tuple[str, ...]) -> Patterns:
    for label in (label for own in patterns for label in own if label not in periods):
        advice = 'Write a pattern as "Mon+Thu; Tue+Fri".' if "," in label else hint(label, periods)
        raise InputError(f'"{label}" is not a period. {advice}')
    return tuple(dict.fromkeys(tuple(sorted(own, key=periods.index)) for own in patterns))


@cache
def _even(visits: int, periods: tuple[str, ...]) -> Patterns:
    """Give every set of so many periods whose gaps, round the horizon, differ by at most one."""
    if visits > len(periods):
        raise InputError(
            f"{visits} are more than the {len(periods)} periods. Each has at most one."
        )
    if math.comb(visits, len(periods) % visits) * len(periods) // visits > MAX_PATTERNS:
        raise InputError(
            f"{visits} visits in {len(periods)} periods can be spread in more than "
            f"{MAX_PATTERNS:,} ways. List the patterns instead."
        )
    return tuple(tuple(periods[k] for k in own) for own in sorted(_spread(visits, len(periods))))


def _spread(visits: int, count: int) -> Iterator[tuple[int, ...]]:
    gap, longer = divmod(count, visits)
    for wide in map(set, combinations(range(visits), longer)):
        *gaps, round_the_end = (gap + (turn in wide) for turn in range(visits))
        yield from (tuple(accumulate(gaps, initial=first)) for first in range(round_the_end))
