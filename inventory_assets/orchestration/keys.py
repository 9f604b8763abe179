"""Asset keys, groups and the yearly partitions."""

from collections.abc import Mapping
from typing import Any

import dagster as dg

from inventory_assets.model.configuration.settings import FIRST_YEAR, REPORTING_LAG_YEARS, TIMEZONE, Settings
from inventory_assets.pipeline.steps import Step

RAW_SETTINGS = "raw/settings"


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


def launchpad(op: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """A job's default config, which its Launchpad shows filled in."""
    return {"ops": {op: {"config": dict(options)}}}
