"""The settings join, keep, drop and fill, as a file states them."""

from collections.abc import Mapping
from datetime import date, time
from typing import Any

from lrp_deap.files.problems import shown, suggestion
from lrp_deap.files.tables.cells import as_text
from lrp_deap.files.tables.context import OPEN, PREPARED_TABLES, Join, Preparation
from lrp_deap.model.errors import InputError

STEPS = ("join", "keep", "drop", "fill")
_JOIN_KEYS = ("file", "sheet", "on", "to")
_EXAMPLES = {
    "join": 'on = "Shop No"',
    "keep": 'Status = "Sent"',
    "drop": "Qty = 0",
    "fill": "demand = 1",
}


def read_preparations(steps: Mapping[str, Any]) -> dict[str, Preparation]:
    """`steps` has each of those settings that is given, with its tables."""
    preparations: dict[str, Preparation] = {}
    for step, tables in steps.items():
        for role, given in tables.items() if isinstance(tables, Mapping) else [("", None)]:
            if role not in PREPARED_TABLES or not isinstance(given, Mapping | list):
                raise InputError(
                    f"{step}: name one of the tables {', '.join(PREPARED_TABLES)} too, as in "
                    f"{step}.customers.{_EXAMPLES[step]}."
                )
            own, setting = preparations.setdefault(role, Preparation()), f"{step}.{role}"
            if step == "join":
                own.joins = [_join(setting, entry) for entry in _entries(given)]
            elif isinstance(given, list):
                raise InputError(f"{setting}: write [{setting}], with single brackets.")
            elif step == "fill":
                own.fill = {str(name): _single(f"{setting}.{name}", v) for name, v in given.items()}
            else:
                setattr(own, step, {str(k): _values(f"{setting}.{k}", v) for k, v in given.items()})
    return preparations


def _entries(given: Any) -> list[Any]:
    """Several joins are a list, or are numbered as in join.customers.2.on."""
    if isinstance(given, list):
        return given
    numbered = {key: own for key, own in given.items() if str(key).isdecimal()}
    first = {key: own for key, own in given.items() if key not in numbered}
    return [first] * bool(first) + [numbered[key] for key in sorted(numbered, key=int)]


def _join(setting: str, entry: Any) -> Join:
    if not isinstance(entry, Mapping):
        raise InputError(f"{setting}: each join needs the keys file and on.")
    for key in (key for key in entry if key not in _JOIN_KEYS):
        hint = suggestion(str(key), _JOIN_KEYS) or f" It may have {', '.join(_JOIN_KEYS)}."
        raise InputError(f"{setting}: unknown key {shown(key)}.{hint}")
    if "on" not in entry:
        raise InputError(f"{setting}.on: is missing. Give the header by which rows are looked up.")
    if entry.get("file") is None and "sheet" not in entry:
        raise InputError(f"{setting}.file: is missing. Give the other table's file, or its sheet.")
    on, to = (
        list(map(as_text, _values(f"{setting}.{key}", entry.get(key, entry["on"]))))
        for key in ("on", "to")
    )
    if OPEN in on:
        raise InputError(f'{setting}.on: is still open. Put a header in place of the "{OPEN}".')
    if len(on) != len(to):
        raise InputError(f"{setting}: on has {len(on)} headers, but to has {len(to)}.")
    sheet = as_text(_single(f"{setting}.sheet", entry["sheet"])) if "sheet" in entry else None
    return Join(entry.get("file"), sheet, on, to)


def _values(setting: str, given: Any) -> list[Any]:
    values = list(given) if isinstance(given, list | tuple | set) else [given]
    if not values:
        raise InputError(f"{setting}: names nothing.")
    return [_single(setting, value, may_be_list=False) for value in values]


def _single(setting: str, value: Any, may_be_list: bool = True) -> Any:
    value = value.item() if hasattr(value, "item") and not getattr(value, "shape", ()) else value
    if isinstance(value, Mapping):
        raise InputError(f"{setting}: is not a value. Put a name with a dot in quotation marks.")
    kinds = (str, int, float, date, time, *[list] * may_be_list)
    if not isinstance(value, kinds) or value != value:
        raise InputError(f'{setting}: {shown(value)} is not a value. For an empty cell, give "".')
    return value
