"""Read a census into rows of the fleet table."""

from collections.abc import Callable
from itertools import product
from pathlib import Path

import pandas as pd

from inventory_assets.ingest.census import report
from inventory_assets.ingest.census.classify import classify
from inventory_assets.ingest.census.period import find_period
from inventory_assets.ingest.census.rules import ASSUMED, COUNTED, load_rules
from inventory_assets.ingest.census.source import open_census
from inventory_assets.ingest.census.tally import count_rows
from inventory_assets.ingest.census.traits import Traits
from inventory_assets.ingest.files import RawFile
from inventory_assets.ingest.meaning.values import Reading, as_values
from inventory_assets.ingest.opening.archives import DOWNLOAD_AGAIN
from inventory_assets.model.declarations.datasets import FLEET
from inventory_assets.model.errors import InputError, Problem
from inventory_assets.model.names.provinces import provinces
from inventory_assets.model.names.quality import REPORTED
from inventory_assets.model.names.vocabulary import UNKNOWN, VEHICLE_CATEGORIES

_KEY = ["category", "province_code", "fuel", "segment", "euro_standard"]


def read_census(raw: RawFile, rules_folder: Path, progress: Callable[[str], None]) -> Reading:
    rules = load_rules(rules_folder)
    traits = Traits(rules)
    with open_census(raw.path, raw.name) as source:
        period = find_period(raw, source.member)
        tally = count_rows(source, traits, progress)
    if not tally.rows:
        raise InputError(Problem(raw.name, "has a header and no vehicles", DOWNLOAD_AGAIN))
    counts = tally.by_traits()
    vehicles = classify(traits.unpack(counts.index.to_numpy()).assign(rows=counts.to_numpy()), rules)
    accounting = report.account(vehicles, tally)
    report.refuse_if_unusable(source, tally, accounting)
    return Reading(
        tables={FLEET.name: _fleet(vehicles, period.year)},
        how=[*report.describe(source, tally, vehicles, accounting), f"Year {period.year}, by {period.origin}."],
        notices=[*filter(None, [period.notice]), *report.notices(source, tally, vehicles, accounting)],
        accounting=accounting,
    )


def _fleet(vehicles: pd.DataFrame, year: int) -> pd.DataFrame:
    counted = vehicles[vehicles.outcome == COUNTED]
    sums = counted.assign(assumed=counted.rows.where(counted.quality == ASSUMED, 0))
    sums = sums.groupby(_KEY)[["rows", "assumed"]].sum().reset_index()
    occupied = set(zip(sums.category.tolist(), sums.province_code.tolist(), strict=True))
    present = provinces().keys() & set(vehicles.province_code.unique())
    zeros = [(*pair, UNKNOWN, UNKNOWN, UNKNOWN, 0, 0) for pair in set(product(VEHICLE_CATEGORIES, present)) - occupied]
    if zeros:
        sums = pd.concat([sums, pd.DataFrame(zeros, columns=sums.columns)])
    sums = sums.astype(dict.fromkeys(_KEY, "str")).sort_values(_KEY, ignore_index=True)
    rows = sums.assign(
        year=year,
        quantity="vehicles",
        value=sums.rows,
        unit="count",
        last_digit=1.0,
        quality=[ASSUMED if assumed else REPORTED for assumed in sums.assumed],
        note=[
            "A count of census rows" + (f", {assumed:,} of them with an assumed category" if assumed else "")
            for assumed in sums.assumed
        ],
    )
    return as_values(rows, FLEET)
