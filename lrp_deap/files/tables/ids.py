"""Finding an id again in another table, which may have saved it in another form."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from lrp_deap.files.tables.cells import as_text, plain_spaces
from lrp_deap.files.tables.writer import unguard

# pandas saves whole numbers as 1.0 once their column has an empty cell.
_POINT_ZERO = re.compile(r"(?<=\d)\.0+$")


class Ids:
    """An id as it is written wins over any other form."""

    def __init__(self, known: Iterable[str]) -> None:
        names = list(known)
        self._known = {_bare(name): name for name in names}
        self._known |= {plain_spaces(name).strip(): name for name in names}
        self._known |= {name: name for name in names}

    def find(self, cell: Any) -> str | None:
        if (name := self._known.get(cell)) is not None:
            return name
        text = plain_spaces(cell) if isinstance(cell, str) else as_text(cell)
        return self._known.get(text) or self._known.get(_bare(unguard(text)))

    def spelling(self, cell: Any) -> str:
        """The known id, or else the cell's text."""
        return self.find(cell) or as_text(cell)


def comparable(cell: Any) -> str:
    """Give a cell as a key or a condition is held against it, without its case and its spaces."""
    text = (
        cell
        if isinstance(cell, str)
        else str(cell)
        if type(cell) in (list, dict)
        else as_text(cell)
    )
    text = text if text.isascii() else unicodedata.normalize("NFKC", text)
    return _bare(unguard(" ".join(text.casefold().split())))


def _bare(text: str) -> str:
    return _POINT_ZERO.sub("", plain_spaces(text).strip())
