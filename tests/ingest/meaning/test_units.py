"""A unit is never taken from the wrong words, nor passed over."""

import pytest

from inventory_assets.model.names.units import Unit, find_unit, split_unit
from tests.ingest.files import read, reading, refusal

COUNTS = "year,province,owner,section,length_km,daily_vehicles,daily_heavy\n2024,Soria,state,{},45,9000000,900\n"


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        *((power, Unit("t", 3)) for power in ("10³ t", "10^3 t", "103 t", "10 3 toneladas", "x10³ t", "10**3 t")),
        *((power, Unit("km", 6)) for power in ("10⁶ km", "10^6 veh-km", "106 km", "10_6_km", "(106 de km)")),
        *((power, Unit("", 3)) for power in ("(10³)", "(103)", "x 103")),
        ("Mil millones de km", Unit("km", 9)),
    ],
)
def test_a_power_of_ten_is_a_multiplier(text, unit):
    assert find_unit(text) == unit


@pytest.mark.parametrize("title", ["Tabla 103", "Cuadro 10.3", "Tabla 10.6 Producción", "Aforos de la SO-106"])
def test_the_number_of_a_table_or_a_road_is_none(title):
    assert split_unit(title)[1] is None


def test_a_numbered_title_leaves_the_values_alone(tmp_path):
    assert read(tmp_path, "asphalt_production", "Tabla 10.3\n\nyear,cutback_t\n2019,1800\n") == {
        (2019, "cutback_t"): 1800
    }


def test_the_setting_does_not_overrule_a_rows_own_unit(tmp_path):
    content = "source,pollutant,value,unit\nroofing,CO,16,g/t\n"
    assert "is not the unit that the settings give, kg/t" in refusal(tmp_path, "factors", content, unit="kg/t")
    assert list(read(tmp_path, "factors", content, unit="g/t").values()) == [16]


def test_mg_is_not_taken_for_tonnes(tmp_path):
    content = "year,series,value,unit\n2020,paint_t,16,{}\n"
    assert "milligrams or megagrams" in refusal(tmp_path, "other_activity", content.format("mg"))
    assert list(read(tmp_path, "other_activity", content.format("Mg")).values()) == [16]


def test_the_unit_column_serves_uncertainties_unless_it_may_be_an_intervals(tmp_path):
    content = "source,pollutant,activity_uncertainty,factor_uncertainty,unit\nroofing,CO,20,50,%\n"
    assert sorted(read(tmp_path, "factors", content).values()) == pytest.approx([0.2, 0.5])
    content = (
        "source,pollutant,activity_uncertainty,factor_low,factor_central,factor_high,unit\nroofing,BC,20,1,2,3,%\n"
    )
    assert "may or may not be the unit" in refusal(tmp_path, "factors", content)
    stated = content.replace("activity_uncertainty", "activity_uncertainty (%)")
    assert sorted(read(tmp_path, "factors", stated).values()) == pytest.approx([0.01, 0.02, 0.03, 0.2])


@pytest.mark.parametrize("section", ["A-2 Soria", "A-2: Soria"])
def test_a_sections_name_does_not_switch_off_its_range(section, tmp_path):
    assert "outside the plausible" in refusal(tmp_path, "traffic_counts", COUNTS.format(section))


def test_a_row_of_figures_that_ignore_rows_names_is_said_to_be_read(tmp_path):
    found = reading(tmp_path, "asphalt_production", "year,cutback_t\n2018,1700\n2019,1800\n", ignore_rows=(3,))
    assert "`skip_rows` leaves it out" in " ".join(found.notices)
