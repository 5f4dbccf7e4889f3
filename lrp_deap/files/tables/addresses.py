"""The addresses of an .xlsx sheet's cells, which a file may leave out."""

import re

from xlsxwriter.utility import xl_col_to_name

_UNADDRESSED = re.compile(rb'<(?:\w+:)?c(?:>| (?![^>]*\br=")[^>]*(?<!/)>)')
_ROW = re.compile(rb"<(?:\w+:)?row(\s[^>]*)?>")
_CELL = re.compile(rb"<((?:\w+:)?c)(?=[\s>/])([^>]*)>")
_ADDRESS = re.compile(rb"""\sr=["']([A-Z]{0,3})(\d{1,9})["']""")
_NOTABLE = re.compile(rb"""\sr=|t=["']e|[<:]f[\s>/]""")
_LAST_COLUMN = 26**3  # the most that three letters need name


def column_number(letters: bytes) -> int:
    """Count from 1 for A."""
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1]))


def with_addresses(xml: bytes) -> bytes:
    """Give a sheet's cells each with its address. One without follows the cell or row before it.

    Of a row with neither errors nor formulas only the last cell is kept, which shows its width.
    """
    if not _UNADDRESSED.search(xml):
        return xml
    _, *parts = _ROW.split(xml)
    rows, number = [], 0
    for attributes, cells in zip(parts[::2], parts[1::2], strict=True):
        stated = _ADDRESS.search(attributes or b"")
        number = int(stated[2]) if stated else number + 1
        if _NOTABLE.search(cells):
            rows.append(_addressed(cells, number))
        elif b"c></" in cells or b"c><" in cells:
            width = cells.count(b"<c") or len(_CELL.findall(cells))
            rows.append(b'<c r="%s">' % _address(width, number))
    return b"".join(rows)


def _addressed(cells: bytes, row: int) -> bytes:
    column = 0

    def addressed(cell: re.Match[bytes]) -> bytes:
        nonlocal column
        stated = _ADDRESS.search(cell[2])
        column = column_number(stated[1]) if stated else column + 1
        address = _address(column, int(stated[2]) if stated else row)
        others = _ADDRESS.sub(b"", cell[2]).replace(b"'", b'"')
        return b'<%s r="%s"%s>' % (cell[1], address, others)

    return _CELL.sub(addressed, cells)


def _address(column: int, row: int) -> bytes:
    return f"{xl_col_to_name(min(max(column, 1), _LAST_COLUMN) - 1)}{row}".encode()
