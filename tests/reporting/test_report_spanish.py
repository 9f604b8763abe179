"""The report in Spanish."""

import re
from typing import get_args

import pytest

from inventory_assets.model import checks
from inventory_assets.model.language import CATALOGUES, Language
from inventory_assets.model.settings import Proxy
from inventory_assets.pipeline.results import open_results
from inventory_assets.reporting.report.document import report_of
from inventory_assets.reporting.report.stored_texts import StoredTexts
from inventory_assets.reporting.report.wording import Wording
from tests import catalogues
from tests.projects import put
from tests.reporting.report_pages import exported, opened

ENGLISH_WORDS = re.compile(r"\b(the|of|and|is|are|not|for|from|with|per|year|by|to|in|than|source|figure)\b", re.I)


@pytest.fixture(scope="module")
def spanish(built, tmp_path_factory):
    """The file, and the wording that wrote it."""
    path, wording = tmp_path_factory.mktemp("report") / "informe.html", Wording("es")
    with open_results(built, None, False) as results:
        path.write_bytes(report_of(results, None, wording, path.parent)[0])
    return path, wording


def test_no_text_of_the_bundled_results_is_left_in_english(spanish):
    stored = spanish[1].stored
    for check in (one for one in vars(checks).values() if isinstance(one, checks.Check)):
        stored(check.description)
    missing = sorted(stored.untranslated | {name for name in get_args(Proxy) if stored(name) == name})
    assert not missing, "\n".join(["Give locale/es/stored.po a sentence or a pattern for:", *missing[:60]])


def test_each_pattern_keeps_its_placeholders():
    assert not catalogues.faults(CATALOGUES / "es" / "stored.po", Language("es", "stored").messages)


@pytest.mark.parametrize(
    ("english", "text"),
    [
        ("speed correction at 94.5 km/h", "corrección por velocidad a 94,5 km/h"),
        ("TSP factor of heavy_duty", "factor de emisión de PST de vehículos pesados"),
        ("paint activity in 2017", "variable de actividad de paint en 2017"),
        ("Shares held from 2021. Our own words.", "Cuotas mantenidas de 2021. Our own words."),
        ("Changes in 2020", "Changes in 2020"),
        (
            "edition 2026.1, built 2026-03-02, content hash 12",
            "edición 2026.1, generada el 2 de marzo de 2026, hash del contenido 12",
        ),
    ],
)
def test_stored_text_is_translated_whole_or_not_at_all(english, text):
    assert StoredTexts("es")(english) == text
    assert StoredTexts("en")(english) == english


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
        assert "4.000" in page.locator("#trend-chart .ytick").all_text_contents()


def test_the_setting_gives_the_default_language(first_release, tmp_path):
    put(first_release, "inventory.toml", 'language = "es"\n')
    for arguments, title in (((), "Emisiones de carreteras"), (("--lang", "en"), "Road and asphalt emissions")):
        path = exported(first_release, tmp_path, "--edition", "v1", *arguments)
        assert f"<title>{title}" in path.read_text(encoding="utf-8")
