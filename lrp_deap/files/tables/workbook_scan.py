"""A look inside a workbook before calamine opens it.

calamine holds each sheet as a full rectangle, so a small file can ask for more memory than the
machine has. It also gives errors and uncalculated formulas as empty cells, which would pass for
defaults, and knows no merged cells in an .ods file.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from xlsxwriter.utility import xl_rowcol_to_cell

from lrp_deap.files.tables.addresses import column_number, with_addresses
from lrp_deap.files.tables.cells import ERROR, UNCALCULATED
from lrp_deap.files.tables.workbook_dates import date_styles, with_readable_dates
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_FILE_BYTES
from lrp_deap.model.notices import warn

MOST_CELLS = 10_000_000
# A large file may be larger still inside. A year's stop list unpacks to 10 to 30 times its size.
MOST_UNPACKING, MOST_UNPACKED_BYTES, BYTES_A_CELL = 60, 2_000_000_000, 20
MOST_FAULTS = 1_000_000  # one cell of an .ods file can stand for any number

Texts = dict[tuple[int, int], str]  # by row and column, counted from 0
Faults = dict[str, Texts]  # by a sheet's name: what stands in for these cells
Range = tuple[tuple[int, int], tuple[int, int]]  # its first and its last cell


class Scan(NamedTuple):
    faults: Faults
    merged: dict[str, list[Range]] | None  # by a sheet's name; None if calamine can find them
    mended: dict[str, bytes]  # the entries of an .xlsx that calamine must get in place of its own


_CELL = rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>'
_FILLED = re.compile(_CELL)
_ERROR = re.compile(rb'<(?:\w+:)?c (?=[^>]*\bt="e")[^>]*?\br="([A-Z]{1,3})(\d{1,9})"')
_FORMULA = re.compile(
    _CELL + rb"\s*<(?:\w+:)?f[ >/][^<]*(?:</(?:\w+:)?f>\s*)?(?:<(?:\w+:)?v(?: [^>]*|/)?>([^<]*))?"
)
# A program that cannot calculate saves its formulas with the value 0 or none, and sets this flag.
_NEVER_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_SHARED = re.compile(rb't="s"[^>]*><(?:\w+:)?v>(\d{1,9})')


def scan_zipped(path: Path) -> Scan:
    """An .xlsx or .ods workbook."""
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(entry.file_size for entry in archive.infolist())
        if unpacked > _most_bytes(path):
            raise _too_large(path, f"it unpacks to {unpacked / 1e6:,.0f} MB")
        if archive.testzip():  # also finds an entry that is longer than it claims
            raise zipfile.BadZipFile
        if "content.xml" in archive.namelist():
            return _scan_ods(path, archive)
        strings = [name for name in archive.namelist() if name.lower().endswith("strings.xml")]
        texts = b"".join(map(archive.read, strings))
        lengths = [len(text) for text in re.split(rb"</(?:\w+:)?si>", texts)]
        faults, formulas, mended, styles = {}, {}, {}, date_styles(archive)
        for name, entry in _sheet_entries(archive):
            faults[name], formulas[name] = _scan_sheet(path, xml := archive.read(entry), lengths)
            if (readable := with_readable_dates(xml, styles)) != xml:
                mended[entry] = readable
        if _NEVER_CALCULATED.search(archive.read("xl/workbook.xml")):
            _doubt_zeros(path, faults, formulas)
        return Scan(faults, None, mended)


def _doubt_zeros(path: Path, faults: Faults, formulas: Faults) -> None:
    """If any formula has a value, the program may have been given them all."""
    zeros = [(n, cell) for n, own in formulas.items() for cell, v in own.items() if v in ("0", "")]
    if len(zeros) == sum(map(len, formulas.values())):
        for name, cell in zeros:
            faults[name][cell] = UNCALCULATED
    elif zeros:
        warn(
            f'{path.name}, sheet "{zeros[0][0]}", cell {xl_rowcol_to_cell(*zeros[0][1])}: a '
            "program that does not calculate saved this formula with 0 or nothing; there are "
            f"{len(zeros):,} such. If that is wrong, open the file in a spreadsheet and save it."
        )


def scan_xls(path: Path) -> Scan:
    import olefile
    import xlrd

    faults: Faults = {}
    try:
        # xlrd can unpack the file itself, but never returns if a chain of its sectors loops.
        with olefile.OleFileIO(str(path)) as file:
            content = file.openstream("Workbook" if file.exists("Workbook") else "Book").read()
        with xlrd.open_workbook(
            file_contents=content, logfile=io.StringIO(), on_demand=True, ragged_rows=True
        ) as book:
            for sheet in book:
                _require_small(path, sheet.nrows, sheet.ncols)
                faults[sheet.name] = {
                    (row, column): ERROR
                    for row in range(sheet.nrows)
                    for column, kind in enumerate(sheet.row_types(row))
                    if kind == xlrd.XL_CELL_ERROR
                }
                book.unload_sheet(sheet.name)
    except InputError:
        raise
    except Exception as error:  # both meet a damaged file with errors of every kind
        raise ValueError(path) from error
    return Scan(faults, None, {})


def _most_bytes(path: Path) -> int:
    return max(MAX_FILE_BYTES, min(MOST_UNPACKING * path.stat().st_size, MOST_UNPACKED_BYTES))


def _require_small(path: Path, rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS and rows * columns > _most_bytes(path) / BYTES_A_CELL:
        raise _too_large(path, f"a sheet spans {rows:,} rows and {columns:,} columns")


def _too_large(path: Path, cause: str) -> InputError:
    return InputError(
        f"{path.name}: {cause}. The limit is {MAX_FILE_BYTES / 1e6:.0f} MB unpacked and "
        f"{MOST_CELLS:,} cells, or more for a file that is large itself. Delete stray cells, or "
        "save large tables as CSV."
    )


def _sheet_entries(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = next((targets[v] for key, v in sheet.items() if key.endswith("}id")), "")
        yield sheet.get("name", ""), target[1:] if target.startswith("/") else f"xl/{target}"


def _scan_sheet(path: Path, xml: bytes, lengths: list[int]) -> tuple[Texts, Texts]:
    """The faults, and the values that the other formulas were saved with."""
    if max(lengths) * xml.count(b't="s"') > _most_bytes(path):
        used = (int(match[1]) for match in _SHARED.finditer(xml))
        if sum(lengths[index] for index in used if index < len(lengths)) > _most_bytes(path):
            raise _too_large(path, "its cells hold too much text")
    xml, letters, rows = with_addresses(xml), {b"A"}, 0
    for match in _FILLED.finditer(xml):
        letters.add(match[1])
        rows = max(rows, int(match[2]))
    _require_small(path, rows, max(map(column_number, letters)))
    faults = {_place(match): ERROR for match in (_ERROR.finditer(xml) if b't="e"' in xml else ())}
    formulas = {}
    for match in _FORMULA.finditer(xml) if b"<f" in xml or b":f" in xml else ():
        if match[3] or b't="str"' in match[0]:
            formulas[_place(match)] = (match[3] or b"")[:2].decode("latin-1")
        else:
            faults[_place(match)] = UNCALCULATED
    return faults, formulas


def _place(match: re.Match[bytes]) -> tuple[int, int]:
    return int(match[2]) - 1, column_number(match[1]) - 1


def _scan_ods(path: Path, archive: zipfile.ZipFile) -> Scan:
    """Rows and cells carry repeat counts, so places have to be added up.

    calamine reads all sheets at once and copies each repeated text, so their sizes add up too.
    """
    faults: Faults = {}
    in_sheet: Texts = {}
    merged: dict[str, list[Range]] = {}
    spans: list[Range] = []
    in_row: list[tuple[range, str]] = []
    row = column = columns = count = 0
    earlier_cells = sheet_cells = letters = letters_in_row = letters_in_cell = 0
    filled = False
    most_bytes = _most_bytes(path)
    with archive.open("content.xml") as file:
        for _, element in ElementTree.iterparse(file):
            values = {key.rpartition("}")[2]: value for key, value in element.items()}
            tag = element.tag.rpartition("}")[2]
            letters_in_cell += len(element.text or "") + len(values.get("string-value", ""))
            letters_in_cell += sum(len(child.tail or "") for child in element)
            letters_in_cell += int(values.get("c", 1)) * (tag == "s")  # so many spaces
            if tag.endswith("table-cell"):
                cells = range(column, column + int(values.get("number-columns-repeated", 1)))
                column = cells.stop
                letters_in_row, letters_in_cell = letters_in_row + letters_in_cell * len(cells), 0
                if "value-type" in values or "formula" in values:
                    filled, columns = True, max(columns, column)
                down, across = (
                    int(values.get(f"number-{k}-spanned", 1)) for k in ("rows", "columns")
                )
                if down * across > 1:
                    spans.append(((row, cells.start), (row + down - 1, cells.start + across - 1)))
                if fault := _ods_fault(element, "formula" in values):
                    in_row.append((cells, fault))
            elif tag == "table-row":
                rows = range(row, row + int(values.get("number-rows-repeated", 1)))
                _require_small(path, rows.stop * filled, columns)
                sheet_cells = max(sheet_cells, rows.stop * filled * columns)
                if earlier_cells + sheet_cells > max(MOST_CELLS, most_bytes / BYTES_A_CELL):
                    raise _too_large(path, f"its sheets span {earlier_cells + sheet_cells:,} cells")
                letters, letters_in_row = letters + letters_in_row * len(rows), 0
                if letters > most_bytes:
                    raise _too_large(path, "its cells hold too much text")
                count += sum(len(cells) * len(rows) for cells, _ in in_row)
                if count > MOST_FAULTS:
                    raise _too_large(path, f"{count:,} cells hold a formula's error")
                in_sheet |= {(r, c): text for cells, text in in_row for r in rows for c in cells}
                row, column, filled, in_row = rows.stop, 0, False, []
            elif tag == "table":
                faults[values.get("name", "")], in_sheet = in_sheet, {}
                merged[values.get("name", "")], spans = spans, []
                earlier_cells += sheet_cells
                row = columns = sheet_cells = 0
            tail = element.tail
            element.clear()
            element.tail = tail
    return Scan(faults, merged, {})


def _ods_fault(cell: ElementTree.Element, is_formula: bool) -> str:
    """Excel marks an error in the cell's own value-type, and LibreOffice in a second one."""
    kinds = [value for key, value in cell.items() if key.endswith("}value-type")]
    if "error" in kinds:
        return ERROR
    # A formula whose value is the empty text has no type either, but it has a paragraph.
    return UNCALCULATED if is_formula and not kinds and len(cell) == 0 else ""
