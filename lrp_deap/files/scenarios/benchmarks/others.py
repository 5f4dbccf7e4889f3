"""Files that users may take for a scenario, known only to say what they are."""

import re

_NUMBERS = r"[ \t]*-?[\d.]+"
_UNSUPPORTED = "That format is not supported"
_KINDS = {
    r"\A\s*Route\s*#?\d": "a solution. To check it, give its instance first",
    r'\A\s*{[^[]*"algorithm"|"plans"\s*:\s*\[': "a front. Give its scenario, or its scenario.json",
    r'"FeatureCollection"': f"GeoJSON. {_UNSUPPORTED}; save its points as a table",
    r"\A\s*StringID\s": f"an instance with stops to charge on the way. {_UNSUPPORTED}",
    r"ARISTAS_|REQUIRED_EDGES|\bREQ_EDGES": f"an arc routing instance. {_UNSUPPORTED}",
    r"^\s*(param|set)\s+\w+.*:=": f"data for an algebraic model. {_UNSUPPORTED}",
    rf"\A\s*({_NUMBERS}\b){{3}}\s*\n({_NUMBERS}\b){{9}}\s*$": (
        "one of Li and Lim's instances. Orders between two customers are not supported"
    ),
    r"\A\s*[02-9]([ \t]+\d+){3}[ \t]*\n[ \t]*\d+[ \t]+\d+[ \t]*$": (
        "one of Cordeau's instances. Only the periodic ones are read; convert it to VRPLIB"
    ),
}


def other_kind(text: str) -> str:
    """What the start of a file looks like, and what to do, as a sentence's end; or ""."""
    found = (kind for pattern, kind in _KINDS.items() if re.search(pattern, text[:2000], re.M))
    return next(found, "")
