"""Replacing several files of a folder together: all of them, or none.

The new files are written in a hidden folder. A journal then names them and the old ones. The old
ones move aside, the new ones move in, and the journal goes. So a folder never shows old and new
files together. If a move fails, the others are undone. If the process dies, whoever opens the
folder next finishes the moves.
"""

import errno
import json
import os
import shutil
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePath

from lrp_deap.locking import holding
from lrp_deap.model.errors import InputError

_WORK, _LOCK = ".saving-", ".saving.lock"


@contextmanager
def replacing(
    folder: Path, outdated: Callable[[], Iterable[Path]] = tuple, last: str = ""
) -> Iterator[Path]:
    """Give an empty folder to fill, whose files then take their places in `folder`.

    The `outdated` files go too. The file named `last` is the first to go and the last to come, so
    that it vouches for the others. No other process replaces files here during the block.
    """
    folder.mkdir(parents=True, exist_ok=True)
    with holding(folder / _LOCK, wait=True, tidy=True):
        _settle_all(folder)
        swap = _Swap(folder / f"{_WORK}{uuid.uuid4().hex[:8]}")
        try:
            swap.begin()
            yield swap.new
            swap.write_journal(outdated(), last)
            swap.carry_out()
        except OSError as error:
            raise swap.as_users_see(error) from None
        finally:
            swap.tidy()


def settle(folder: Path) -> None:
    """Finish a replacement that was cut off. Call it before reading from the folder."""
    with suppress(FileNotFoundError, NotADirectoryError, PermissionError):
        if any(_Swap(work).journal.is_file() for work in _work_folders(folder)):
            with holding(folder / _LOCK, wait=True, tidy=True):
                _settle_all(folder)


def _work_folders(folder: Path) -> list[Path]:
    return [folder / name for name in os.listdir(folder) if name.startswith(_WORK)]  # noqa: PTH208


def _settle_all(folder: Path) -> None:
    for swap in map(_Swap, _work_folders(folder)):
        try:
            if swap.journal.is_file():
                swap.carry_out()
        except OSError as error:
            if swap.journal.is_file():
                raise InputError(
                    f"{folder}: saving was cut off, and cannot be finished ({error.strerror}). "
                    "Close its files, or copy the whole folder to where it can be written."
                ) from None
        swap.tidy()


class _Swap:
    """One replacement. Where each file lies says how far it has got, so any step may be cut off."""

    def __init__(self, work: Path) -> None:
        self._work, self._folder = work, work.parent
        self.new, self._old = work / "new", work / "old"
        self.journal, self._draft = work / "journal.json", work / "draft.json"

    def begin(self) -> None:
        self.new.mkdir(parents=True)
        self._draft.touch()

    def write_journal(self, outdated: Iterable[Path], last: str) -> None:
        new = [
            path.relative_to(self.new).as_posix() for path in self.new.rglob("*") if path.is_file()
        ]
        for path in (self._folder / name for name in new if (self._folder / name).is_dir()):
            raise IsADirectoryError(errno.EISDIR, "Is a folder, not a file", str(path))
        old = {path.relative_to(self._folder).as_posix() for path in outdated if path.is_file()}
        names = {
            "old": sorted({*new, *old}, key=lambda name: (name != last, name)),
            "new": sorted(new, key=lambda name: (name == last, name)),
        }
        # Without locks, another process may have tidied our files away. Then the draft is gone too.
        with self._draft.open("r+", encoding="utf-8") as file:
            json.dump(names, file)
            file.flush()
            os.fsync(file.fileno())
        self._draft.replace(self.journal)

    def carry_out(self) -> None:
        old, new = self._read_journal()
        try:
            if all((self.new / name).exists() for name in new):
                _move_all(old, self._folder, self._old)
            _move_all(new, self.new, self._folder)
        except BaseException:
            with suppress(OSError):
                arrived = [name for name in reversed(new) if not (self.new / name).exists()]
                _move_all(arrived, self._folder, self.new)
                _move_all(reversed(old), self._old, self._folder)
                self.journal.unlink()
            raise
        with suppress(OSError):  # to carry it out again would do nothing
            self.journal.unlink()

    def _read_journal(self) -> tuple[list[str], list[str]]:
        """A folder may come from anyone, so its journal must not reach outside it."""
        with suppress(ValueError, KeyError, TypeError):
            names = json.loads(self.journal.read_text(encoding="utf-8"))
            old, new = list(names["old"]), list(names["new"])
            places = (
                (root / PurePath(name).parent).resolve()
                for root in (self._folder, self.new, self._old)
                for name in (*old, *new)
            )
            if all(place.is_relative_to(self._folder.resolve()) for place in places):
                return old, new
        raise InputError(
            f"{self.journal}: is damaged, or leads out of its folder. Move {self._work} away."
        )

    def tidy(self) -> None:
        if not self.journal.exists():
            shutil.rmtree(self._work, ignore_errors=True)

    def as_users_see(self, error: OSError) -> OSError:
        """Name the file that was to be written, and not its hidden copy."""
        path = Path(error.filename or self._folder)
        for root in (self.new, self._old):
            path = self._folder / path.relative_to(root) if path.is_relative_to(root) else path
        path = self._folder if path.is_relative_to(self._work) else path
        return OSError(error.errno, error.strerror or str(error), str(path))


def _move_all(names: Iterable[str], source: Path, target: Path) -> None:
    for name in names:
        if (source / name).is_file() or (source / name).is_symlink():
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            (source / name).replace(target / name)
