"""The numbers of an .xlsx sheet that calamine cannot give as the dates that their formats ask for.

It fails on a phone number that is formatted as a time, and turns a computed 24:00 into 0:00.
"""

import io
import re
import zipfile
from collections.abc import Mapping
from pathlib import Path
from xml.etree import ElementTree

_BUILT_IN = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_FIRST_DAY, _LAST_DAY, _NEARLY_A_DAY = -693_000, 2_958_465, 1 - 1e-8
_ODD_VALUE = rb"<(?:\w+:)?v>(-\d{6}[\d.]*|\d{7}[\d.]*|0\.9{8}\d*|-?[\d.]+[eE][+-]?\d{1,3})<"
_ODD_CELL = re.compile(
    rb"""<(?:\w+:)?c\b[^>]*?(\ss=["'](\d{1,9})["'])[^>]*>\s*"""
    rb"(?:<(?:\w+:)?f\b[^<]*(?:</(?:\w+:)?f>\s*)?)?" + _ODD_VALUE
)


def date_styles(archive: zipfile.ZipFile) -> set[int]:
    """Give the numbers of the styles that show a date or a time."""
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles, dated = ElementTree.fromstring(archive.read("xl/styles.xml")), set(map(str, _BUILT_IN))
    for form in styles.iterfind("{*}numFmts/{*}numFmt"):
        code = re.sub(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]', "", form.get("formatCode", "").lower())
        dated |= {form.get("numFmtId", "")} if re.search("[dmyhs]", code) else set()
    cells = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {number for number, style in cells if style.get("numFmtId") in dated}


def with_readable_dates(xml: bytes, styles: set[int]) -> bytes:
    """A number that is no date loses its format, and one a hair below a whole day becomes 1."""

    def mended(cell: re.Match[bytes]) -> bytes:
        if int(cell[2]) not in styles:
            return cell[0]
        if not _FIRST_DAY <= (value := float(cell[3])) <= _LAST_DAY:
            return cell[0].replace(cell[1], b"", 1)
        return (
            cell[0].removesuffix(cell[3] + b"<") + b"1<" if _NEARLY_A_DAY < value < 1 else cell[0]
        )

    return _ODD_CELL.sub(mended, xml) if styles and re.search(_ODD_VALUE, xml) else xml


def with_entries(path: Path, entries: Mapping[str, bytes]) -> io.BytesIO:
    """Give a copy of the workbook in which these entries are replaced."""
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(content := io.BytesIO(), "w") as new:
        for name in dict.fromkeys(old.namelist()):
            new.writestr(name, entries.get(name) or old.read(name))
    content.seek(0)
    return content
