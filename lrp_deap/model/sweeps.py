"""Sweeps: cases that differ only in the value of one key."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from lrp_deap.model.changes import factor_in


class Point(NamedTuple):
    """`place` is the value as a number or, if some of the sweep's are none, its turn."""

    case: str
    value: str
    place: float


class Sweep(NamedTuple):
    """`others` are the changes that all its cases share."""

    key: str
    others: Mapping[str, str]
    points: list[Point]
    is_numeric: bool

    def value_at(self, place: float) -> str:
        return f"{'x' * (factor_in(self.points[0].value) is not None)}{place:.3g}"


def changes_in_words(changes: Mapping[str, str]) -> str:
    return ", ".join(f"{key} = {value}" for key, value in changes.items())


def sweeps(
    changes: Mapping[str, Mapping[str, str]], usual: Mapping[str, str], fixed: str = ""
) -> Iterator[Sweep]:
    """Find them among some cases' changes. A case without the key has x1, or its `usual` value."""
    groups: dict[tuple[str, frozenset[tuple[str, str]]], dict[str, str]] = defaultdict(dict)
    for case, own in changes.items():
        for key in (key for key in own if key != fixed):
            groups[key, frozenset(own.items() - {(key, own[key])})].setdefault(own[key], case)
    for (key, others), cases in groups.items():
        if len(cases) < 2:
            continue
        is_relative = None not in map(factor_in, cases)
        if own_value := "x1" if is_relative else usual.get(key):
            unchanged = (name for name, own in changes.items() if own.items() == others)
            cases = dict(zip([own_value], unchanged, strict=False)) | cases
        places = list(map(factor_in, cases))
        if not is_relative:
            with suppress(ValueError):
                places = list(map(float, cases))
        is_numeric = None not in places
        points = [
            Point(case, value, place if is_numeric and place is not None else turn)
            for turn, ((value, case), place) in enumerate(zip(cases.items(), places, strict=True))
        ]
        yield Sweep(key, dict(sorted(others)), sorted(points, key=lambda p: p.place), is_numeric)
