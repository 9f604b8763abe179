"""What the warehouse holds of one sector."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from inventory_assets.audit.review.listing import Review
from inventory_assets.model.declarations.datasets import DATASET_OF
from inventory_assets.model.names.quality import weakest
from inventory_assets.model.wording.messages import Phrase, joined
from inventory_assets.model.wording.messages import message as _
from inventory_assets.reporting.figures import Emissions
from inventory_assets.reporting.prose.headline import Uncertainties
from inventory_assets.reporting.prose.news import News
from inventory_assets.reporting.prose.recalculations import Comparison
from inventory_assets.reporting.prose.wording import Wording, in_report_order, listed
from inventory_assets.reporting.sheets.word import Cell, Writer
from inventory_assets.storage.database import Database, Row
from inventory_assets.storage.results import Results

NOT_OBSERVED = ("projected", "filled", "provisional")
_OF_FACTORS = ("factors", "driving_pattern", "heavy_vehicles")

# A sum with an unknown part is unknown. Over provinces, the factor is the mean by activity.
_TERMS = """
SELECT year, source, category, pollutant, any_value(series) AS series, any_value(activity_unit) AS activity_unit,
       any_value(factor_unit) AS factor_unit, string_agg(DISTINCT quality, '+') AS quality,
       if(count(activity) = count(*), sum(activity), NULL) AS activity,
       if(min(factor) = max(factor), min(factor), sum(activity * factor) / nullif(sum(activity), 0)) AS factor,
       if(count(emission_t) = count(*), sum(emission_t), NULL) AS emission_t
FROM emission_terms WHERE source IN ? GROUP BY ALL ORDER BY ALL
"""
_LEAVES = """
WITH RECURSIVE ours AS (FROM emission_terms WHERE source IN ? AND emission_t IS NOT NULL),
uses AS (SELECT value_id, unnest(input_ids) AS input_id FROM calculations),
behind(year, series, id) AS (
    SELECT DISTINCT * FROM (
        SELECT year, if(contains(quality, 'filled'), '', series), activity_id FROM ours
        UNION ALL SELECT year, '', unnest([factor_id, fraction_id]) FROM ours)
    UNION SELECT year, series, input_id FROM behind JOIN uses ON value_id = id
)
SELECT behind.year, series, table_name, one.file, pollutant, one.quality, list(DISTINCT one.value_id) AS ids
FROM behind JOIN input_values one ON one.value_id = id LEFT JOIN emission_factors USING (value_id)
GROUP BY ALL ORDER BY ALL
"""
_ACTIVITY_LABELS = """
WITH labels AS (SELECT value_id, quality FROM calculations UNION SELECT value_id, quality FROM input_values)
SELECT year, source, series, category, string_agg(DISTINCT labels.quality, '+') AS quality
FROM emission_terms JOIN labels ON value_id = activity_id WHERE source IN ? GROUP BY ALL ORDER BY ALL
"""


@dataclass(frozen=True)
class Inventory:
    """What every sheet shares."""

    results: Results
    emissions: Emissions
    uncertainties: Uncertainties
    review: Review
    comparison: Comparison | None
    wording: Wording
    territory: str

    @property
    def sectors(self) -> list["Sector"]:
        return [Sector(self, name) for name in dict.fromkeys(row["sector"] for row in self.emissions.sources.values())]


class Sector:
    def __init__(self, inventory: Inventory, name: str) -> None:
        self.inventory, self.name = inventory, name
        self.emissions, self.wording = inventory.emissions, inventory.wording
        self.database: Database = inventory.results.database
        self.sources = {source: row for source, row in self.emissions.sources.items() if row["sector"] == name}
        self.news = News(self.emissions, inventory.uncertainties, self.wording, name)

    @property
    def title(self) -> str:
        first, *others = (row["name"] for row in self.sources.values())
        return listed([Phrase(first), *map(self.wording.in_a_sentence, others)])

    def name_of(self, source: str) -> str:
        return Phrase(self.emissions.sources[source]["name"])

    def names_of(self, sources: Iterable[str]) -> str:
        """For the middle of a sentence."""
        return joined(self.wording.in_a_sentence(self.name_of(source)) for source in sources)

    def table_by_source(self, out: Writer, caption: str, header: list[str], rows: Sequence[Sequence[Cell]]) -> None:
        """Each row begins with its source, which a sector of one source need not repeat."""
        start = int(len(self.sources) == 1)
        out.table(caption, [_("Source"), *header][start:], [row[start:] for row in rows])

    def pollutants_of(self, sources: Iterable[str]) -> list[str]:
        """Those that any of them estimates."""
        names = set(sources)
        return in_report_order(one for one in self.emissions.pollutants if names & {*self.emissions.estimating(one)})

    @cached_property
    def terms(self) -> list[Row]:
        """For Spain as a whole, with the largest category first."""
        rows = self.database.rows(_TERMS, list(self.sources))
        size: dict[str, float] = {}
        for row in rows:
            size[row["category"]] = max(size.get(row["category"], 0), row["activity"] or 0)
        return sorted(rows, key=lambda row: -size[row["category"]])

    @cached_property
    def activity_labels(self) -> list[Row]:
        """Those of each activity itself, without its factor's."""
        return self.database.rows(_ACTIVITY_LABELS, list(self.sources))

    @cached_property
    def fills(self) -> list[Row]:
        """The years of its series that are filled. The first release kept no table of them."""
        filled = {(row["series"], row["year"]) for row in self.activity_labels if "filled" in row["quality"]}
        stored = self.database.rows("FROM filled_years") if self.database.columns("filled_years") else []
        known = {(row["series"], row["year"]): row for row in stored}
        return [known.get(one, {"series": one[0], "year": one[1], "note": None}) for one in sorted(filled)]

    @cached_property
    def leaves(self) -> list[Row]:
        """The files behind each year. A row has a `series` if it is behind that activity in an observed year."""
        return self.database.rows(_LEAVES, list(self.sources))

    @property
    def activity_leaves(self) -> list[Row]:
        return [row for row in self.leaves if row["series"] and DATASET_OF[row["table_name"]] not in _OF_FACTORS]

    @property
    def factor_leaves(self) -> list[Row]:
        return [row for row in self.leaves if DATASET_OF[row["table_name"]] in _OF_FACTORS]

    @cached_property
    def files(self) -> dict[str, Row]:
        return {row["file"]: row for row in self.database.rows("FROM input_files")}


def is_unobserved(quality: str) -> bool:
    return any(label in quality.split("+") for label in NOT_OBSERVED)


def mark_of_a_year(qualities: Iterable[str]) -> str:
    """The weakest of the labels that tell one year from another."""
    labels = {label for quality in qualities for label in quality.split("+")}
    return Phrase(weakest("+".join(labels & {*NOT_OBSERVED, "interpolated"})))
