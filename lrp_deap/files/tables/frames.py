"""Tables that have their header already: lists of rows, data frames and Parquet files."""

from collections.abc import Mapping, Sequence
from datetime import date, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from lrp_deap.files.tables.grid import Grid, Header
from lrp_deap.files.text import read_head
from lrp_deap.model.errors import InputError

MOST_CELLS = 50_000_000  # of a Parquet file, which may be tiny for all that
_PLAIN = (int, bool, date, time, timedelta)


def grid_of_columns(name: str, headers: Sequence[Any], columns: Sequence[Any]) -> Grid:
    """The rows count from 1. None and NaN are empty cells."""
    if len(set(map(len, columns))) > 1:
        raise InputError(f"{name}: its columns differ in length.")
    header = Header(0, [_header(own) for own in headers], 0, [""] * len(headers))
    cells = zip(*(map(_cell, column) for column in columns), strict=True)
    rows = [(number, list(own)) for number, own in enumerate(cells, 1) if own.count("") < len(own)]
    rows.insert(0, (0, header.cells))
    return Grid(name, lambda: iter(rows), separator=",", header=header)


def _header(label: Any) -> Any:
    """pandas labels a column with a tuple after grouping."""
    return " ".join(map(str, label)).strip() if isinstance(label, tuple) else _cell(label)


def _cell(value: Any) -> Any:
    """Give what a workbook's cell could hold, or a list of such."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace").strip()
    if type(value) in _PLAIN:
        return value
    if isinstance(value, list | tuple | np.ndarray):
        return list(map(_cell, value))
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = value.astype(f"{value.dtype.kind}8[us]")
    if isinstance(value, np.floating | Decimal):
        value = float(str(value))  # a float32's 53.8 stays 53.8
    value = value.item() if isinstance(value, np.generic) else value
    if value is None or type(value).__name__ in ("NAType", "NaTType") or value != value:
        return ""
    return value if isinstance(value, (*_PLAIN, float, dict)) else str(value)


def frame_grid(name: str, frame: Any, keeps_index: bool = False) -> Grid | None:
    """Give None for what is neither a frame nor a mapping of columns.

    A pandas index becomes a column if it has a name or holds text, or with `keeps_index` if it does
    more than count the rows.
    """
    if isinstance(frame, Mapping):
        columns = [[*own.values()] if isinstance(own, Mapping) else own for own in frame.values()]
        is_table = all(isinstance(own, list | tuple | np.ndarray) for own in columns)
        return grid_of_columns(name, [*frame], columns) if frame and is_table else None
    import narwhals.stable.v2 as nw

    try:
        table = nw.from_native(frame, pass_through=True)
    except nw.exceptions.DuplicateError:
        raise InputError(f"{name}: two of its columns have the same name.") from None
    table = table.collect() if isinstance(table, nw.LazyFrame) else table
    if not isinstance(table, nw.DataFrame):
        return None
    headers = list(table.columns)
    columns = [
        own.to_numpy() if own.dtype == nw.Float32 else own.to_list() for own in table.iter_columns()
    ]
    index = nw.maybe_get_index(table)
    for level, label in reversed(list(enumerate(() if index is None else index.names))):
        values = index.get_level_values(level).tolist()  # type: ignore[union-attr]
        tells = any(isinstance(own, str) for own in values[:1])
        tells |= keeps_index and values != list(range(len(values)))
        if label not in headers and (label is not None or tells):
            headers.insert(0, "index" if label is None else label)
            columns.insert(0, values)
    return grid_of_columns(name, headers, columns)


def is_parquet(path: Path) -> bool:
    return read_head(path, 4) == b"PAR1"


def read_parquet(path: Path) -> Grid:
    try:
        from pyarrow import ArrowException, parquet
    except ImportError:
        raise InputError(
            f"{path.name}: Parquet files need pyarrow. Run `pip install pyarrow`, or save it as "
            "CSV."
        ) from None
    try:
        with path.open("rb") as file:
            size = (table := parquet.ParquetFile(file)).metadata
            if size.num_rows * size.num_columns > MOST_CELLS:
                raise InputError(f"{path.name}: has more cells than the limit of {MOST_CELLS:,}.")
            grid = frame_grid(path.name, table.read())
    except (ArrowException, OSError, OverflowError) as error:
        raise InputError(f"{path.name}: cannot be read as Parquet ({error}).") from None
    assert grid
    return grid
