"""One step of the default solver, as a result keeps it."""

from typing import NamedTuple


class Step(NamedTuple):
    """`gain` is the per cent by which the best plans improved, if that can be said."""

    name: str
    seconds: float
    moves: int
    gain: float | None
    note: str

    def __str__(self) -> str:
        gain = "" if self.gain is None else f", gained {self.gain:.2f} %"
        return f"{self.name}: {self.seconds:.2f} s, {self.moves:,} moves{gain}. {self.note}".strip()
