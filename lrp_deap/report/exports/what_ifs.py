"""The workbook of a comparison of cases."""

from lrp_deap.report.choosing.what_ifs import (
    flips_in_words,
    goal_in_words,
    safest_in_words,
    sweeps_of,
)
from lrp_deap.whatifs.comparison import Comparison, Table, case_table, regret_table


def what_if_sheets(comparison: Comparison) -> dict[str, Table]:
    words = [f"Each case has its best plan for {goal_in_words(comparison)}."]
    words += filter(None, safest_in_words(comparison))
    words += (own for sweep in sweeps_of(comparison) for own in flips_in_words(comparison, sweep))
    sheets: dict[str, Table] = {"decision": [["decision"], *([own] for own in words)]}
    sheets["cases"] = case_table(comparison)
    if designs := comparison.by_safety:
        regrets = {(row.design, row.case): row.regret for row in comparison.regrets}
        sheets["regret by case"] = [
            ["regret (%) of the design of", *designs],
            *([case, *(regrets[own, case] for own in designs)] for case in comparison.results),
            ["the worst", *(comparison.regrets_of(own)[0].regret for own in designs)],
        ]
        sheets["regrets"] = regret_table(comparison)
    changes = ([case, *pair] for case, own in comparison.changes.items() for pair in own.items())
    return sheets | {"changes": [["case", "key", "value"], *changes]}
