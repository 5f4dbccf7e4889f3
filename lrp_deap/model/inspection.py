"""What was read from a scenario's tables, kept so that the user can see it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class ColumnRead(NamedTuple):
    """`meaning` is the field that it was taken for, or "". `empty` counts its empty cells."""

    header: str
    meaning: str
    unit: str
    values: tuple[str, ...]
    empty: int = 0


class TableRead(NamedTuple):
    """`rows` is None if reading stopped before they were counted."""

    name: str
    role: str
    rows: int | None
    columns: tuple[ColumnRead, ...]


class Inspection(NamedTuple):
    """`given` has the keys of the settings that were set, and "vehicle ID.KEY" for a type's own."""

    tables: tuple[TableRead, ...] = ()
    given: frozenset[str] = frozenset()


class Inspector:
    """Tables are described only at the end, when all their columns are settled."""

    def __init__(self) -> None:
        self.tables: list[Callable[[], TableRead]] = []
        self.given: set[str] = set()

    def inspection(self) -> Inspection:
        by_name: dict[str, TableRead] = {}
        for table in (describe() for describe in self.tables):
            by_name[table.name] = _merged(by_name.get(table.name, table), table)
        return Inspection(tuple(by_name.values()), frozenset(self.given))


def _merged(first: TableRead, second: TableRead) -> TableRead:
    """One table may give both the distances and the durations."""
    if first.role == second.role or len(first.columns) != len(second.columns):
        return first
    pairs = zip(first.columns, second.columns, strict=True)
    columns = tuple(one if one.meaning else other for one, other in pairs)
    return first._replace(role=f"{first.role} and {second.role}", columns=columns)


_INSPECTORS: ContextVar[tuple[Inspector, ...]] = ContextVar("inspectors", default=())


@contextmanager
def inspecting() -> Iterator[Inspector]:
    """Give an inspector that learns of all that the block reads, even if that ends in an error."""
    token = _INSPECTORS.set((*_INSPECTORS.get(), inspector := Inspector()))
    try:
        yield inspector
    finally:
        _INSPECTORS.reset(token)


def note_table(describe: Callable[[], TableRead]) -> None:
    for inspector in _INSPECTORS.get():
        inspector.tables.append(describe)


def note_given(keys: Iterable[str]) -> None:
    own = set(keys)
    for inspector in _INSPECTORS.get():
        inspector.given |= own
