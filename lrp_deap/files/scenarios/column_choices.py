"""The setting columns, by which a user says which column of a table is which."""

import tomllib
from collections.abc import Iterator
from typing import Any

from lrp_deap.files.problems import shown
from lrp_deap.files.tables.cells import as_list
from lrp_deap.files.tables.context import ColumnChoices
from lrp_deap.model.errors import InputError

Choices = dict[str, ColumnChoices]  # by a table's role

TABLES = (
    "depots",
    "customers",
    "vehicles",
    "distances",
    "durations",
    "periods",
    "sources",
    "years",
)
COLUMNS_SINCE = 2  # the first format that has the setting


def gather_pasted_lines(document: dict[str, Any]) -> None:
    """Move lines that were added at the end of a TOML file out of its last section."""
    for section in list(_sections(document)):
        for key in ("columns", "sheets"):
            if isinstance(section.get(key), dict):
                _merge(document, {key: section.pop(key)})


def _sections(table: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for value in table.values():
        own = value[-1] if isinstance(value, list) and value else value
        if isinstance(own, dict):
            yield own
            yield from _sections(own)


def _merge(table: dict[str, Any], more: dict[str, Any]) -> None:
    for key, value in more.items():
        if isinstance(value, dict) and isinstance(table.get(key), dict):
            _merge(table[key], value)
        elif key == "ignore" and key in table:
            both = (own if isinstance(own, list) else [own] for own in (table[key], value))
            table[key] = [item for own in both for item in own]
        elif key in table:
            raise InputError(f"{shown(key)} is set twice in the settings columns or sheets.")
        else:
            table[key] = value


def pasted_line(text: str) -> tuple[str, Any] | None:
    """Give the key and the value of such a line in one cell of a workbook."""
    if not text.startswith(("columns.", "sheets.")):
        return None
    try:
        value: Any = tomllib.loads(text)
    except (ValueError, RecursionError):
        return None
    keys = []
    while isinstance(value, dict) and value:
        key, value = next(iter(value.items()))
        keys.append(key)
    return ".".join(keys), value


def choices_from_toml(tables: Any) -> Choices:
    if not isinstance(tables, dict) or not all(isinstance(own, dict) for own in tables.values()):
        raise InputError('columns: name the table too, as in columns.customers.id = "Kunde".')
    choices: Choices = {}
    for role, own in tables.items():
        for ours, theirs in own.items():
            add_choice(choices, f"columns.{role}.{ours}", theirs)
    return choices


def add_choice(choices: Choices, key: str, value: Any) -> None:
    """`key` is columns.TABLE.NAME, and `value` a header in that table or a column's number."""
    _, role, ours = [*key.split(".", 2), "", ""][:3]
    if role not in TABLES or not ours:
        raise InputError(f"{shown(key)}: give columns.TABLE.NAME, for one of {', '.join(TABLES)}.")
    own = choices.setdefault(role, ColumnChoices())
    if ours == "ignore":
        items = as_list(value) if isinstance(value, str) else value
        own.ignored += [_column(key, item) for item in (items if type(items) is list else [items])]
    elif ours in own.renamed:
        raise InputError(f"{shown(key)}: is set twice.")
    else:
        own.renamed[ours] = _column(key, value)


def _column(key: str, value: Any) -> str | int:
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if type(value) not in (str, int) or value == "":
        raise InputError(f"{shown(key)}: {shown(value)} is not a header, nor a column's number.")
    return value
