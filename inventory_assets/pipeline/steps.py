"""The assets of a build: what each makes, reads and checks. Quick to import."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

from inventory_assets.lca import tables as lca
from inventory_assets.model import checks, tables
from inventory_assets.model.checks import Check
from inventory_assets.model.datasets import (
    CENSUS_RULES,
    DATASET_OF,
    DATASETS,
    OTHER_ACTIVITY,
    PROXY_TABLES,
    RAW_TABLES,
    tables_of_series,
)
from inventory_assets.model.hashing import code_version
from inventory_assets.model.schema import Table
from inventory_assets.model.settings import Config, Source

Kind = Literal["clean", "emissions", "provinces", "uncertainty", "comparison", "lca", "warehouse"]
Reach = Literal["year", "nearest", "all"]

WAREHOUSE = "warehouse/inventory"

_CODE: dict[Kind, tuple[str, ...]] = {
    "clean": ("ingest",),
    "emissions": ("methods",),
    "provinces": ("spatial/provincial.py", "spatial/proxies.py", "methods/checks.py"),
    "uncertainty": ("audit/uncertainty.py",),
    "comparison": ("audit/published.py", "methods"),
    "lca": ("lca", "ingest"),
    "warehouse": ("storage/publish.py", "pipeline/warehouse.py", "methods/checks.py"),
}
_SHARED_CODE = ("pipeline/run.py", "storage/arrow.py", "storage/parquet.py")


@dataclass(frozen=True)
class Need:
    """The rows of an upstream table that one year of a step depends on."""

    asset: str
    table: Table
    reach: Reach = "year"
    """That year's rows; those of the nearest year on each side; or every year's."""
    slices: tuple[str, ...] = ("*",)
    """Patterns for the slices of a clean table."""


@dataclass(frozen=True)
class Step:
    key: str
    kind: Kind
    description: str
    tables: tuple[Table, ...]
    checks: tuple[Check, ...]
    needs: tuple[Need, ...] = ()
    folders: tuple[str, ...] = ()
    """Folders of `data_raw/` that it reads."""
    settings: dict[str, Any] = field(default_factory=dict)
    """What it takes from the configuration, by the name that a user knows it by."""
    sources: dict[str, Source] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.key.partition("/")[2]

    @property
    def yearly(self) -> bool:
        return self.kind in ("emissions", "provinces")

    @property
    def upstream(self) -> list[str]:
        return list(dict.fromkeys(need.asset for need in self.needs))

    @property
    def code_version(self) -> str:
        return code_version(*_CODE[self.kind], *_SHARED_CODE)


def steps_of(config: Config) -> dict[str, Step]:
    """Every step, each after those it needs."""
    emissions = [_emissions(config, sector, sources) for sector, sources in config.sectors.items()]
    extra = OTHER_ACTIVITY.name  # Only a project that adds a source has it.
    has_extra = (config.project.data_raw / extra).is_dir() or any(f"clean/{extra}" in one.upstream for one in emissions)
    steps = [_clean(config, dataset) for dataset in DATASETS if dataset != extra or has_extra] + emissions
    steps += [_provinces(config, sector, sources) for sector, sources in config.sectors.items()]
    steps += [_uncertainty(config), _comparison(config), _lca()]
    return {step.key: step for step in (*steps, _warehouse(config, steps))}


def chain_ends(steps: dict[str, Step]) -> list[str]:
    """The steps that only the warehouse needs. Edges from these say that it needs all, and keep a graph readable."""
    needed = {upstream for key, step in steps.items() if key != WAREHOUSE for upstream in step.upstream}
    return [key for key in steps[WAREHOUSE].upstream if key not in needed]


def published_form(table: Table) -> Table:
    """In the warehouse, each row of the three emission tables also says whether it is stale."""
    flagged = (tables.EMISSION_TERMS, tables.EMISSIONS_NATIONAL, tables.EMISSIONS_PROVINCIAL)
    return replace(table, columns=(*table.columns, tables.STALE)) if table in flagged else table


def _clean_need(table: str, reach: Reach = "year", *slices: str) -> Need:
    return Need(f"clean/{DATASET_OF[table]}", RAW_TABLES[table].table, reach, slices or ("*",))


def _registry(sources: dict[str, Source], *fields: str) -> dict[str, Any]:
    return {f"sources.toml [{name}]": source.model_dump(include=set(fields)) for name, source in sources.items()}


def _clean(config: Config, dataset: str) -> Step:
    raws = DATASETS[dataset]
    settings: dict[str, Any] = {
        f"setting files.{name!r}": options.model_dump()
        for name, options in config.settings.files.items()
        if name.startswith(f"{dataset}/")
    }
    settings |= {
        f"correction {name}": [correction.model_dump(), config.applies(name)]
        for name, correction in config.corrections.items()
        if DATASET_OF[correction.table] == dataset
    }
    if any("source" in raw.key for raw in raws):
        settings["the list of sources"] = sorted(config.sources)
    about = " ".join(raw.description for raw in raws) if len(raws) == 1 else ", ".join(raw.name for raw in raws) + "."
    extra = (tables.CENSUS_ACCOUNTING,) if dataset == "fleet" else ()
    return Step(
        f"clean/{dataset}",
        "clean",
        f"{about} Read from `data_raw/{dataset}/`; the newest edition wins, value by value.",
        (*(raw.table for raw in raws), tables.INPUT_FILES, tables.CORRECTIONS, *extra),
        (checks.SCHEMA, checks.NOT_NEGATIVE, checks.READ_IN_FULL, *([checks.USUAL_FACTORS] * (dataset == "factors"))),
        folders=(dataset, CENSUS_RULES) if dataset == "fleet" else (dataset,),
        settings=settings,
    )


def _series_needs(name: str, reach: Reach) -> list[Need]:
    sliced = ("asphalt_production", "other_activity")
    needs = [_clean_need(raw.name, reach, name if raw.name in sliced else "*") for raw in tables_of_series(name)]
    return [*needs, _clean_need("parameters", "year", "", "roofing")] if name == "roofing_t" else needs


def _emissions(config: Config, sector: str, sources: dict[str, Source]) -> Step:
    wear = any(source.is_road_wear for source in sources.values())
    series = ["mileage"] if wear else [name for source in sources.values() for name in source.activity.values()]
    gaps = {name: gap for name, gap in config.settings.gaps.items() if name in series}
    # A factor for one year makes its pollutant one that the source estimates in every year.
    needs = [_clean_need(name, "all", *sources) for name in ("emission_factors", "notation_keys", "activity_splits")]
    for name in dict.fromkeys(series):
        needs += _series_needs(name, "all" if name in gaps else "year")
    needs += [need for gap in gaps.values() if gap.surrogate for need in _series_needs(gap.surrogate, "all")]
    if wear:
        needs.append(_clean_need("parameters", "year", "", *sources))
        needs += [_clean_need(name, "nearest") for name in ("driving_pattern", "heavy_vehicles")]
    lines = [
        f"**{one.name}**, NFR {one.nfr}{' (part)' * one.part_of_nfr}. {one.description}" for one in sources.values()
    ]
    return Step(
        f"emissions/{sector}",
        "emissions",
        "\n\n".join([*lines, *dict.fromkeys(one.reference for one in sources.values())]),
        (tables.EMISSIONS_NATIONAL, tables.EMISSION_TERMS, tables.CALCULATIONS),
        (checks.SCHEMA, checks.NOT_NEGATIVE, checks.HAS_FACTOR, checks.UNITS, checks.PARTICLES),
        tuple(needs),
        settings=_registry(sources, "nfr", "snap", "method", "activity", "other_pollutants")
        | {f"setting gaps.{name}": gap.model_dump() for name, gap in gaps.items()},
        sources=sources,
    )


def _provinces(config: Config, sector: str, sources: dict[str, Source]) -> Step:
    rows: dict[str, tuple[Reach, str]] = {
        "population": ("nearest", "*"),
        "state_roads": ("nearest", "state"),
        "all_roads": ("all", "*"),
        "fleet": ("nearest", "* by province"),
    }
    needs = [Need(f"emissions/{sector}", table) for table in (tables.EMISSION_TERMS, tables.EMISSIONS_NATIONAL)]
    for proxy in dict.fromkeys(source.proxy for source in sources.values()):
        counted, *rules = PROXY_TABLES[proxy]
        needs += [_clean_need(counted, *rows[proxy]), *map(_clean_need, rules)]
    lines = [f"**{one.name}**, NFR {one.nfr}, in 52 provinces by the proxy `{one.proxy}`." for one in sources.values()]
    return Step(
        f"provinces/{sector}",
        "provinces",
        "\n\n".join([*lines, "Activity that comes by province needs no proxy."]),
        (tables.EMISSIONS_PROVINCIAL, tables.PROVINCIAL_SHARES, tables.CALCULATIONS),
        (checks.SCHEMA, checks.PROVINCES_SUM, checks.SOUND_PROXY),
        tuple(needs),
        settings={f"setting proxies.{name}": source.proxy for name, source in sources.items()}
        | {"setting warnings.proxy_distance_years": config.settings.warnings.proxy_distance_years},
        sources=sources,
    )


def _uncertainty(config: Config) -> Step:
    needs = [Need(f"emissions/{sector}", tables.EMISSIONS_NATIONAL, "all") for sector in config.sectors]
    return Step(
        "audit/uncertainty",
        "uncertainty",
        "95 % uncertainty of level and trend, by IPCC Approach 1 and by a seeded Monte Carlo.",
        (tables.UNCERTAINTY_LEVEL, tables.UNCERTAINTY_TREND),
        (checks.SCHEMA,),
        (*needs, _clean_need("uncertainties", "all")),
        settings=_registry(config.sources, "nfr", "activity")
        | {"setting monte_carlo": config.settings.monte_carlo.model_dump()},
    )


def _comparison(config: Config) -> Step:
    names = ["published_emissions", "published_activity", "emission_factors", "notation_keys", "activity_splits"]
    return Step(
        "audit/published_comparison",
        "comparison",
        "Each method sheet's own activity data, replayed through these methods and set beside its printed results.",
        (tables.PUBLISHED_COMPARISON,),
        (checks.SCHEMA, checks.AGREES),
        tuple(_clean_need(name, "all") for name in (*names, "parameters", "driving_pattern", "heavy_vehicles")),
        settings=_registry(config.sources, "method", "activity", "sector"),
    )


def _lca() -> Step:
    return Step(
        "lca/scenarios",
        "lca",
        "Life-cycle impacts of each asphalt mix scenario under `data_raw/lca/`, by the ECCO2 method. "
        "A broken scenario is recorded as failed and stops nothing.",
        lca.TABLES,
        (checks.SCENARIOS,),
        folders=("lca",),
    )


def _warehouse(config: Config, steps: list[Step]) -> Step:
    return Step(
        WAREHOUSE,
        "warehouse",
        "`warehouse/inventory.duckdb`: every table in one file, built anew and renamed into place.",
        (tables.WAREHOUSE_INFO, tables.BUILD_STATE, tables.CHECK_RESULTS, tables.SOURCES, tables.PROVINCES),
        (checks.NO_JUMPS,),
        tuple(Need(step.key, step.tables[0], "all") for step in steps),
        settings=_registry(config.sources, *Source.model_fields)
        | {"setting warnings.jump_factor": config.settings.warnings.jump_factor}
        | {"the range of years": config.settings.years()[-1]},
    )
