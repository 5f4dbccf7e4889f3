"""The draft's text: the tables, examples of what only the user can know, and the columns."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from lrp_deap.files.places import refuse_overwriting
from lrp_deap.files.problems import shown
from lrp_deap.files.saving import write_text
from lrp_deap.files.scenarios.columns import CUSTOMERS, with_postcodes
from lrp_deap.files.scenarios.drafting.columns import ColumnDraft, OrderSurvey
from lrp_deap.files.scenarios.drafting.tables import Cast, Found, cast_tables
from lrp_deap.files.scenarios.matching.loads import offered_measures
from lrp_deap.files.scenarios.settings import FORMAT
from lrp_deap.files.tables.context import OPEN, Join, ReadingContext
from lrp_deap.files.tables.joining import JoinedTable
from lrp_deap.files.tables.questions import SKIP_LINE, toml_key, toml_value
from lrp_deap.model.calendar import dates_of
from lrp_deap.model.limits import MAX_PERIODS
from lrp_deap.model.notices import silenced

_VEHICLE = """\
# vehicle.fixed_cost = 40         # for each route
# vehicle.cost_per_km = 0.4
# vehicle.cost_per_hour = 20
# vehicle.speed_kmh = 55
# vehicle.max_hours = 8
# vehicle.fuel_empty = 0.09       # litres for each km; the defaults are a heavy truck's
# vehicle.fuel_full = 0.13
# currency = "GBP"
# service_minutes = 15            # at each stop
# detour = 1.25                   # road km for each straight km
# split_orders = true             # an order too large for a vehicle takes several
# territories = true              # each customer keeps one depot"""


def write_draft(folder: Path, files: Sequence[Path], force: bool) -> tuple[Path, list[str]]:
    """Give the scenario's path, and what the user has to do in it."""
    refuse_overwriting([path := folder / "scenario.toml"], force)
    with silenced():  # `inspect` will tell what still holds once the draft is settled
        draft = _Draft(cast_tables(files), folder)
        text = "\n".join(draft.lines())
    write_text(path, f"{text}\n")
    return path, draft.tasks


class _Draft:
    """`tasks` grows while the lines are made."""

    def __init__(self, cast: Cast, folder: Path) -> None:
        self._cast, self._folder = cast, folder
        self.tasks: list[str] = []
        reading, has_roads = ReadingContext(format=FORMAT), "distances" in cast.others
        grid = cast.orders.grid
        assert grid
        self._joins: list[Join] = []
        if cast.links:
            table = JoinedTable(grid, with_postcodes(CUSTOMERS), reading, [])
            for link in cast.links:
                assert link.table.grid
                header, own = table.header, (link.owner.name, link.on)
                on = next(
                    (header.texts[k] for k, pair in header.joined.items() if pair[:2] == own),
                    link.on,
                )
                self._joins.append(Join(None, None, [on], [link.to]))
                table.add(self._joins[-1], link.table.grid)
            grid = replace(
                grid, header=table.header, rows=lambda: (row[:2] for row in table.rows())
            )
        self._orders = ColumnDraft(grid, "customers", reading, has_roads)
        reading.loads = offered_measures(self._orders.layout)
        self._columns = [self._orders] + [
            ColumnDraft(table.grid, role, reading, has_roads)
            for role in ("depots", "vehicles")
            for table in cast.others.get(role, ())
            if table.grid
        ]

    def lines(self) -> Iterator[str]:
        yield '# A line that starts with "#" is a comment. Take that sign away to use an example.'
        yield f"format = {FORMAT}"
        yield f"name = {toml_value(self._cast.orders.path.stem)}"
        yield from self._tables()
        yield from self._unknowns()
        yield from self._rows()
        for link, join in zip(self._cast.links, self._joins, strict=True):
            yield from ("", "[[join.customers]]", f"file = {self._path(link.table)}")
            yield from (f"sheet = {title}" for title in _sheet(link.table))
            if link.doubted:
                self.tasks.append(f"Settle by which column {link.table.name} is joined.")
                yield f"on = {toml_value(OPEN)}   # {' or '.join(map(toml_value, link.doubted))}"
            else:
                yield f"on = {toml_value(join.on[0])}"
            if link.doubted or link.to != join.on[0]:
                yield f"to = {toml_value(link.to)}"
        yield "\n# Each column's meaning and first values. To use one that is ignored, name it."
        for number, columns in enumerate(self._columns):
            role = columns.layout.schema.role
            self.tasks += [f"Settle columns.{role}.{toml_key(key)}." for key in columns.doubts]
            yield from [""] * bool(number) + columns.lines()

    def _path(self, table: Found) -> str:
        """A path from the draft's folder lets both move together."""
        try:
            path = os.path.relpath(table.path.resolve(), self._folder.resolve())
        except ValueError:  # on another drive
            path = str(table.path.resolve())
        return toml_value(Path(path).as_posix())

    def _tables(self) -> Iterator[str]:
        for role, tables in ({"customers": [self._cast.orders]} | self._cast.others).items():
            paths = ", ".join(map(self._path, tables))
            yield f"{role} = {f'[{paths}]' if tables[1:] else paths}"
            yield from (
                f"sheets.{role} = {own}" for own in _sheet(tables[0]) if role != "postcodes"
            )
        for table in self._cast.unused:
            self.tasks.append(
                f"No key was found that joins {table.name}. If it matters, add a join."
            )
            yield f"# Not used: {shown(table.name)}"

    def _unknowns(self) -> Iterator[str]:
        others, taken = self._cast.others, self._orders.taken
        yield "\n# What only you can know. The figures are examples."
        if "postcodes" not in others and any(own.needs_postcodes for own in self._columns):
            self.tasks.append("Name a file of postcodes, such as GeoNames' for your country.")
            yield '# postcodes = "GB.zip"            # required; such as a file from GeoNames'
        if "depots" not in others:
            self.tasks.append("Fill in the depots.")
            place = "x = 0, y = 0" if "x" in taken else "lat = 53.78, lon = -1.52"
            yield "# depots = [                      # required; a cost is for one period"
            yield f'#   {{ id = "Our depot", {place}, cost = 150, open_at_start = true }},'
            yield '#   { id = "New site", candidates = 8, cost = 130 },   # proposes 8 sites'
            yield "# ]"
        if "vehicles" not in others:
            self.tasks.append("Fill in the vehicle's capacity, and its costs.")
            yield "# vehicle.capacity = 1400         # required; in the unit of the demand"
        yield _VEHICLE

    def _rows(self) -> Iterator[str]:
        survey, orders = OrderSurvey(self._orders), self._orders
        yield "\n# Which rows count, and how."
        yield "keep_depots = true                # the same depots are open on all days"
        sign = "" if survey.repeats else "# "
        yield f"{sign + 'combine_orders = true':34}# a customer's rows of one day are one visit"
        yield f"{'# ' + SKIP_LINE:34}# leaves out, and counts, the rows that lack something"
        if survey.wandering:
            self.tasks.append(
                f"{survey.wandering:,} ids have more than one position. If those are different "
                "customers, name another column as the id."
            )
        for line, rows in survey.filters:
            self.tasks.append(f"{rows}. They count as orders unless you drop them.")
            yield f"# {line}   # {rows}"
        if len(survey.days) > MAX_PERIODS:
            self.tasks.append(
                f"Keep at most {MAX_PERIODS} of the {len(survey.days):,} days, or set "
                "typical_periods."
            )
            yield "# typical_periods = 30            # so many days stand for all"
        if len(days := sorted(dates_of(survey.days - {""}).values())) > 1:
            span = f"{days[-min(len(days), 30)]}..{days[-1]}"
            yield "# " + orders.layout.answers.condition(
                "keep", orders.taken["period"].position, span
            )


def _sheet(table: Found) -> list[str]:
    """Give its sheet's name, if the file has several."""
    grid = table.grid
    return [toml_value(grid.title)] if grid and grid.book and grid.book.sheets[1:] else []
