"""Asset keys, groups and the yearly partitions."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import dagster as dg

from inventory_assets.model.datasets import GEOGRAPHY
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.settings import FIRST_YEAR, REPORTING_LAG_YEARS, TIMEZONE, Settings
from inventory_assets.pipeline.steps import Step

RAW_SETTINGS = "raw/settings"
RAW_GEOGRAPHY = tuple(f"raw/{folder}" for folder in GEOGRAPHY)
_INTERRUPTIONS = ("KeyboardInterrupt", "DagsterExecutionInterruptedError")


def asset_key(key: str) -> dg.AssetKey:
    return dg.AssetKey.from_user_string(key)


def observed_by(step: Step) -> list[str]:
    """The raw assets straight upstream of a step."""
    return [*(f"raw/{folder}" for folder in step.folders), *([RAW_SETTINGS] if step.settings else [])]


def yearly_partitions(settings: Settings) -> dg.TimeWindowPartitionsDefinition:
    return dg.TimeWindowPartitionsDefinition(
        cron_schedule="0 0 1 1 *",
        fmt="%Y",
        timezone=TIMEZONE,
        start=str(FIRST_YEAR),
        end=str(settings.last_year + 1) if settings.last_year else None,
        end_offset=0 if settings.last_year else 1 - REPORTING_LAG_YEARS,
    )


def range_tags(first: int, last: int) -> dict[str, str]:
    """Make one run cover a range of years."""
    return {"dagster/asset_partition_range_start": str(first), "dagster/asset_partition_range_end": str(last)}


@contextmanager
def plain_failures() -> Iterator[None]:
    """Show a user's mistake in the UI with the words that the command line uses."""
    try:
        yield
    except (InventoryError, OSError) as error:
        raise dg.Failure(str(error), allow_retries=False) from None


def causes_of(events: Iterable[dg.DagsterEvent]) -> str:
    """Why a run's steps failed, in those words where there are any."""
    causes = []
    for event in (event for event in events if event.is_step_failure):
        failure = event.step_failure_data
        if failure.user_failure_data and failure.user_failure_data.description:
            causes.append(failure.user_failure_data.description)
        elif failure.error and failure.error.cls_name not in _INTERRUPTIONS:
            causes.append(f"{event.step_key}: {failure.error.to_string()}")
    return "\n".join(dict.fromkeys(causes))
