"""The format numbers of stored files."""

from typing import Any

from lrp_deap.files.problems import shown
from lrp_deap.model.errors import InputError


def require_known_format(version: Any, known: int, name: str) -> None:
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise InputError(f"{name}: format is {shown(version)}, but should be {known}.")
    if version > known:
        raise InputError(
            f"{name}: has format {version}, which is newer than this lrp-deap reads ({known}). "
            "Upgrade lrp-deap."
        )
