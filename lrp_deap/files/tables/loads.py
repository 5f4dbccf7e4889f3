"""Whether a column's load is a weight, a volume or a count, as far as its header says."""

import re
from enum import Enum

from lrp_deap.files.tables.headers import plain_words
from lrp_deap.files.tables.units import shared_unit


class Measure(Enum):
    WEIGHT = "a weight"
    VOLUME = "a volume"
    COUNT = "a count"


_UNITS = dict.fromkeys(("kg", "t", "lb", "g"), Measure.WEIGHT)
_UNITS |= dict.fromkeys(("l", "m 3", "ft 3", "dm 3", "ldm"), Measure.VOLUME)
WORDS = {
    Measure.WEIGHT: r"weight|\bw[g]?t\b|\bmass|payload|gewicht|nutzlast|\bpeso|poids|berat|agirlik",
    Measure.VOLUME: r"\bvol\b|volum|\bcub(e|ic)",
    Measure.COUNT: r"\bqty\b|quanti|\bitems\b|packages|menge|anzahl|cantidad|aantal|jumlah|colis",
}


def measure_of(header: str, unit: str) -> Measure | None:
    """Go by the unit, and failing that by the header's words."""
    if name := shared_unit("volume", unit):
        return _UNITS.get(name, Measure.COUNT)
    text = plain_words(header)
    return next((measure for measure, own in WORDS.items() if re.search(own, text)), None)
