"""A table with further columns, which each row looks up in other tables by a key."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import PurePath
from typing import Any

from lrp_deap.files.problems import listed, shown, suggestion
from lrp_deap.files.tables.context import ColumnChoices, Join, ReadingContext
from lrp_deap.files.tables.grid import Grid, Header, Joined, Row, rows_below
from lrp_deap.files.tables.headers import Schema
from lrp_deap.files.tables.heading import Heading, plain_header, top_rows
from lrp_deap.files.tables.ids import comparable
from lrp_deap.files.tables.samples import is_remark
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn

Key = tuple[str, ...]


def find_header(
    grid: Grid, schema: Schema, reading: ReadingContext, mentioned: Collection[str] = ()
) -> Header:
    """Find the header of one of the joined tables, which has only some of the named columns."""
    choices = reading.choices.get(schema.role, ColumnChoices())
    present = {plain_header(cell) for _, cells in top_rows(grid) for cell in cells}
    renamed = {ours: own for ours, own in choices.renamed.items() if plain_header(own) in present}
    own = ColumnChoices(renamed, mentioned=[*mentioned, *choices.ignored])
    return Heading(grid, schema, replace(reading, choices={schema.role: own}), renames=False).header


def position_of(name: str, header: Header, table: str, setting: str) -> int:
    texts = header.texts
    found = [k for k, text in enumerate(texts) if plain_header(text) == plain_header(name)]
    if len(found) != 1:
        hint = "" if found else suggestion(name, texts, 0.8)
        raise InputError(
            f"{table}: {setting} names {shown(name)}, but {len(found) or 'no'} columns are called "
            f"so.{hint or f' There are {listed([*filter(None, texts)])}.'}"
        )
    return found[0]


class Partner:
    """The table that is looked up. `on` are the key's positions in the rows that do so."""

    def __init__(
        self,
        grid: Grid,
        header: Header,
        on: list[int],
        to: list[int],
        matters: Callable[[str], bool],
    ) -> None:
        self.name, self.on = grid.name, on
        self.positions = [k for k in range(len(header.cells)) if k not in to]
        self._found: dict[tuple[Any, ...], list[Any] | None] = {}
        self._rows: dict[Key, Row] = {}
        self._unpadded: dict[Key, Key | None] = {}
        self._warned = False
        texts = header.texts
        compared = [k for k in self.positions if matters(texts[k])]
        for number, cells in rows_below(grid, header):
            key = tuple(comparable(cells[k]) for k in to)
            if not any(key) or is_remark(cells):
                continue
            if any(cells[len(texts) :]):
                raise InputError(f"{grid.place(number)}: has more cells than the header.")
            first, earlier = self._rows.setdefault(key, (number, cells))
            if first == number:
                bare = _without_zeros(key)
                self._unpadded[bare] = None if bare in self._unpadded else key
            elif differing := [
                k for k in compared if comparable(cells[k]) != comparable(earlier[k])
            ]:
                raise InputError(
                    f"{grid.name}, rows {first} and {number}: both have the key "
                    f"{listed([cells[k] for k in to])}, but differ in "
                    f"{listed([texts[k] for k in differing], 5)}, so the join would multiply rows. "
                    "Join on more headers, or list those columns under ignore in the setting "
                    "columns."
                )

    def examples(self) -> str:
        return listed([", ".join(key) for key in islice(self._rows, 3)])

    def cells_for(self, cells: list[Any]) -> list[Any] | None:
        """Give the further cells of a row, or None if it has no partner."""
        given = tuple(map(str, map(cells.__getitem__, self.on)))
        if given not in self._found:
            row = self._look_up(tuple(comparable(cells[k]) for k in self.on))
            self._found[given] = row and [row[1][k] for k in self.positions]
        return self._found[given]

    def _look_up(self, key: Key) -> Row | None:
        """A spreadsheet drops the zeros before a number, and perhaps only in one of the tables."""
        if key in self._rows or not (other := self._unpadded.get(_without_zeros(key))):
            return self._rows.get(key)
        if not self._warned:
            self._warned = True
            warn(
                f"{self.name}: the key {listed(other)} was joined to {listed(key)}, as were any "
                "others that differ only in their leading zeros."
            )
        return self._rows[other]


def _without_zeros(key: Key) -> Key:
    return tuple(re.sub(r"^0+(?=\d+$)", "", part) for part in key)


class JoinedTable:
    """A further column whose header is taken already is called TABLE.HEADER, as in shops.Name."""

    def __init__(
        self, grid: Grid, schema: Schema, reading: ReadingContext, mentioned: Collection[str]
    ) -> None:
        self._grid, self._schema, self._reading = grid, schema, reading
        self._mentioned = mentioned
        self.header = self._own = find_header(grid, schema, reading, mentioned)
        self._partners: list[Partner] = []

    def add(self, join: Join, grid: Grid) -> None:
        setting, so_far = f"join.{self._schema.role}", self.header
        theirs = find_header(grid, self._schema, self._reading, [*join.to, *self._mentioned])
        on = [position_of(name, so_far, self._grid.name, f"{setting}.on") for name in join.on]
        side = "on" if join.to == join.on else "to"
        try:
            to = [position_of(name, theirs, grid.name, f"{setting}.{side}") for name in join.to]
        except InputError as error:
            advice = f" Give its name in this table as {setting}.to." * (side == "on")
            raise InputError(f"{error}{advice}") from None
        taken, stem = set(map(plain_header, so_far.texts)) - {""}, table_stem(grid)
        choices = self._reading.choices.get(self._schema.role, ColumnChoices())
        needless = set(map(plain_header, choices.ignored))
        needless -= set(map(plain_header, [*self._mentioned, *choices.renamed.values()]))

        def called(text: str) -> str:
            return f"{stem}.{text}" if plain_header(text) in taken else text

        partner = Partner(
            grid, theirs, on, to, lambda own: plain_header(called(own)) not in needless
        )
        texts, further = theirs.texts, partner.positions
        self._partners.append(partner)
        self.header = so_far._replace(
            cells=[*so_far.cells, *(called(texts[k]) for k in further)],
            units=[*so_far.units, *(theirs.units[k] for k in further)],
            joined=so_far.joined | {
                position: Joined(grid.name, texts[k], grid.separator)
                for position, k in enumerate(further, len(so_far.cells))
            },
        )  # fmt: skip

    def rows(self) -> Iterator[tuple[int, list[Any], Partner | None]]:
        """Give each row with the first table in which it has no partner. Its cells there are empty.

        Any cells beyond the header stay beyond it.
        """
        width, partners = len(self._own.cells), self._partners
        for number, own in rows_below(self._grid, self._own):
            cells, lacking = own[:width], None
            for partner in partners:
                if (further := partner.cells_for(cells)) is None:
                    further, lacking = [""] * len(partner.positions), lacking or partner
                cells += further
            yield number, cells + own[width:], lacking

    def is_remark(self, cells: Sequence[Any]) -> bool:
        return is_remark(cells[: len(self._own.cells)])


def table_stem(grid: Grid) -> str:
    return grid.title or PurePath(grid.name).stem
