"""The setting `fill`: the value of an empty cell, or of a column that is missing."""

from typing import Any

from lrp_deap.files.problems import shown, suggestion
from lrp_deap.files.tables.cells import Numbers
from lrp_deap.files.tables.headers import match_header
from lrp_deap.files.tables.layout import Layout
from lrp_deap.files.tables.readers import plain_reader
from lrp_deap.model.errors import InputError

ROW_NUMBER = "row"  # as the id, it stands for "row 2", "row 3" and so on


def fill_values(layout: Layout) -> dict[str, Any]:
    """Give the values by the fields' keys. One without a unit is in ours, whatever its column's."""
    reading = layout.reading
    values: dict[str, Any] = {}
    fields = reading.known(layout.schema.fields)
    for name, value in layout.fills.items():
        setting = f"fill.{layout.schema.role}.{name}"
        if not (match := match_header(name, fields)):
            keys = [field.key for field in fields]
            hint = suggestion(name, keys) or f" They are {', '.join(keys)}."
            raise InputError(
                f"{setting}: {shown(name)} is not one of our names for a column.{hint}"
            )
        field, key = match.field, match.field.key
        # A table with a column for each period has keys such as "demand in May".
        keys = [own for own in layout.columns if own.partition(" in ")[0] == key] or [key]
        factor = reading.units.factor(field.kind, match.unit, setting)
        plain = plain_reader(field, Numbers(None, points_are_decimal=True), match.unit, factor)
        try:
            values |= dict.fromkeys(keys, plain(value))
        except InputError as error:
            raise InputError(f"{setting}: {error}") from None
    return values
