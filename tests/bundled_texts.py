"""The words and texts that results show, beside the messages in the source: the vocabulary and the bundled data's."""

import csv
from typing import get_args

from inventory_assets.ingest.census import rules
from inventory_assets.ingest.files import list_files, read_citation
from inventory_assets.ingest.layout import aspects
from inventory_assets.ingest.merging import corrections
from inventory_assets.model.configuration.acceptance import load_acceptances
from inventory_assets.model.configuration.settings import Gap, load_config
from inventory_assets.model.configuration.sources import Proxy
from inventory_assets.model.declarations.datasets import (
    CENSUS_RULES,
    DATASETS,
    NEVER_CALCULATED_FROM,
    PARAMETER_UNITS,
    RAW_TABLES,
)
from inventory_assets.model.declarations.geography import GEOGRAPHY
from inventory_assets.model.names import quality, vocabulary
from inventory_assets.model.project import WHAT_IF, Project
from inventory_assets.model.wording.words import in_words

_SEPARATORS = [" and ", " or ", ", and ", " nor "]
_WORDS = ["NMVOC", "TSP", "PM2.5", "activity", "mileage", "axles", "load_factor", "light", "heavy", "roofing_t"]
_WORDS += ["the van_and_lorry fleet", "heavy_base", "none"]
_FUELS = ["petrol", "diesel", "electric", "hybrid", "plug_in_hybrid", "combustion", "unknown"]

_BEHIND_EMISSIONS = [name for name in DATASETS if name not in (*GEOGRAPHY, *NEVER_CALCULATED_FROM)]


def _vocabulary(config):
    yield from (*_SEPARATORS, *_WORDS, *quality.MEANINGS, *get_args(Proxy), *rules.OUTCOMES)
    yield from (corrections.APPLIED, corrections.SWITCHED_OFF, corrections.NOT_NEEDED)
    yield from (*vocabulary.VEHICLE_CATEGORIES, *vocabulary.OWNERS, *get_args(Gap.model_fields["method"].annotation))
    yield from (
        vocabulary.spoken(one.name) for table in RAW_TABLES.values() if table.additive for one in table.dimensions
    )
    yield from (*_FUELS, *vocabulary.DRIVING_MODES, *PARAMETER_UNITS)
    for table in (one for folder in _BEHIND_EMISSIONS for one in DATASETS[folder]):
        yield from (measure.name for measure in table.measures if table.name not in ("uncertainties", "usual_ranges"))
    yield from (one.name for one in vars(aspects).values() if isinstance(one, aspects.Aspect))
    yield from (gap.surrogate for gap in config.settings.gaps.values())
    for name, source in config.sources.items():
        yield from (name, *source.activity, *source.activity.values())


def _texts(config):
    for source in config.sources.values():
        yield from (source.name, source.name.lower(), source.reference, source.omitted)
    yield from (word for name, members in config.sectors.items() if len(members) > 1 for word in (name, in_words(name)))
    yield from (correction.reason for correction in config.corrections.values())
    yield from (acceptance.reason for acceptance in load_acceptances(config.project).values())
    for folder in (*DATASETS, CENSUS_RULES, WHAT_IF):
        for path in list_files(config.project.data_raw / folder):
            if path.suffix != ".toml" and folder != CENSUS_RULES:
                cited = read_citation(path, path.name)
                yield from (cited.publisher, cited.title, cited.date, cited.licence, cited.caveats)
            for row in csv.DictReader(path.read_text("utf-8").splitlines()) if path.suffix == ".csv" else ():
                yield from (row.get("note", "").rstrip("."), row.get("note"))
                yield row.get("reason") if row.get("outcome") == rules.UNCLASSIFIED else ""
                if "fleet_class" in row:
                    members = row["fleet_class"].split("_and_")
                    yield from (*members, *(f"the {name} fleet" for name in (row["fleet_class"], *members)))


def of_the_inventory():
    config = load_config(Project.bundled())
    return [str(text) for text in (*_vocabulary(config), *_texts(config)) if text and any(map(str.isalpha, text))]
