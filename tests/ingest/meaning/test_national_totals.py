"""National totals, as an Annex I workbook or a plain table."""

import openpyxl
import pytest

from inventory_assets.methods.key_categories import key_categories
from inventory_assets.trials.check import dataset_by_content
from tests.ingest.files import by_key, reading, refusal, text, workbook
from tests.projects import publisher_sample


def annex(year=2020, country="ES", unit="kt", code="1A4bi"):
    """With its columns in another order than the template's."""
    return [
        ["COUNTRY:", country],
        ["YEAR:", year],
        [None, None, None, "PCDD/ PCDF\n(dioxins/ furans)", "PM2.5", "NOx\n(as NO2)", "Liquid Fuels"],
        ["GNFR", "NFR Code", "Long name", "g I-TEQ", unit, "t", "TJ NCV"],
        ["A_PublicPower", "1A1a", "Public electricity", 2, 1.5, "NO/IE", 99],
        ["C_OtherStationaryComb", code, "Residential", "NE", 30.25, 7, 99],
        [None, "NATIONAL TOTAL", "National total", 2, 31.75, 7],
        [None, "ADJUSTMENTS", "Approved adjustments", "NA", "NA", -3],
        ["MEMO ITEMS - NOT TO BE INCLUDED IN NATIONAL TOTALS"],
        ["N_Natural", "11B", "Forest fires", 1, 500, 1],
    ]


def test_a_workbook_is_read_by_its_codes_headings_and_units(tmp_path):
    sheets = {"2020": annex(), "Base": annex(2000), "Notes": [["Checked by", 2], ["Version", 3]]}
    found = reading(tmp_path, "national_totals", workbook(sheets), "annex.xlsx")
    rows = found.tables["national_totals"]
    values = by_key(rows.dropna(subset="value"), "national_totals")
    assert values["1A4bi", 2020, "PM2.5", "emission"] == values["1A4bi", 2000, "PM2.5", "emission"] == 30_250
    assert (values["1A1a", 2020, "DIOX", "emission"], values["1A4bi", 2020, "NOx", "emission"]) == (2e-6, 7)
    assert (set(rows.nfr), set(rows.notation_key)) == ({"1A1a", "1A4bi", "NATIONAL TOTAL"}, {"", "IE", "NE"})
    assert found.notices == ["Its recipe leaves out sheet 'Notes'."]


def test_one_sheet_saved_as_spanish_csv_gives_the_same(tmp_path):
    rows = [[str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in annex()]
    saved = reading(tmp_path, "national_totals", text(rows, ";")).tables["national_totals"]
    assert by_key(saved, "national_totals")["1A4bi", 2020, "PM2.5", "emission"] == 30_250


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (annex(2019), "says YEAR: 2019"),
        (annex(unit="kg/t"), "is not a unit for PM2.5"),
        (annex(code="1A1a"), "rows 5 and 6 for 1A1a"),
        (annex(code="1A4b"), "would count its categories twice"),
    ],
)
def test_a_doubtful_sheet_is_refused(tmp_path, rows, cause):
    assert cause in refusal(tmp_path, "national_totals", workbook({"2020": rows}), "annex.xlsx")


def test_a_wide_table_with_dotted_codes(tmp_path):
    content = "Código NFR;Año;PM2,5 (kt);COVNM (t)\n1.A.4.b.i;2020;30,25;NE\nNFR 2 D 3 b;2020;0,03;580\n"
    rows = reading(tmp_path, "national_totals", content).tables["national_totals"].dropna(subset="value")
    assert sorted(zip(rows.nfr, rows.pollutant, rows.value, strict=True)) == [
        *(("1A4bi", "PM2.5", 30_250), ("2D3b", "NMVOC", 580), ("2D3b", "PM2.5", 30))
    ]


def test_a_few_reported_figures_are_still_taken_for_published_ones(unbuilt, tmp_path):
    (whole,) = (unbuilt.data_raw / "national_totals").glob("*.csv")
    (tmp_path / "few.csv").write_text("nfr,pollutant,year,emission_t\n2D3b,NMVOC,2021,600\n")
    (tmp_path / "annex.xlsx").write_bytes(workbook({"2020": annex()}))
    found = [dataset_by_content(path, unbuilt) for path in (tmp_path / "few.csv", whole, tmp_path / "annex.xlsx")]
    assert found == ["published", "national_totals", "national_totals"]


@pytest.mark.slow
def test_switzerlands_submission_is_ranked_and_warned_of(tmp_path, bundled_tables):
    sample = openpyxl.load_workbook(publisher_sample("annex1_switzerland_2023.xlsx"), read_only=True, data_only=True)
    content = workbook({name: sample[name].iter_rows(values_only=True) for name in ("2021", "2000")})
    found = reading(tmp_path, "national_totals", content, "swiss.xlsx")
    assert found.notices == ["It is the workbook of CH, so the key categories of its years are not Spain's."]
    totals = found.tables["national_totals"].assign(file="swiss.xlsx")
    rows, findings = key_categories(totals, bundled_tables["emission_factors"], {})
    wear = rows.query("year == 2021 and nfr == '1A3bvi'").set_index("pollutant").loc[["PM2.5", "PM10"]]
    assert wear.level_share.tolist() == pytest.approx([0.1565, 0.1946], abs=5e-5)
    assert (wear.level_rank.tolist(), findings) == ([2, 1], [])
    assert rows.query("year == 2021 and pollutant == 'PM2.5'").key_by_level.sum() == 12
    assert set(rows.note) == {"The national totals are those of CH, not Spain's"}
