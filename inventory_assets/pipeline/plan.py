"""Divide the stale work into runs. A Dagster run covers one range of years."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.years import ranges
from inventory_assets.pipeline.families import steps_of
from inventory_assets.pipeline.status import Status, assess

_ASSET_YEARS_WORTH_A_RUN = 12
"""Starting a run takes about as long as recording that many."""


@dataclass
class Batch:
    assets: list[str] = field(default_factory=list)
    years: tuple[int, int] | None = None
    """First and last."""


def batches(config: Config, years: Sequence[int], force: bool) -> Iterator[Batch]:
    """The caller runs each batch before it asks for the next."""
    steps = steps_of(config)
    status = assess(steps, config, look_inside=False)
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
        status = assess(steps, config, look_inside=False)
    stale = _stale_years(status, years)
    # A year that is recalculated to the same figures leaves what follows from it current.
    waiting = [key for key in stale if set(steps[key].upstream) & set(stale)]
    if sum(len(stale[key]) for key in waiting) >= _ASSET_YEARS_WORTH_A_RUN:
        yield from _by_span(status, {key: found for key, found in stale.items() if key not in waiting})
        status = assess(steps, config, look_inside=False)
        stale = _stale_years(status, years)
    runs = _by_span(status, stale) or [Batch()]
    runs[-1].assets += [key for key in status.stale if not steps[key].yearly]
    yield from (run for run in runs if run.assets)


def _stale_years(status: Status, years: Sequence[int]) -> dict[str, set[int]]:
    stale = {key: set(years) & set(reasons) for key, reasons in status.stale.items() if status.steps[key].yearly}
    return {key: found for key, found in stale.items() if found}


def _by_span(status: Status, stale: dict[str, set[int]]) -> list[Batch]:
    """Families share a run only where they need the same years, which keeps each after those that it reads."""
    together = len({frozenset(found) for found in stale.values()}) == 1
    planned: dict[tuple[type | None, tuple[int, int]], Batch] = {}
    for key, found in stale.items():
        family = None if together else type(status.steps[key])
        for span in ranges(found):
            planned.setdefault((family, span), Batch(years=span)).assets.append(key)
    return list(planned.values())
