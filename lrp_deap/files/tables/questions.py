"""The lines of settings that answer a question about a table's columns."""

import json
from collections.abc import Iterable

from lrp_deap.files.problems import shown
from lrp_deap.files.tables.context import OPEN, PREPARED_TABLES, ColumnChoices
from lrp_deap.files.tables.heading import Heading
from lrp_deap.files.tables.samples import Sample

SKIP_LINE = "skip_incomplete = true"
_STAND_INS: dict[str, str | int] = {"id": "row", "demand": 1}


class Answers:
    """Writes lines for one table. Each can be pasted into a TOML file or a workbook's cell."""

    def __init__(self, role: str, heading: Heading, choices: ColumnChoices) -> None:
        self._role, self._heading, self._choices = role, heading, choices

    def use(self, key: str, position: int) -> str:
        return f"columns.{self._role}.{toml_key(key)} = {toml_value(self.column(position))}"

    def condition(self, step: str, position: int, value: str | int | list[str]) -> str:
        """Give a line of `keep` or of `drop`."""
        return (
            f"{step}.{self._role}.{toml_key(self._heading.typed[position])} = {toml_value(value)}"
        )

    def fill(self, key: str) -> list[str]:
        """Give the line of `fill` that would do for a field, if there is one."""
        value = _STAND_INS.get(key) if self._role in PREPARED_TABLES else None
        return [f"fill.{self._role}.{key} = {toml_value(value)}"] if value else []

    def ignore(self, *positions: int) -> str:
        columns = [*self._choices.ignored, *map(self.column, positions)]
        return f"columns.{self._role}.ignore = [{', '.join(map(toml_value, columns))}]"

    def offer(self, lines: Iterable[str], every: bool = False) -> str:
        """Give the end of a message. A table that has no settings can only be changed."""
        return offer(lines, every) if self._role else "Rename or remove one."

    def column(self, position: int) -> str | int:
        """Give its header, or its number if that would not find it."""
        header = self._heading.typed[position]
        unique = self._heading.positions_of(header) == [position]
        return (
            header
            if unique and header.isprintable() and header not in ("", OPEN) and len(header) <= 80
            else position + 1
        )


def offer(lines: Iterable[str], every: bool = False) -> str:
    own = list(dict.fromkeys(lines))
    which = "this line" if len(own) == 1 else "these lines" if every else "one of these lines"
    return "\n    ".join([f"Add {which} at the end of the settings:", *own])


def toml_value(value: str | int | list[str]) -> str:
    """JSON spells these as TOML does, but for the characters that a terminal would not show."""
    letters = json.dumps(value, ensure_ascii=False)
    return "".join(own if own.isprintable() else f"\\U{ord(own):08X}" for own in letters)


def toml_key(name: str) -> str:
    return name if name.isidentifier() and name.isascii() else toml_value(name)


def holding(sample: Sample) -> str:
    """Describe a column's values, as in: dates, such as "2025-03-03"."""
    return f"{sample.shape.value}, such as {shown((sample.distinct or [''])[0])}"
