"""A table after `join`, `keep` and `drop`, which come before its columns get their meanings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from lrp_deap.files.problems import listed
from lrp_deap.files.tables.conditions import Condition
from lrp_deap.files.tables.context import Preparation, ReadingContext
from lrp_deap.files.tables.grid import Grid, Row
from lrp_deap.files.tables.headers import Schema
from lrp_deap.files.tables.joining import JoinedTable, Partner, position_of
from lrp_deap.files.tables.questions import SKIP_LINE, offer, toml_key
from lrp_deap.model.errors import InputError
from lrp_deap.model.inspection import NO_PARTNER
from lrp_deap.model.notices import warn


class _Test(NamedTuple):
    """A row is left out for this cause if its cell at the position is among the `failing`."""

    position: int
    failing: set[Any]
    cause: str


def prepared(grid: Grid, schema: Schema, reading: ReadingContext, partners: Sequence[Grid]) -> Grid:
    """`partners` are the tables of the role's joins. Only the rows that stay are held in memory."""
    steps = reading.preparations.get(schema.role, Preparation())
    if not steps.headers:
        return grid
    table = JoinedTable(grid, schema, reading, steps.headers)
    for join, partner in zip(steps.joins, partners, strict=True):
        table.add(join, partner)
    header, tests = table.header, _tests(table, grid, schema.role, reading)
    kept: list[Row] = [(header.row, header.cells)]
    orphans: dict[Partner, tuple[Row, int]] = {}  # the first, and how many there are
    causes: dict[str, None] = {}
    for number, cells, cause, lacking in _judged(table, tests):
        if not cause:
            kept.append((number, cells))
        elif table.is_remark(cells):
            warn(f"{grid.place(number)}: skipped as a note or a total.")
        elif lacking:
            first, count = orphans.get(lacking, ((number, cells), 0))
            orphans[lacking] = first, count + 1
        else:
            causes[cause] = None
    if orphans and not (reading.skips_incomplete and kept[1:]):
        raise InputError(
            *(_no_partner(grid, own, *orphans[own], bool(kept[1:])) for own in orphans)
        )
    if causes and not kept[1:]:
        raise InputError(f"{grid.name}: no row is left. Each is {', or '.join(causes)}.")

    def left_out() -> Iterator[tuple[str, list[Any]]]:
        for _, cells, cause, _ in _judged(table, tests) if causes or orphans else ():
            if cause and not table.is_remark(cells):
                yield cause, cells

    return replace(grid, rows=lambda: iter(kept), header=header, left_out=left_out)


def _tests(table: JoinedTable, grid: Grid, role: str, reading: ReadingContext) -> list[_Test]:
    steps = reading.preparations[role]
    conditions = [
        Condition(f"{step}.{role}.{toml_key(header)}", header, values)
        for step, given in (("keep", steps.keep), ("drop", steps.drop))
        for header, values in given.items()
    ]
    positions = [position_of(c.header, table.header, grid.name, c.setting) for c in conditions]
    first_rows: dict[int, dict[Any, int]] = {position: {} for position in positions}
    for number, cells, _ in table.rows() if conditions else ():
        for position, seen in first_rows.items():
            if (cell := _hashable(cells[position])) not in seen and not table.is_remark(cells):
                seen[cell] = number
    tests = []
    for condition, position in zip(conditions, positions, strict=True):
        numbers = reading.numbers(table.header.joined.get(position, grid))
        met = condition.meeting(first_rows[position], numbers, grid.name)
        if condition.setting.startswith("keep"):
            tests.append(_Test(position, first_rows[position].keys() - met, f"outside {condition}"))
        else:
            tests.append(_Test(position, met, f"dropped for {condition}"))
    return tests


def _hashable(cell: Any) -> Any:
    return str(cell) if type(cell) is list else cell


def _judged(
    table: JoinedTable, tests: Sequence[_Test]
) -> Iterator[tuple[int, list[Any], str, Partner | None]]:
    """Give each row with the cause that leaves it out, or "", and the partner if that is the cause.

    A row with too many cells has them in the wrong columns. It stays, to be refused later.
    """
    width, joined = len(table.header.cells), table.header.joined
    for number, cells, lacking in table.rows():
        if any(cells[width:]):
            yield number, cells, "", None
            continue
        for position, failing, cause in tests:
            if _hashable(cells[position]) in failing:
                is_unknown = lacking and position in joined and cells[position] == ""
                yield number, cells, _cause(lacking) if lacking and is_unknown else cause, None
                break
        else:
            yield number, cells, _cause(lacking) if lacking else "", lacking


def _cause(partner: Partner) -> str:
    return f"{NO_PARTNER} {partner.name}"


def _no_partner(grid: Grid, partner: Partner, first: Row, count: int, others_stay: bool) -> str:
    number, cells = first
    start = (
        f"{grid.place(number)}: has no partner in {partner.name}, where no row has the key "
        f"{listed([cells[k] for k in partner.on])}."
    )
    if not others_stay:
        return f"{start} Nor has any other row. The keys there are such as {partner.examples()}."
    more = f" Nor have {count - 1:,} more rows." * (count > 1)
    return f"{start}{more} Add them there, or leave such rows out. {offer([SKIP_LINE])}"
