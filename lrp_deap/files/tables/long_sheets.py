"""Adding plain rows to a finished .xlsx.

For a year's stop list this is over ten times as fast as xlsxwriter, also in its streaming mode.
"""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any
from xml.sax.saxutils import escape

from lrp_deap.progress import counted

MOST_CHARACTERS = 32_767  # of a cell
# What XML cannot hold, and the start of text that looks like the code for such a character.
_CODED = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def with_more_rows(
    workbook: io.BytesIO, rows_by_sheet: Mapping[int, Sequence[Sequence[Any]]], filled: int
) -> bytes:
    """The sheets count from 1, and each has `filled` rows so far."""
    more = {f"xl/worksheets/sheet{number}.xml": rows for number, rows in rows_by_sheet.items()}
    with (
        zipfile.ZipFile(workbook) as old,
        zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=2) as new,
    ):
        for name in old.namelist():
            part = old.read(name)
            new.writestr(
                name, _extended(part.decode(), more[name], filled) if name in more else part
            )
    return content.getvalue()


def _extended(sheet: str, rows: Sequence[Sequence[Any]], filled: int) -> str:
    element = cache(_cell)
    lines = [
        f'<row r="{number}">{"".join(map(element, cells))}</row>'
        for number, cells in enumerate(counted(rows, "Writing the workbook"), filled + 1)
    ]
    head, tail = sheet.split("</sheetData>")
    head = re.sub(r'(<dimension ref="A1:[A-Z]+)\d+', rf"\g<1>{filled + len(rows)}", head, count=1)
    return "".join([head, *lines, "</sheetData>", tail])


def _cell(cell: str | float | None) -> str:
    """Without its address, a cell follows the one before."""
    if cell is None or cell == "":
        return "<c/>"
    if not isinstance(cell, str):
        return f"<c><v>{cell:.16G}</v></c>"
    text = _CODED.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(cell[:MOST_CHARACTERS]))
    return f'<c t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
