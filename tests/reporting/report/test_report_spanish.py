"""The report in Spanish."""

import re

import pytest

from inventory_assets.audit.review.listing import review_of
from inventory_assets.model.wording.messages import unpacked
from inventory_assets.pipeline.results import open_results
from inventory_assets.reporting.prose.wording import Wording
from inventory_assets.reporting.report.document import report_of
from tests.projects import put, query
from tests.reporting.helpers import ENGLISH_WORDS, IDENTIFIER
from tests.reporting.report.pages import exported, opened

_WITHOUT_CODE = """() => {
  const code = "code, pre, #figure-runs, .leaf > div, #figure-body > .remark";
  document.querySelectorAll(code).forEach((one) => one.remove());
  return document.body.innerText;
}"""


@pytest.fixture(scope="module")
def spanish(built, tmp_path_factory):
    """The file, and the wording that wrote it."""
    path, wording = tmp_path_factory.mktemp("report") / "informe.html", Wording("es")
    with open_results(built, None, False) as results:
        path.write_bytes(report_of(results, review_of(built, results), None, None, wording)[0])
    return path, wording


@pytest.mark.parametrize(
    ("table", "column"),
    [
        *((table, "note") for table in ("emissions_national", "emissions_provincial", "emissions_regional")),
        *((table, "note") for table in ("provincial_shares", "filled_years", "calculations")),
        ("uncertainty_level", "note"),
        ("calculations", "label"),
    ],
)
def test_each_stored_text_is_its_message_in_english_and_reads_in_spanish(built, table, column):
    rows, spanish = query(built, f"SELECT DISTINCT {column}, {column}_data FROM {table}"), Wording("es")
    assert any(row[column] for row in rows)
    for row in rows:
        assert unpacked(row[f"{column}_data"] or "") == (row[column] or "")
        assert not ENGLISH_WORDS.findall(spanish.stored(row, column))
        assert not IDENTIFIER.findall(f"{row[column]} {spanish.stored(row, column)}")


def test_an_earlier_releases_note_and_a_users_text_are_shown_as_they_are():
    spanish = Wording("es")
    assert spanish.stored({"note": "Shares held from 2021"}) == "Shares held from 2021"
    assert spanish.translated("Asphalt roofing") == "Fabricación de tela asfáltica"
    assert spanish.translated("Asphalt roofing in Soria") == "Asphalt roofing in Soria"


def test_the_page_reads_in_spanish_with_spanish_numbers(browser, spanish):
    with opened(browser, spanish[0], "#figure/paving/NMVOC/2017/province/28") as page:
        page.click("text=Abrir las ramas")
        page.evaluate("() => document.querySelectorAll('.leaf').forEach(leaf => leaf.expand())")
        assert (
            page.inner_text("#figure-title") == "Pavimentado de carreteras con asfalto (NFR 2D3b), COVNM, 2017, Madrid"
        )
        assert "24.000 t × 9.600 g/t × 0,0" in page.inner_text("#figure-tree")
        page.evaluate("() => dispatchEvent(new Event('beforeprint'))")
        names = r"\S*[_/=]\S*|\S+-\S+|CC BY"
        assert not ENGLISH_WORDS.findall(re.sub(names, "", page.inner_text("body")))
        assert not IDENTIFIER.findall(page.evaluate(_WITHOUT_CODE))
        assert not re.findall("Medido|[Aa] partir de \\d", page.inner_text("body"))
        assert "4.000" in page.locator("#trend-chart .ytick").all_text_contents()


@pytest.mark.slow
def test_the_setting_gives_the_default_language(first_release, tmp_path):
    put(first_release, "inventory.toml", 'language = "es"\n')
    for arguments, title in (((), "Emisiones de carreteras"), (("--lang", "en"), "Road and asphalt emissions")):
        path = exported(first_release, tmp_path, "--edition", "v1", *arguments)
        assert f"<title>{title}" in path.read_text(encoding="utf-8")


def test_a_note_of_an_earlier_releases_data_keeps_its_spanish():
    assert Wording("es").translated("The activity's is that of PM2.5").startswith("No se publica una incertidumbre")
