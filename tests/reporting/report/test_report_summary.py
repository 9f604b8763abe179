"""The report's first screen, and the sentences that it shares with the method sheets."""

import re

import pytest

from inventory_assets.reporting.figures import Figure
from inventory_assets.reporting.prose.news import Lead, _moved
from inventory_assets.reporting.prose.wording import Wording, share_pct
from tests.projects import query
from tests.reporting.report.pages import opened, table


def test_the_first_screen_has_four_sentences_and_one_chart_and_the_rest_is_folded(browser, report, built):
    sql = """SELECT year, sum(emission_t) AS t, sum(emission_t) FILTER (nfr LIKE '1A3b%') AS wear
             FROM emissions_national WHERE pollutant = 'PM2.5' GROUP BY ALL ORDER BY year"""
    first, *_, before, last = query(built, sql)
    with opened(browser, report, is_folded=True) as page:
        emitted, moved, changed, firm = page.locator("#news p").all_inner_texts()
        assert f"In {last['year']} these sources emitted {last['t']:,.0f} t of fine particles" in emitted
        assert f"{last['wear'] / last['t']:.0%}" == "99%" and emitted.endswith("99 % of it came from road wear.")
        assert f"double the figure of 1990 (+{100 * (last['t'] / first['t'] - 1):.0f} %)" in moved
        assert f"{100 * (last['t'] / before['t'] - 1):.1f} % more than in {before['year']}" in moved
        assert "no earlier edition" in changed and "missing data (mileage and roofing production)" in firm

        bars = page.eval_on_selector("#summary-chart", "chart => chart.data.map(one => one.y.at(-1))")
        assert sum(bars) == pytest.approx(last["t"])
        box = page.locator("#summary-chart").bounding_box()
        assert box["y"] + box["height"] < 900
        assert page.locator(".chart:visible").count() == 1 and not page.locator("table:visible").count()
        assert "1A3bvi is key for PM2.5 and PM10 in 2020" in page.inner_text("#key-categories")

        page.evaluate("() => location.hash = '#key-categories'")
        page.wait_for_selector("#key-ranks")
        assert table(page, "#key-ranks")[1] == [
            "1A3bvi",
            "PM10",
            "2020",
            "2.93",
            "6",
            "2000",
            "2.15",
            "10",
            "Level and trend",
        ]

        page.add_style_tag(
            content="@media print { section:not(#headline), footer { display: none } #headline { break-after: auto } }"
        )
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) == 1


@pytest.mark.parametrize(
    ("tonnes", "said"),
    [
        ({1990: 100, 1991: 160, 1992: 200}, "about double the figure of 1990 (+100 %), and 25 % more than in 1991"),
        ({1990: 100, 1992: 50}, "about half the figure of 1990 (−50 %)"),
        ({1990: 0, 1991: 8, 1992: 8}, "up from nothing in 1990, and as much as in 1991"),
        ({1991: 1000, 1992: 1}, "99.9 % less than in 1991"),
    ],
)
def test_the_trend_is_against_the_first_year_and_the_one_before(tonnes, said):
    assert _moved(Lead("NOx", [], {year: Figure(value) for year, value in tonnes.items()})) == f"That is {said}."


def test_a_part_is_never_rounded_up_to_the_whole():
    assert [Wording("es").translated(share_pct(one)) for one in (0.99996, 1, 0.0064)] == ["99,9", "100", "0,64"]
