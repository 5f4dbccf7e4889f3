"""What was read from a scenario's tables, kept so that the user can see it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

WITHOUT = "without"  # starts the cause for which an incomplete row is left out
NO_PARTNER = f"{WITHOUT} a partner in"


class ColumnRead(NamedTuple):
    """`meaning` is the field that it was taken for, or "". `empty` counts its empty cells."""

    header: str
    meaning: str
    unit: str
    values: tuple[str, ...]
    empty: int = 0


class LeftOut(NamedTuple):
    """The rows that one cause has left out. `share` is theirs of the demand, if there is any."""

    cause: str
    rows: int
    share: float | None

    @property
    def is_incomplete(self) -> bool:
        """Whether they lack something, and were not just filtered out."""
        return self.cause.startswith(WITHOUT)

    def __str__(self) -> str:
        share = "" if self.share is None else f" ({percent(self.share)} of the demand)"
        return f"{self.rows:,} {self.cause}{share}"


def percent(share: float) -> str:
    """Only none is 0 %, and only all is 100 %."""
    value = f"{100 * share:.1f}".removesuffix(".0")
    return (
        f"{ ({'0': 'under 0.1', '100': 'over 99.9'}.get(value, value) if share % 1 else value) } %"
    )


class TableRead(NamedTuple):
    """`rows` are those that stay, or None if reading stopped before they were counted."""

    name: str
    role: str
    rows: int | None
    columns: tuple[ColumnRead, ...]
    left_out: tuple[LeftOut, ...] = ()

    def left_out_in_words(self) -> str:
        count = sum(own.rows for own in self.left_out)
        return (
            f"Of the {count + (self.rows or 0):,} rows in {self.name}, {count:,} "
            f"{'are' if count > 1 else 'is'} left out: {'; '.join(map(str, self.left_out))}."
        )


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
        by_name: dict[tuple[str, str], TableRead] = {}
        for table in (describe() for describe in self.tables):
            key = table.name, table.role.replace("durations", "distances")
            by_name[key] = _merged(by_name.get(key, table), table)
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
