"""Any figure of the report opens what `explain` says of it."""

import json
import random

import pytest

from inventory_assets.audit.explain import explain
from inventory_assets.lineage.tree import label_of, nodes_of
from inventory_assets.model.names.provinces import provinces, regions
from inventory_assets.model.names.quality import WEAKEST_FIRST
from inventory_assets.model.wording.words import in_words
from inventory_assets.reporting.report import document, lineage
from inventory_assets.storage.database import open_database
from tests.projects import inventory, query
from tests.reporting.helpers import export
from tests.reporting.report.pages import exported, number, opened

SIX_DIGITS = 5.1e-6

# Reads the dialog as a reader sees it. Of many branches it opens the first and one other, so as to stay quick.
READ = """async ([address, seed]) => {
  const dialog = document.getElementById("figure");
  if (dialog.dataset.address !== address || !dialog.open) {
    const changed = new Promise((done) => new MutationObserver((_, watcher) => done(watcher.disconnect())).observe(dialog, { attributes: true }));
    location.hash = address;
    await changed;
  }
  const texts = (within, selector) => [...within.querySelectorAll(selector)].map((one) => one.textContent);
  const read = (parent) => [...parent.querySelectorAll(":scope > details")].flatMap((branch, at, all) => {
    const [name, amount, place] = [".name", ".amount", ".place"].map((one) => texts(branch.firstChild, one)[0]);
    const found = { name, amount, place, labels: texts(branch.firstChild, ".chip") };
    const more = branch.matches(".more");
    if (!more && all.length > 4 && at > 0 && at !== seed % all.length) return [found];
    if (!branch.open) branch.firstChild.click();
    return more ? read(branch.lastChild) : [{ ...found, inputs: read(branch.lastChild), text: place && branch.lastChild.textContent }];
  });
  return {
    value: texts(dialog, "#figure-value")[0], labels: texts(dialog, ".result .chip"), all: texts(dialog, "#figure-labels b"), notes: texts(dialog, "#figure-notes").join(),
    terms: read(dialog.querySelector("#figure-tree") ?? dialog.firstElementChild), hashes: texts(dialog, "#figure-files .hash"),
  };
}"""  # noqa: E501


def seeded_figures(project):
    """Sources and NFR codes, for Spain and its parts, and some that are notation keys."""
    chance = random.Random(1990)
    rows = query(project, "FROM emissions_national ORDER BY year, source, pollutant")
    valued = [row for row in rows if row["emission_t"] is not None]
    places = [{"province": code} for code in provinces()]
    communities = [{"region": code} for code in regions()]
    kinds = (
        ("source", [{}], 110),
        ("source", places, 50),
        ("source", communities, 15),
        ("nfr", [{}] * 200 + places, 30),
    )
    for scope, where, count in kinds:
        for row in chance.sample(valued, count) + chance.sample(rows, 5):
            yield row[scope], row["pollutant"], row["year"], chance.choice(where)


def address_of(scope, pollutant, year, place):
    return "/".join(["#figure", scope, pollutant, str(year), *(part for pair in place.items() for part in pair)])


def assert_amount(shown, value, quality):
    weakest_first = [in_words(label) for label in WEAKEST_FIRST if label in quality.split("+")]
    if "all" in shown:
        assert shown["all"] == [f"{label}: " for label in weakest_first or ["calculated"]]
    assert shown["labels"] == (weakest_first[:1] or ["calculated"] * ("all" in shown))
    if value is None:
        assert shown["amount"] == "unknown"
    else:
        assert number(shown["amount"].split()[0]) == pytest.approx(value, rel=SIX_DIGITS, abs=0)


def assert_same_value(shown, node):
    assert shown["name"] == label_of(node)
    assert_amount(shown, node["value"], node["quality"])
    if "file" in node:
        assert shown["place"] == f"← {node['file']}" + (f", row {node['row_number']}" if node["row_number"] else "")
    if shown.get("text"):
        cited = [node["sha256"], node["as_written"], *node["citation"].values()]
        cited += [node["correction"][name] for name in ("reason", "sha256")] if "correction" in node else []
        assert all(text in shown["text"] for text in cited if text)
    elif "inputs" in shown:
        for pair in zip(shown["inputs"], node["inputs"], strict=True):
            assert_same_value(*pair)


def assert_same_figure(shown, figure, source_names):
    if figure["emission_t"] is None:
        assert shown["value"] == figure["notation_key"]
    else:
        assert_amount(shown | {"amount": shown["value"]}, figure["emission_t"], figure["quality"])
    assert all(sentence in shown["notes"] for sentence in (figure["note"] or "").split(". ")), shown["notes"]
    if (percent := figure["national_uncertainty_pct"]) and figure["emission_t"] is not None:
        assert f"±{percent:,.2f} %" in shown["notes"]
    assert "".join((figure["uncertainty_note"] or "").lower().split()) in "".join(shown["notes"].lower().split())
    assert (
        shown["notes"].count("that fill errs")
        == sum(fill["note"] in shown["notes"] for fill in figure["fills"])
        == len(figure["fills"])
    )
    several = len({term["source"] for term in figure["terms"]}) > 1
    by_name = {term["name"]: term for term in shown["terms"]}
    assert len(shown["terms"]) == len(figure["terms"])
    for term in figure["terms"]:
        place = provinces()[term["province_code"]].name if term["province_code"] else ""
        one = by_name[f"{(source_names[term['source']] + ', ') * several}{in_words(term['category'])} {place}".strip()]
        assert_amount(one, term["emission_t"], term["quality"])
        for pair in zip(one["inputs"], term["derivation"].values(), strict=True) if "inputs" in one else ():
            assert_same_value(*pair)
    cited = [one for node in nodes_of(figure) if "file" in node for one in (node, node.get("correction")) if one]
    assert set(shown["hashes"]) == {f"SHA-256 {one['sha256']}" for one in cited}


def test_seeded_figures_are_what_explain_says(page, built):
    names = {row["source"]: row["name"] for row in query(built, "FROM sources")}
    with open_database(built.database) as database:
        for seed, (*which, place) in enumerate(seeded_figures(built)):
            if seed % 60:
                figure = explain(database, *which, **place)
            else:  # The command prints what the function returns, but takes longer.
                options = [f"--{level}={code}" for level, code in place.items()]
                figure = json.loads(inventory(built, "explain", *which, *options, "--json").stdout)
            assert_same_figure(page.evaluate(READ, [address_of(*which, place), seed]), figure, names)
    page.keyboard.press("Escape")


def test_a_headline_figure_opens_by_keyboard_down_to_a_hash(page):
    link = page.locator('[data-pollutant="NOx"] a').first
    link.focus()
    page.keyboard.press("Enter")
    page.wait_for_selector("dialog[open] .part")
    assert number(page.inner_text("#figure-value").split()[0]) == pytest.approx(number(link.inner_text()), rel=5e-4)
    for key in (*["Tab"] * 6, "Enter", "Shift+Tab", "Shift+Tab", "Shift+Tab", "Enter"):
        page.keyboard.press(key)
    assert page.locator(".term[open] .leaf:visible").count() > 0
    page.locator(".leaf > summary").last.press("Enter")
    assert page.is_visible("#figure-tree .hash")
    page.keyboard.press("Escape")
    page.wait_for_function("() => !location.hash")
    assert link.evaluate("link => link === document.activeElement")


def test_charts_and_maps_open_their_figures(page):
    page.select_option("#trend-pollutant", "NOx")
    page.locator("#trend-chart").scroll_into_view_if_needed()
    box = page.locator("#trend-chart .scatterlayer .point").nth(10).bounding_box()
    page.mouse.move(box["x"], box["y"])
    page.wait_for_selector("#trend-chart .hoverlayer .legend")
    page.mouse.click(box["x"], box["y"])
    page.wait_for_selector("dialog[open]")
    assert page.inner_text("#figure-title") == "Asphalt plants (NFR 1A2f, part), NOx, 2000, Spain"
    page.click("#figure-close")
    page.click('#map [data-code="42"]')
    page.wait_for_selector("dialog[open]")
    assert page.inner_text("#figure-title").endswith("Soria")
    page.go_back()
    page.wait_for_selector("dialog", state="hidden")


def test_an_address_opens_on_a_phone_and_a_wrong_one_says_so(browser, report):
    phone = {"viewport": {"width": 360, "height": 740}, "has_touch": True}
    with opened(browser, report, "#figure/paving/NMVOC/2017/province/28", **phone) as page:
        assert page.input_value("#figure-address") == page.url
        page.tap("text=Open branches")
        page.tap(".leaf:has(.corrected) > summary")
        assert "The printed value is 3,000, which corrections.toml corrects" in page.inner_text("#figure-tree")
        assert page.eval_on_selector("dialog", "one => one.scrollWidth <= one.clientWidth")
        for wrong in ("paving/NMVOC/1889", "paving/NMVOC/2017/province/99", "constructor/NMVOC/2017", "%E0/<b>/"):
            page.evaluate(READ, [f"#figure/{wrong}".replace("<b>", "%3Cb%3E"), 0])
            assert page.inner_text("#figure-title") == "This report has no such figure"


def test_an_address_takes_a_pollutant_however_it_is_spelt(page):
    for spelt, symbol in (("COVNM", "NMVOC"), ("PM2,5", "PM2.5"), ("pst", "TSP"), ("PM10", "PM10")):
        page.evaluate(READ, [f"#figure/paving/{spelt}/2020", 0])
        assert f", {symbol}, 2020" in page.inner_text("#figure-title")
    page.keyboard.press("Escape")


def test_the_notes_of_paving_particles_say_nothing_of_cutback(page):
    for pollutant, is_named in (("PM10", False), ("NMVOC", True)):
        page.evaluate(READ, [f"#figure/paving/{pollutant}/2024", 0])
        notes = page.locator("#figure-notes, #figure-remarks").all_inner_texts()
        assert ("is carried forward" in " ".join(notes)) == is_named
    page.keyboard.press("Escape")


def test_a_project_too_large_embeds_what_fits_and_says_so(browser, built, report, tmp_path, monkeypatch):
    monkeypatch.setattr(document, "MOST_BYTES", report.stat().st_size - 600_000)
    monkeypatch.setattr(lineage, "MOST_OPERANDS", 50)
    output = export(built, "report", "--out", tmp_path / "report.html")
    assert (tmp_path / "report.html").stat().st_size <= document.MOST_BYTES
    with opened(browser, tmp_path / "report.html", "#figure/roofing/TSP/1990") as page:
        for text in (output, page.inner_text("#left-out")):
            assert "The figures of 1990-" in text and "lists only its first few" in text
        assert "does not hold the lineage of 1990" in page.inner_text("dialog")
        assert "inventory explain roofing TSP 1990" in page.inner_text("dialog")
        assert page.evaluate(READ, ["#figure/roofing/TSP/2024/province/28", 0])["terms"]
        assert "and 46 more, for which this report has no room" in page.inner_text("#figure-tree")


def test_an_edition_of_the_first_release_has_its_report(browser, first_release, tmp_path):
    path = exported(first_release, tmp_path, "--edition", "v1")
    with opened(browser, path) as page, open_database(first_release.editions / "v1" / "inventory.duckdb") as database:
        shown = page.evaluate(READ, ["#figure/brake_wear/PM10/1991/province/08", 3])
        assert_same_figure(shown, explain(database, "brake_wear", "PM10", 1991, "08"), {"brake_wear": ""})
        assert "--province 08 --edition v1" in page.inner_text("dialog")
        assert "whole of NFR 1A2f" in page.evaluate(READ, ["#figure/asphalt_plants/NOx/1991", 0])["notes"]
