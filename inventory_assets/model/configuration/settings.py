"""What a project chooses: `inventory.toml`, read together with the sources and the corrections."""

import codecs
import re
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal
from zoneinfo import ZoneInfo

from pydantic import Field, RootModel, ValidationInfo, field_validator, model_validator

from inventory_assets.model.configuration.corrections import Correction
from inventory_assets.model.configuration.recipe import Recipe
from inventory_assets.model.configuration.sources import Proxy, Source
from inventory_assets.model.configuration.toml_file import Model, Strict, load_toml, validated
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

Territory = Literal["national", "emep"]


def this_year() -> int:
    return datetime.now(ZoneInfo(TIMEZONE)).year


class Gap(Strict):
    method: Literal["interpolate", "carry_forward", "trend", "surrogate", "overlap"]
    """How a missing year is filled."""
    surrogate: str | None = None
    """The series that `surrogate` and `overlap` follow: any series, `population` or the national `fleet`."""
    trend_years: int = Field(default=5, ge=2)
    """How many anchors a `trend` goes through."""
    max_years: int | None = Field(default=None, ge=1)
    """No year is filled that lies further than this from the nearest of its anchors."""
    exclude_years: tuple[int, ...] = ()
    """These years keep their own value, but are never an anchor."""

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
    """The decimal mark, where the file's numbers can be read in two ways."""
    encoding: str | None = None
    """The encoding of a text file, such as `"cp850"`. UTF-8, UTF-16 and Windows-1252 are recognised."""
    year: int | None = None
    """The year of every value, where the file does not give it."""
    unit: str | None = None
    """The unit of the values, such as `"kt"`, where the file does not give it."""
    ignore_columns: tuple[str, ...] = ()
    """These columns are left out without a finding."""
    ignore_rows: tuple[int, ...] = ()
    """These titles or notes do not stop the file. To leave out rows of figures, use `skip_rows`."""
    check_range: bool = True
    """With `false`, values outside the plausible ranges are let through."""
    vintage: str | None = None
    """The vintage, in place of the date in the file's name. `"2026-12.01"` ranks after `"2026-12"`."""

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
    """An activity raises a finding if it changes an emission by more than this factor in a year."""
    proxy_distance_years: int = Field(default=10, ge=0)
    """A proxy raises a finding if its nearest year is further away than this."""


class MonteCarlo(Strict):
    draws: int = Field(default=20_000, ge=1_000, le=200_000)
    """How many draws give an interval, from 1,000 to 200,000."""
    seed: int = Field(default=1990, ge=0)
    """The same seed gives the same intervals."""


class FailureEmail(Strict):
    to: tuple[str, ...] = Field(min_length=1)
    """The list of addresses that are told of a failed run."""
    sender: str
    """The address that the e-mail comes from."""
    smtp_host: str
    """The mail server."""
    smtp_port: int = Field(default=587, ge=1, le=65535)
    """The port of the mail server."""
    smtp_user: str | None = None
    """The name to log in with, if that is not the sender."""


class Settings(Strict):
    format_version: int = Field(default=FORMAT_VERSION, ge=1)
    """The version of this file's format."""
    description: str = ""
    """In a what-if, this says what it is about."""
    based_on: str = ""
    """In a what-if, this names the what-if that it builds on."""
    last_year: int | None = Field(default=None, ge=FIRST_YEAR)
    """The last year of the series. Without it, the series ends two years before today. Only a what-if may name a year
    that has not ended."""
    apply_corrections: bool = True
    """With `false`, no declared correction is applied."""
    disabled_corrections: tuple[str, ...] = ()
    """The names of the corrections that are not applied."""
    executor: Literal["in_process", "multiprocess"] = "in_process"
    """With `multiprocess`, each step of a run that the UI launches has a process of its own."""
    history_server: str | None = None
    """The PostgreSQL database for Dagster's history, as `"postgresql://USER@HOST:PORT/DATABASE"`."""
    failure_email: FailureEmail | None = None
    language: Literal["en", "es"] = "en"
    """The language of findings, summaries, the report and the method sheets. Errors stay in English."""
    territory: Territory | None = None
    """What a filing covers. `emep`, as in a new project, leaves out the Canary Islands. Without this setting they are
    included, and each export says so."""
    proxies: dict[str, Proxy] = Field(default_factory=dict)
    """The proxy of each source, as in `proxies.paving = "population"`. It replaces the one in `sources.toml`."""
    gaps: dict[str, Gap] = Field(default_factory=dict)
    surrogate_ratio: Literal["nearest", "interpolated"] = "nearest"
    """How a surrogate fills a year between two observed ones. A new project has `interpolated`."""
    exclude_pattern_years: tuple[int, ...] = ()
    """These years lend their driving pattern, loads and mix of vehicles to no other year. A new project has
    `[2020]`."""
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
