"""Finding a table's header among its top rows, with any row of units below it."""

from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest
from typing import Any

from lrp_deap.files.problems import listed, shown
from lrp_deap.files.tables.cells import plain_spaces
from lrp_deap.files.tables.context import ColumnChoices, ReadingContext
from lrp_deap.files.tables.grid import Grid, Header, Row
from lrp_deap.files.tables.headers import Schema, match_header, match_prefixed, words
from lrp_deap.files.tables.times import is_bare_number
from lrp_deap.files.tables.units import is_any_unit
from lrp_deap.model.errors import InputError

HEADER_WITHIN = 30  # rows that are not blank
MOST_COLUMNS = 2000


def top_rows(grid: Grid) -> list[Row]:
    if not (top := list(islice(grid.rows(), HEADER_WITHIN))):
        raise InputError(f"{grid.name}: the table is empty.")
    return top


class Heading:
    """The first of the top rows that names the most fields, unless `header` is given.

    By position: `typed` are the headers as in the file, `names` as they are to be read, and `units`
    the row of units. `chosen` are the positions that the user has named. `understood` counts the
    fields that it names. Without `renames`, the user's choices only help to find the header.
    """

    def __init__(
        self,
        grid: Grid,
        schema: Schema,
        reading: ReadingContext,
        header: Row | None = None,
        renames: bool = True,
    ) -> None:
        self._schema, self._fields = schema, reading.known(schema.fields)
        self._choices = reading.choices.get(schema.role, ColumnChoices())
        top, known = top_rows(grid), None if header else grid.header
        self.row, self.cells = header or (known[:2] if known else self._likeliest(top))
        self.header = known or Header(self.row, self.cells, self.row, [""] * len(self.cells))
        self.understood = len(set(self._keys(self.cells)))
        self.typed = self.header.texts
        joined = self.header.joined
        own = (joined[k].header if k in joined else text for k, text in enumerate(self.typed))
        self.names = [schema.tidy(text[:200]) for text in own]
        self.chosen: set[int] = set()
        self.ignored: set[int] = set()
        if renames:
            self._rename(grid)
        below = [] if header or known else [row for row in top if row[0] > self.row]
        for number, cells in below[:1]:
            following = self._below(below[1][1]) if below[1:] else []
            if self._holds_units(units := self._below(cells), following):
                units = [" ".join(words(cell)) for cell in units]
                self.header = self.header._replace(last_row=number, units=units)
        self.units = self.header.units

    def _likeliest(self, top: list[Row]) -> Row:
        """With no name, take the first full row.

        One name alone may be a value, if it stands among numbers or below a row as full of text.
        """
        given = (*self._choices.ignored, *self._choices.mentioned)
        mentioned = {plain_header(own) for own in given if isinstance(own, str)}
        filled = [len(cells) - cells.count("") for _, cells in top]
        is_text = [not any(map(is_bare_number, cells[:MOST_COLUMNS])) for _, cells in top]

        def likeliness(index: int) -> tuple[int, bool]:
            cells = top[index][1][:MOST_COLUMNS]
            names = len({*self._keys(cells)} | mentioned.intersection(map(plain_header, cells)))
            is_second = any(is_text[k] and filled[k] >= max(filled[index], 2) for k in range(index))
            names = 0 if names == 1 and (is_second or not is_text[index]) else names
            return names, not names and 2 * filled[index] > max(filled)

        return top[max(range(len(top)), key=likeliness)]

    def _keys(self, cells: list[Any]) -> Iterator[str]:
        renamed = {plain_header(theirs): ours for ours, theirs in self._choices.renamed.items()}
        for cell in cells[:MOST_COLUMNS]:
            if ours := renamed.get(plain_header(cell)):
                yield ours
            elif isinstance(cell, str) and not is_bare_number(cell):
                name, fields = self._schema.tidy(cell[:200]), self._fields
                match = match_header(name, fields) or match_prefixed(name, fields, self._schema)
                yield from [match.field.key] if match and not match.strange_words else ()

    def _rename(self, grid: Grid) -> None:
        for ours, theirs in self._choices.renamed.items():
            position = self._position(grid, ours, theirs)
            self.names[position] = self._schema.tidy(ours)
            self.chosen.add(position)
        for theirs in self._choices.ignored:
            if (position := self._position(grid, "ignore", theirs)) not in self.chosen:
                self.ignored.add(position)
                self.names[position] = ""

    def positions_of(self, header: str | int) -> list[int]:
        return [
            k for k, text in enumerate(self.typed) if plain_header(text) == plain_header(header)
        ]

    def _position(self, grid: Grid, ours: str, theirs: str | int) -> int:
        found = self.positions_of(theirs)
        if not found and isinstance(theirs, int) and 1 <= theirs <= len(self.typed):
            found = [theirs - 1]
        setting = f"columns.{self._schema.role}.{ours}"
        if len(found) != 1:
            raise InputError(
                f"{grid.place(self.row)}: {setting} is {shown(theirs)}, but {len(found) or 'no'} "
                f"columns are named so. Give one of {listed(self.typed)}, or a number from 1."
            )
        if found[0] in self.chosen and ours != "ignore":
            both = f" If it holds both, name it in columns.{self._schema.role}.position instead."
            raise InputError(
                f"{grid.name}: {setting} is {shown(theirs)}, which is already in use."
                + both * (ours in ("lat", "lon"))
            )
        return found[0]

    def _below(self, cells: list[Any]) -> list[str]:
        """A row as wide as the header. A header's cell that is merged downwards counts as empty."""
        pairs = zip(self.cells, [*cells, *[""] * len(self.cells)], strict=False)
        return ["" if cell == above else str(cell) for above, cell in pairs]

    def _holds_units(self, cells: Sequence[str], following: Sequence[str]) -> bool:
        """No cell is a number, and one under something else than an id or a label is a unit.

        A unit that the `following` row repeats belongs to a column of units.
        """
        if any(is_bare_number(cell) for cell in cells):
            return False
        blank = [cell in ("", "-", "–") for cell in cells]
        for name, cell, again in zip_longest(self.names, cells, following):
            if cell != again and (cell == "°" or is_any_unit(" ".join(words(cell)))):
                match = match_header(name, self._fields)
                match = match or match_prefixed(name, self._fields, self._schema)
                if match.field.kind not in ("text", "list", "yes/no") if match else blank[0]:
                    return True
        return all(blank) and any(cells)


def plain_header(cell: Any) -> str:
    return " ".join(plain_spaces(str(cell)[:200]).casefold().split())
