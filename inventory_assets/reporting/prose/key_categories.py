"""Which of this inventory's categories are key, for which year, and by which formula."""

from collections import defaultdict
from collections.abc import Sequence

from inventory_assets.model.names.nomenclature import code_key
from inventory_assets.model.wording.messages import as_stored, joined, parts_of, sentences
from inventory_assets.model.wording.messages import message as _
from inventory_assets.reporting.figures import Emissions
from inventory_assets.reporting.prose.wording import Wording, in_report_order, symbols_of
from inventory_assets.storage.database import Row

_LATEST = "FROM key_categories QUALIFY year = max(year) OVER (PARTITION BY pollutant)"
_FILES = "FROM input_files SEMI JOIN (FROM national_totals WHERE year IN ?) USING (file) ORDER BY file"
_BY = {(True, True): _("level and trend"), (True, False): _("level"), (False, True): _("trend")}

FORMULAS = sentences(
    _("By level, a category x counts with its share of the national total in the year t, which is E(x,t) / ΣE(t)."),
    _("By trend, it counts with its share of the sum of |E(x,t) ΣE(0) − E(x,0) ΣE(t)|, where 0 is the base year."),
    _("That measures how far it departs from the national trend, and not its plain change."),
    _("The largest categories are key until they make 80 %, and so is the one that crosses that line."),
)
HEADINGS = (
    *("NFR", _("Pollutant"), _("Year"), _("Share of the level (%)"), _("Rank by level")),
    *(_("Base year"), _("Share of the trend (%)"), _("Rank by trend"), _("Key by")),
)


def _key_by(row: Row) -> str:
    return _BY.get((row["key_by_level"], bool(row["key_by_trend"])), "")


class KeyCategories:
    """Of some sources, in the latest year that the national totals have for each pollutant."""

    def __init__(self, emissions: Emissions, sources: Sequence[str]) -> None:
        database = emissions.database
        latest = database.rows(_LATEST) if database.columns("key_categories") else []
        found = {(code_key(row["nfr"]), row["pollutant"]): row for row in latest}
        ours = dict.fromkeys(
            (emissions.sources[source]["nfr"], pollutant)
            for source in sources
            for pollutant in in_report_order(emissions.pollutants)
            if source in emissions.estimating(pollutant)
        )
        self.rows = [row for nfr, pollutant in ours if (row := found.get((code_key(nfr), pollutant)))]
        covered = {row["pollutant"] for row in latest}
        self._uncovered = {pollutant for _nfr, pollutant in ours} - covered
        self._absent = [one for one in ours if one[1] in covered and (code_key(one[0]), one[1]) not in found]
        self._parts = {
            code_key(one["nfr"]) for one in map(emissions.sources.__getitem__, sources) if one["part_of_nfr"]
        }
        years = sorted({year for row in self.rows for year in (row["year"], row["base_year"]) if year})
        self.files = database.rows(_FILES, years) if years else []

    @property
    def gist(self) -> str:
        if not self.rows:
            return _("No national totals cover these categories, so none is assessed.")
        by_category: dict[tuple[str, int], list[str]] = defaultdict(list)
        for row in filter(_key_by, self.rows):
            by_category[row["nfr"], row["year"]].append(row["pollutant"])
        said = [
            _("%(nfr)s is key for %(pollutants)s in %(year)s", nfr=nfr, pollutants=symbols_of(names), year=year)
            for (nfr, year), names in by_category.items()
        ]
        return sentences(
            _("%(text)s.", text=joined(said, ", and ")) if said else _("No category assessed is key."), *self._doubts
        )

    @property
    def statements(self) -> list[str]:
        by_category: dict[tuple[str, int], list[Row]] = defaultdict(list)
        for row in self.rows:
            by_category[row["nfr"], row["year"]].append(row)
        said = [one for (nfr, year), rows in by_category.items() for one in _of_a_category(nfr, year, rows)]
        said += [
            _("The ranks of %(nfr)s are those of the whole category, and not of this inventory's part.", nfr=nfr)
            for nfr in dict.fromkeys(row["nfr"] for row in self.rows if code_key(row["nfr"]) in self._parts)
        ]
        for nfr in dict.fromkeys(nfr for nfr, _pollutant in self._absent):
            names = symbols_of(pollutant for code, pollutant in self._absent if code == nfr)
            said.append(_("The national totals give %(nfr)s no emission of %(names)s.", nfr=nfr, names=names))
        if self._uncovered:
            names = symbols_of(self._uncovered)
            said.append(_("There are no national totals of %(names)s to assess the categories by.", names=names))
        return [*said, *self._doubts]

    @property
    def _doubts(self) -> list[str]:
        notes: dict[str, set[str]] = defaultdict(set)
        for row in self.rows:
            for note in parts_of(as_stored(row, "note"), ". "):
                notes[note].add(row["pollutant"])
        return [_("%(note)s (%(names)s).", names=symbols_of(names), note=note) for note, names in notes.items()]

    def cells(self, wording: Wording) -> list[list[str]]:
        """The rows under `HEADINGS`."""

        def percent(share: float | None) -> str:
            return "–" if share is None else wording.language.number(100 * share, ".2f")

        return [
            [
                *(row["nfr"], wording.symbol(row["pollutant"]), str(row["year"])),
                *(percent(row["level_share"]), str(row["level_rank"] or "–"), str(row["base_year"] or "–")),
                *(percent(row["trend_share"]), str(row["trend_rank"] or "–")),
                wording.words(_key_by(row) or _("not key")),
            ]
            for row in self.rows
        ]


def _of_a_category(nfr: str, year: int, rows: list[Row]) -> list[str]:
    alike = {by: [row["pollutant"] for row in rows if _key_by(row) == by] for by in map(_key_by, rows) if by}
    key = [
        _("for %(pollutant)s by %(criterion)s", pollutant=symbols_of(names), criterion=by)
        for by, names in alike.items()
    ]
    said = (
        [_("In %(year)s, %(nfr)s is a key category %(how)s.", year=year, nfr=nfr, how=joined(key, ", and "))]
        if key
        else []
    )
    if others := [row["pollutant"] for row in rows if not _key_by(row)]:
        names = symbols_of(others, " nor ")
        said.append(_("In %(year)s, %(nfr)s is not key for %(names)s.", year=year, nfr=nfr, names=names))
    return said
