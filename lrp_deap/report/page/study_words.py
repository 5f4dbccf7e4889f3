"""A study's page in words: what it found, and its tables' headings."""

from lrp_deap.study.significance import compare, mean_ranks
from lrp_deap.study.tables import Analysis

HEADINGS = {
    "ranks": "The algorithms, ranked",
    "table4": "Whose plans beat whose (the paper's Table 4)",
    "summary": "Quality and effort in each scenario",
    "tests": "Which differences are more than chance",
    "c-metric": "Coverage for every pair",
    "indicators": "Every run",
}
FIGURES = {
    "fronts": "each algorithm's front",
    "boxes": "the spread of hypervolume and IGD+",
    "convergence": "how each objective falls",
    "routes-cost": "the cheapest plan's routes",
    "routes-time": "the fastest plan's routes",
    "routes-co2": "the cleanest plan's routes",
}
_WORDS = {
    "a": "Algorithm A",
    "b": "Algorithm B",
    "C(a,b)": "Share of B's plans that A covers",
    "C(b,a)": "Share of A's plans that B covers",
    "mean": "Mean share of B's plans that A covers",
    "sd": "Standard deviation",
    "igd_plus": "IGD+",
    "hypervolume_median": "Hypervolume, median",
    "hypervolume_iqr": "Hypervolume, interquartile range",
    "igd_plus_median": "IGD+, median",
    "igd_plus_iqr": "IGD+, interquartile range",
    "p": "p-value",
    "p_holm": "Corrected p-value",
    "a12": "Chance that A beats B",
    "least_time": "Least waiting time (h)",
    "least_co2": "Least CO2 (kg)",
}


def in_words(column: str) -> str:
    return _WORDS.get(column, column.replace("_", " ").capitalize())


def finding(analysis: Analysis) -> str:
    """Who leads by hypervolume, and whether that is more than chance."""
    names = [a for a in analysis.design.algorithms if any(a in s.runs for s in analysis.scenarios)]
    if len(names) < 2:
        return f"Only {names[0]} has run, so nothing is compared." if names else "No run is done."
    if not (whole := [s for s in analysis.scenarios if len(s.runs) == len(names)]):
        return "No scenario has runs of every algorithm yet."
    ranks = dict(zip(names, mean_ranks(whole, names, "hypervolume"), strict=True))
    leaders = [name for name in names if ranks[name] == min(ranks.values())]
    if len(leaders) > 1:
        return f"By hypervolume, {' and '.join(leaders)} share the first place."
    lead, second = sorted(names, key=ranks.__getitem__)[:2]
    clear = sum(
        sum(test.better == lead for test in compare(scenario, "hypervolume")) == len(names) - 1
        for scenario in whole
    )
    count = f"{len(whole)} scenario{'s' * (len(whole) > 1)}"
    rivals = "every other algorithm" if len(names) > 2 else second
    verdict = (
        f"It beats {rivals} by more than chance in {clear} of {count}."
        if clear
        else f"With {analysis.design.runs} run{'s' * (analysis.design.runs > 1)} each, in no "
        f"scenario does it beat {rivals} by more than chance."
    )
    return f"{lead} finds the best fronts by hypervolume, followed by {second}. {verdict}"
