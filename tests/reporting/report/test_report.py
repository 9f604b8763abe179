"""`export report`, in headless Chromium."""

import re

import pytest

from inventory_assets.reporting.prose.wording import amount
from tests.projects import copy_project, inventory, query
from tests.reporting.helpers import HOSTILE_NAME, export, printed
from tests.reporting.report.pages import exported, number, opened, table

FOUR_DIGITS = 5e-4


@pytest.fixture(scope="module")
def sheets_page(browser, sheets, tmp_path_factory):
    with opened(browser, exported(sheets, tmp_path_factory.mktemp("report"))) as shown:
        yield shown


@pytest.fixture(scope="module")
def revised_page(browser, revised, tmp_path_factory):
    with opened(browser, exported(revised, tmp_path_factory.mktemp("report"))) as shown:
        yield shown


def traces(page, chart):
    script = "chart => chart.data.filter(one => one.name).map(one => [one.name, one.y])"
    return {name: dict(enumerate(y, 1990)) for name, y in page.eval_on_selector(chart, script)}


def show_map(page, source, pollutant, year, measure="absolute"):
    for name, value in (("source", source), ("pollutant", pollutant), ("year", year), ("measure", measure)):
        page.select_option(f"#map-{name}", str(value))
    return {name: values for name, *values in table(page, "#map-table")}


def test_headline_figures_are_the_warehouses(sheets_page, sheets):
    sql = "FROM uncertainty_level WHERE year = 2017 AND scope = 'total' AND pollutant = 'PM2.5'"
    (level,) = query(sheets, sql)
    for text in map(sheets_page.inner_text, ("#news", '[data-pollutant="PM2.5"]')):
        assert "2017" in text
        assert f"{level['emission_t']:,.0f}" in text
        assert f"{level['low_t']:,.0f} to {level['high_t']:,.0f}" in text
    assert "there is no total for 2018–" in sheets_page.inner_text("#news")
    (info,) = query(sheets, "FROM warehouse_info")
    assert info["content_hash"] in sheets_page.inner_text("#origin")


def test_no_interval_is_shown_for_a_figure_whose_uncertainty_is_mostly_unknown(page):
    row = page.inner_text('[data-pollutant="BC"]')
    assert "published for only" in row and "±" not in row


def test_a_total_ends_where_a_source_ends(sheets_page):
    sheets_page.select_option("#trend-pollutant", "TSP")
    lines = traces(sheets_page, "#trend-chart")
    assert lines["Asphalt roofing"][2017] == pytest.approx(150_394 * 1600 / 1e6)
    assert lines["Total"][2017] == pytest.approx(sum(y[2017] for name, y in lines.items() if name != "Total"))
    assert (lines["Asphalt roofing"][2018], lines["Total"][2018]) == (None, None)
    assert lines["Road abrasion"][2018] == pytest.approx(printed("road_abrasion", "TSP", 2018), abs=0.01)
    assert sheets_page.locator("#trend-multiples .main-svg").count() > 0


def test_a_small_pollutant_changes_the_unit_of_its_axis(page, built):
    page.select_option("#trend-pollutant", "Cd")
    sql = "SELECT sum(emission_t) AS t FROM emissions_national WHERE year = 2020 AND pollutant = 'Cd'"
    assert page.text_content("#trend-chart .ytitle") == "Cd (kg per year)"
    assert traces(page, "#trend-chart")["Total"][2020] == pytest.approx(1000 * query(built, sql)[0]["t"])
    assert "no method for this pollutant: Road abrasion" in page.inner_text("#trend-note")


def test_every_axis_has_its_unit(page):
    titles = page.locator(".chart .ytitle").all_text_contents()
    assert len(titles) == page.locator(".chart").count() == page.locator(".chart .xtitle").count()
    assert all(re.search(r"(t|g) per (year|km)", title) for title in titles)


def test_the_map_shows_a_province_in_three_measures(sheets_page, sheets):
    rows = show_map(sheets_page, "tyre_wear", "PM10", 2017, "km2")
    sql = """SELECT emission_t AS t FROM emissions_provincial
             WHERE year = 2017 AND source = 'tyre_wear' AND pollutant = 'PM10' AND province_code = '28'"""
    tonnes = query(sheets, sql)[0]["t"]
    assert sheets_page.locator("#map-table th button").all_inner_texts()[1:] == ["t", "g per inhabitant", "kg per km²"]
    expected = [tonnes, tonnes * 1e6 / 6_507_184, tonnes * 1e3 / 8028]
    assert list(map(number, rows["Madrid"])) == pytest.approx(expected, rel=FOUR_DIGITS)
    sheets_page.hover('#map [data-code="28"]')
    assert sheets_page.inner_text("#map-readout") == f"Madrid: {rows['Madrid'][2]} kg per km²"
    fills = sheets_page.eval_on_selector_all(
        "#map [data-code]", "all => all.map(one => [one.dataset.code, one.style.fill])"
    )
    assert len(fills) == 52
    assert (dict(fills)["28"], dict(fills)["42"]) == ("rgb(37, 52, 148)", "rgb(255, 255, 204)")  # Madrid, Soria.


def test_the_table_sorts(sheets_page):
    show_map(sheets_page, "*", "PM2.5", 2017)
    assert table(sheets_page, "#map-table")[0][0] == "Madrid"
    sheets_page.click('[data-sort="absolute"]')
    values = [number(row[1]) for row in table(sheets_page, "#map-table")]
    assert values == sorted(values)
    sheets_page.click('[data-sort="name"]')
    assert [row[0] for row in table(sheets_page, "#map-table")[:3]] == ["A Coruña", "Álava †", "Albacete"]


def test_the_map_tells_the_proxys_zeros_and_missing_years_from_facts(sheets_page):
    assert show_map(sheets_page, "paving", "NMVOC", 2020)["Las Palmas †"] == ["no share"] * 3
    assert "hatch" in sheets_page.get_attribute('#map [data-code="35"]', "style")
    assert "That zero is the proxy's" in sheets_page.inner_text("#map-note")
    assert {value for row in show_map(sheets_page, "*", "PM2.5", 2020).values() for value in row} == {"NE"}
    assert "no figure for Asphalt roofing in 2020" in sheets_page.inner_text("#map-readout")
    show_map(sheets_page, "roofing", "TSP", 1990, "inhabitant")
    assert "population of 1998" in sheets_page.inner_text("#map-note")


def test_road_wear_by_category_gives_the_printed_figure_and_the_guidebooks_factor(sheets_page):
    sheets_page.select_option("#wear-source", "road_abrasion")
    sheets_page.select_option("#wear-pollutant", "TSP")
    cars = printed("road_abrasion", "TSP", 2020, "passenger_car")
    assert traces(sheets_page, "#wear-chart")["Passenger cars"][2020] == pytest.approx(cars, abs=0.01)
    assert traces(sheets_page, "#wear-chart")["Passenger cars"][2021] is None
    assert traces(sheets_page, "#factor-chart")["Heavy-duty vehicles"][2005] == pytest.approx(76)
    name, million_km, tonnes, _, factor = table(sheets_page, "#wear-table")[0]
    assert (name, million_km, tonnes, factor) == ("Passenger cars", "262,155", f"{cars:,.0f}", "15.00")


def test_completeness_tells_calculated_fitted_filled_and_missing_apart(revised_page):
    def marks(source):
        return dict(enumerate(table(revised_page, f'[data-source="{source}"]')[0][1:], 1990))

    assert [marks("roofing")[year] for year in (2017, 2018, 2019)] == ["C", "G", "–"]
    assert [marks("tyre_wear")[year] for year in (2020, 2021)] == ["F", "–"]


def test_the_evidence_is_shown(sheets_page):
    assert "1,994 of the 1,994 printed results" in sheets_page.inner_text("#agreement")
    assert ["Road paving with asphalt", "2020", "NMVOC", "611", "584.7"] in table(sheets_page, "#agreement")
    assert "stands in for one by all roads" in sheets_page.inner_text("#checks")
    assert ["3,000", "9,600", "Applied"] in [row[1:4] for row in table(sheets_page, "#corrections")]
    assert "Instituto Geográfico Nacional" in sheets_page.text_content("#sources")
    assert "An activity jumps from one year to the next." in sheets_page.inner_text("#checks")
    assert "No activity jumps" not in sheets_page.inner_text("#checks")
    assert "no earlier edition" in sheets_page.inner_text("#recalculations")


def test_it_fits_a_phone_and_a_sheet_of_paper(page):
    overflow = """() => [document.documentElement, ...document.querySelectorAll('.chart')]
                        .every(one => one.scrollWidth <= one.clientWidth + 1)"""
    page.set_viewport_size({"width": 360, "height": 740})
    page.wait_for_function(overflow)
    page.set_viewport_size({"width": 680, "height": 1000})  # A4 between its margins.
    page.emulate_media(media="print")
    page.evaluate("() => dispatchEvent(new Event('beforeprint'))")
    page.wait_for_function(overflow)
    assert page.is_visible(".citations") and not page.is_visible("#map-year")
    page.evaluate("() => dispatchEvent(new Event('afterprint'))")
    page.emulate_media(media="screen")
    page.set_viewport_size({"width": 1280, "height": 900})


def test_an_added_source_is_everywhere_and_its_name_stays_text(revised_page):
    page = revised_page
    page.select_option("#trend-pollutant", "NMVOC")
    assert HOSTILE_NAME in page.locator("#trend-legend li").all_inner_texts()
    page.hover("#trend-chart .nsewdrag", position={"x": 800, "y": 100}, force=True)
    page.wait_for_selector("#trend-chart .hoverlayer .legend")
    assert HOSTILE_NAME[:15] in page.text_content("#trend-chart .hoverlayer")
    rows = show_map(page, "marking", "NMVOC", 2017)
    assert sum(number(row[0]) for row in rows.values()) == pytest.approx(750, rel=FOUR_DIGITS)
    assert "<b>not bold</b>" in page.inner_text("#sources")
    assert (page.evaluate("() => window.ran"), page.locator("img").count()) == (None, 0)


def test_after_a_freeze_the_comparison_is_with_the_last_edition_that_differs(revised_page):
    text = revised_page.inner_text("#recalculations")
    assert re.search(r"Against edition first, \d+ national figures", text)
    assert "second holds the same figures" in text
    # Hot mix went from 17.1 to 20 Mt, and the sources added have figures for 2016 and 2017.
    changed = "figures have been added for 2016–2018, and figures have been revised for 2020, by up to +17 %"
    assert f"Since edition first, {changed} (asphalt plants, CO, 2020)." in revised_page.inner_text("#news")
    rows = {(nfr, pollutant): rest for nfr, pollutant, *rest in table(revised_page, "#submission")}
    years, in_1990, *_, reason = rows["1A2f", "NOx"]
    assert (years, reason) == ("2020", "asphalt_production/revision.csv")
    assert in_1990.startswith("0 t")


def test_the_user_chooses_another_edition(revised, tmp_path):
    path = exported(revised, tmp_path, "--against", "second")
    assert "<strong>second</strong>, no national figure has changed" in path.read_text(encoding="utf-8")
    for arguments, message in (
        ("--against frist", "There is no edition 'frist'"),
        ("--against first --edition first", "with itself"),
    ):
        refused = inventory(revised, "export", "report", "--out", path, *arguments.split())
        assert (refused.exit_code, message in refused.output) == (2, True)


def test_communities_add_up_their_provinces_and_the_canary_islands_stand_apart(page, built):
    sql = """SELECT region_code, emission_t FROM emissions_regional
             WHERE year = 2017 AND source = 'tyre_wear' AND pollutant = 'PM10'"""
    tonnes = {row["region_code"]: row["emission_t"] for row in query(built, sql)}
    page.select_option("#map-level", "region")
    rows = show_map(page, "tyre_wear", "PM10", 2017)
    assert len(rows) == page.locator("#map [data-region]:visible").count() == 19
    assert number(rows["Galicia"][0]) == pytest.approx(tonnes["12"], rel=FOUR_DIGITS)
    totals = [number(text.split()[0]) for text in page.locator("#map-readout a").all_inner_texts()]
    assert totals == pytest.approx([sum(tonnes.values()), sum(tonnes.values()) - tonnes["05"]], rel=FOUR_DIGITS)
    page.select_option("#map-level", "province")
    sql = """SELECT sum(emission_t) AS t FROM emissions_regional
             WHERE year = ? AND pollutant = 'PM2.5' AND region_code <> '05'"""
    _, year, _, _, without, *_ = table(page, "#all-pollutants")[0]
    assert number(without) == pytest.approx(query(built, sql, int(year))[0]["t"], rel=FOUR_DIGITS)


def test_spains_submission_stands_beside_the_results(page):
    (wear,) = (row for row in table(page, "#reported-summary") if row[:2] == ["1A3bvii", "PM10"])
    assert number(wear[5]) == pytest.approx(printed("road_abrasion", "PM10", 2020), rel=FOUR_DIGITS)
    assert number(wear[6]) == pytest.approx(number(wear[5]), rel=0.011)
    assert "cut down to a multiple of 10 t" in page.inner_text("#reported")


def test_an_edition_is_compared_with_the_one_before(revised, tmp_path):
    export(revised, "report", "--edition", "second", "--out", tmp_path / "report.html")
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    text = " ".join(
        re.sub(r"<[^>]+>", " ", html[html.index('id="recalculations"') : html.index('id="trends"')]).split()
    )
    assert "Against edition first" in text
    # 2.9 Mt more hot mix at 35.6 g/t.
    assert "Asphalt plants NOx 2020 2020 608.8 712 +103 +17 Activity" in text
    assert "Asphalt roofing 2018 NE a figure" in text
    assert "17,100,000 20,000,000 t asphalt_production/revision.csv" in text


def test_a_damaged_edition_costs_only_the_recalculations(revised, tmp_path):
    project = copy_project(revised, tmp_path / "project")
    damaged = project.editions / "second" / "inventory.duckdb"
    damaged.chmod(0o644)
    damaged.write_bytes(b"damaged")
    output = export(project, "report", "--out", tmp_path / "report.html")
    for text in (output, (tmp_path / "report.html").read_text(encoding="utf-8")):
        assert "Recalculations cannot be shown" in text


@pytest.mark.parametrize(
    ("value", "text"),
    [(9999.7, "10,000"), (1234567.8, "1,234,568"), (0.000050641, "0.00005064"), (-12.5, "−12.5"), (0, "0")],
)
def test_amounts_have_four_digits_and_no_exponent(value, text):
    assert amount(value) == text
