"""The setting columns, by which a user says which column of a table is which."""

from typing import Any

from lrp_deap.files.problems import Problems, shown
from lrp_deap.files.tables.cells import as_list
from lrp_deap.files.tables.context import OPEN, ColumnChoices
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


def choices_from_toml(tables: Any) -> Choices:
    if not isinstance(tables, dict) or not all(isinstance(own, dict) for own in tables.values()):
        raise InputError('columns: name the table too, as in columns.customers.id = "Kunde".')
    choices: Choices = {}
    problems = Problems()
    for role, own in tables.items():
        for ours, theirs in own.items():
            with problems.gathering():
                add_choice(choices, f"columns.{role}.{ours}", theirs)
    problems.finish()
    return choices


def add_choice(choices: Choices, key: str, value: Any) -> None:
    """`key` is columns.TABLE.NAME, and `value` a header in that table or a column's number."""
    _, role, ours = [*key.split(".", 2), "", ""][:3]
    if role not in (*TABLES, "postcodes") or not ours:
        raise InputError(f"{shown(key)}: give columns.TABLE.NAME, for one of {', '.join(TABLES)}.")
    own = choices.setdefault(role, ColumnChoices())
    if ours == "ignore":
        items = as_list(value) if isinstance(value, str) else value
        own.ignored += [_column(key, item) for item in (items if type(items) is list else [items])]
    elif isinstance(value, str) and value == OPEN:
        raise InputError(
            f'{key}: is still open. Put a header in place of the "{OPEN}", or delete the line if '
            "no column gives it."
        )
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
