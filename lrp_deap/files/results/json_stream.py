"""A JSON object's members one by one, so that a large file is never in memory at once.

Version 1.0 wrote fronts of any size, and those must still open. ijson can stream the plans, but to
get the other members too it takes five times as long as this, which lets `json` parse each item.
"""

import json
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TextIO

from lrp_deap.model.errors import InputError

CHUNK = 1 << 22  # characters
_SPACE = re.compile(r"[ \t\r\n]*")
_NUMBER_PART = re.compile(r"[\d.eE+-]*\Z")


def members(
    path: Path, encoding: str, listed: str, advance: Callable[[float], None]
) -> Iterator[tuple[str, Any]]:
    """Each key with its value. If the value of `listed` is a list, it comes as an iterator."""
    size = path.stat().st_size
    try:
        with path.open(encoding=encoding) as file:
            text = _Text(file, lambda done: advance(min(1.0, done / size)))
            for _ in text.items("{}"):
                key = text.value()
                text.take(":")
                if key == listed and text.peek() == "[":
                    yield key, (text.value() for _ in text.items("[]"))
                else:
                    yield str(key), text.value()
            if text.peek():
                raise ValueError
    except InputError:
        raise
    except (ValueError, RecursionError):
        raise damaged(path) from None


def damaged(path: Path) -> InputError:
    return InputError(f"{path}: not valid JSON. Is it cut off?")


class _Text:
    def __init__(self, file: TextIO, on_read: Callable[[int], None]) -> None:
        self._file, self._on_read = file, on_read
        self._buffer, self._at, self._read = "", 0, 0

    def _more(self) -> bool:
        chunk = self._file.read(max(CHUNK, len(self._buffer) - self._at))
        self._buffer, self._at = self._buffer[self._at :] + chunk, 0
        self._read += len(chunk)
        self._on_read(self._read)
        return bool(chunk)

    def peek(self) -> str:
        """The next character that is not a space, or "" at the end."""
        while True:
            self._at = _SPACE.match(self._buffer, self._at).end()  # type: ignore[union-attr]
            if self._at < len(self._buffer) or not self._more():
                return self._buffer[self._at : self._at + 1]

    def take(self, signs: str) -> str:
        if not (sign := self.peek()) or sign not in signs:
            raise damaged(Path(self._file.name))
        self._at += 1
        return sign

    def items(self, brackets: str) -> Iterator[None]:
        """Stops before each item of a list or an object, for the caller to read it."""
        self.take(brackets[0])
        going = self.peek() != brackets[1] or not self.take(brackets[1])
        while going:
            yield None
            going = self.take("," + brackets[1]) == ","

    def value(self) -> Any:
        self.peek()
        while True:
            try:
                value, end = json.JSONDecoder().raw_decode(self._buffer, self._at)
            except (ValueError, RecursionError):
                if not self._more():
                    raise damaged(Path(self._file.name)) from None
                continue
            # A number at the buffer's end may go on.
            if not _NUMBER_PART.match(self._buffer, end):
                self._at = end
                return value
            if not self._more():
                raise damaged(Path(self._file.name))
