"""Where results go: what is refused before a search, and other places for a finished one."""

import hashlib
import os
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from platformdirs import user_cache_path, user_data_path

from lrp_deap.files.saving import safe_name, write_bytes
from lrp_deap.locking import holding
from lrp_deap.model.errors import InputError

RESULTS = Path("results")


def refuse_overwriting(paths: list[Path], force: bool) -> None:
    """Raise if any of the files exists, unless forced, or if it could not be replaced."""
    for path in paths:
        if blocker := next((parent for parent in path.parents if parent.is_file()), None):
            raise InputError(f"{blocker} is a file, not a folder. Choose another place.")
        if path.is_dir():
            raise InputError(f"{path} is a folder, not a file. Choose another place.")
        if path.exists() and not force:
            raise InputError(f"{path} exists. Choose another place, or overwrite it with --force.")


def refuse_open_files(paths: list[Path]) -> None:
    """Windows does not replace a file that a program has open, and does not rename it either."""
    for path in filter(Path.is_file, paths) if sys.platform == "win32" else ():
        try:
            path.rename(path)
        except PermissionError:
            raise InputError(f"{path} is open in another program. Close it first.") from None


def require_writable(folder: Path) -> None:
    """Raise now if results could not be saved later, as without the right or on a full disk."""
    # Not through `tempfile`, which on Windows tries for hours where access is denied.
    try:
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        write_bytes(probe := nearest / f".{uuid.uuid4().hex[:8]}.probe", bytes(4096))
    except OSError as error:
        raise InputError(
            f"{folder} cannot be written: {error.strerror}. Choose another place."
        ) from None
    with suppress(OSError):
        probe.unlink()


@contextmanager
def claiming(folder: Path) -> Iterator[bool]:
    """Hold a folder, which need not exist yet, for one search. Gives False if another has it."""
    digest = hashlib.sha256(os.fsencode(folder.resolve())).hexdigest()[:16]
    lock = user_cache_path("lrp-deap", appauthor=False) / "claims" / digest
    with holding(lock, wait=False, tidy=True) as claimed:
        yield claimed


def new_results_folder(name: str, root: Path = RESULTS) -> Path:
    """Make a folder under `root` that did not exist before."""
    root.mkdir(parents=True, exist_ok=True)
    for number in count(1):
        folder = root / (safe_name(name) + (f"-{number}" if number > 1 else ""))
        with suppress(FileExistsError):
            folder.mkdir()
            return folder
    raise AssertionError


def save_elsewhere(name: str, save: Callable[[Path], object]) -> Path:
    """Call `save` with a new folder, on one disk after another until it succeeds."""
    scratch = next(filter(None, map(os.environ.get, ("TMPDIR", "TEMP", "TMP"))), "/tmp")
    own = user_data_path("lrp-deap", appauthor=False)
    roots = (RESULTS, own / RESULTS, Path(scratch, f"lrp-deap-{uuid.uuid4().hex[:8]}"))
    for root in roots:
        folder = None
        try:
            save(folder := new_results_folder(name, root))
            return folder
        except OSError:
            for made in filter(None, (folder, root)):
                with suppress(OSError):
                    made.rmdir()
            if root is roots[-1]:
                raise
    raise AssertionError


def cause_of(error: OSError | InputError) -> str:
    """Say in a sentence why something was not saved."""
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}."
    return str(error)
