"""The recalculation table of a submission: by NFR code and pollutant, three years and a reason."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from inventory_assets.audit.causes import Cause, Causes, in_the_users_words
from inventory_assets.audit.sides import Sides, beside, differ
from inventory_assets.model.configuration.settings import FIRST_YEAR, SOURCES_FILE
from inventory_assets.model.language import ENGLISH, Language
from inventory_assets.model.names.pollutants import POLLUTANTS
from inventory_assets.model.names.provinces import CANARY_ISLANDS
from inventory_assets.model.wording.messages import Figure, Phrase, joined
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.outline import Section
from inventory_assets.model.wording.text import rounded
from inventory_assets.model.years import spans
from inventory_assets.storage.database import Row, literal

_REDUCTION_BASE_YEAR = 2005
YEARS = (str(FIRST_YEAR), str(_REDUCTION_BASE_YEAR), "last")
_VALUES = ("old_{}_t", "new_{}_t", "difference_{}_t", "percent_{}")
SUBMISSION_COLUMNS = [
    *("nfr", "pollutant", "years", "last_year"),
    *(value.format(year) for year in YEARS for value in _VALUES),
    *("reason", "cause", "old_territory", "new_territory"),
]

_FIGURE = ["year", "source", "pollutant"]
_OF_THE_NATION = "SELECT year, source, pollutant, nfr, emission_t AS t, notation_key AS key FROM emissions_national"
_WITHOUT_THE_ISLANDS = f"""
    SELECT * EXCLUDE (islands) REPLACE (t - coalesce(islands, 0) AS t) FROM ({_OF_THE_NATION}) LEFT JOIN (
        SELECT year, source, pollutant, sum(emission_t) AS islands FROM emissions_provincial
        WHERE province_code IN {literal(CANARY_ISLANDS)} GROUP BY ALL) USING (year, source, pollutant)"""
_FILED = {"national": _OF_THE_NATION, "emep": _WITHOUT_THE_ISLANDS}
_SUMS = "SELECT nfr, pollutant, year, if(count_if(key = 'NE') > 0, NULL, sum(t)) AS t FROM ({}) GROUP BY ALL"
_TERRITORY = Cause("setting", _("setting territory"))
_TERRITORIES = {
    ("emep", "emep"): _("As in the NFR tables, these figures leave out the Canary Islands."),
    ("national", "emep"): _(
        "As in the NFR tables, the old figures include the Canary Islands, and the new leave them out."
    ),
    ("emep", "national"): _(
        "As in the NFR tables, the old figures leave out the Canary Islands, and the new include them."
    ),
}


def _as_filed(sides: Sides, sql: str, key: list[str]) -> pd.DataFrame:
    old, new = (side.database.frame(sql.format(_FILED[side.territory])) for side in sides)
    return beside(old, new, key)


def _changed_as_filed(sides: Sides, national: list[Row], causes: Causes) -> Iterator[Row]:
    """Without the islands, a figure also changes with their share, and not if it changes only there."""
    if all(side.territory == "national" for side in sides):
        yield from national
        return
    filed = _as_filed(sides, "{}", _FIGURE)
    filed = filed.assign(differs=differ(filed.old_t, filed.new_t)).dropna(subset=["old_t", "new_t"])
    same, moved = (set(filed.loc[filed.differs == one, _FIGURE].itertuples(False, None)) for one in (False, True))
    by_figure = {tuple(row[name] for name in _FIGURE): row for row in national}
    for key in sorted((by_figure.keys() - same) | moved):
        row: Row = by_figure.get(key, dict(zip(_FIGURE, key, strict=True)) | {"causes": []})
        more = [_TERRITORY] if key in moved and sides.old.territory != sides.new.territory else []
        if not (row["causes"] or more) and key in moved:
            more = causes.provincial(row | {"old_key": None, "new_key": None, "proxy_t": 1}, False)
        yield row | {"causes": [*row["causes"], *map(vars, more)]}


def _joined_or_left(sides: Sides, sums: pd.DataFrame) -> Iterator[Row]:
    """A source moves a row by joining or leaving it, even if its own figure stays the same, or is only NE."""
    moved = set(sums.loc[differ(sums.old_t, sums.new_t), ["nfr", "pollutant", "year"]].itertuples(False, None))
    for side, other in (sides, (sides.new, sides.old)):
        names = [name for name, row in side.sources.items() if other.sources.get(name, {}).get("nfr") != row["nfr"]]
        for row in side.database.rows(f"FROM ({_OF_THE_NATION}) WHERE source IN ? AND (t > 0 OR key = 'NE')", names):
            if (row["nfr"], row["pollutant"], row["year"]) in moved:
                yield row | {"causes": [vars(Cause("setting", f"{SOURCES_FILE} [{row['source']}]"))]}


def submission_table(sides: Sides, national: list[Row], of_figures: Causes) -> list[Row]:
    """Each side is as its Annex I has it. A year that only one series reaches is new, and no recalculation."""
    last = min(side.database.info["last_year"] for side in sides)
    changed = defaultdict(list)
    sums = _as_filed(sides, _SUMS, ["nfr", "pollutant", "year"])
    figures = [*_joined_or_left(sides, sums), *_changed_as_filed(sides, national, of_figures)]
    for figure in (figure for figure in figures if figure["year"] <= last):
        for nfr in {side.sources[figure["source"]]["nfr"] for side in sides if figure["source"] in side.sources}:
            changed[nfr, figure["pollutant"]].append(figure)
    rows = []
    for nfr, pollutant in sorted(changed, key=lambda key: (key[0], POLLUTANTS.index(key[1]))):
        figures = changed[nfr, pollutant]
        series = sums[(sums.nfr == nfr) & (sums.pollutant == pollutant)].set_index("year").sort_index()
        # A figure that is lost must show, and one that is new is no recalculation.
        last_year = int(max(series.old_t.loc[:last].dropna().index, default=last))
        row: Row = {"nfr": nfr, "pollutant": pollutant, "years": spans(one["year"] for one in figures)}
        row |= {"last_year": last_year, "old_territory": sides.old.territory, "new_territory": sides.new.territory}
        chosen = (
            series[["old_t", "new_t"]].reindex([FIRST_YEAR, _REDUCTION_BASE_YEAR, last_year]).itertuples(index=False)
        )
        for name, (old, new) in zip(YEARS, chosen, strict=True):
            values = (old, new, new - old, 100 * (new - old) / old if old else None)
            row |= {at.format(name): None if pd.isna(one) else one for at, one in zip(_VALUES, values, strict=True)}
        causes = list(dict.fromkeys(Cause(**cause | {"rows": ""}) for one in figures for cause in one["causes"]))
        row["reason"] = in_the_users_words(causes)
        rows.append(row | {"cause": joined((cause.message for cause in causes), "; ")})
    return rows


def submission_section(changes: list[Row], language: Language = ENGLISH) -> Section:
    if not changes:
        return Section(notes=[language.text(_("No national figure of the years that both have has changed."))])
    reasons = list(dict.fromkeys(row["reason"] for row in changes))
    rows = [
        [
            row["nfr"],
            Phrase(row["pollutant"]),
            row["years"],
            *(_change(row, year) for year in YEARS),
            row["last_year"],
            reasons.index(row["reason"]) + 1,
        ]
        for row in changes
    ]
    header = ["NFR", _("Pollutant"), _("Changed"), *YEARS[:2], _("Last common"), _("Year"), _("Reason")]
    return Section(
        language.text(_("Recalculations, in tonnes")),
        header=list(map(language.text, header)),
        rows=[list(map(language.text, row)) for row in rows],
        right=5,
        notes=[
            *(f"{number}. {language.text(reason)}" for number, reason in enumerate(reasons, 1)),
            *map(language.text, filter(None, [territory_note(changes)])),
        ],
    )


def territory_note(changes: Sequence[Row]) -> str:
    return _TERRITORIES.get((changes[0]["old_territory"], changes[0]["new_territory"]), "") if changes else ""


def _change(row: Row, year: str) -> Any:
    old, new, percent = row[f"old_{year}_t"], row[f"new_{year}_t"], row[f"percent_{year}"]
    if old is None:
        return _("no figure") if new is None else _("new figure")
    if new is None:
        return _("withdrawn (was %(tonnes)s)", tonnes=rounded(old, 4))
    tonnes = rounded(new - old, 4)
    return (
        tonnes if percent is None else _("%(tonnes)s (%(percent)s %)", tonnes=tonnes, percent=Figure(percent, "+.2f"))
    )
