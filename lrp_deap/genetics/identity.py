"""Whether two toolboxes have the same `evaluate`: the same function, with equal arguments."""

import hashlib
import inspect
from collections.abc import Mapping, Set
from contextlib import suppress
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from lrp_deap.genetics.penalties import without_penalties
from lrp_deap.genetics.toolbox import Toolbox, codec_of
from lrp_deap.genetics.watched import unwatched

STOCK = "stock"
_DEEPEST = 8  # objects may refer to each other in a circle


def evaluate_digest(toolbox: Toolbox | None) -> str:
    """Give a text that is the same in every process. DEAP's penalties do not change it."""
    if toolbox is None:
        return STOCK
    evaluate: Any = unwatched(toolbox.evaluate)
    parts = evaluate if isinstance(evaluate, partial) else partial(evaluate)
    function = without_penalties(parts.func)
    if _without_partial(function) == codec_of(toolbox).evaluate:
        return STOCK
    described = _described(partial(function, *parts.args, **parts.keywords), toolbox, 0)
    return hashlib.sha256(repr(described).encode()).hexdigest()[:16]


def _without_partial(function: Any) -> Any:
    while isinstance(function, partial) and not (function.args or function.keywords):
        function = function.func
    return function


def _described(value: Any, toolbox: Toolbox, depth: int) -> Any:
    """Turn a value into plain data. A toolbox and its own operators are known by their names."""

    def inner(*values: Any) -> list[Any]:
        return [_described(own, toolbox, depth + 1) for own in values]

    value, codec = _without_partial(value), codec_of(toolbox)
    if isinstance(value, Real):
        return float(value)
    if value is None or isinstance(value, str | bytes):
        return value
    if depth > _DEEPEST or any(
        value is own for own in (toolbox, codec, codec.scenario, codec.as_given)
    ):
        return type(value).__name__
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.shape, hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, Mapping | Set):
        return sorted(map(repr, inner(*(value.items() if isinstance(value, Mapping) else value))))
    if isinstance(value, list | tuple | np.ndarray):
        return inner(*value)
    if isinstance(value, partial):
        return inner(value.func, value.args, value.keywords)
    if inspect.ismethod(value):
        return value.__name__, inner(value.__self__)
    if inspect.isfunction(value):
        captured = []
        for cell in value.__closure__ or ():
            with suppress(ValueError):  # an empty cell
                captured.append(cell.cell_contents)
        code = value.__code__  # a lambda has no name of its own
        body = (code.co_code, code.co_names, code.co_consts) if code.co_name == "<lambda>" else ()
        return value.__module__, value.__qualname__, inner(captured, value.__defaults__, body)
    if inspect.iscode(value):
        return inner(value.co_code, value.co_names, value.co_consts)
    if named := getattr(value, "__qualname__", None) or getattr(value, "__name__", None):
        return getattr(value, "__module__", None), str(named)
    with suppress(Exception):  # all that can be pickled says what it is made of
        return type(value).__qualname__, inner(*value.__reduce_ex__(2)[1:3])
    return repr(value)
