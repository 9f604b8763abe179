"""What a project chooses: `inventory.toml`, the source registry and the declared corrections."""

import codecs
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal, NamedTuple, cast
from zoneinfo import ZoneInfo

from pydantic import Field, NonNegativeFloat, RootModel, ValidationInfo, field_validator, model_validator

from inventory_assets.model.configuration.recipe import Recipe
from inventory_assets.model.configuration.toml_file import Model, Strict, load_toml, validated
from inventory_assets.model.declarations.datasets import RAW_TABLES
from inventory_assets.model.errors import InputError, Problem, suggest
from inventory_assets.model.names.units import find_unit
from inventory_assets.model.names.vocabulary import LAST_PROJECTED_YEAR
from inventory_assets.model.project import Project

FIRST_YEAR = 1990
REPORTING_LAG_YEARS = 2
TIMEZONE = "Europe/Madrid"
FORMAT_VERSION = 1

SETTINGS_FILE = "inventory.toml"
SOURCES_FILE = "sources.toml"
CORRECTIONS_FILE = "corrections.toml"
ACCEPTED_FILE = "accepted.toml"
PARAGRAPHS_FILE = "paragraphs.toml"

Proxy = Literal["population", "state_roads", "all_roads", "roads_and_population", "fleet", "traffic"]
Territory = Literal["national", "emep"]


def this_year() -> int:
    return datetime.now(ZoneInfo(TIMEZONE)).year


class Gap(Strict):
    method: Literal["interpolate", "carry_forward", "trend", "surrogate", "overlap"]
    surrogate: str | None = None
    trend_years: int = Field(default=5, ge=2)
    max_years: int | None = Field(default=None, ge=1)
    exclude_years: tuple[int, ...] = ()

    @model_validator(mode="after")
    def _surrogate_goes_with_its_method(self) -> "Gap":
        if (self.method in ("surrogate", "overlap")) != (self.surrogate is not None):
            raise ValueError('`surrogate = "SERIES"` and `method = "surrogate"` (or `"overlap"`) go together')
        return self


class FileOptions(Recipe):
    """What a file does not say about itself."""

    sheets: tuple[Recipe, ...] = ()
    """A recipe for each table that is read. The file's own keys hold for all of them."""
    decimal: Literal[",", "."] | None = None
    encoding: str | None = None
    year: int | None = None
    unit: str | None = None
    ignore_columns: tuple[str, ...] = ()
    ignore_rows: tuple[int, ...] = ()
    check_range: bool = True
    vintage: str | None = None
    """In place of the date in its name. `2026-12.01` ranks after `2026-12`, and before `2027-01`."""

    @property
    def has_recipe(self) -> bool:
        return bool(self.sheets or self.stated.keys() - {"sheet"})

    @field_validator("vintage")
    @classmethod
    def _is_a_month(cls, text: str) -> str:
        if not re.fullmatch(r"[12]\d{3}-(0[1-9]|1[0-2])(\.\d\d)?", text):
            raise ValueError('write it as "YYYY-MM", or as "YYYY-MM.01" to rank after other files of that month')
        return text

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str) -> str:
        try:
            return codecs.lookup(name).name
        except LookupError:
            raise ValueError(f"{name!r} is not an encoding; try 'utf-8' or 'cp850'") from None

    @field_validator("unit")
    @classmethod
    def _known_unit(cls, name: str) -> str:
        if find_unit(name) is None:
            raise ValueError(f"{name!r} is not a unit; try 'kt', 'm2' or 'miles km'")
        return name


class Warnings(Strict):
    jump_factor: float = Field(default=1.5, gt=1)
    proxy_distance_years: int = Field(default=10, ge=0)


class MonteCarlo(Strict):
    draws: int = Field(default=20_000, ge=1_000, le=200_000)
    seed: int = Field(default=1990, ge=0)


class FailureEmail(Strict):
    to: tuple[str, ...] = Field(min_length=1)
    sender: str
    smtp_host: str
    smtp_port: int = Field(default=587, ge=1, le=65535)
    smtp_user: str | None = None


class Settings(Strict):
    format_version: int = Field(default=FORMAT_VERSION, ge=1)
    description: str = ""
    """What a what-if is about."""
    based_on: str = ""
    """The what-if that this one builds on."""
    last_year: int | None = Field(default=None, ge=FIRST_YEAR)
    apply_corrections: bool = True
    disabled_corrections: tuple[str, ...] = ()
    executor: Literal["in_process", "multiprocess"] = "in_process"
    history_server: str | None = None
    failure_email: FailureEmail | None = None
    language: Literal["en", "es"] = "en"
    territory: Territory | None = None
    """What a filing covers. None until the project chooses."""
    proxies: dict[str, Proxy] = Field(default_factory=dict)
    gaps: dict[str, Gap] = Field(default_factory=dict)
    surrogate_ratio: Literal["nearest", "interpolated"] = "nearest"
    exclude_pattern_years: tuple[int, ...] = ()
    files: dict[str, FileOptions] = Field(default_factory=dict)
    warnings: Warnings = Field(default_factory=Warnings)
    monte_carlo: MonteCarlo = Field(default_factory=MonteCarlo)

    @field_validator("format_version")
    @classmethod
    def _not_from_the_future(cls, version: int) -> int:
        if version > FORMAT_VERSION:
            raise ValueError("this project was made by a later release; upgrade inventory-assets")
        return version

    @field_validator("based_on")
    @classmethod
    def _is_of_a_what_if(cls, name: str, info: ValidationInfo) -> str:
        if name and not (info.context and info.context.what_if):
            raise ValueError("only a what-if can build on another; `inventory what-if NAME --adopt` adopts one")
        return name

    @field_validator("history_server")
    @classmethod
    def _holds_no_password(cls, url: str) -> str:
        if re.search(r"://[^@]*:.*@|password=", url):
            raise ValueError("editions keep this file, so put the password in PGPASSWORD or ~/.pgpass instead")
        if not re.fullmatch(r"postgres(ql)?://([^@/\s]+@)?([\w.-]*|\[[\w:]+\])(:\d+)?/[^/\s?]+(\?\S+)?", url):
            raise ValueError('write it as "postgresql://USER@HOST:PORT/DATABASE"')
        return url

    @field_validator("last_year")
    @classmethod
    def _has_ended(cls, year: int, info: ValidationInfo) -> int:
        if year >= this_year() and not (info.context and info.context.what_if):
            raise ValueError(f"{year} has not ended yet; only a what-if can run past the present")
        if year > LAST_PROJECTED_YEAR:
            raise ValueError(f"a projection can run to {LAST_PROJECTED_YEAR}")
        return year

    @property
    def unusual_years(self) -> tuple[int, ...]:
        """Those that lend their driving pattern, loads, axles and breakdown of mileage to no other year."""
        of_fill = self.gaps["mileage"].exclude_years if "mileage" in self.gaps else ()
        return tuple(sorted({*self.exclude_pattern_years, *of_fill}))

    def chain(self, series: str) -> list[str]:
        """A series, its surrogate, that one's surrogate, and so on. A cycle ends with the name that repeats."""
        chain = [series]
        while chain[-1] not in chain[:-1] and (gap := self.gaps.get(chain[-1])) and gap.surrogate:
            chain.append(gap.surrogate)
        return chain

    def years(self, now: datetime | None = None) -> range:
        today = (now or datetime.now(ZoneInfo(TIMEZONE))).astimezone(ZoneInfo(TIMEZONE))
        return range(FIRST_YEAR, (self.last_year or today.year - REPORTING_LAG_YEARS) + 1)


class Source(Strict):
    name: str
    nfr: str
    snap: str
    proxy: Proxy
    method: Literal["activity_times_factor", "tyre_wear", "brake_wear", "road_abrasion"] = "activity_times_factor"
    activity: dict[str, str] = Field(default_factory=dict)
    """Each category of the source, and the series that is its activity."""
    sector: str | None = None
    description: str = ""
    reference: str = ""
    tier: int | None = Field(default=None, ge=1, le=3)
    crf: str = ""
    omitted: str = ""
    part_of_nfr: bool = False
    other_pollutants: Literal["NA", "NE", "NO", "IE"] | None = None

    @property
    def is_road_wear(self) -> bool:
        return self.method != "activity_times_factor"

    @property
    def series(self) -> list[str]:
        return ["mileage"] if self.is_road_wear else list(dict.fromkeys(self.activity.values()))

    @model_validator(mode="after")
    def _activity_goes_with_its_method(self) -> "Source":
        if self.is_road_wear == bool(self.activity):
            raise ValueError('give `activity = { CATEGORY = "SERIES" }`, except for road wear, which uses mileage')
        return self


def is_shared_by_fleet(sources: Mapping[str, Source]) -> bool:
    return all(source.proxy == "fleet" for source in sources.values())


class Correction(Strict):
    table: str
    file: str | None = None
    """The file that it corrects, under `data_raw/`."""
    where: dict[str, str | int]
    printed: float | dict[str, float]
    """One value, or one for each quantity of the rows."""
    corrected: NonNegativeFloat | dict[str, NonNegativeFloat]
    quality: Literal["assumed", "derived"] | None = None
    """A label beside `corrected`, where the right value is not known for certain."""
    reason: str = Field(min_length=1)

    @property
    def values(self) -> list["CorrectedValue"]:
        if isinstance(self.printed, dict) and isinstance(self.corrected, dict):
            return [
                CorrectedValue(self.where | {"quantity": name}, printed, self.corrected[name])
                for name, printed in self.printed.items()
            ]
        return [CorrectedValue(self.where, cast(float, self.printed), cast(float, self.corrected))]

    @model_validator(mode="after")
    def _names_columns_of_its_table(self) -> "Correction":
        if self.table not in RAW_TABLES:
            raise ValueError(f"{self.table!r} is not a table. {suggest(self.table, RAW_TABLES)}")
        for column in self.where:
            if column not in RAW_TABLES[self.table].key:
                raise ValueError(f"{column!r} is not a key. {suggest(column, RAW_TABLES[self.table].key)}")
        printed, corrected = (set(one) if isinstance(one, dict) else None for one in (self.printed, self.corrected))
        if printed != corrected or printed == set():
            raise ValueError("`printed` and `corrected` must be two numbers, or name the same quantities")
        return self


class CorrectedValue(NamedTuple):
    where: dict[str, str | int]
    printed: float
    corrected: float


@dataclass(frozen=True)
class Config:
    """A project's three configuration files, read together. Each source has its chosen proxy and a sector."""

    project: Project
    settings: Settings
    sources: dict[str, Source]
    corrections: dict[str, Correction]

    @property
    def sectors(self) -> dict[str, dict[str, Source]]:
        grouped: dict[str, dict[str, Source]] = {}
        for name, source in self.sources.items():
            grouped.setdefault(source.sector or name, {})[name] = source
        return grouped

    def applies(self, correction: str) -> bool:
        return self.settings.apply_corrections and correction not in self.settings.disabled_corrections


def load_config(project: Project) -> Config:
    settings = _read_layers(project, SETTINGS_FILE, Settings)
    corrections = _read_layers(project, CORRECTIONS_FILE, RootModel[dict[str, Correction]]).root
    registry = _read_layers(project, SOURCES_FILE, RootModel[dict[str, Source]], required=True).root
    sources = {
        name: source.model_copy(
            update={"proxy": settings.proxies.get(name, source.proxy), "sector": source.sector or name}
        )
        for name, source in registry.items()
    }
    config = Config(project, settings, sources, corrections)
    if problems := _cross_references(config):
        raise InputError(*problems)
    return config


def _read_layers(project: Project, name: str, model: type[Model], required: bool = False) -> Model:
    content, shown = layered(project, name, required)
    return validated(content, shown, model, context=project)


def layered(project: Project, name: str, required: bool = False) -> tuple[dict[str, Any], str]:
    """The project's file, with whatever its what-ifs' files of that name change; and the name of the last."""
    content: dict[str, Any] = {}
    shown = name
    for path in (layer / name for layer in project.layers):
        if path.exists() or (required and path.parent == project.data_raw):
            shown = path.relative_to(project.data_raw).as_posix()
            if name == SETTINGS_FILE:
                content.pop("description", None)  # Each what-if describes itself.
            content = _overlaid(content, load_toml(path, shown))
    return content, shown


def _overlaid(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Key by key, except that a fill with another method keeps only its excluded years, and a recipe is one whole."""
    if changes.keys() & {"columns", "sheets"}:
        base = {key: value for key, value in base.items() if key not in (*Recipe.model_fields, "sheets")}
    if changes.get("method", base.get("method")) != base.get("method"):
        base = {key: value for key, value in base.items() if key not in ("surrogate", "trend_years", "max_years")}
    merged = base | changes
    return merged | {
        key: _overlaid(base[key], value)
        for key, value in changes.items()
        if isinstance(value, dict) and isinstance(base.get(key), dict)
    }


def _cross_references(config: Config) -> list[Problem]:
    problems = [
        Problem(SETTINGS_FILE, f"in `{setting}` is not declared in {file}", suggest(name, known), value=name)
        for setting, names, known, file in (
            ("proxies", config.settings.proxies, config.sources, SOURCES_FILE),
            ("disabled_corrections", config.settings.disabled_corrections, config.corrections, CORRECTIONS_FILE),
        )
        for name in names
        if name not in known
    ]
    series = {name for source in config.sources.values() for name in source.activity.values()} | {"mileage"}
    chains = [config.settings.chain(name) for name in sorted(series)]
    series = {name for chain in chains for name in chain}
    problems += [
        Problem(SETTINGS_FILE, f"`gaps` has a cycle: {' -> '.join(chain)}", "Fill one of them by another method.")
        for chain in chains
        if chain[-1] in chain[:-1]
    ]
    problems += [
        Problem(SETTINGS_FILE, "in `gaps` is not a series that a source uses", suggest(name, series), value=name)
        for name in config.settings.gaps
        if name not in series
    ]
    problems += [
        Problem(SETTINGS_FILE, f"cannot use the {source.proxy} proxy", "It serves road wear only.", value=name)
        for name, source in config.sources.items()
        if source.proxy in ("fleet", "traffic") and not source.is_road_wear
    ]
    for sector, sources in config.sectors.items():
        categories = [category for source in sources.values() for category in source.activity]
        for name in (sector, *sources, *categories):
            if not re.fullmatch(r"[a-z][a-z0-9]*(_[a-z0-9]+)*", name):
                fix = "Use lower-case letters, digits and _."
                problems.append(Problem(SOURCES_FILE, "cannot name a source, sector or category", fix, value=name))
        if len({source.is_road_wear for source in sources.values()}) > 1:
            fix = "Give each method its own sector."
            problems.append(Problem(SOURCES_FILE, "is a sector with two methods", fix, value=sector))
    return problems
