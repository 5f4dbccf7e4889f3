"""A latitude and a longitude in one cell."""

import re
from typing import Any

from lrp_deap.files.problems import shown
from lrp_deap.files.tables.headers import words
from lrp_deap.model.errors import InputError

_ANGLE = r"([+-]?\d{{1,3}}(?:[{marks}]\d+)?)\s*°?\s*([nsew]?)"
# A comma can be a decimal mark only where something else parts the two angles.
_PAIRS = [
    re.compile(rf"(point\s*)?[(\[]?\s*{angle}(?:{between}){angle}\s*[)\]]?")
    for angle, between in (
        (_ANGLE.format(marks="."), r"\s*[,;/|]\s*|\s+"),
        (_ANGLE.format(marks=","), r"\s*[;/|]\s*|,?\s+"),
    )
]


def is_point(text: str) -> bool:
    """Say whether the text is two angles. Without decimals, "12, 30" may be anything."""
    match = _pair(text)
    return bool(match and all(re.search("[.,]", match[k]) for k in (2, 4)))


def names_order(header: str) -> bool:
    """Say whether a header names both angles, or starts with the longitude."""
    return names_longitude_first(header) or bool(re.search(r"lat.*(lon|lng)", header.lower()))


def names_longitude_first(header: str) -> bool:
    first = re.search(r"lat|lon|lng|\b[xy]\b", " ".join(words(header)))
    return bool(first and first[0] in ("lon", "lng", "x"))


def as_point(cell: Any, longitude_first: bool) -> tuple[float, float]:
    """Give the latitude and the longitude. Compass letters and WKT's POINT have their own order."""
    # "53,8" is one number with a decimal comma.
    if not isinstance(cell, str) or re.fullmatch(r"-?\d+,\d+", cell) or not (match := _pair(cell)):
        raise InputError(f'{shown(cell)} is not a position, such as "53.80, -1.55".')
    first, second = (
        float(match[k].replace(",", ".")) * (-1 if match[k + 1] in ("s", "w") else 1)
        for k in (2, 4)
    )
    swapped = match[3] in "ew" if match[3] else bool(match[1]) or longitude_first
    return (second, first) if swapped else (first, second)


def _pair(text: str) -> re.Match[str] | None:
    text = text[:100].lower().replace("−", "-")
    return next(filter(None, (form.fullmatch(text) for form in _PAIRS)), None)
