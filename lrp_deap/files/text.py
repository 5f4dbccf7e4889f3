"""Opening users' files: the size limit, and the one place that decides an encoding."""

import codecs
import json
import re
import unicodedata
import warnings
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

from lrp_deap.files.problems import shown
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_FILE_BYTES

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850")
_OTHER_PAGES = ("cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950")
_CHUNK = 1 << 20


def read_head(path: Path, size: int = 4096) -> bytes:
    """A file's first bytes, once it is known to be readable and within the size limit."""
    try:
        if not path.is_file():
            raise InputError(f"{path}: {'is not a file' if path.exists() else 'no such file'}.")
        if (actual := path.stat().st_size) > MAX_FILE_BYTES:
            raise InputError(
                f"{path.name}: {actual / 1e6:,.1f} MB is more than the limit of "
                f"{MAX_FILE_BYTES / 1e6:.0f} MB a file."
            )
        with path.open("rb") as file:
            return file.read(size)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None


def read_text(path: Path) -> str:
    try:
        return path.read_text(encoding=find_encoding(path))
    except MemoryError:
        raise InputError(
            f"{path.name}: its text is above this machine's memory limit. Give large tables as CSV "
            "files, which are read row by row."
        ) from None


def read_stored(path: Path) -> str:
    """A file of a result or a study. What we have written must open, so no size limit holds."""
    try:
        return path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    except UnicodeError:
        raise InputError(f"{path}: is damaged, as it is not UTF-8 text.") from None


def parse_json(text: str, name: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        place = f"{name}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON ({error.msg}). Is it cut off?") from None
    except (ValueError, RecursionError):
        raise InputError(f"{name}: not valid JSON (too deeply nested, or a huge number).") from None


def find_encoding(path: Path, setting: str | None = None) -> str:
    """An encoding that reads the whole file: as marked, else UTF-8, else as set or as guessed."""
    head = read_head(path)
    marked = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    if marked is None and head.count(0) > len(head) / 4:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if marked is None and 0 in head:
        raise InputError(f"{path.name}: not a text file, nor a workbook.")
    if (line := _first_bad_line(path, marked or "utf-8")) is None:
        return marked or "utf-8"
    if not marked and (page := setting or _guess_code_page(path)):
        if (line := _first_bad_line(path, page)) is None:
            return page
        marked = page
    raise InputError(
        f"{path.name}, line {line}: not valid {marked or 'UTF-8'} text. Save the file as UTF-8, "
        'or name its code page in the setting encoding, such as "cp1250".'
    )


def _chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK):
            yield chunk


def _first_bad_line(path: Path, encoding: str) -> int | None:
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    try:
        for chunk in _chunks(path):
            line += decoder.decode(chunk).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object[: error.start].count(b"\n")
    except UnicodeError:
        return line
    return None


def _guess_code_page(path: Path) -> str | None:
    """The code page in which the file's non-ASCII words look most like words.

    A table has too few words for charset-normalizer's statistics to tell Latin pages apart, so
    spelling decides first, then the commonest page, and the statistics rank the other scripts.
    """
    from charset_normalizer import from_bytes

    words: dict[bytes, None] = {}
    for chunk in _chunks(path):
        if not chunk.isascii() and len(words) < 2000:
            whole = re.split(rb"[\x00-\x2f:;=]+", chunk)[: -1 if len(chunk) == _CHUNK else None]
            words |= dict.fromkeys(word[:200] for word in whole if not word.isascii())
    if 3 * sum("\ufffd" not in word.decode(errors="replace") for word in words) >= len(words):
        return None  # UTF-8 with some stray bytes, which no code page would read rightly
    sample = b" ".join(list(words)[:2000])
    likely = [match.encoding for match in from_bytes(sample, cp_isolation=list(_OTHER_PAGES))]
    readings = {
        page: text
        for page in (*_LATIN_PAGES, *likely, *_OTHER_PAGES)
        if "\ufffd" not in (text := sample.decode(page, errors="replace"))
    }
    if not readings:
        return None
    page = min(readings, key=lambda page: sum(map(_oddness, readings[page].split())))
    example = max(readings[page].split(), key=len, default="")
    warnings.warn(
        f"{path.name} is not UTF-8 and was read as {page}. If {shown(example)} looks wrong, "
        "name the code page in the setting encoding, or save the file as UTF-8.",
        stacklevel=2,
    )
    return page


def _oddness(word: str) -> int:
    scripts = [unicodedata.name(c, "?").split()[0] for c in word if c.isalpha()]
    odd = int("LATIN" in scripts and len(set(scripts)) > 1)
    odd += 2 * ("HALFWIDTH" in scripts)
    accented = [c for c in word if c.isalpha() and not c.isascii()]
    odd += 2 * (set(scripts) == {"LATIN"} and len(accented) > max(1, 0.75 * len(scripts)))
    for left, right in pairwise(word):
        if not (left + right).isascii():
            symbol = not (left + right).isalpha() and not {left, right} & set("’´–—°\xa0“”„«»²³")
            odd += left.islower() and right.isupper()
            odd += symbol and (left.isalpha() or right.isalpha())
    return odd + sum(not c.isprintable() and c != "\xa0" for c in word)
