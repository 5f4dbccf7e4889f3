"""Whether algorithms differ by more than chance, within one scenario and across several."""

import math
from collections.abc import Sequence
from itertools import combinations, count
from typing import NamedTuple

import numpy as np

from lrp_deap.study.indicators import INDICATORS, c_metric
from lrp_deap.study.scoring import ScenarioRuns

LEVEL = 0.05
SMALL_SAMPLE, PERMUTATIONS = 10, 200_000  # all of them, for up to ten runs against ten
MOST_COVERED = 30  # runs of each algorithm in the test of the C-metric, which compares all pairs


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


class Friedman(NamedTuple):
    """Two mean ranks differ by more than chance if `p` is below the level, and they lie at least
    Nemenyi's `critical_difference` apart."""

    scenarios: int
    algorithms: int
    statistic: float
    p: float
    critical_difference: float


def compare(scenario: ScenarioRuns, indicator: str) -> list[Comparison]:
    """Two-sided tests of all pairs. The pairs of one scenario and indicator are one family."""
    values = {
        name: INDICATORS[indicator] * scenario.values(name, indicator) for name in scenario.runs
    }
    return _family({(a, b): (values[a], values[b]) for a, b in combinations(scenario.runs, 2)})


def compare_coverage(scenario: ScenarioRuns, lead: str) -> list[Comparison]:
    """Test the C-metric of one algorithm against each other.

    C(a, b) and C(b, a) are no independent samples. So each run of the two gets a score: how much
    more it covers of all their runs than those cover of it. The scores are then tested.
    """
    samples = {}
    for rival in (name for name in scenario.runs if name != lead):
        ours, theirs = (list(scenario.runs[name].values())[:MOST_COVERED] for name in (lead, rival))
        shares = np.array(
            [[c_metric(a.points, b.points) for b in ours + theirs] for a in ours + theirs]
        )
        scores = (shares - shares.T).sum(axis=1).round(9)
        samples[lead, rival] = scores[: len(ours)], scores[len(ours) :]
    return _family(samples)


def _family(samples: dict[tuple[str, str], tuple[np.ndarray, np.ndarray]]) -> list[Comparison]:
    outcomes = [_rank_sum(*pair) for pair in samples.values()]
    corrected = holm([p for p, _ in outcomes])
    return [
        Comparison(*pair, p, p_holm, a12)
        for pair, (p, a12), p_holm in zip(samples, outcomes, corrected, strict=True)
    ]


def _rank_sum(one: np.ndarray, other: np.ndarray) -> tuple[float, float]:
    """Give the p-value and A12."""
    from scipy.stats import PermutationMethod, mannwhitneyu

    # With ties, scipy's default is the normal approximation, which misleads in small samples.
    distinct, method = len({*one, *other}), "auto"
    if 1 < distinct < len(one) + len(other) and min(len(one), len(other)) <= SMALL_SAMPLE:
        method = PermutationMethod(n_resamples=PERMUTATIONS, batch=20_000, rng=0)
    test = mannwhitneyu(one, other, alternative="two-sided", method=method)
    p = 1.0 if np.isnan(test.pvalue) else float(test.pvalue)
    return p, float(test.statistic) / (len(one) * len(other))


def runs_needed(algorithms: int) -> int:
    """Count the fewest runs with which a test can be significant, even in the clearest case."""
    pairs = max(1, math.comb(algorithms, 2))
    return next(n for n in count(2) if pairs * _rank_sum(np.arange(n), n + np.arange(n))[0] < LEVEL)


def holm(p_values: Sequence[float]) -> list[float]:
    order = np.argsort(p_values, kind="stable")
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(len(order), 0, -1))
    return np.minimum(corrected, 1).tolist()


def scenario_ranks(
    scenarios: Sequence[ScenarioRuns], algorithms: Sequence[str], indicator: str
) -> np.ndarray:
    """Rank the algorithms by their medians, 1 being best, in each scenario that has them all."""
    from scipy.stats import rankdata

    ranks = [
        rankdata(
            [-INDICATORS[indicator] * np.median(s.values(name, indicator)) for name in algorithms]
        )
        for s in scenarios
        if len(s.runs) == len(algorithms)
    ]
    return np.reshape(ranks, (len(ranks), len(algorithms)))


def friedman(ranks: np.ndarray) -> Friedman:
    """Test `scenario_ranks`. For two algorithms it is the sign test, whose p-value is exact."""
    from scipy.stats import binomtest, friedmanchisquare, studentized_range

    scenarios, algorithms = ranks.shape
    if scenarios < 2 or algorithms < 2:
        return Friedman(scenarios, algorithms, math.nan, math.nan, math.nan)
    spread = math.sqrt(algorithms * (algorithms + 1) / (12 * scenarios))
    difference = spread * float(studentized_range.ppf(1 - LEVEL, algorithms, np.inf))
    if not (decided := int(np.ptp(ranks, axis=1).astype(bool).sum())):
        statistic, p = 0.0, 1.0
    elif algorithms == 2:
        wins = int((ranks[:, 0] < ranks[:, 1]).sum())
        statistic, p = (2 * wins - decided) ** 2 / decided, binomtest(wins, decided).pvalue
    else:
        statistic, p = friedmanchisquare(*ranks.T)
    return Friedman(scenarios, algorithms, float(statistic), float(p), difference)
