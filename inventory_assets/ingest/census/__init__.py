"""DGT's vehicle census: one row per vehicle, streamed and counted by province and class."""

from inventory_assets.ingest.census.reader import read_census
from inventory_assets.ingest.census.source import is_census

__all__ = ["is_census", "read_census"]
