"""How often each period happens, and the stages whose periods have the same open depots."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from lrp_deap.model.names import hint


def stage_spans(periods: Sequence[str], stages: Mapping[str, str]) -> list[range]:
    """Give the periods' indices, stage by stage. A period without a stage is one by itself."""
    runs = groupby(range(len(periods)), key=lambda index: stages.get(periods[index], index))
    return [range(own[0], own[-1] + 1) for own in (list(run) for _, run in runs)]


def period_problems(
    periods: Sequence[str],
    repeats: Mapping[str, float],
    stages: Mapping[str, str],
    demand_cv: Iterable[str] = (),
) -> Iterator[str]:
    for name, labels in (("repeats", repeats), ("stages", stages), ("demand_cv", demand_cv)):
        for label in (label for label in labels if label not in periods):
            yield f'{name}: "{label}" is not a period. {hint(label, periods)}'
    ends: dict[str, int] = {}
    for span in stage_spans(periods, stages):
        if (stage := stages.get(periods[span.start])) in ends:
            yield (
                f'periods: the stage "{stage}" is interrupted by "{periods[ends[stage]]}", and '
                f'goes on with "{periods[span.start]}". Periods of one stage must follow each '
                "other, so reorder them or name the later stage otherwise."
            )
        if stage is not None:
            ends[stage] = span.stop
