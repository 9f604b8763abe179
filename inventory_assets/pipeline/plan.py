"""Divide the stale work into runs. A Dagster run covers one range of years."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from inventory_assets.model.settings import Config
from inventory_assets.model.years import ranges
from inventory_assets.pipeline.status import assess


@dataclass
class Batch:
    assets: list[str] = field(default_factory=list)
    years: tuple[int, int] | None = None
    """First and last."""


def batches(config: Config, years: Sequence[int], force: bool) -> Iterator[Batch]:
    """The caller runs each batch before it asks for the next."""
    status = assess(config, look_inside=False)
    steps = status.steps
    if force or not any(status.records[key].parts for key in steps if steps[key].yearly):
        *earlier, last = ranges(years)
        rest = [key for key in steps if force or key in status.stale]
        for span in earlier:
            yield Batch([key for key in rest if steps[key].yearly or steps[key].is_sliced], span)
            rest = [key for key in rest if not steps[key].is_sliced]
        yield Batch(rest, last)
        return

    # Only the clean tables can tell which years a changed file touches.
    if cleaning := [key for key in status.stale if steps[key].is_sliced]:
        yield Batch(cleaning)
        status = assess(config, look_inside=False)
    spans = {key: ranges(set(years) & set(stale)) for key, stale in status.stale.items() if steps[key].yearly}
    together = len({tuple(found) for found in spans.values() if found}) == 1
    planned: dict[tuple[type | None, tuple[int, int]], Batch] = {}
    for key, found in spans.items():
        for span in found:
            planned.setdefault((None if together else type(steps[key]), span), Batch(years=span)).assets.append(key)
    runs = list(planned.values()) or [Batch()]
    runs[-1].assets += [key for key in status.stale if not steps[key].yearly]
    yield from (run for run in runs if run.assets)
