"""Filled and provisional years in the report, and its map of the grid."""

import pyarrow.parquet as pq
import pytest

from tests.projects import build, new_project, put
from tests.reporting.helpers import export
from tests.reporting.report.pages import exported, number, opened, table

SETTINGS = 'last_year = 1993\n[gaps.roofing_t]\nmethod = "carry_forward"\n'


@pytest.fixture(scope="module")
def filled_page(browser, tmp_path_factory):
    """Roofing is 100, 125 and 100 kt until 1992, and then carried forward. The hot mix of 1993 is provisional."""
    folder = tmp_path_factory.mktemp("filled")
    project = new_project(folder / "project", SETTINGS)
    for path in (project.data_raw / "roofing_production").iterdir():
        path.unlink()
    put(project, "roofing_production/ours.csv", "year,roofing_t\n1990,100000\n1991,125000\n1992,100000\n")
    put(project, "asphalt_production/press.csv", "year,hot_mix_t,quality\n1993,24000000,provisional\n")
    with opened(browser, exported(build(project), folder)) as shown:
        yield shown


def test_the_headline_is_for_the_latest_year_and_marks_what_is_not_final(filled_page):
    def marks(pollutant):
        return filled_page.locator(f'[data-pollutant="{pollutant}"] .chip').all_inner_texts()

    news = filled_page.inner_text("#news")
    assert news.startswith("In 1993") and "missing data (roofing production)" in news and "provisional data" in news
    assert (marks("NOx"), marks("CO")) == (["provisional"], ["filled"])


def test_a_filled_year_is_drawn_dotted_and_hollow(filled_page):
    filled_page.select_option("#trend-pollutant", "CO")
    drawn = filled_page.eval_on_selector("#trend-multiples figure:last-child .chart", "chart => chart.data.slice(-3)")
    observed, dotted, points = drawn
    assert points["meta"] == "roofing"
    assert (observed["x"], dotted["x"]) == ([1990, 1991, 1992, None], [1992, 1993, None])
    assert dotted["line"]["dash"] != observed["line"]["dash"]
    assert [colour == "#fff" for colour in points["marker"]["color"]] == [False, False, False, True]


def test_each_fill_has_its_method_and_its_error(filled_page):
    # Carried forward by one year, 1991 is 20 % too low and 1992 is 25 % too high.
    error = f"{((20**2 + 25**2) / 2) ** 0.5:.1f} %"
    assert table(filled_page, "#filled-years") == [["Roofing production", "1993", "Carrying forward", "1992", error]]
    filled_page.evaluate("() => location.hash = '#figure/roofing/CO/1993'")
    filled_page.wait_for_selector("dialog[open]")
    assert f"that fill errs by {error}" in filled_page.inner_text("dialog")
    filled_page.keyboard.press("Escape")


def test_an_interval_says_that_its_percentage_is_a_whole_categorys(filled_page):
    assert "whole of NFR 1A2f" in dict(table(filled_page, "#stated"))["NOx, SOx"]
    filled_page.select_option("#trend-pollutant", "NOx")
    assert "whole of NFR 1A2f" in filled_page.inner_text("#trend-stated")


def test_each_source_has_its_tier_and_what_its_sheet_leaves_out(filled_page):
    rows = {name: rest for name, *rest in table(filled_page, "#sources .scroll")}
    assert (rows["Asphalt roofing"][3], rows["Tyre wear"][1], rows["Tyre wear"][3]) == ("1", "1A3bvi", "2")
    assert "resuspends" in rows["Tyre wear"][-1]


def test_the_grid_map_shows_the_exported_cells_where_they_lie(page, built, tmp_path):
    page.select_option("#grid-source", "brake_wear")
    page.select_option("#grid-pollutant", "PM10")
    year = page.inner_text("#grid-title").split()[2]
    choice = ("--years", year, "--source", "brake_wear", "--pollutant", "PM10")
    export(built, "grid", "--out", tmp_path / "grid.parquet", *choice)
    cells = pq.read_table(tmp_path / "grid.parquet").to_pandas().round({"latitude": 2, "longitude": 2})
    # The middle of the province's outline, in the map beside it, is at about 40.5 N, 3.8 W.
    script = """madrid => {
        const [box, whole] = [madrid.getBBox(), madrid.ownerSVGElement.viewBox.baseVal];
        const zoom = document.getElementById("grid-cells").clientWidth / whole.width;
        return { x: zoom * (box.x + box.width / 2), y: zoom * (box.y + box.height / 2) };
    }"""
    page.hover("#grid-cells", position=page.eval_on_selector('#map [data-code="28"]', script))
    north, _, west, _, value, unit = page.inner_text("#grid-readout").replace("°", "").split()
    assert (number(north), number(west)) == pytest.approx((40.5, 3.8), abs=0.1)
    (tonnes,) = cells.emission_t[(cells.latitude == number(north)) & (cells.longitude == -number(west))]
    assert number(value) == pytest.approx(tonnes * {"t": 1, "kg": 1000}[unit], rel=0.05)
