"""`clean/DATASET`: the files of one folder of `data_raw/`, as clean tables."""

from collections.abc import Iterator, Sequence
from typing import Any

from inventory_assets.ingest.files import input_files, plain_name, strays
from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.declarations import checks, tables
from inventory_assets.model.declarations.datasets import (
    CENSUS_RULES,
    CLEAN_TABLES,
    DATASET_OF,
    DATASETS,
    NEVER_CALCULATED_FROM,
    OTHER_ACTIVITY,
    RECIPES,
    tables_of_series,
)
from inventory_assets.model.declarations.geography import GEOGRAPHY
from inventory_assets.model.errors import InputError
from inventory_assets.model.findings import Finding
from inventory_assets.model.wording.messages import joined
from inventory_assets.pipeline.inputs import RAW
from inventory_assets.pipeline.steps import Frames, Step, Work
from inventory_assets.storage.records import WHOLE

_GROUPS = {"population": "proxies", "road_length": "proxies", "traffic_counts": "proxies"}
_GROUPS |= dict.fromkeys(GEOGRAPHY, "geography") | dict.fromkeys(NEVER_CALCULATED_FROM, "audit")


class Clean(Step):
    code = ("ingest", "methods/checks.py", "pipeline/slices.py")
    judges_inputs = True

    @classmethod
    def family(cls, config: Config, earlier: Sequence[Step]) -> Iterator[Step]:
        for dataset, raws in DATASETS.items():
            if dataset == OTHER_ACTIVITY.name and not _has_other_activity(config):
                continue
            about = raws[0].description if len(raws) == 1 else ", ".join(raw.name for raw in raws) + "."
            census = (tables.CENSUS_ACCOUNTING,) if dataset == "fleet" else ()
            usual = (checks.USUAL_FACTORS, checks.CHECKED_FACTORS) if dataset == "factors" else ()
            grain = "province by province" if dataset in GEOGRAPHY else "value by value"
            yield cls(
                f"clean/{dataset}",
                f"{about} Read from `data_raw/{dataset}/`; the newest vintage wins, {grain}.",
                (
                    *(raw.table for raw in CLEAN_TABLES[dataset]),
                    tables.INPUT_FILES,
                    tables.CORRECTIONS,
                    tables.SUPERSEDED_ROWS,
                    *census,
                ),
                (checks.SCHEMA, checks.NOT_NEGATIVE, checks.READ_IN_FULL, checks.ROWS_USED, *usual),
                folders=(dataset, RECIPES, CENSUS_RULES) if census else (dataset, RECIPES),
                settings=_settings(config, dataset),
            )

    def calculate(self, work: Work) -> Frames:
        from inventory_assets.ingest import clean
        from inventory_assets.methods.checks import unusual_factors

        config = work.config
        if problems := strays(config.project):
            raise InputError(*problems)
        raws = clean.raw_files(config, self.name, work.inputs[WHOLE][RAW]["files"])
        loaded = clean.load_files(config, self.name, raws, work.progress)
        frames = clean.clean_dataset(config, self.name, loaded)
        for raw, _citation, reading in loaded:
            notices = (joined([raw.name, notice], ": ") for notice in reading.notices)
            work.findings += (Finding(checks.READ_IN_FULL, notice, extent=[raw.name]) for notice in notices)
        if checks.USUAL_FACTORS in self.checks:
            work.findings += unusual_factors(frames["emission_factors"], frames["usual_ranges"])
        return frames

    @property
    def group(self) -> str:
        """A data set sits beside what it feeds, which keeps the drawn graph compact."""
        return _GROUPS.get(self.name, "inputs")


def _has_other_activity(config: Config) -> bool:
    """Only a project that adds a source or a series has it."""
    series = [name for source in config.sources.values() for name in source.activity.values()]
    series += [gap.surrogate for gap in config.settings.gaps.values() if gap.surrogate]
    is_read = any(OTHER_ACTIVITY in tables_of_series(name) for name in series)
    has_files = config.project.input_path(OTHER_ACTIVITY.name).is_dir() or input_files(
        config.project, OTHER_ACTIVITY.name
    )
    return is_read or bool(has_files)


def _settings(config: Config, dataset: str) -> dict[str, Any]:
    settings: dict[str, Any] = {
        f"setting files.{name!r}": options.model_dump()
        for name, options in config.settings.files.items()
        if plain_name(name).startswith(f"{dataset}/")
    }
    settings |= {
        f"correction {name}": [
            correction.model_dump(exclude=set() if correction.quality else {"quality"}),
            config.applies(name),
        ]
        for name, correction in config.corrections.items()
        if DATASET_OF[correction.table] == dataset
    }
    if any("source" in raw.key for raw in DATASETS[dataset]):
        settings["the list of sources"] = sorted(config.sources)
    return settings
