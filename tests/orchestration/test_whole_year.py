"""A compiler's year in the browser: a slip, its finding, the mended file, the recalculation, an edition and Annex I."""

import re
from datetime import date

import openpyxl
import pytest

from tests.browser import chromium
from tests.orchestration.processes import ui
from tests.programs import needs_posix
from tests.projects import findings, inventory, put

pytestmark = [pytest.mark.slow, needs_posix]


class Compiler:
    def __init__(self, page, port):
        self.page, self.address = page, f"http://127.0.0.1:{port}"
        page.set_default_timeout(120_000)

    def open(self, job):
        self.page.goto(f"{self.address}/locations/inventory/jobs/{job}/playground")

    def fill_in(self, option, value):
        line = self.page.locator(".CodeMirror-line", has_text=f"{option}:")
        line.click()
        self.page.keyboard.press("End")
        self.page.keyboard.press("Shift+Home")
        self.page.keyboard.insert_text(f"{option}: '{value}'")
        self.page.wait_for_timeout(2000)  # The Launchpad takes up an edit only after a pause.

    def launch(self):
        self.page.get_by_role("button", name="Launch Run").click()
        self.page.wait_for_url("**/runs/*")
        assert self.page.get_by_text(re.compile("^RUN_(SUCCESS|FAILURE)$")).first.inner_text() == "RUN_SUCCESS"

    def summary(self):
        self.page.get_by_text("[Show Markdown]").last.click()
        self.page.get_by_role("dialog").get_by_role("listitem").first.wait_for()
        return self.page.get_by_role("dialog").inner_text()

    def run(self, job):
        self.open(job)
        self.launch()
        return self.summary()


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
        user.page.locator(".CodeMirror-line", has_text=f"name: '{date.today().year}'").wait_for()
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
