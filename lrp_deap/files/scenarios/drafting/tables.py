"""What each of a user's tables is: the orders, one to join to them, the depots, and so on."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from lrp_deap.files.scenarios.columns import CUSTOMERS, with_postcodes
from lrp_deap.files.scenarios.postcodes.gazetteer import geonames_rows, has_geonames_rows
from lrp_deap.files.scenarios.settings import FORMAT
from lrp_deap.files.scenarios.sheets import SHEET_TITLES
from lrp_deap.files.tables.context import ReadingContext
from lrp_deap.files.tables.grid import Grid
from lrp_deap.files.tables.headers import plain_words, words
from lrp_deap.files.tables.ids import comparable
from lrp_deap.files.tables.joining import table_stem
from lrp_deap.files.tables.layout import Layout
from lrp_deap.files.tables.samples import Shape, is_remark
from lrp_deap.files.tables.workbook import Workbook, is_workbook, read_single_table
from lrp_deap.model.errors import InputError

ROLES = ("depots", "vehicles", "distances", "durations", "postcodes")
MOST_TABLES, MOST_KEYS, SAMPLED_ROWS = 30, 60, 5000  # keys are sought in the first columns
_OF_ORDERS = {"demand", "period"}
_TAG = re.compile(r"(id|no|nr|num|number|code|key|ref|index|name)$")


@dataclass(eq=False)
class Found:
    """One table. GeoNames' files have no `grid`."""

    path: Path
    grid: Grid | None

    @property
    def name(self) -> str:
        return self.grid.name if self.grid else self.path.name

    @cached_property
    def layout(self) -> Layout:
        assert self.grid
        return Layout(self.grid, with_postcodes(CUSTOMERS), ReadingContext(format=FORMAT))

    @cached_property
    def values(self) -> list[set[str]]:
        """Each column's different values in the first rows."""
        columns = zip(
            *(cells for _, cells in islice(self.layout.rows(), SAMPLED_ROWS)), strict=False
        )
        return [set(map(comparable, own)) - {""} for own in islice(columns, MOST_KEYS)]

    def keys_in(self, position: int) -> set[str] | None:
        """Give all of a column's values, or None if two different rows share one."""
        rows: dict[str, int] = {}
        for _, cells in self.layout.rows():
            key, digest = comparable(cells[position]), hash(str(cells))
            if key and not is_remark(cells) and rows.setdefault(key, digest) != digest:
                return None
        return set(rows)

    @cached_property
    def keys(self) -> set[str]:
        """The fields that its columns could give."""
        return {
            claim.key for claim in self.layout.claims if not claim.strange_words or claim.is_named
        }

    @cached_property
    def size(self) -> int:
        return sum(1 for _ in self.layout.rows())


class Link(NamedTuple):
    """`owner` has the column `on`, which is looked up in the `table`'s column `to`.

    If only their values suggest that, `doubted` has all the columns that could be meant for `on`.
    """

    table: Found
    owner: Found
    on: str
    to: str
    doubted: tuple[str, ...] = ()


@dataclass
class Cast:
    orders: Found
    links: list[Link]
    others: dict[str, list[Found]] = field(default_factory=dict)  # by role
    unused: list[Found] = field(default_factory=list)


def cast_tables(paths: Sequence[Path]) -> Cast:
    """The orders are the longest of the tables from which most others can be looked up."""
    tables = [table for path in dict.fromkeys(paths) for table in _tables_in(path)]
    if len(tables) > MOST_TABLES:
        raise InputError(f"{len(tables)} tables are more than the {MOST_TABLES} that --from takes.")
    others: dict[str, list[Found]] = {}
    for table in tables:
        role = _role(table) if len(tables) > 1 or not table.grid else ""
        others.setdefault(role if role == "postcodes" or role not in others else "", []).append(
            table
        )
    if not (free := others.pop("", [])):
        raise InputError("--from: none of these tables seems to hold the orders. Add that file.")
    links = {(a, b): link for a in free for b in free if a is not b and (link := _link(a, b))}
    casts = [Cast(table, _reached(table, links), others) for table in free]
    best = casts[0] if len(casts) == 1 else max(casts, key=_merit)
    if not best.links and not best.orders.keys & _OF_ORDERS:
        guesses = (
            (own, _guessed_link(own.orders, best.orders)) for own in casts if own is not best
        )
        guessed = [replace(own, links=[*own.links, link]) for own, link in guesses if link]
        best = max(guessed, key=_merit, default=best)
    used = {best.orders, *(link.table for link in best.links)}
    best.unused = [table for table in free if table not in used]
    return best


def _merit(cast: Cast) -> tuple[int, ...]:
    tables = [cast.orders, *(link.table for link in cast.links)]
    is_placed = any(table.keys & {"lat", "x", "position", "postcode"} for table in tables)
    return is_placed, len(cast.links), len(cast.orders.keys & _OF_ORDERS), cast.orders.size


def _guessed_link(owner: Found, table: Found) -> Link | None:
    """Take the table's first key, and offer the columns that have its values, any ids first."""
    for to in range(len(table.values)):
        if owner.keys & _OF_ORDERS and (keys := table.keys_in(to)):
            shares = {
                owner.layout.heading.typed[on]: (
                    bool(_TAG.search(plain_words(owner.layout.heading.typed[on]))),
                    len(own & keys) / len(own | keys),
                )
                for on, own in enumerate(owner.values)
                if 2 * len(own & keys) > len(own)
            }
            if headers := sorted(shares, key=shares.__getitem__, reverse=True):
                return Link(
                    table, owner, headers[0], table.layout.heading.typed[to], (*headers[:4],)
                )
    return None


def _tables_in(path: Path) -> Iterator[Found]:
    if geonames_rows(path):
        yield Found(path, None)
    elif is_workbook(path):
        grids = map((book := Workbook(path)).grid, book.names)
        yield from (Found(path, grid) for grid in grids if next(grid.rows(), None))
    else:
        yield Found(path, read_single_table(path))


def _role(table: Found) -> str:
    """Go by the name of its sheet or its file."""
    if not table.grid or has_geonames_rows(table.grid):
        return "postcodes"
    is_only = not table.grid.book or len(table.grid.book.sheets) == 1
    named = set(words(table.grid.title) + words(table.path.stem) * is_only)
    if named & set(SHEET_TITLES["customers"]):
        return ""
    return next((role for role in ROLES if named & set(SHEET_TITLES[role])), "")


def _reached(start: Found, links: dict[tuple[Found, Found], Link]) -> list[Link]:
    tables, chain = [start], []
    for owner in tables:
        for (first, second), link in links.items():
            if first is owner and second not in tables:
                tables.append(second)
                chain.append(link)
    return chain


def _link(owner: Found, table: Found) -> Link | None:
    """Find a key by its headers, and let its values bear that out."""
    assert table.grid
    if owner.layout.heading.typed == table.layout.heading.typed:  # such as two months' orders
        return None
    pairs = [
        (likeness, k, j)
        for k, own in enumerate(owner.values)
        for j, theirs in enumerate(table.values)
        if own and theirs and (likeness := _likeness(owner, k, table, j))
    ]
    pairs.sort(key=lambda pair: (-pair[0], pair[2]))
    for _, k, j in pairs[:MOST_TABLES]:
        keys = table.keys_in(j) or set()
        bare = {key.lstrip("0") for key in keys}
        if 2 * sum(own.lstrip("0") in bare for own in owner.values[k]) > len(owner.values[k]):
            return Link(table, owner, owner.layout.heading.typed[k], table.layout.heading.typed[j])
    return None


def _likeness(owner: Found, on: int, table: Found, to: int) -> int:
    """Give 0 for headers that name no common key. A bare "id" is that of its own table."""
    assert table.grid
    first, second = (
        plain_words(own.layout.heading.typed[k]).replace(" ", "")
        for own, k in ((owner, on), (table, to))
    )
    shapes = {owner.layout.samples[on].shape, table.layout.samples[to].shape}
    if not (first and second and shapes <= {Shape.TEXT, Shape.NUMBER}):
        return 0
    subject, theirs = (
        re.sub(r"^(id|cod|codigo)(?=.)", "", _TAG.sub("", own)) for own in (first, second)
    )
    is_tagged = (subject, theirs) != (first, second)
    is_named = len(subject) > 2 and any(
        word.startswith(subject[-5:]) or subject in word or word.removesuffix("s") in subject
        for word in words(f"{table_stem(table.grid)} {table.path.stem}")
        if len(word) > 3
    )
    if subject and subject == theirs and (is_tagged or is_named or shapes == {Shape.TEXT}):
        return 3 + is_named + (first == second)
    if is_named and (not theirs or (is_tagged and theirs[:4] in subject)):
        return 2
    common = owner.values[on] & table.values[to]
    return int(
        subject != first and shapes == {Shape.TEXT} and 2 * len(common) > len(owner.values[on]) > 2
    )
