"""Reading a file that only serves a result's page, and so must never block the rest."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from lrp_deap.files.text import parse_json, read_stored
from lrp_deap.files.versions import require_known_format
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn

Content = TypeVar("Content")


def finite(value: Any) -> float:
    if not math.isfinite(number := float(value)):
        raise ValueError(f"{value} is not a figure")
    return number


def figure_or_none(value: Any) -> float | None:
    return None if value is None else finite(value)


def read_page_file(
    path: Path, known_format: int, parse: Callable[[Any], Content]
) -> Content | None:
    """Give None if there is no such file, or after a warning if it cannot be read."""
    if not path.is_file():
        return None
    try:
        content = parse_json(read_stored(path), str(path))
        require_known_format(content["format"], known_format, str(path))
        return parse(content)
    except InputError as error:
        cause = str(error)
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
        cause = f"{path}: is damaged ({error})."
    warn(f"{cause} The result opens without it.")
    return None
