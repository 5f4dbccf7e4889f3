"""Which column of a table holds which field, and which are left over."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from lrp_deap.files.problems import listed, shown, suggestion
from lrp_deap.files.tables.context import ReadingContext
from lrp_deap.files.tables.grid import Grid, Row
from lrp_deap.files.tables.headers import (
    Field,
    Match,
    Schema,
    match_header,
    match_prefixed,
    stated_unit,
    words,
)
from lrp_deap.files.tables.heading import MOST_COLUMNS, Heading
from lrp_deap.files.unsupported import unsupported
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn

Found = dict[str, list[tuple[int, Match]]]  # by a field's key: positions, and how they match


class Column(NamedTuple):
    position: int
    header: str
    field: Field
    factor: float
    unit: str


class Layout:
    def __init__(
        self, grid: Grid, schema: Schema, reading: ReadingContext, header: Row | None = None
    ) -> None:
        self.grid, self._schema, self._reading = grid, schema, reading
        self._fields = reading.known(schema.fields)
        self.heading = Heading(grid, schema, reading, header)
        self.columns: dict[str, Column] = {}
        found: Found = defaultdict(list)
        for position, name in self.unused().items():
            if match := match_header(name, self._fields):
                chosen = position in self.heading.chosen
                found[match.field.key].append(
                    (position, match._replace(preference=-1) if chosen else match)
                )
        for matches in found.values():
            self._add_best(matches)

    def _add_best(self, matches: list[tuple[int, Match]]) -> None:
        (position, best), *others = sorted(matches, key=lambda item: item[1].preference)
        # An id may have a name beside it, and our own name for a column settles any doubt.
        settled = best.field.kind == "text" or best.preference <= 0
        if others and (not settled or others[0][1].preference == best.preference):
            both = " and ".join(shown(self.heading.typed[k]) for k in (position, others[0][0]))
            raise InputError(
                f"{self.place}: the columns {both} both give {best.field.key}. "
                f"Rename or remove one{self.or_choose(best.field.key)}."
            )
        self.add_column(position, best.field, best.unit)

    @property
    def place(self) -> str:
        return self.grid.place(self.heading.row)

    def or_choose(self, key: str) -> str:
        role = self._schema.role
        return f", or say which it is in the setting columns.{role}.{key}" if role else ""

    def prefixed(self) -> Found:
        """The unused columns that name a lacking field among other words; the plainest of each."""
        found: Found = defaultdict(list)
        for position, name in self.unused().items():
            match = None if unsupported(name) else match_prefixed(name, self._fields, self._schema)
            if match and match.field.key not in self.columns:
                found[match.field.key].append((position, match))
        for key, matches in found.items():
            fewest = min(match.strange_words for _, match in matches)
            found[key] = [item for item in matches if item[1].strange_words == fewest]
        return dict(found)

    def add_all(self, found: Found) -> None:
        for matches in found.values():
            self._add_best(matches)

    def add_column(self, position: int, field: Field, unit: str) -> None:
        heading, units = self.heading, self._reading.units
        header = heading.typed[position]
        place = f"{self.grid.name}, column {shown(header)}"
        if position in heading.chosen:
            unit = unit or stated_unit(header, field.kind)
        factor = units.factor(field.kind, unit, place)
        if below := heading.units[position]:
            factor, above = units.factor(field.kind, below, place), factor
            if unit and factor != above:
                raise InputError(f'{place}: is in "{unit}", but the row below says "{below}".')
            unit = below
        if unit or stated_unit(" ".join(words(heading.names[position])[1:]), field.kind):
            self._reading.stated.add(field.key)
        self.columns[field.key] = Column(position, header, field, factor, unit)

    def unused(self) -> dict[int, str]:
        used = {column.position for column in self.columns.values()}
        names = self.heading.names[:MOST_COLUMNS]
        return {k: name for k, name in enumerate(names) if name and k not in used}

    def require(self, keys: Sequence[str]) -> None:
        if missing := [key for key in keys if key not in self.columns]:
            found = listed([text for text in self.heading.typed if text], 12)
            unknown = "" if self.columns else "no header in this table is understood, so "
            raise InputError(
                *(
                    f'{self.place}: {unknown}the column "{key}" is missing. There are {found}. '
                    f"Name one so{self.or_choose(key)}."
                    for key in missing
                )
            )

    def list_unused(self, expected: Collection[str] = (), advice: str = "") -> None:
        """Warn of the columns that are not read, but for those with `expected` headers."""
        heading = self.heading
        unused = {k: name for k, name in self.unused().items() if name not in expected}
        unused |= {k: name for k, name in enumerate(heading.names) if name and k >= MOST_COLUMNS}
        for position in unused.keys() & heading.chosen:
            keys = [field.key for field in self._fields]
            raise InputError(
                f"{self.grid.name}: columns.{self._schema.role}.{unused[position]} is not a "
                f"column of this table. It may have {', '.join(keys)}."
            )
        if unused:
            names = listed([heading.typed[position] for position in unused])
            hints = self._hints(list(unused.values())[:MOST_COLUMNS])
            warn(f"{self.grid.name}: ignored the columns {names}.{hints}{advice}")

    def _hints(self, names: list[str]) -> str:
        absent = {field.key: field for field in self._fields if field.key not in self.columns}
        needs = {name: unsupported(name) for name in names}
        names = [name for name in names if not needs[name]]
        later = [field for field in self._schema.fields if field.key not in self.columns]
        usable = {
            name: since
            for name in names
            if (match := match_prefixed(name, later, self._schema))
            and not match.strange_words
            and self._reading.format < (since := max(2, match.field.since))
        }
        hints = [*needs.values(), *(suggestion(n, absent, 0.8) for n in names if n not in usable)]
        if usable:
            hints += [
                f" The setting format = {max(usable.values())} would use {listed([*usable])}."
            ]
        defaults = ", ".join(key for key, field in absent.items() if field.optional)
        offer = f" If one holds {defaults}, give it that name." if defaults else ""
        return "".join(dict.fromkeys(hints)) or offer
