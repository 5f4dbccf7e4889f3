"""A study's page in words: what it found, and its tables' headings."""

from lrp_deap.model.names import listed
from lrp_deap.report.choosing.words import own_label
from lrp_deap.study.analysis import Analysis

HEADINGS = {
    "ranks": "The entries, ranked",
    "wins": "Wins against the first entry, by hypervolume",
    "summary": "Quality and effort in each scenario",
    "table4": "Whose plans beat whose (the paper's Table 4)",
    "wins-igd-plus": "Wins against the first entry, by IGD+",
    "friedman": "Whether the ranks differ by more than chance",
    "tests": "Which differences are more than chance",
    "c-metric": "Coverage for every pair",
    "indicators": "Every run",
}
FIGURES = {
    "boxes": "the spread of hypervolume and IGD+",
    "progress": "hypervolume and IGD+, by evaluations and by CPU seconds",
    "fronts": "each entry's front",
    "attainment": "what each entry attains in a quarter, half and three quarters of its runs",
    "convergence": "how each objective falls",
    "routes-cost": "the cheapest plan's routes",
    "routes-time": "the fastest plan's routes",
    "routes-co2": "the cleanest plan's routes",
}


def compared(analysis: Analysis) -> str:
    """Say which objectives are compared."""
    own = next((s.reference.names for s in analysis.scenarios if s.by_fitness), ())
    if not own:
        return "Cost, time and CO2 are compared."
    return f"Your own objectives are compared: {', '.join(map(own_label, own))}."


def without_progress(analysis: Analysis) -> str:
    """Name the entries whose curves are missing or only a point, and say why."""
    silent = [
        name
        for name in analysis.algorithms
        if ":" in analysis.design.entry(name).algorithm
        and all(len(run.progress) == 1 for run in analysis.runs_of(name))
    ]
    if not silent:
        return ""
    return f"Only the end is known of {listed(silent)}. For curves, call run.report."


def finding(analysis: Analysis) -> str:
    """Who leads by hypervolume, and whether that is more than chance."""
    names = analysis.algorithms
    if names and not any(run.record.feasible for name in names for run in analysis.runs_of(name)):
        return "No run found a feasible plan, so nothing is compared."
    if len(names) < 2:
        return f"Only {names[0]} has run, so nothing is compared." if names else "No run is done."
    if not (whole := [s for s in analysis.scenarios if len(s.runs) == len(names)]):
        return "No scenario has runs of every algorithm yet."
    ranks = dict(zip(names, analysis.ranks["hypervolume"].mean(axis=0), strict=True))
    leaders = [name for name in names if ranks[name] == min(ranks.values())]
    if len(leaders) > 1:
        return f"By hypervolume, {' and '.join(leaders)} share the first place."
    lead, second = sorted(names, key=ranks.__getitem__)[:2]
    rivals = "every other entry" if len(names) > 2 else second
    if not (clear := sum(analysis.beats_all(scenario, "hypervolume", lead) for scenario in whole)):
        return (
            f"There is no clear winner by hypervolume. {lead} ranks first, followed by {second}, "
            f"but in no scenario does it beat {rivals} by more than chance."
        )
    return (
        f"{lead} ranks first by hypervolume, followed by {second}. It beats {rivals} by more than "
        f"chance in {clear} of {len(whole)} scenario{'s' * (len(whole) > 1)}."
    )
