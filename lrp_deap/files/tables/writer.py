"""Writing tables so that users' text stays text when a spreadsheet opens them."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

import xlsxwriter

from lrp_deap.files.saving import write_bytes
from lrp_deap.files.tables.long_sheets import with_more_rows

Rows = Iterable[Sequence[Any]]

MOST_ROWS = 1_048_576  # of a sheet
# The first rows of a long sheet set its columns' widths. Later ones may hold only text and numbers.
LONG_SHEET, FITTED_ROWS = 5000, 500

# A spreadsheet would run text as a formula from here. An apostrophe in front prevents it. It may
# split a line at other separators than ours, so a cell can begin after any of them.
_START, _FORMULA = r"(?:^|(?<=[;|\t\r\n]))", r"""(?=['"\s]*[=+\-@])"""
_UNGUARDED, _GUARDED = re.compile(_START + _FORMULA), re.compile(f"{_START}'{_FORMULA}")


_SIGN = re.compile(r"[=+\-@]")  # far quicker to rule out


def guard(text: str) -> str:
    return _UNGUARDED.sub("'", text) if _SIGN.search(text) else text


def unguard(text: str) -> str:
    return _GUARDED.sub("", text) if "'" in text else text


def csv_bytes(rows: Rows, *, for_excel: bool = False) -> bytes:
    """`for_excel` adds the byte-order mark that Excel needs if there are accents."""
    text, guarded = io.StringIO(), lru_cache(maxsize=20_000)(guard)
    cells = ([guarded(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    csv.writer(text).writerows(cells)
    content = text.getvalue()
    return content.encode("utf-8-sig" if for_excel and not content.isascii() else "utf-8")


def csv_line(cells: Sequence[Any]) -> str:
    """Give one row to print. It is whole whatever line breaks its cells hold."""
    return csv_bytes([cells]).decode().removesuffix("\r\n")


def write_csv(path: Path, rows: Rows, *, for_excel: bool = False) -> None:
    write_bytes(path, csv_bytes(rows, for_excel=for_excel))


def write_xlsx(path: Path, sheets: Mapping[str, Rows]) -> None:
    """Each sheet's first row is its header. What NAME cannot hold goes on in "NAME 2"."""
    content, later_rows = io.BytesIO(), {}
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, (header, *rows) in sheets.items():
            for page, first in enumerate(range(0, max(len(rows), 1), MOST_ROWS - 1), 1):
                sheet = book.add_worksheet(f"{name} {page}" if page > 1 else name)
                own = [header, *rows[first : first + MOST_ROWS - 1]]
                if len(own) > LONG_SHEET:
                    own, later_rows[sheet.index + 1] = own[:FITTED_ROWS], own[FITTED_ROWS:]
                _fill(sheet, own, bold)
    whole = with_more_rows(content, later_rows, FITTED_ROWS) if later_rows else content.getvalue()
    write_bytes(path, whole)


def _fill(sheet: Any, rows: Rows, header_format: Any) -> None:
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and cell:
                sheet.write_string(row, column, cell, None if row else header_format)
            elif cell not in (None, ""):
                sheet.write(row, column, cell)
    sheet.freeze_panes(1, 0)
    sheet.autofit()
