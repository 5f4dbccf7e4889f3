"""The lines that messages offer, which work at the end of a TOML file or in a workbook's cell."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from lrp_deap.files.problems import shown
from lrp_deap.files.scenarios.preparations import STEPS
from lrp_deap.files.tables.context import OPEN
from lrp_deap.model.errors import InputError

NESTED = ("columns", "sheets", *STEPS)  # the settings that go on with a table's role
_LINE = re.compile(rf"({'|'.join(NESTED)})\.|(skip_incomplete|postcodes) *=")


def gather_pasted_lines(document: dict[str, Any]) -> None:
    """Move lines that were added at the end of a TOML file out of its last section."""
    for top, section in [(key, own) for key in document for own in _sections(document[key])]:
        for key, value in list(section.items()):
            if _is_pasted(top, key, value):
                merge(document, {key: section.pop(key)})


def _is_pasted(top: str, key: str, value: Any) -> bool:
    """Under [columns.TABLE], nothing but a header or a number can belong where it stands."""
    if isinstance(value, dict):
        return key in NESTED or (key == "vehicle" and top in NESTED)
    if key == "postcodes":
        return top not in ("keep", "drop") and bool(re.search(r"\.\w{3,7}\W*$", str(value)))
    return key == "skip_incomplete" or (top == "columns" and isinstance(value, bool))


def _sections(value: Any) -> Iterator[dict[str, Any]]:
    if isinstance(own := value[-1] if isinstance(value, list) and value else value, dict):
        yield own
        for inner in own.values():
            yield from _sections(inner)


def merge(table: dict[str, Any], more: Mapping[str, Any], path: tuple[str, ...] = ()) -> None:
    """Lists of columns to ignore and of values to drop add up, and an answer replaces its "?"."""
    for key, value in more.items():
        if isinstance(value, dict) and isinstance(table.setdefault(key, {}), dict):
            merge(table[key], value, (*path, key))
        elif key not in table or (table[key] == OPEN and path[:1] == ("columns",)):
            table[key] = value
        elif key == "ignore" or path[:1] == ("drop",):
            both = (own if isinstance(own, list) else [own] for own in (table[key], value))
            table[key] = [item for own in both for item in own]
        else:
            raise InputError(f"{shown('.'.join((*path, key)))} is set twice. Keep one.")


def parsed_line(text: str) -> dict[str, Any] | None:
    """Give such a line as a document, or None if the text is none."""
    try:
        return tomllib.loads(text) if _LINE.match(text) else None
    except (ValueError, RecursionError):
        return None


def key_and_value(line: dict[str, Any]) -> tuple[str, Any]:
    keys, value = [], line
    while isinstance(value, dict) and value:
        key, value = next(iter(value.items()))
        keys.append(key)
    return ".".join(keys), value
