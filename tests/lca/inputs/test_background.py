"""Files of background factors."""

import openpyxl
import pytest
from pytest import approx

from inventory_assets.lca.inputs.folder import Folder
from inventory_assets.model.errors import InputError
from tests.lca.helpers import HEADER, bundled_background, climate, copy_bundled, run

BINDER = "polymer_modified_bitumen"


@pytest.fixture
def folder(tmp_path):
    return copy_bundled(tmp_path)


def load(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return Folder.at(folder).background()


def test_every_bundled_factor_has_a_source_and_every_proxy_a_reason():
    for key, factor in bundled_background().items():
        assert factor.source and "Compiled by" not in factor.source, key
        assert factor.note or not factor.proxy, key


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}{BINDER},climate,326,kg CO2e/t\n",
        f"{HEADER}{BINDER},climate,0.326,kg CO₂ eq./kg\n",
        f"{HEADER}{BINDER},climate,0.326,t CO2e / t binder\n",
        "Ours\n\nUnit;Value;Flow;Indicator\nkg CO2e/t;326,0;Polymer modified bitumen;Climate\nChecked\n",
        f"{HEADER}{BINDER},climate,326,kg CO2e/t\n{BINDER},climate,326000,g CO2e/t\nfuel_oil,climate,,\n",
    ],
)
def test_a_users_file_replaces_one_value(folder, text):
    assert climate(background=load(folder, {"ours.csv": text})) == approx(58.92, abs=0.005)


def test_a_workbook(folder):
    workbook = openpyxl.Workbook()
    workbook.active.append(HEADER.strip().split(","))
    workbook.active.append([BINDER, "climate", 0.326, "kg CO2e/kg"])
    workbook.create_sheet("Notes").append(["From the supplier", 2025])
    workbook.save(folder / "ours.xlsx")
    assert climate(background=Folder.at(folder).background()) == approx(58.92, abs=0.005)


def test_the_newest_edition_wins(folder):
    def edition(name, value):
        return load(folder, {name: f"{HEADER}{BINDER},climate,{value},kg CO2e/t\n"})[BINDER, "climate"].value

    assert edition("2020-01_old.csv", 100) == 465
    assert edition("2025-03_new.csv", 200) == 200
    assert edition("a_undated.csv", 300) == 300
    with pytest.raises(InputError, match=r"lca/b_undated\.csv, row 2: .*lca/a_undated\.csv, row 2"):
        edition("b_undated.csv", 301)


def test_a_factor_is_a_proxy_unless_it_says_otherwise(folder):
    rows = f"{BINDER},climate,326,kg CO2e/t\ncement,climate,600,kg CO2e/t,specific,Our supplier\n"
    background = load(folder, {"ours.csv": HEADER + rows})
    assert (background[BINDER, "climate"].proxy, background[BINDER, "climate"].source) == (True, "not stated")
    assert (background["cement", "climate"].proxy, background["cement", "climate"].source) == (False, "Our supplier")


def test_a_users_factor_fills_a_gap(folder):
    background = load(folder, {"ours.csv": f"{HEADER}fuel_oil_stack,so2,20,g/kg\n"})
    before, after = (run(background=it).impacts["acidification"].of(["burner"]) for it in (None, background))
    assert before.value is None
    assert after.value - before.known == approx(6.195 * 0.020 * 1.2, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEADER}cemment,climate,1,kg CO2e/t", "row 2, column 'flow': 'cemment' is not a flow. Did you mean cement?"),
        (f"{HEADER}truck_diesel,climate,3,kg CO2e/l", "Use one of: climate_combustion, climate_upstream"),
        (f"{HEADER}cement,climate,1,kg CO2e/l", "column 'unit'"),
        (f"{HEADER}cement,acidification,1,mol SO2/t", "Write kg SO2e"),
        (f"{HEADER}cement,acidification_a2,1,kg SO2e/t", "Write mol H+ e"),
        (f"{HEADER}cement,eutrophication_marine,1,kg P e/t", "Write kg N e"),
        (f"{HEADER}cement,climate,about 3,kg CO2e/t", "is not a usable number"),
        (f"{HEADER}cement,climate,1e999,kg CO2e/t", "is not a usable number"),
        (f"{HEADER}cement,fossil_energy,-1,MJ/t", "is negative"),
        (f"{HEADER}cement,climate,1,kg CO2e/t,good", "Use specific or proxy"),
        (f"{HEADER}cement;climate;1;kg CO2e/t\nquicklime,climate,1,kg CO2e/t", "row 2"),
        ("flow;indicator;value;unit\ncement;climate;1.190;kg CO2e/t", "could be in thousands"),
        ("flow,indicator,unit,value\ncement,climate,kg CO2e/t,4,48", "lies beyond the header"),
        ("flow,indicator,unit,value,value\ncement,climate,kg CO2e/t,4,5", "two value columns"),
        ("cement,climate,1,kg CO2e/t", "no header above it"),
        (HEADER, "has no table of factors"),
    ],
)
def test_a_bad_file_stops_the_results(folder, text, message):
    with pytest.raises(InputError) as raised:
        load(folder, {"ours.csv": text})
    assert str(raised.value).startswith("lca/ours.csv")
    assert message in str(raised.value)


@pytest.mark.parametrize(
    ("row", "category", "per_t"),
    [
        ("acidification,2,mol H+ eq./t", "acidification_a2", 2),
        ("acidification_a2,0.002,mol H+/kg", "acidification_a2", 2),
        ("eutrophication,30,g P eq/t", "eutrophication_freshwater", 0.03),
        ("eutrophication,0.5,kg N e/t", "eutrophication_marine", 0.5),
        ("eutrophication,5,mol N eq/t", "eutrophication_terrestrial", 5),
        ("oxidants,1.5,kg NMVOC eq/t", "oxidants_a2", 1.5),
        ("ozone_depletion,1e-5,kg CFC11 eq/t", "ozone_depletion", 1e-5),
        ("water_use,9,m³ world eq. deprived/t", "water_use", 9),
    ],
)
def test_a_factor_of_en_15804_a2_is_an_indicator_of_its_own(folder, row, category, per_t):
    impacts = run(background=load(folder, {"ours.csv": f"{HEADER}{BINDER},{row}\n"})).impacts
    own = impacts.pop(category)
    assert (own.value, own.known) == (None, approx(0.04715 * per_t))
    assert impacts == run().impacts


def test_exhaust_enters_an_a2_indicator_by_its_own_characterisation_factor(folder):
    rows = "nox,acidification_a2,0.7,mol H+ e/kg\ntruck_diesel,acidification_a2,0.01,mol H+ e/l\n"
    haul = run(background=load(folder, {"ours.csv": HEADER + rows})).impacts["acidification_a2"].of_modules("A4")
    assert haul.value == approx(2 * 1.025 * 60 / 25 * 9.334e-3 * 0.7 + 1.4809 * 0.01, rel=1e-4)
