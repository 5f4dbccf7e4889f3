"""TSPLIB's syntax, which VRPLIB files have: keywords, sections of numbered rows, and distances.

The package vrplib drops the rows' numbers, and knows two of the nine layouts of a matrix.
"""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from lrp_deap.files.problems import shown
from lrp_deap.model.errors import InputError

_SECTION = re.compile(r"([A-Za-z]\w*)_SECTION\s*:?")
_KEYWORD = re.compile(r"([A-Za-z][\w ]*?)\s*:\s*(.*)")
# Each names a triangle by rows: whether it is the upper one, and how far it is from the diagonal.
# A triangle by columns has the order of the other one by rows.
_TRIANGLES = {
    "UPPER_ROW": (True, 1),
    "LOWER_ROW": (False, 1),
    "UPPER_DIAG_ROW": (True, 0),
    "LOWER_DIAG_ROW": (False, 0),
    "UPPER_COL": (False, 1),
    "LOWER_COL": (True, 1),
    "UPPER_DIAG_COL": (False, 0),
    "LOWER_DIAG_COL": (True, 0),
}
_PI, _EARTH_KM = 3.141592, 6378.388  # as TSPLIB has them


class Parts(NamedTuple):
    """By their names in lower case: the keywords' values, and each section's lines."""

    keywords: dict[str, Any]
    sections: dict[str, list[str]]
    ends: bool  # with EOF


def parse(text: str) -> Parts:
    keywords: dict[str, Any] = {}
    sections: dict[str, list[str]] = {}
    lines: list[str] | None = None
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.rstrip(".") == "EOF":
            return Parts(keywords, sections, True)
        if not line or line.startswith("#"):
            continue
        if match := _SECTION.fullmatch(line):
            name = match[1].lower()
            if name in sections or name in keywords:
                raise InputError(f"line {number}: {match[1]} is given twice.")
            lines = sections[name] = []
        elif match := _KEYWORD.fullmatch(line):
            name, value, lines = match[1].lower(), _typed(match[2]), None
            if keywords.setdefault(name, value) != value and name != "comment":
                raise InputError(f"line {number}: {match[1]} is given twice.")
        elif lines is not None:
            lines.append(line)
        else:
            raise InputError(f"line {number}: {shown(line)} is neither KEY : VALUE nor a section.")
    return Parts(keywords, sections, False)


def _typed(text: str) -> Any:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return text


def number_rows(name: str, lines: list[str]) -> list[list[Any]]:
    rows = [[_typed(cell) for cell in line.split()] for line in lines]
    for line, row in zip(lines, rows, strict=True):
        if any(isinstance(cell, str) for cell in row):
            raise InputError(f"{name.upper()}_SECTION: the row {shown(line)} is not numbers.")
    return rows


def explicit_matrix(lines: list[str], layout: str, size: int) -> np.ndarray:
    """The numbers are one stream, wherever the lines break."""
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        raise InputError(
            f"EDGE_WEIGHT_FORMAT {shown(layout)} is none of FULL_MATRIX, {', '.join(_TRIANGLES)}."
        )
    values = np.concatenate([np.zeros(0), *(np.array(line.split(), float) for line in lines)])
    upper, offset = _TRIANGLES.get(layout, (False, 0))
    wanted = size * (size + 1) // 2 - offset * size if layout in _TRIANGLES else size * size
    if len(values) != wanted:
        raise InputError(
            f"EDGE_WEIGHT_SECTION has {len(values):,} numbers, but {layout} needs {wanted:,} for "
            f"{size:,} nodes."
        )
    if layout == "FULL_MATRIX":
        return values.reshape(size, size)
    matrix = np.zeros((size, size))
    lower = np.tri(size, k=-offset, dtype=bool)
    matrix[lower.T if upper else lower] = values
    return matrix + matrix.T


def _nearest(values: np.ndarray) -> np.ndarray:
    return np.floor(values + 0.5)


def _geographic(point: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Coordinates are degrees and minutes, as DDD.MM."""
    (lat, lon), (lats, lons) = (
        (_PI * (np.trunc(p) + 5 * (p - np.trunc(p)) / 3) / 180).T for p in (point, others)
    )
    across = np.cos(lon - lons)
    cosine = ((1 + across) * np.cos(lat - lats) - (1 - across) * np.cos(lat + lats)) / 2
    return np.floor(_EARTH_KM * np.arccos(np.clip(cosine, -1, 1)) + 1)


# From one node to all, for the kinds of distance that the model has no rounding rule for.
METRICS: dict[str, Callable[[np.ndarray, np.ndarray], np.ndarray]] = {
    "EUC_3D": lambda a, b: _nearest(np.sqrt(((a - b) ** 2).sum(axis=1))),
    **dict.fromkeys(("MAN_2D", "MAN_3D"), lambda a, b: _nearest(abs(a - b).sum(axis=1))),
    **dict.fromkeys(("MAX_2D", "MAX_3D"), lambda a, b: _nearest(abs(a - b)).max(axis=1)),
    "ATT": lambda a, b: np.ceil(np.sqrt(((a - b) ** 2).sum(axis=1) / 10)),
    "GEO": _geographic,
}
