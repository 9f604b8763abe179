"""The page in a real browser, and the server behind it."""

import tomllib
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from inventory_assets.lca.inputs import FIELDS
from tests.browser import chromium
from tests.lca.helpers import HEADER, copy_bundled, served

MARKUP = "<script>alert(1)</script><img src=x>"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = copy_bundled(tmp_path_factory.mktemp("project"))
    (folder / "markup.toml").write_text(f"name = '{MARKUP}'")
    return folder


@pytest.fixture(scope="module")
def address(folder):
    with served(folder.parents[1]) as address:
        yield address


@pytest.fixture(scope="module")
def tab(address):
    """One tab for all the tests, as loading the charts takes most of a test's time."""
    with chromium() as browser:
        page, faults = browser.new_page(viewport={"width": 1400, "height": 900}), []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: request.url.startswith((address, "blob:")) or faults.append(request))
        page.on("dialog", lambda dialog: dialog.accept() if dialog.type == "confirm" else faults.append(dialog))
        page.goto(address)
        yield page, faults


@pytest.fixture
def page(tab):
    page, faults = tab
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


def test_every_input_is_there_and_results_follow_a_change(page):
    names = page.eval_on_selector_all(".field [name]", "inputs => inputs.map(input => input.name)")
    assert names == list(FIELDS)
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


@pytest.mark.parametrize(
    ("path", "body", "headers", "status"),
    [
        ("/api/evaluate", "[{}]", {}, 200),
        ("/api/evaluate", "[{}]", {"Host": "example.test"}, 400),
        ("/api/evaluate", "{", {}, 400),
        ("/api/evaluate", "[1]", {}, 400),
        ("/api/sensitivity?category=noise", "[{}]", {}, 400),
        ("/api/scenario.toml", '[{"laying.loss_pct": -1}]', {}, 422),
        ("/api/open", "#" * 1_000_001, {}, 413),
    ],
    ids=lambda value: str(value)[:20],
)
def test_the_server_refuses_what_the_page_never_sends(address, path, body, headers, status):
    connection = HTTPConnection(urlsplit(address).netloc)
    connection.request("POST", path, body, headers)
    assert connection.getresponse().status == status
    connection.close()
