"""A compiler's year in the browser: a slip, its finding, the mended file, the recalculation, an edition and Annex I."""

import re

import openpyxl
import pytest

from tests.browser import chromium
from tests.orchestration.compiler import Compiler
from tests.orchestration.processes import ui
from tests.programs import needs_posix
from tests.projects import findings, inventory, put

pytestmark = [pytest.mark.slow, needs_posix]


def test_the_whole_year_without_a_terminal(project, tmp_path):
    inventory(project, "freeze", "last-year")
    with ui(project, tmp_path / "ui.log") as port, chromium() as browser:
        user = Compiler(browser.new_page(viewport={"width": 1600, "height": 1000}), port)

        put(project, "inbox/mezcla.csv", "año;hot_mix_t\n2024;190000000\n")
        assert "to 190,000,000 t" in user.run("try_inbox")
        assert re.match(
            r"summary\s+New findings\s+f\w{6} asphalt plants, paving: hot mix goes", user.run("take_in_inbox")
        )
        user.page.goto(f"{user.address}/assets/emissions/paving?view=checks&checkDetail=no_year_on_year_jump")
        user.page.get_by_text("to 190,000,000 t").first.wait_for()

        put(project, "inbox/mezcla.csv", "año;hot_mix_t\n2024;19000000\n")
        assert "from 10,070 t to 1,007 t" in user.run("take_in_inbox")  # Paving's TSP, at 53 g/t.
        assert "from 901 t to 1,007 t (+11.8 %)" in user.run("compare_with_edition")
        assert "no reason is given" in user.run("review_findings")
        user.page.goto(user.address + user.page.get_by_role("link", name="Accept it").get_attribute("href"))
        user.fill_in("reason", "EAPA replaces the press")
        user.launch()
        assert (findings(project), "No finding is open" in user.summary()) == ([], True)

        user.open("freeze_edition")
        user.fill_in("name", "2027")
        user.launch()
        user.page.goto(f"{user.address}/assets/exports/nfr")
        user.page.goto(user.address + user.page.get_by_role("link", name="Launchpad").first.get_attribute("href"))
        user.fill_in("edition", "2027")
        user.launch()
        with user.page.expect_download() as download:
            user.page.get_by_role("link", name=re.compile("2027-annex1.xlsx")).last.click()
        download.value.save_as(tmp_path / "annex1.xlsx")

    assert "EAPA replaces the press" in (project.editions / "2027" / "data_raw" / "accepted.toml").read_text()
    rows = openpyxl.load_workbook(tmp_path / "annex1.xlsx")["2024"].iter_rows(values_only=True)
    assert pytest.approx(1.007) in next(row for row in rows if "2D3b" in row)
