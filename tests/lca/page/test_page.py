"""The page in a real browser, and the server behind it."""

import asyncio
import csv
import json
import re
import tomllib
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from inventory_assets.lca.inputs.forms import FIELDS, JOB_KEYS
from inventory_assets.lca.page.server import create_app
from tests.browser import chromium
from tests.lca.helpers import BUNDLED, HEADER, climate, copy_bundled, served
from tests.projects import FIXTURES

pytestmark = pytest.mark.slow

MARKUP = "<script>alert(1)</script><img src=x>"
DESKTOP, PHONE = {"width": 1400, "height": 900}, {"width": 375, "height": 700}
# A4 less its margins is 182 by 265 mm.
A4 = {"width": 688, "height": 1000}
RAP, HAUL = "materials.rap.share_pct", "laying.distance_km"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = copy_bundled(tmp_path_factory.mktemp("project"))
    (folder / "markup.toml").write_text(f"name = '{MARKUP}'\nlaying.distance_km = 9")
    return folder


@pytest.fixture(scope="module")
def address(folder):
    with served(folder.parents[1]) as address:
        yield address


@pytest.fixture(scope="module")
def tab(address):
    """One tab for all the tests, as loading the charts takes most of a test's time."""
    with chromium() as browser:
        page, faults = browser.new_context(viewport=DESKTOP, locale="en-GB").new_page(), []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: request.url.startswith((address, "blob:")) or faults.append(request))
        page.on("dialog", lambda dialog: faults.append(dialog))
        page.goto(address)
        yield page, faults


@pytest.fixture
def page(tab):
    page, faults = tab
    if page.get_attribute("html", "lang") != "en":
        page.click("#language")
    settle(page)
    page.click("#reset-all")
    page.click("[data-form=materials]")
    expect(totals(page)).to_have_text(["65.47"])
    yield page
    assert faults == []


def totals(page):
    return page.locator("#headline strong")


def by_id(page, key):
    return page.locator(f'[id="{key}"]')


def settle(page):
    page.wait_for_selector("#results[aria-busy=false]", state="attached")


def fetched(page, button, folder):
    with page.expect_download() as download:
        page.click(button)
    download.value.save_as(saved := folder / download.value.suggested_filename)
    return saved


def select(page, letter):
    page.locator("#alternatives button").nth("ABCDEF".index(letter)).click()
    settle(page)


def printed(page, report):
    paper = page.context.new_page()
    paper.emulate_media(media="print")
    paper.set_viewport_size(A4)
    paper.goto(report.as_uri())
    return paper


def climate_of_bundled(name):
    return climate(tomllib.loads((BUNDLED / f"{name}.toml").read_text(encoding="utf-8")))


def type_figure(page, value, source="Our supplier, 2025", **choices):
    page.click("[data-form=suppliers]")
    page.click("#add-figure")
    for column, choice in choices.items():
        page.locator(f"[data-column={column}]").last.select_option(choice)
    page.locator("[data-column=value]").last.fill(value)
    page.locator("[data-column=source]").last.fill(source)


def test_every_input_is_there_and_results_follow_a_change(page):
    names = page.eval_on_selector_all(".field [name]", "inputs => inputs.map(input => input.name)")
    assert names == ["title", *JOB_KEYS, *(key for key in FIELDS if key not in JOB_KEYS)]
    page.click("[data-form=plant]")
    expect(by_id(page, "plant.altitude-remark")).to_contain_text("Changes no impact")
    page.get_by_label("Mezcla bituminosa").fill("175,0")
    expect(totals(page)).to_have_text(["66.95"])
    expect(page.locator("#heat .total")).to_contain_text("266.7")
    expect(page.locator("#summary .differs")).to_have_text(["175 °C"])
    expect(page.locator("#ranking")).to_contain_text("165 °C: −1.47")
    page.reload()
    expect(totals(page)).to_have_text(["66.95"])
    page.click("#reset")
    expect(totals(page)).to_have_text(["65.47"])


def test_an_error_stands_beside_its_field_and_no_old_figure_stays(page):
    by_id(page, "materials.fine_1.distance_km").fill("far")
    expect(by_id(page, "materials.fine_1.distance_km-remark")).to_contain_text("is not a number")
    expect(page.locator("#figures")).to_be_hidden()
    by_id(page, "materials.fine_1.distance_km").fill("5")
    by_id(page, "materials.balance").select_option("none")
    by_id(page, "materials.fine_1.share_pct").fill("30")
    expect(page.locator("#dose")).to_contain_text("925 kg")
    by_id(page, "materials.fine_1.share_pct").fill("50")
    expect(page.locator("#remarks")).to_contain_text("over 1,060 kg")
    expect(page.locator("#figures")).to_be_visible()


def test_four_alternatives_side_by_side_on_screen_phone_and_paper(page):
    for name in ("High reclaimed content", "Warm mix", "Half-warm with gas"):
        page.select_option("#add", label=name)
    expect(totals(page)).to_have_count(4)
    settle(page)
    bars = page.evaluate("document.getElementById('bars').data.map(trace => trace.y)")
    assert [stage[0] for stage in bars] == pytest.approx([29.22, 27.87, 8.39], abs=0.005)
    expect(page.locator("#bars .point")).to_have_count(12)
    expect(page.locator("#radar .trace")).to_have_count(4)
    expect(page.locator("#summary tr", has_text="Temperature: mix").locator(".differs")).to_have_text(
        ["130 °C", "95 °C"]
    )
    expect(page.locator("#missing")).to_contain_text("warm_mix_additive (C)")

    page.select_option("#basis", "m2")
    expect(totals(page).first).to_have_text("7.856")
    page.select_option("#basis", "t")
    settle(page)

    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator("#summary tbody tr")).to_have_count(len(FIELDS))
    page.evaluate("dispatchEvent(new Event('afterprint'))")

    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    page.set_viewport_size({"width": 1400, "height": 900})


def test_a_download_uploads_again(page, tmp_path):
    page.click("[data-form=plant]")
    page.get_by_label("Quemador del secadero").select_option("natural_gas")
    with page.expect_download() as download:
        page.click("#download")
    download.value.save_as(saved := tmp_path / download.value.suggested_filename)
    assert tomllib.loads(saved.read_text())["plant"] == {"burner_fuel": "natural_gas"}
    page.click("#reset")
    page.set_input_files("#file", saved)
    expect(totals(page)).to_have_text(["65.47", "59.56"])
    with page.expect_download() as download:
        page.click("#csv")
    assert len(download.value.path().read_text(encoding="utf-8-sig").splitlines()) == 1 + 2 * 8

    saved.write_text("format_version = 2")
    page.set_input_files("#file", saved)
    expect(page.locator("#failure")).to_contain_text("base_case.toml: `format_version`: 2 is newer")
    expect(totals(page)).to_have_count(2)


def test_more_reclaimed_asphalt_lowers_the_footprint_and_the_recipe_follows(page):
    seen = []
    for share, new_binder, fine in (("0", "50.0", "422.7"), ("10", "46.0", "380.0"), ("14", "44.4", "362.9")):
        by_id(page, RAP).fill(share)
        expect(page.locator("#recipe-binder dd")).to_have_text(new_binder)
        expect(page.locator("#recipe-fine_1 dd")).to_have_text(fine)
        seen.append(float(totals(page).inner_text()))
    assert seen[0] > seen[1] == 65.47 > seen[2]
    expect(page.locator("#dose")).to_contain_text("1,020.0")
    by_id(page, "materials.balance").select_option("none")
    expect(totals(page)).to_have_text(["66.02"])


def test_a_stored_scenario_is_balanced_only_once_its_recipe_changes_and_never_against_its_word(page, tmp_path):
    (tmp_path / "old.toml").write_text(f"{RAP} = 14")
    page.set_input_files("#file", tmp_path / "old.toml")
    expect(totals(page)).to_have_text(["65.47", "66.02"])
    by_id(page, RAP).fill("10")
    expect(page.locator("#notice")).to_contain_text("now makes room")
    expect(by_id(page, "materials.balance")).to_have_value("aggregate")
    by_id(page, "materials.balance").select_option("none")
    page.set_input_files("#file", fetched(page, "#download", tmp_path))
    expect(totals(page)).to_have_count(3)
    by_id(page, RAP).fill("14")
    expect(totals(page)).to_have_text(["65.47", "65.47", "66.02"])


def test_one_job_for_all_and_a_thickness_for_each(page, tmp_path):
    by_id(page, "laying.quantity").fill("1000")
    by_id(page, "laying.quantity_unit").select_option("m2")
    (tmp_path / "small.toml").write_text("laying.quantity = 2")
    page.set_input_files("#file", tmp_path / "small.toml")
    expect(page.locator("#notice")).to_contain_text("set aside")
    expect(totals(page)).to_have_text(["7,856", "7,856"])
    page.click("[data-form=laying]")
    by_id(page, "laying.thickness_mm").fill("40")
    expect(page.locator(".card .change")).to_have_text(["−20.0 % on A"])
    expect(page.locator("#cautions")).to_contain_text("last equally long")
    page.select_option("#basis", "t")
    expect(page.locator("#cautions")).to_contain_text("pave different areas")


def test_an_alternative_with_a_missing_factor_is_no_gain(page):
    page.select_option("#add", label="Warm mix")
    page.select_option("#add", "copy")
    by_id(page, "materials.binder.nature").select_option("high_viscosity_rubber_bitumen")
    expect(totals(page).last).to_have_text("Incomplete")
    settle(page)
    expect(page.locator("#impacts tbody tr").first.locator("td").last).to_contain_text("Incomplete")
    cards = page.locator(".card")
    expect(cards.nth(1).locator(".lowest")).to_have_text("lowest of the complete")
    expect(cards.last.locator(".change, .lowest")).to_have_count(0)
    assert page.evaluate("document.getElementById('bars').data.map(trace => trace.y[2])") == [None] * 3
    assert page.evaluate("document.getElementById('radar').data[2].r[0]") is None


def test_modules_and_the_standing_limits(page):
    figures = ["26.28", "2.938", "27.87", "57.08", "4.656", "3.731", "65.47", "55.69"]
    expect(page.locator("#modules td")).to_have_text(figures)
    page.select_option("#add", label="Warm mix")
    settle(page)
    expect(page.locator("#cautions")).to_be_empty()
    limit = page.get_by_text("below the published range of 59.6 to 114.4")
    expect(limit).to_be_hidden()
    page.click("#limits summary")
    expect(limit).to_be_visible()
    expect(page.locator("#limits")).to_contain_text("nobody has checked")


def test_an_alternative_is_the_base_plus_its_differences(page):
    """130 °C saves 5.22, the additive adds 0.22, and a haul of 60 km is 4.656."""
    haul, changes = by_id(page, HAUL), page.locator(".card .change")
    by_id(page, "materials.binder.nature").select_option("plain_bitumen")
    page.click("[data-form=laying]")
    haul.fill("15")
    page.select_option("#add", label="Warm mix")
    expect(totals(page)).to_have_text(["52.88", "47.88"])
    expect(page.locator("#gaps td:last-child")).to_have_text(["−5.22", "+0.22", "−5.00"])
    expect(page.locator(".differences li").last).to_have_text("Temperature: mix165 °C → 130 °C")
    expect(haul).to_have_value("15")
    expect(haul).to_have_class("inherited")

    page.click("[data-form=materials]")
    for part in ("nature", "share_pct"):
        by_id(page, f"materials.additive_2.{part}-inherit").click()
    expect(changes).to_have_text(["−9.9 % on A"])

    select(page, "A")
    page.click("[data-form=laying]")
    haul.fill("60")
    expect(totals(page)).to_have_text(["56.37", "51.15"])
    select(page, "B")
    haul.fill("15")
    expect(haul).to_have_class("changed")
    select(page, "A")
    haul.fill("120")
    expect(totals(page)).to_have_text(["61.03", "47.66"])
    select(page, "B")
    page.get_by_role("button", name="As in A: 120 km").click()
    expect(haul).to_have_value("120")
    expect(totals(page)).to_have_text(["61.03", "55.81"])


def test_another_base_leaves_every_result_as_it_was(page):
    for name in ("High reclaimed content", "Half-warm with gas"):
        page.select_option("#add", label=name)
    expect(totals(page)).to_have_count(3)
    default, reclaimed, gas = totals(page).all_inner_texts()
    assert float(reclaimed) == pytest.approx(climate_of_bundled("high_reclaimed"), abs=0.005)
    page.click("#make-base")
    expect(totals(page)).to_have_text([gas, default, reclaimed])
    page.click("#remove")
    expect(totals(page)).to_have_text([default, reclaimed])


def test_undo_takes_back_one_change_at_a_time(page):
    page.select_option("#add", label="Warm mix")
    page.click("#remove")
    by_id(page, "materials.binder.nature").select_option("plain_bitumen")
    expect(totals(page)).to_have_text(["56.37"])
    for before in (["65.47"], ["65.47", "60.47"]):
        page.click("#undo")
        expect(totals(page)).to_have_text(before)


def test_an_opened_scenario_keeps_its_result_and_offers_to_follow_the_base(page, tmp_path):
    by_id(page, "materials.binder.nature").select_option("plain_bitumen")
    (tmp_path / "gas.toml").write_text("plant.burner_fuel = 'natural_gas'")
    page.set_input_files("#file", tmp_path / "gas.toml")
    expect(totals(page)).to_have_text(["56.37", "59.56"])
    expect(page.locator("#notice")).to_contain_text("does not mention: Binder: nature.")
    page.click("#follow")
    expect(totals(page)).to_have_text(["56.37", "50.46"])


def test_a_preset_follows_a_change_of_the_bases_recipe(page):
    page.select_option("#add", label="High reclaimed content")
    select(page, "A")
    by_id(page, "materials.filler.share_pct").fill("7")
    select(page, "B")
    expect(page.locator("#dose")).to_contain_text("1,020.0")


def test_a_suppliers_figure_belongs_to_the_product_unless_the_suppliers_differ(page, tmp_path):
    """At 326.5 instead of 465, A's 47.15 kg of new binder save 6.53, and B's 38.95 kg save 5.39."""
    page.select_option("#add", "copy")
    by_id(page, RAP).fill("30")
    expect(totals(page)).to_have_text(["65.47", "63.05"])
    select(page, "A")
    type_figure(page, "326.5")
    expect(totals(page)).to_have_text(["58.94", "57.65"])
    expect(page.locator("#cautions")).to_be_empty()

    page.get_by_label("The suppliers differ").check()
    expect(totals(page)).to_have_text(["58.94", "63.05"])
    said = "two factors (Climate change): 326.5 kg CO2e/t in A; 465 kg CO2e/t in B"
    expect(page.locator("#cautions")).to_contain_text(said)
    paper = printed(page, fetched(page, "#report", tmp_path))
    expect(paper.locator("#cautions")).to_contain_text(said)
    box = paper.locator("#cautions").bounding_box()
    assert box["y"] + box["height"] < A4["height"]
    paper.close()


def test_layers_that_differ_are_compared_by_area(page):
    page.select_option("#add", label="Half-warm with gas")
    page.click("[data-form=laying]")
    by_id(page, "laying.thickness_mm").fill("70")
    expect(page.locator("#basis")).to_have_value("m2")
    expect(totals(page).first).to_have_text("7.856")
    expect(page.locator(".card:has(.lowest)")).to_contain_text("Base case")
    page.select_option("#basis", "t")
    expect(totals(page).first).to_have_text("65.47")
    expect(page.locator(".lowest, .change")).to_have_count(0)

    by_id(page, "laying.thickness_mm-inherit").click()
    expect(page.locator(".card:has(.lowest)")).to_contain_text("Half-warm")
    by_id(page, "laying.thickness_mm").fill("5")
    expect(page.locator("#basis")).to_have_value("m2")
    expect(page.locator("#remarks")).to_contain_text("5 mm is outside the usual 20 to 150 mm, an assumed range")
    expect(page.locator(".card:has(.doubtful)")).to_contain_text("Half-warm")


def test_a_suppliers_figure_is_checked_and_saved(page, tmp_path):
    page.select_option("#add", "copy")
    type_figure(page, "326", source="")
    page.get_by_label("The suppliers differ").check()
    expect(page.locator("#supplier-figures .error")).to_contain_text("Name the declaration")
    page.fill("[data-column=source]", MARKUP)
    expect(totals(page)).to_have_text(["65.47", "58.92"])
    expect(page.locator("#factors")).to_contain_text(MARKUP)
    (saved,) = tomllib.loads(fetched(page, "#download", tmp_path).read_text())["factors"]
    assert (saved["value"], saved["unit"], saved["source"]) == (326, "kg CO2e/t", MARKUP)

    page.get_by_label("The suppliers differ").uncheck()
    type_figure(page, "2", indicator="acidification_a2")
    page.select_option("#category", "acidification_a2")
    expect(page.locator("#contributors tr", has_text="Binder").first.locator("td")).to_have_text(["0.09430"] * 2)
    page.locator(".remove-figure").last.click()
    expect(totals(page)).to_have_text(["58.92", "58.92"])


def test_a_euro_6_truck_has_no_exhaust_factors(page):
    by_id(page, "materials.truck_class").select_option(label="Euro VI")
    expect(page.locator("#missing")).to_contain_text("truck_euro_6 (A): nox, co, hc")
    expect(totals(page)).to_have_text(["65.47"])


def test_a_comparison_is_saved_and_opened_and_a_reset_is_undone(page, tmp_path):
    page.set_input_files("#file", FIXTURES / "comparison_v1.toml")
    expect(totals(page)).to_have_count(3)
    before = totals(page).all_inner_texts()
    saved = fetched(page, "#save", tmp_path)
    for button in ("#reset", "#remove", "#reset-all"):
        page.click("#alternatives button >> nth=1")
        page.click(button)
        expect(totals(page)).not_to_have_text(before)
        page.click("#undo")
        expect(totals(page)).to_have_text(before)
    page.click("#redo")
    expect(totals(page)).to_have_text(["65.47"])
    page.set_input_files("#file", saved)
    expect(totals(page)).to_have_text(before)
    expect(page.locator("#title")).to_have_value("Refuerzo de la travesía")


def test_spanish_on_the_page_and_in_a_report_that_prints_on_a4(page, tmp_path):
    page.set_input_files("#file", FIXTURES / "comparison_v1.toml")
    expect(totals(page).first).to_have_text("39,282")
    page.click("#language")
    expect(totals(page).first).to_have_text("39.282")
    page.select_option("#basis", "t")
    expect(totals(page).first).to_have_text("65,47")
    page.click("[data-form=plant]")
    expect(by_id(page, "plant.moisture_pct.fine_1")).to_have_value("2,5")
    page.get_by_label("Interrupciones de la producción").fill("24,5")
    expect(by_id(page, "plant.stops_per_day-remark")).to_have_text("24,5 está fuera de rango. Use de 0 a 24 al día.")
    by_id(page, "plant.stops_per_day").fill("2")
    page.set_viewport_size(PHONE)
    settle(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    page.set_viewport_size(DESKTOP)

    with fetched(page, "#csv", tmp_path).open(encoding="utf-8-sig") as file:
        row = next(csv.DictReader(file, delimiter=";"))
    assert (row["scenario"], row["per_t"][:6], row["method"][:9]) == ("A Caso base", "65,469", "Potencial")

    page.fill("#title", MARKUP)
    for _ in range(3):
        page.select_option("#add", "copy")
    report, paper, requests = fetched(page, "#report", tmp_path), page.context.new_page(), []
    paper.on("request", lambda request: requests.append(request.url))
    paper.goto(report.as_uri())
    expect(paper.locator("time")).to_have_text(re.compile(rf"\d+ de \w+ de {date.today().year}"))
    expect(paper.locator(".title")).to_have_text(MARKUP)
    expect(paper.locator("#climate tbody tr").first.locator("td").first).to_have_text("65,47")
    assert requests == [report.as_uri()]
    paper.emulate_media(media="print")
    paper.set_viewport_size(A4)
    assert paper.evaluate("document.documentElement.scrollWidth") <= A4["width"]
    size = re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", paper.pdf(prefer_css_page_size=True))
    assert list(map(float, size.groups())) == pytest.approx([595, 842], abs=1)
    paper.close()


def test_a_name_stays_text(page):
    page.select_option("#add", label=MARKUP)
    expect(page.locator("#headline")).to_contain_text(MARKUP)
    expect(page.locator("img")).to_have_count(0)


def test_a_changed_factor_file_takes_effect_at_once(page, folder):
    ours = folder / "ours.csv"
    try:
        ours.write_text(f"{HEADER}polymer_modified_bitumen,climate,326,kg CO2e/t")
        page.click("#reset")
        expect(totals(page)).to_have_text(["58.92"])
        ours.write_text(f"{HEADER}polymer_modified_bitumen,climate,much,kg CO2e/t")
        page.click("#reset")
        expect(page.locator("#failure")).to_contain_text("lca/ours.csv, row 2")
        expect(page.locator("#figures")).to_be_hidden()
    finally:
        ours.unlink()


def test_scripts_are_served_as_scripts_whatever_the_system_calls_them(folder, monkeypatch):
    monkeypatch.setattr("starlette.responses.guess_type", lambda path: ("text/plain", None))
    messages = []

    async def send(message):
        messages.append(message)

    scope = {"type": "http", "method": "HEAD", "path": "/static/app.js", "headers": [(b"host", b"localhost")]}
    scope |= {"asgi": {"spec_version": "2.4"}}
    with ThreadPoolExecutor() as pool:  # The browser's loop holds this thread.
        pool.submit(asyncio.run, create_app(folder)(scope, None, send)).result()
    assert dict(messages[0]["headers"])[b"content-type"].startswith(b"text/javascript")


def sent(*alternatives):
    return json.dumps({"job": {"quantity": 1, "quantity_unit": "t"}, "alternatives": alternatives})


@pytest.mark.parametrize(
    ("path", "body", "headers", "status"),
    [
        ("/api/evaluate", sent({}), {}, 200),
        ("/api/evaluate", sent({}), {"Host": "example.test"}, 400),
        ("/api/evaluate", "{", {}, 400),
        ("/api/evaluate", sent(1), {}, 400),
        ("/api/sensitivity?category=noise", sent({}), {}, 400),
        ("/api/sensitivity?letter=B", sent({}), {}, 400),
        ("/api/evaluate?basis=mile", sent({}), {}, 400),
        ("/api/report.html", sent({}, {"materials.fine_1.share_pct": 1}), {}, 422),
        ("/api/scenario.toml", sent({"laying.loss_pct": -1}), {}, 422),
        ("/api/open", "#" * 1_000_001, {}, 413),
    ],
    ids=lambda value: str(value)[:20],
)
def test_the_server_refuses_what_the_page_never_sends(address, path, body, headers, status):
    connection = HTTPConnection(urlsplit(address).netloc)
    connection.request("POST", path, body, headers)
    assert connection.getresponse().status == status
    connection.close()
