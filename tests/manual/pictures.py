"""`python -m tests.manual.pictures` goes through the first year in the UI, and takes the manual's pictures of it."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.browser import chromium
from tests.orchestration.compiler import Compiler
from tests.orchestration.processes import ui
from tests.projects import CHECKOUT, edit, new_project, put

IMAGES = CHECKOUT / "docs" / "images"


def first_year(user, project):
    page = user.page
    user.open("build_everything")
    user.launch()
    user.open("freeze_edition")
    user.fill_in("name", "2026")
    user.launch()

    put(project, "inbox/2027-01_mezcla.csv", "Año;Mezcla en caliente (kt)\n2024;19.200\n2025;19.500\n")
    user.open("take_in_inbox")
    page.locator(".CodeMirror-line", has_text="reason:").wait_for()
    page.wait_for_timeout(3000)
    page.screenshot(path=IMAGES / "ui-launchpad.png")
    user.launch()
    user.summary()
    page.wait_for_timeout(1000)
    page.screenshot(path=IMAGES / "ui-summary.png")

    user.run("review_findings")
    page.goto(user.address + page.get_by_role("link", name="Accept it").get_attribute("href"))
    user.fill_in("reason", "The final figure replaces the estimate.")
    user.launch()
    user.open("freeze_edition")
    user.fill_in("name", "2027")
    user.launch()
    page.goto(f"{user.address}/assets/exports/nfr")
    page.goto(user.address + page.get_by_role("link", name="Launchpad").first.get_attribute("href"))
    user.fill_in("edition", "2027")
    user.launch()
    page.get_by_role("link", name=re.compile("2027-annex1.xlsx")).last.scroll_into_view_if_needed()
    page.wait_for_timeout(2000)
    page.screenshot(path=IMAGES / "ui-download.png")


def graph(user):
    page = user.page
    page.set_viewport_size({"width": 2600, "height": 1500})
    page.goto(f"{user.address}/asset-groups")
    page.wait_for_timeout(15_000)
    page.screenshot(path=IMAGES / "graph.png")


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        project = new_project(Path(folder) / "spain")
        edit(project, "inventory.toml", "# last_year = 2025", "last_year = 2025")
        with ui(project, Path(folder) / "ui.log") as port, chromium() as browser:
            user = Compiler(browser.new_page(viewport={"width": 1280, "height": 720}), port)
            first_year(user, project)
            graph(user)
