"""Declarations of the tables in which a warehouse describes its own build."""

from inventory_assets.model.declarations.tables import number, text
from inventory_assets.model.schema import Column, Table

_ASSET = text("asset", "Dagster asset key")
_PARTITION = Column("year", "int", "Year; null for an asset that is not yearly", nullable=True)
BUILD_STATE = Table(
    "build_state",
    "Each asset and year: whether it was current when the warehouse was published, and what made it.",
    (
        _ASSET,
        _PARTITION,
        text("state", "current, stale or missing"),
        text("reason", "Why it is not current", nullable=True),
        text("content_hash", "Hash of its rows", nullable=True),
        text("code_version", "Hash of the code that made it", nullable=True),
        text("run_id", "Dagster run that made it", nullable=True),
        text("built_at", "When, in UTC", nullable=True),
    ),
    key=("asset", "year"),
)
CHECK_RESULTS = Table(
    "check_results",
    "The result of each check, by asset and year.",
    (
        _ASSET,
        _PARTITION,
        text("check_name", "The check"),
        Column("blocking", "bool", "Whether a failure stops the build"),
        Column("passed", "bool", "Whether it found nothing, accepted or not"),
        text("message", "What it found", nullable=True),
    ),
    key=("asset", "year", "check_name"),
)
FINDINGS = Table(
    "findings",
    "What the checks found, a row for each cause. `inventory review` adds which are accepted.",
    (
        text("id", "Follows from the check, the subject and the years"),
        text("check_name", "The check"),
        text("subject", "What it is about"),
        text("years", "Its years, as in 1990-1992, 2020", nullable=True),
        number("size", "How far off it is; for a jump, in percent"),
        text("assets", "The assets whose figures it judges"),
        text("message", "What was found, and what to do"),
        text("finding_data", "All of it, with the message as a template and its values, in JSON"),
    ),
    key=("id",),
)
WAREHOUSE_INFO = Table(
    "warehouse_info",
    "One row about this file.",
    (
        Column("format_version", "int", "Version of the warehouse's layout"),
        text("package_version", "Release that wrote it"),
        Column("consistent", "bool", "False if any asset or year in `build_state` is not current"),
        Column("first_year", "int", "First year of the series"),
        Column("last_year", "int", "Last year of the series"),
        text("content_hash", "Hash of everything published; equal inputs and code give an equal hash"),
        text("run_id", "Dagster run that published it"),
        text("built_at", "When, in UTC"),
    ),
    key=(),
)
