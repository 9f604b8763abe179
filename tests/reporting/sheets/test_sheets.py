"""`export sheets`: the documents are read back, and every table is held against the warehouse."""

import re
from collections import defaultdict

import docx
import pytest

from inventory_assets.model.errors import InputError
from inventory_assets.model.wording.words import in_words
from inventory_assets.model.years import numbers_in
from inventory_assets.pipeline.results import open_results
from inventory_assets.reporting.figures import Emissions
from inventory_assets.reporting.prose.news import News
from inventory_assets.reporting.prose.recalculations import Comparison
from inventory_assets.reporting.prose.wording import Wording
from inventory_assets.reporting.sheets.outline import SECTIONS
from inventory_assets.reporting.sheets.paragraphs import Paragraphs
from tests.projects import CHECKOUT, findings, inventory, put, query
from tests.reporting.helpers import ENGLISH_WORDS, HOSTILE_NAME, IDENTIFIER, export, printed
from tests.reporting.sheets.documents import read, shows


def written(project, folder, *arguments):
    export(project, "sheets", "--out", folder, *arguments)
    return {path.stem: read(path) for path in folder.iterdir()}


@pytest.fixture(scope="module")
def bundled(built, tmp_path_factory):
    return written(built, tmp_path_factory.mktemp("sheets"))


def years_in(text):
    return numbers_in(text.replace("–", "-"))


class Warehouse:
    """What the tables of one sector's sheet must hold. `CAPTIONS` gives each table its method."""

    def __init__(self, project, sector):
        self.project = project
        self.sources = {row["source"]: row for row in query(project, "FROM sources WHERE sector = ?", sector)}
        self.national = self.by("FROM emissions_national WHERE source IN ?", "source", "pollutant", "year")
        self.terms = self.by("FROM emission_terms WHERE source IN ?", "source", "category", "pollutant", "year")
        self.categories = {in_words(category).capitalize(): category for _, category, *_ in self.terms}
        self.factors_seen = set()

    def by(self, sql, *key):
        return {tuple(row[name] for name in key): row for row in query(self.project, sql, list(self.sources))}

    def source(self, name):
        """A sheet of one source does not name it in every row."""
        named = [source for source, row in self.sources.items() if row["name"].lower() == (name or "").lower()]
        (source,) = named or self.sources
        return source

    def estimated(self, source):
        return {
            pollutant
            for (its, pollutant, _), row in self.national.items()
            if its == source and row["emission_t"] is not None
        }

    def codes(self, _caption, rows):
        assert {(row["Source"], row["NFR"], row["SNAP 97"], row["CRF"]) for row in rows} == {
            (row["name"], row["nfr"], row["snap"], row["crf"] or "–") for row in self.sources.values()
        }

    def pollutants(self, _caption, rows):
        shown = {
            (self.source(row.get("Source")), one): row["Status"]
            for row in rows
            for one in row["Pollutants"].split(", ")
        }
        for (source, pollutant, _year), row in self.national.items():
            expected = "Estimated" if pollutant in self.estimated(source) else row["notation_key"]
            assert shown[source, pollutant].startswith(expected)

    def related(self, _caption, rows):
        sql = """SELECT DISTINCT name FROM sources JOIN emission_terms USING (source) WHERE source NOT IN ? AND
                 (nfr IN ? OR series IN ?)"""
        own = [row["nfr"] for row in self.sources.values()], list({row["series"] for row in self.terms.values()})
        assert {row["Source"] for row in rows} == {
            row["name"] for row in query(self.project, sql, list(self.sources), *own)
        }

    def method(self, _caption, rows):
        for row in rows:
            source = self.sources[self.source(row.get("Source"))]
            assert row["Tier"] == (f"Tier {source['tier']}" if source["tier"] else "not stated")
            assert row["Reference"] == (source["reference"] or "not stated")
            assert set(row["Pollutants"].split(", ")) == self.estimated(source["source"])

    def activity_sources(self, _caption, rows):
        """Each year with a figure is in one period, which is filled where its terms are."""
        shown = [(row["Variable"], year, row["Basis"] == "Filled") for row in rows for year in years_in(row["Period"])]
        known = (row for row in self.terms.values() if row["emission_t"] is not None)
        assert sorted(shown) == sorted(
            {(in_words(row["series"]).capitalize(), row["year"], "filled" in row["quality"]) for row in known}
        )

    def factor_sources(self, _caption, rows):
        files = query(
            self.project,
            "FROM input_files SEMI JOIN (FROM emission_factors WHERE source IN ?) USING (file)",
            list(self.sources),
        )
        origins = [row["Origin"] for row in rows if row["Input"].startswith("Emission factors")]
        assert len(origins) == len(files)
        assert all(any((file["title"] or file["file"]) in origin for origin in origins) for file in files)

    def uncertainty(self, _caption, rows):
        levels = self.by("FROM uncertainty_level WHERE scope IN ?", "scope", "pollutant", "year")
        stated = self.by("FROM uncertainties WHERE source IN ? AND category IS NULL", "source", "pollutant", "quantity")
        for row in rows:
            figure = self.source(row.get("Source")), row["Pollutant"]
            level, (low, high) = levels[*figure, int(row["Year"])], row["Interval (t)"].split(" to ")
            assert (
                shows(row["Combined (%)"], level["approach1_pct"])
                and shows(low, level["low_t"])
                and shows(high, level["high_t"])
            )
            assert shows(row["Activity (%)"], 100 * stated[*figure, "activity_uncertainty"]["value"])
            if factor := stated.get((*figure, "factor_uncertainty")):
                assert shows(row["Factor (%)"], 100 * factor["value"])

    def shares(self, _caption, rows):
        notes = self.by(
            "SELECT DISTINCT year, category, note FROM provincial_shares WHERE source IN ?", "year", "category", "note"
        )
        for row in rows:
            names = self.categories if row["Categories"] == "All" else row["Categories"].split(", ")
            wanted = {(year, self.categories[name.capitalize()]) for year in years_in(row["Period"]) for name in names}
            assert wanted <= {(year, category) for year, category, note in notes if row["Remark"][:-1] in (note or "")}

    def ranks(self, _caption, rows):
        for row in rows:
            sql = "FROM key_categories WHERE nfr = ? AND pollutant = ? AND year = ?"
            (its,) = query(self.project, sql, row["NFR"], row["Pollutant"], int(row["Year"]))
            for kind in ("level", "trend"):
                assert shows(row[f"Share of the {kind} (%)"], 100 * its[f"{kind}_share"])
                assert (int(row[f"Rank by {kind}"]), kind in row["Key by"].lower()) == (
                    its[f"{kind}_rank"],
                    its[f"key_by_{kind}"],
                )

    def found(self, caption, rows):
        status = "accepted" if caption.startswith("Accepted") else "open"
        every = [one for one in findings(self.project, "--all") if one["status"] == status]
        shown = [row["What the checks found"].lower() for row in rows]
        assert all(any(one["message"].lower().startswith(text) for one in every) for text in shown)
        ours = [one["message"].lower() for one in every if {*one["sources"]} & {*self.sources}]
        assert all(any(map(message.startswith, shown)) for message in ours)

    def activity(self, _caption, rows):
        known = {(row["category"], row["year"]): row for row in self.terms.values() if row["activity"] is not None}
        for row in rows:
            for heading in row.keys() - {"Year", "Data"}:
                name, unit = heading.removesuffix(")").split(" (")
                term = known.pop((self.categories[name], int(row["Year"])), None)
                assert (
                    shows(row[heading], term["activity"] / (1e3 if "thousand" in unit else 1))
                    if term
                    else row[heading] == "NE"
                )
        assert not known

    def factor(self, text, *key):
        self.factors_seen.add(key)
        assert key not in self.terms or shows(text, self.terms[key]["factor"]), key

    def factors_by_period(self, caption, rows):
        for row in rows:
            for pollutant in row.keys() - {"Category", "Period", "Unit"}:
                for year in years_in(row["Period"]):
                    self.factor(
                        row[pollutant],
                        self.source(caption.partition(": ")[2]),
                        self.categories[row["Category"]],
                        pollutant,
                        year,
                    )

    def factors_by_year(self, caption, rows):
        pollutant, name = re.fullmatch(r"Emission factors of (\S+): (.*)", caption).groups()
        for row in rows:
            for heading in row.keys() - {"Year"}:
                self.factor(
                    row[heading],
                    self.source(name),
                    self.categories[heading.partition(" (")[0]],
                    pollutant,
                    int(row["Year"]),
                )

    def fractions(self, caption, rows):
        basis, name = re.fullmatch(r"Other pollutants as a fraction of (\S+): (.*)", caption).groups()
        shown = {row["Pollutant"]: row["Every category"] for row in rows}
        for (source, category, pollutant, year), term in self.terms.items():
            if source == self.source(name) and pollutant in shown:
                self.factors_seen.add((source, category, pollutant, year))
                assert shows(shown[pollutant], term["factor"] / self.terms[source, category, basis, year]["factor"])

    def example(self, caption, rows):
        pollutant, year = caption.split()[2], int(caption.split()[-1])
        terms = [
            self.terms[self.source(row.get("Source")), self.categories[row["Category"]], pollutant, year]
            for row in rows[:-1]
        ]
        for row, term in zip(rows, terms, strict=False):
            assert shows(row["Activity"], term["activity"]) and shows(row["Factor"], term["factor"])
            assert shows(row["Emission (t)"], term["emission_t"])
        assert shows(
            rows[-1]["Emission (t)"],
            sum(self.national[source, pollutant, year]["emission_t"] for source in self.sources),
        )
        self.largest_t = max(term["emission_t"] for term in terms)

    def steps(self, _caption, rows):
        """A reader's own arithmetic gives each step, and each file's row holds its value."""
        assert shows(rows[-1]["Value"], self.largest_t)
        for row in rows:
            origin = row["Origin"].splitlines()[0]
            if place := re.fullmatch(r"(\S+), row (\d+)", origin):
                values = query(
                    self.project, "FROM input_values WHERE file = ? AND row_number = ?", place[1], int(place[2])
                )
                assert any(shows(row["Value"], one["value"]) for one in values)
            elif origin[0] in "(0123456789":
                worked = eval(origin.replace(",", "").replace("×", "*").replace("−", "-"))
                assert float(row["Value"].split()[0].replace(",", "")) == pytest.approx(worked, rel=2e-5)

    def emissions(self, caption, rows):
        nfr = re.search(r"NFR (\S+):", caption)
        sources = (
            [name for name, row in self.sources.items() if row["nfr"] == nfr[1]]
            if nfr
            else [self.source(caption.partition(": ")[2])]
        )
        assert {int(row["Year"]) for row in rows} == {year for *_, year in self.national}
        for row in rows:
            for pollutant in row.keys() - {"Year", "Data"}:
                parts = [self.national[source, pollutant, int(row["Year"])] for source in sources]
                if any(part["emission_t"] is None for part in parts):
                    assert row[pollutant] == "NE"
                else:
                    assert shows(row[pollutant], sum(part["emission_t"] for part in parts))
                    assert row.get("Data") == "filled" or not any("filled" in part["quality"] for part in parts)

    def revised(self, _caption, rows):
        for row in rows:
            assert shows(
                row["Is (t)"],
                self.national[self.source(row.get("Source")), row["Pollutant"], int(row["Largest in"])]["emission_t"],
            )

    def filed(self, _caption, rows):
        assert {row["NFR"] for row in rows} <= {row["nfr"] for row in self.sources.values()}


CAPTIONS = {
    "Codes": Warehouse.codes,
    "Pollutants": Warehouse.pollutants,
    "Related": Warehouse.related,
    "Method": Warehouse.method,
    "Sources of the activity": Warehouse.activity_sources,
    "Sources of the factors": Warehouse.factor_sources,
    "Uncertainty": Warehouse.uncertainty,
    "What the provincial shares": Warehouse.shares,
    "Ranks": Warehouse.ranks,
    "Revised": Warehouse.revised,
    "Change of the whole": Warehouse.filed,
    "Accepted findings": Warehouse.found,
    "Findings": Warehouse.found,
    "Activity data": Warehouse.activity,
    "Emission factors:": Warehouse.factors_by_period,
    "Emission factors of": Warehouse.factors_by_year,
    "Other pollutants": Warehouse.fractions,
    "Terms": Warehouse.example,
    "The largest term": Warehouse.steps,
    "Emissions in tonnes": Warehouse.emissions,
}


def assert_tables_hold(project, documents):
    assert set(documents) == {row["sector"] for row in query(project, "FROM sources")}
    for sector, document in documents.items():
        warehouse, emitted = Warehouse(project, sector), defaultdict(set)
        for caption, rows in document.tables:
            (check,) = (check for start, check in CAPTIONS.items() if caption.startswith(start))
            check(warehouse, caption, rows)
            if caption.startswith("Emissions in tonnes:"):
                emitted[warehouse.source(caption.partition(": ")[2])] |= rows[0].keys() - {"Year", "Data"}
        assert warehouse.factors_seen >= warehouse.terms.keys()
        assert emitted == {source: warehouse.estimated(source) for source in warehouse.sources}


@pytest.mark.slow
def test_every_table_holds_what_the_warehouse_does(built, bundled):
    assert_tables_hold(built, bundled)


def test_the_annexes_give_what_the_ministry_prints(bundled):
    paving = bundled["paving"]
    in_2016 = {caption: row for caption, rows in paving.tables for row in rows if row.get("Year") == "2016"}
    activity, emissions = in_2016.values()
    assert list(activity.values())[1:4] == ["8,733,333", "4,366,667", "57,000"]
    assert float(emissions["NMVOC"].replace(",", "")) == pytest.approx(printed("paving", "NMVOC", 2016), abs=0.5)
    assert "Batch mix: -99.8 to +400" in paving.rows("Uncertainty")[1]["Factor (%)"]  # 2,000 g/t, from 4 to 10,000.


def test_a_sheet_has_the_outline_a_chart_and_sentences_that_follow_from_the_data(bundled):
    wear = bundled["road_wear"]
    headings = [text for _, style, text in wear.paragraphs if style == "Heading 1"]
    assert headings[:-4] == [one.title for name, one in SECTIONS.items() if one.write or name == "process"]
    assert [text.partition(".")[0] for text in headings[-4:]] == ["Annex I", "Annex II", "Annex III", "Annex IV"]
    assert wear.pictures == 1
    assert "In 2020, 1A3bvi is a key category for PM2.5 by level, and for PM10 by level and trend." in wear.text
    assert "|E(x,t) ΣE(0) − E(x,0) ΣE(t)|" in wear.section("Key categories")
    assert "The factors change" in wear.text and "The factors are the same" in bundled["roofing"].text
    assert "hot mix changes its origin in 2023. It is interpolated in 1990–2005." in bundled["paving"].text
    assert "gives nothing to Álava" in bundled["paving"].text and "gives nothing" not in wear.text
    assert "corrected from 3,000 to 9,600" in bundled["paving"].text
    assert not [name for one in bundled.values() for name in IDENTIFIER.findall(one.text)]


@pytest.mark.slow
def test_the_spanish_sheets_have_spanish_words_and_numbers(built, bundled, tmp_path):
    documents = written(built, tmp_path, "--lang", "es")
    for sector, document in documents.items():
        assert not ENGLISH_WORDS.findall(re.sub(r"\S*[_/]\S*", "", document.text)) + IDENTIFIER.findall(document.text)
        assert len(document.tables) == len(bundled[sector].tables)
        for row, english in zip(document.tables[-1][1], bundled[sector].tables[-1][1], strict=True):
            swapped = [text.translate(str.maketrans(",.", ".,")) for text in english.values()]
            assert list(row.values())[:-1] == swapped[:-1]
    assert "BkF e IcdP" in documents["paving"].text


def test_added_sources_gaps_and_recalculations(revised, tmp_path):
    documents = written(revised, tmp_path, "--edition", "second")
    assert_tables_hold(revised, documents)
    marking = documents["marking"]
    assert marking.paragraphs[0][1:] == ("Title", HOSTILE_NAME)
    assert "750 t of volatile organic compounds" in marking.text and "50 % more than in 2016" in marking.text
    assert "which are NE" in marking.section("Consistency of the time series")
    (nox,) = (row for row in documents["asphalt_plants"].rows("Revised") if row["Pollutant"] == "NOx")
    assert list(nox.values())[3:] == ["608.76", "712", "+17", "asphalt_production/revision.csv"]
    assert "No national figure differs from edition first." in documents["road_wear"].section("Recalculations")
    # Its factors have no usual range, which is no concern of roofing's.
    assert len(marking.rows("Findings")) >= 3
    assert not [row for row in documents["roofing"].rows("Findings") if "added.csv" in str(row)]
    assert "has figures for 2016–2017" in marking.text

    # Crack sealing lacks every year but 2017, and so takes the whole row of 2D3b with it.
    (row,) = (row for row in documents["paving"].rows("Change of the whole") if row["Pollutant"] == "NMVOC")
    assert row["Changed"].startswith("1990-2020") and row["1990"].startswith("withdrawn")
    assert "sources.toml [sealing]" in documents["paving"].section("Recalculations")


def test_a_sector_that_lost_a_source_says_so(revised):
    with open_results(revised) as results:
        emissions, wording = Emissions(results.database), Wording("en")
        gone = {"source": "quarry", "year": 2020, "pollutant": "TSP", "old_t": 5, "new_t": None}
        comparison = Comparison("old", [gone], old_sources={"quarry": {"sector": "paving", "name": "Quarry"}})
        said = [News(emissions, None, wording, sector).changed(comparison) for sector in ("paving", "roofing")]
    assert said == [
        "Since edition old, figures have been withdrawn for 2020.",
        "No national figure differs from edition old.",
    ]


@pytest.mark.slow
def test_an_edition_of_the_first_release_takes_todays_paragraphs_and_keeps_an_edited_sheet(first_release, tmp_path):
    own = put(
        first_release,
        "paragraphs.toml",
        '[paving]\nremarks = """One\nline <b>.\n\n- An item\u0001\n"""'.replace("\u0001", "\\u0001"),
    )
    out = tmp_path / "sheets"
    assert "--paragraphs" in export(first_release, "sheets", "--out", out, "--edition", "v1")
    assert not read(out / "paving.docx").section("Remarks")
    edited = docx.Document(out / "roofing.docx")
    edited.add_paragraph("Typed in March.")
    edited.save(out / "roofing.docx")

    assert "roofing edited 1.docx" in export(
        first_release, "sheets", "--out", out, "--edition", "v1", "--paragraphs", own
    )
    assert "Typed in March." in read(out / "roofing edited 1.docx").text and len(list(out.iterdir())) == 5
    paving = read(out / "paving.docx")
    assert [one[1:] for one in paving.paragraphs if one[0] == "Remarks"][1:] == [
        ("Own Text", "One line <b>."),
        ("List Bullet", "An item "),
    ]
    assert float(paving.tables[-1][1][0]["NMVOC"].replace(",", "")) == pytest.approx(
        printed("paving", "NMVOC", 1990), abs=1.5
    )


def test_paragraphs_make_nothing_stale_and_a_wrong_call_writes_nothing(project, tmp_path):
    put(project, "paragraphs.toml", '[paving.es]\nremark = "Texto."')
    assert "stale" not in inventory(project, "status").output.lower()
    for arguments, status, message in (
        ([], 1, "Did you mean remarks?"),
        (["--paragraphs", "none.toml"], 2, "no file of paragraphs"),
    ):
        refused = inventory(project, "export", "sheets", "--out", tmp_path / "sheets", *arguments)
        assert (refused.exit_code, message in refused.output, (tmp_path / "sheets").exists()) == (status, True, False)


def test_text_that_enters_no_sheet_is_named(tmp_path):
    path = tmp_path / "paragraphs.toml"
    path.write_text(
        '[paving]\nprocess = "Both"\nes.process = "Ambos"\nes.remarks = "Solo"\n[pavng]\ntrend = "Lost"', "utf-8"
    )
    paragraphs = Paragraphs(path, path.name, SECTIONS)
    assert [paragraphs.of("paving", language, "process") for language in ("en", "es")] == [["Both"], ["Ambos"]]
    lacking, unknown = paragraphs.left_out(["paving"], "en")
    assert "[paving.en] lacks `remarks`" in lacking and "Did you mean paving?" in unknown
    for content, cause in (
        ("format_version = 2", "later release"),
        ("paving = 1", "gives `paving` a value"),
        ("[a]\ntrend = 1", "no text"),
    ):
        path.write_text(content)
        with pytest.raises(InputError, match=cause):
            Paragraphs(path, path.name, SECTIONS)


def test_the_manual_and_the_bundled_paragraphs_name_every_section():
    for page in (CHECKOUT / "docs/reference/sheets.md", CHECKOUT / "data_raw" / "paragraphs.toml"):
        assert set(SECTIONS) <= set(re.findall(r"\w+", page.read_text(encoding="utf-8")))
