"""`python -m tests.manual.pictures` draws the asset graph with Graphviz, and photographs the first year in the UI."""

import re
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.project import Project
from inventory_assets.orchestration.graph import definitions_for
from tests.browser import chromium
from tests.orchestration.compiler import Compiler
from tests.orchestration.processes import ui
from tests.projects import CHECKOUT, edit, new_project, put

IMAGES = CHECKOUT / "docs" / "images"
READ_BY_NEARLY_ALL = ("raw/settings", "raw/recipes")
COLOURS = {
    ("raw/",): "#eceff3",
    ("clean/",): "#dbe9f8",
    ("emissions/",): "#fde6c4",
    ("provinces/", "geography/"): "#dcf1dc",
    ("grid/",): "#f6d5d0",
}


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
    link = page.get_by_role("link", name=re.compile("2027-annex1.xlsx")).last
    link.scroll_into_view_if_needed()
    page.wait_for_timeout(2000)
    box = link.bounding_box()  # The rows below it show the temporary folder.
    page.screenshot(path=IMAGES / "ui-download.png", clip={"x": 0, "y": 0, "width": 1280, "height": box["y"] + 20})


def graph():
    """The grid and all that it rests on. The UI's own drawing of that many assets cannot be read on a page."""
    specs = definitions_for(load_config(Project(CHECKOUT))).resolve_all_asset_specs()
    reads = {spec.key.to_user_string(): [dep.asset_key.to_user_string() for dep in spec.deps] for spec in specs}
    shown = [key for key in reads if key.startswith("grid/")]
    for key in shown:  # Grows while it is read.
        shown += [one for one in reads[key] if one not in (*shown, *READ_BY_NEARLY_ALL)]
    lines = [
        'rankdir=LR; nodesep=0.12; ranksep=0.9; dpi=110; edge [color="#8a94a3", arrowsize=0.6]',
        'node [shape=box, style="rounded,filled", color="#8a94a3", fontname=Helvetica, fontsize=12, height=0.32]',
    ]
    for layers, colour in COLOURS.items():
        nodes = "; ".join(f'"{key}" [fillcolor="{colour}"]' for key in sorted(shown) if key.startswith(layers))
        lines.append(f"{{ rank=same; {nodes} }}")
    lines += [f'"{one}" -> "{key}"' for key in shown for one in sorted(reads[key]) if one in shown]
    source = "digraph {\n" + "\n".join(lines) + "\n}"
    subprocess.run(["dot", "-Tpng", "-o", IMAGES / "graph.png"], input=source.encode(), check=True)


if __name__ == "__main__":
    graph()
    with TemporaryDirectory() as folder:
        project = new_project(Path(folder) / "spain")
        edit(project, "inventory.toml", "# last_year = 2025", "last_year = 2025")
        with ui(project, Path(folder) / "ui.log") as port, chromium() as browser:
            first_year(Compiler(browser.new_page(viewport={"width": 1280, "height": 720}), port), project)
