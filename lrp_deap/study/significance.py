"""Whether algorithms differ by more than chance: rank-sum tests, corrected by Holm's method."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lrp_deap.study.indicators import INDICATORS, ScenarioRuns

LEVEL = 0.05
SMALL_SAMPLE, PERMUTATIONS = 10, 200_000  # all of them, for up to ten runs against ten


class Comparison(NamedTuple):
    """`a12` is Vargha and Delaney's effect size: the chance that a run of a beats a run of b."""

    a: str
    b: str
    p: float
    p_holm: float
    a12: float

    @property
    def better(self) -> str:
        return "" if self.p_holm >= LEVEL else self.a if self.a12 > 0.5 else self.b


def compare(scenario: ScenarioRuns, indicator: str) -> list[Comparison]:
    """Two-sided tests of all pairs. The pairs of one scenario and indicator are one family."""
    from scipy.stats import PermutationMethod, mannwhitneyu

    pairs, outcomes = list(combinations(scenario.runs, 2)), []
    for pair in pairs:
        one, other = (INDICATORS[indicator] * scenario.values(name, indicator) for name in pair)
        # With ties, scipy's default is the normal approximation, which misleads in small samples.
        distinct, method = len({*one, *other}), "auto"
        if 1 < distinct < len(one) + len(other) and min(len(one), len(other)) <= SMALL_SAMPLE:
            method = PermutationMethod(n_resamples=PERMUTATIONS, batch=20_000, rng=0)
        test = mannwhitneyu(one, other, alternative="two-sided", method=method)
        p = 1.0 if np.isnan(test.pvalue) else float(test.pvalue)
        outcomes.append((p, float(test.statistic) / (len(one) * len(other))))
    corrected = holm([p for p, _ in outcomes])
    return [
        Comparison(*pair, p, p_holm, a12)
        for pair, (p, a12), p_holm in zip(pairs, outcomes, corrected, strict=True)
    ]


def holm(p_values: Sequence[float]) -> list[float]:
    order = np.argsort(p_values, kind="stable")
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(len(order), 0, -1))
    return np.minimum(corrected, 1).tolist()


def mean_ranks(
    scenarios: Sequence[ScenarioRuns], algorithms: Sequence[str], indicator: str
) -> list[float]:
    """Each algorithm's mean rank by its median, 1 being best, over scenarios that have them all."""
    from scipy.stats import rankdata

    ranks = [
        rankdata(
            [-INDICATORS[indicator] * np.median(s.values(name, indicator)) for name in algorithms]
        )
        for s in scenarios
        if len(s.runs) == len(algorithms)
    ]
    return np.mean(ranks, axis=0).tolist() if ranks else [np.nan] * len(algorithms)
