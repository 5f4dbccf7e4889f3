"""Special needs, known by the words that people name them with, and what to say of each."""

import re

_UNSUPPORTED = {
    "Routes that end at another depot or place": r"(end|finish) (depot|location|lat|lon|at)",
    "Orders that go from one customer to another": r"m?pdp\w*",
    "Drivers' breaks": r"breaks?|lunch|rest (time|period|minutes|hours|after)",
    "Priorities": r"priority",
    "Stops to charge on the way": r"charging|recharg\w*|chargers?|e ?vrp\w*",
    "Several windows for one visit": r"(window|earliest|latest|tw)( \w+)? ?2|second window",
    "Speeds that change during the day": r"traffic|rush hours?|time dependent|td ?vrp\w*",
    "Release times": r"release (time|date)s?",
}
_BY_ANOTHER_NAME = {
    "Open routes need the vehicles' key returns": (
        r"open (route|ended|end|tour)s?|ovrp\w*|return to|returns? (home|depot)|no return"
        r"|(end|finish) anywhere|round ?trip|one way route|route open"
    ),
    "Pickups need the customers' column pickup": (
        r"pick ?ups?|back ?hauls?|returns|return (qty|quantity|weight|load)|collections?|collect"
        r"|vrpb|vrpm?s?pd\w*"
    ),
    "Several trips need the vehicles' key max_trips": (
        r"trips|(multi|second) ?trip|reload\w*|trip (count|limit)|mt ?vrp\w*"
    ),
    "Optional visits need the customers' column carrier_cost": (
        r"prizes?|profits?|optional (visit|stop)s?|pc ?vrp\w*"
    ),
}
_PATTERNS = {
    re.compile(rf"\b({pattern})\b"): f" {need}{ending}."
    for needs, ending in ((_UNSUPPORTED, " are not supported"), (_BY_ANOTHER_NAME, ", in format 3"))
    for need, pattern in needs.items()
}


def named_need(name: str) -> str:
    """A sentence after a space if a setting, column or section is for such a need, else nothing."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z\d])|[\W_]+", " ", name[:200]).lower()
    return next((words for pattern, words in _PATTERNS.items() if pattern.search(spaced)), "")
