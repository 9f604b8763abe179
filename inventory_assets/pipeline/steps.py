"""What every step of a build declares and can do. Each family of assets fills this in. Quick to import."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Protocol

from inventory_assets.lineage.hashing import code_version
from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.configuration.sources import Source
from inventory_assets.model.declarations.checks import Check
from inventory_assets.model.declarations.datasets import DATASET_OF, RAW_TABLES
from inventory_assets.model.findings import Finding
from inventory_assets.model.project import Project
from inventory_assets.model.schema import Table
from inventory_assets.model.wording.text import Progress
from inventory_assets.storage.records import Input, Record, load_record

if TYPE_CHECKING:
    import pandas as pd

Frames = dict[str, "pd.DataFrame"]
Reach = Literal["year", "nearest", "all"]
Stale = dict[str, dict[int, str]]
"""By asset, the years that are not current (`WHOLE` if it is not yearly) and the reason for each."""

WAREHOUSE = "warehouse/inventory"

_SHARED_CODE = ("pipeline/run.py", "storage/arrow.py", "storage/parquet.py")


class Reader(Protocol):
    def __call__(self, table: Table, columns: Sequence[str] | None = None) -> "pd.DataFrame":
        """A table, over all the assets that make it."""


@dataclass(frozen=True)
class Need:
    """The rows of an upstream table that one year of a step depends on."""

    asset: str
    table: Table | None = None
    """None where the step rests on the whole asset, and reads it by itself."""
    reach: Reach = "year"
    """That year's rows; those of the nearest year on each side; or every year's."""
    slices: tuple[str, ...] = ("*",)
    """Patterns for the slices of a clean table."""
    avoided_years: tuple[int, ...] = ()
    """Years that `nearest` also looks beyond."""
    unless: "Need | None" = None
    """It does not count in a year that every one of this other need's slices has."""
    only_if: "Need | None" = None
    """It counts only while this other need has rows."""
    settings: tuple[tuple[str, Any], ...] = ()
    """Settings, by name, that count only if there are such rows. The rows themselves then do not count."""


@dataclass(frozen=True)
class Option:
    """Something to set for one run, in Dagster's Launchpad."""

    default: str | dict[str, Any]
    description: str


class Markdown(str):
    """Text that the UI draws, where it would show other text as it is."""


@dataclass
class Work:
    """What a step calculates from. It adds to `findings` whatever its checks find."""

    config: Config
    years: Sequence[int]
    inputs: dict[int, dict[str, Input]]
    progress: Progress
    run_id: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)
    tables: Frames = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    made: dict[Table, "pd.DataFrame"] = field(default_factory=dict)
    """Its own tables, once they are calculated and in their declared form."""


@dataclass(frozen=True)
class Step:
    """One asset. A family imports its calculation only when it runs, so that `status` stays quick."""

    key: str
    description: str
    tables: tuple[Table, ...]
    checks: tuple[Check, ...]
    needs: tuple[Need, ...] = ()
    folders: tuple[str, ...] = ()
    """Folders of `data_raw/` that it reads."""
    settings: dict[str, Any] = field(default_factory=dict)
    """What it takes from the configuration, by the name that a user knows it by."""
    sources: dict[str, Source] = field(default_factory=dict)

    yearly: ClassVar[bool] = False
    code: ClassVar[tuple[str, ...]] = ()
    """The modules and folders behind its results, beyond its own module."""
    options: ClassVar[dict[str, Option]] = {}
    stored_as: ClassVar[str] = "parquet"
    judges_inputs: ClassVar[bool] = False
    """Whether it reads or checks inputs. Trials compare it, and rows are accounted for only if it is current."""

    @classmethod
    def family(cls, config: Config, earlier: Sequence["Step"]) -> Iterable["Step"]:
        """The steps of this family in one project, given those of the families before it."""
        raise NotImplementedError

    def calculate(self, work: Work) -> Frames:
        """Its tables, by name."""
        raise NotImplementedError

    def judge(self, frame: Reader, config: Config) -> Iterable[Finding]:
        """What its checks of the whole series find, in its own tables and those that it needs."""
        return ()

    def store(self, work: Work, record: Record) -> None:
        from inventory_assets.storage.parquet import write_asset

        write_asset(work.config.project, self.key, work.made, record.parts, record.slices)

    def record(self, project: Project) -> Record:
        return load_record(project, self.key)

    def content_hash(self, work: Work) -> str:
        """Its own, where its rows would hash differently in each run."""
        return ""

    def further_inputs(self, stale: Stale) -> dict[str, Input]:
        """What it rests on beyond its needs, folders and settings."""
        return {}

    def overriding_reason(self, project: Project, upstream_changed: bool) -> str:
        """A reason to be stale that stands in place of any other."""
        return ""

    def previewed(self, rows: "pd.DataFrame") -> "pd.DataFrame":
        """The rows of its first table that the UI may show as a sample."""
        return rows

    def shown(self, work: Work) -> dict[int, dict[str, Any]]:
        """What else the UI shows of each year: numbers, which it plots, text and `Markdown`."""
        return {}

    @property
    def name(self) -> str:
        return self.key.partition("/")[2]

    @property
    def group(self) -> str:
        """Its box in the UI's graph."""
        return self.key.partition("/")[0]

    @property
    def upstream(self) -> list[str]:
        return list(dict.fromkeys(need.asset for need in self.needs))

    @property
    def is_sliced(self) -> bool:
        """Whether it makes clean tables, whose values decide which years a changed file touches."""
        return any(table.name in RAW_TABLES for table in self.tables)

    @property
    def code_version(self) -> str:
        own = type(self).__module__.partition(".")[2].replace(".", "/")
        return code_version(f"{own}.py", *self.code, *_SHARED_CODE)


class YearlyEmissions(Step):
    """A step whose first table holds `emission_t` by year, source and pollutant."""

    yearly = judges_inputs = True

    def previewed(self, rows: "pd.DataFrame") -> "pd.DataFrame":
        return rows[rows.emission_t.notna()]

    def shown(self, work: Work) -> dict[int, dict[str, Any]]:
        """A figure that is not estimated has no entry, so the plot shows a gap and not a zero."""
        totals = self.previewed(work.made[self.tables[0]]).groupby(["year", "source", "pollutant"]).emission_t.sum()
        shown: dict[int, dict[str, Any]] = {}
        for (year, source, pollutant), total in totals.items():
            shown.setdefault(year, {})[f"{source} {pollutant} (t)"] = float(f"{total:.12g}")
        return shown


def clean_need(table: str, reach: Reach = "year", *slices: str) -> Need:
    return Need(f"clean/{DATASET_OF[table]}", RAW_TABLES[table].table, reach, slices or ("*",))


def registry_settings(sources: dict[str, Source], *fields: str) -> dict[str, Any]:
    return {f"sources.toml [{name}]": source.model_dump(include=set(fields)) for name, source in sources.items()}
