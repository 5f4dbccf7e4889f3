"""Whole numbers as short text, which the page unpacks only for the period that it shows."""

import numpy as np
from numpy.typing import ArrayLike

# None of them needs escaping in JSON or HTML. The first half ends a number, and the second goes on.
DIGITS = "".join(sign for sign in map(chr, range(40, 127)) if sign not in "<>\\")
_BASE = len(DIGITS) // 2
_CODES = np.frombuffer(DIGITS.encode(), np.uint8)


def pack(numbers: ArrayLike) -> str:
    """Numbers of 0 or more, rounded, each with its lowest digit first."""
    left = np.rint(np.asarray(numbers, np.float64))
    columns: list[np.ndarray] = []
    unfinished = np.ones(len(left), bool)
    while not columns or unfinished.any():
        left, digit = np.divmod(left, _BASE)
        columns.append(_CODES[digit.astype(np.int64) + _BASE * (left > 0)] * unfinished)
        unfinished = left > 0
    codes = np.column_stack(columns).ravel()
    return codes[codes > 0].tobytes().decode()
