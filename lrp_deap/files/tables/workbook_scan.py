"""A look inside a workbook before calamine opens it.

calamine holds each sheet as a full rectangle, so a small file can ask for more memory than the
machine has. It also gives errors and uncalculated formulas as empty cells, which would pass for
defaults.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from lrp_deap.files.tables.cells import ERROR, UNCALCULATED
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_FILE_BYTES

MOST_CELLS = 10_000_000
MOST_FAULTS = 1_000_000  # one cell of an .ods file can stand for any number

# For each sheet's name: text to stand in for the cells at (row, column), counted from 0.
Faults = dict[str, dict[tuple[int, int], str]]

_CELL = rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>'
_FILLED = re.compile(_CELL)
_ERROR = re.compile(rb'<(?:\w+:)?c (?=[^>]*\bt="e")[^>]*?\br="([A-Z]{1,3})(\d{1,9})"')
_UNCALCULATED = re.compile(
    _CELL + rb'(?<!t="str">)<f[ >][^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>',
)
_SHARED = re.compile(rb't="s"[^>]*><(?:\w+:)?v>(\d{1,9})')


def scan_zipped(path: Path) -> Faults:
    """An .xlsx or .ods workbook."""
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(entry.file_size for entry in archive.infolist())
        if unpacked > MAX_FILE_BYTES:
            raise _too_large(path, f"it unpacks to {unpacked / 1e6:,.0f} MB")
        if archive.testzip():  # also finds an entry that is longer than it claims
            raise zipfile.BadZipFile
        if "content.xml" in archive.namelist():
            return _scan_ods(path, archive)
        strings = [name for name in archive.namelist() if name.lower().endswith("strings.xml")]
        texts = b"".join(map(archive.read, strings))
        lengths = [len(text) for text in re.split(rb"</(?:\w+:)?si>", texts)]
        return {
            name: _scan_sheet(path, archive.read(entry), lengths)
            for name, entry in _sheet_entries(archive)
        }


def scan_xls(path: Path) -> Faults:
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
    return faults


def _require_small(path: Path, rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS:
        raise _too_large(path, f"a sheet spans {rows:,} rows and {columns:,} columns")


def _too_large(path: Path, cause: str) -> InputError:
    return InputError(
        f"{path.name}: {cause}. The limit is {MAX_FILE_BYTES / 1e6:.0f} MB unpacked and "
        f"{MOST_CELLS:,} cells a sheet. Delete stray cells, or save large tables as CSV."
    )


def _sheet_entries(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = next((targets[v] for key, v in sheet.items() if key.endswith("}id")), "")
        yield sheet.get("name", ""), target[1:] if target.startswith("/") else f"xl/{target}"


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1]))


def _scan_sheet(path: Path, xml: bytes, lengths: list[int]) -> dict[tuple[int, int], str]:
    letters, rows = {b"A"}, 0
    for match in _FILLED.finditer(xml):
        letters.add(match[1])
        rows = max(rows, int(match[2]))
    _require_small(path, rows, max(map(_column, letters)))
    if max(lengths) * xml.count(b't="s"') > MAX_FILE_BYTES:
        used = (int(match[1]) for match in _SHARED.finditer(xml))
        if sum(lengths[index] for index in used if index < len(lengths)) > MAX_FILE_BYTES:
            raise _too_large(path, "its cells hold too much text")
    kinds = ((b't="e"', _ERROR, ERROR), (b"<f", _UNCALCULATED, UNCALCULATED))
    return {
        (int(match[2]) - 1, _column(match[1]) - 1): text
        for sign, pattern, text in kinds
        if sign in xml
        for match in pattern.finditer(xml)
    }


def _scan_ods(path: Path, archive: zipfile.ZipFile) -> Faults:
    """Rows and cells carry repeat counts, so places have to be added up."""
    faults: Faults = {}
    in_sheet: dict[tuple[int, int], str] = {}
    in_row: list[tuple[range, str]] = []
    row = column = columns = count = 0
    filled = False
    with archive.open("content.xml") as file:
        for _, element in ElementTree.iterparse(file):
            values = {key.rpartition("}")[2]: value for key, value in element.items()}
            tag = element.tag.rpartition("}")[2]
            if tag.endswith("table-cell"):
                cells = range(column, column + int(values.get("number-columns-repeated", 1)))
                column = cells.stop
                if "value-type" in values or "formula" in values:
                    filled, columns = True, max(columns, column)
                if fault := _ods_fault(element, "formula" in values):
                    in_row.append((cells, fault))
            elif tag == "table-row":
                rows = range(row, row + int(values.get("number-rows-repeated", 1)))
                _require_small(path, rows.stop * filled, columns)
                count += sum(len(cells) * len(rows) for cells, _ in in_row)
                if count > MOST_FAULTS:
                    raise _too_large(path, f"{count:,} cells hold a formula's error")
                in_sheet |= {(r, c): text for cells, text in in_row for r in rows for c in cells}
                row, column, filled, in_row = rows.stop, 0, False, []
            elif tag == "table":
                faults[values.get("name", "")], in_sheet = in_sheet, {}
                row = columns = 0
            element.clear()
    return faults


def _ods_fault(cell: ElementTree.Element, is_formula: bool) -> str:
    """Excel marks an error in the cell's own value-type, and LibreOffice in a second one."""
    kinds = [value for key, value in cell.items() if key.endswith("}value-type")]
    if "error" in kinds:
        return ERROR
    # A formula whose value is the empty text has no type either, but it has a paragraph.
    return UNCALCULATED if is_formula and not kinds and len(cell) == 0 else ""
