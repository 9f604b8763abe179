import math

import pytest

from inventory_assets.lineage.ledger import Ledger
from inventory_assets.methods.factors import Factors
from inventory_assets.methods.fractions import fractions_of_roots
from inventory_assets.methods.parameters import Parameters
from inventory_assets.methods.pattern_fit import fit
from inventory_assets.methods.series import periods
from inventory_assets.methods.wear_equations import equations_6_and_7
from inventory_assets.model.declarations.checks import MethodError
from inventory_assets.model.names.vocabulary import HEAVY_BASE, VEHICLE_CATEGORIES
from tests.ingest.files import CODES, text
from tests.projects import CHECKOUT

DETAILED = "year,category,fuel,segment,euro_standard,driving_mode,mileage_km\n"


@pytest.mark.parametrize(
    ("source", "speed", "expected"),
    [
        *[
            ("tyre_wear", 39.99, 1.39),
            ("tyre_wear", 40, 1.3904),
            ("tyre_wear", 90, 0.9034),
            ("tyre_wear", 90.01, 0.902),
        ],
        *[("brake_wear", 39.99, 1.67), ("brake_wear", 40, 1.67), ("brake_wear", 40.01, 1.66973)],
        *[("brake_wear", 94.99, 0.18527), ("brake_wear", 95, 0.185), ("brake_wear", 95.01, 0.185)],
    ],
)
def test_both_sides_of_each_speed_band(sheet_tables, source, speed, expected):
    parameters = Parameters(sheet_tables["parameters"], source, Ledger())
    (found,) = equations_6_and_7(parameters.constant("slow_below").with_key(value=speed), parameters).rows.value
    assert found == pytest.approx(expected, rel=1e-12)


def lorries(segment="Rígido >32 t", fuel="diesel", euro="Euro VI"):
    modes = {"interurban": 6e9, "rural": 3e9, "urban": 1e9}
    rows = "".join(f'2020,Pesados,{fuel},"{segment}",{euro},{mode},{km}\n' for mode, km in modes.items())
    return {"mileage/lorries.csv": DETAILED + rows}


def test_a_lorry_worked_through_equations_2_to_5(calculate):
    # Rigid over 32 t, Euro VI: load 0.6 and 5 axles, at 94.5, 65 and 20 km/h.
    # Tyres:  5 / 2 × (1.41 + 1.38 × 0.6) × 0.0107 = 0.0598665 g/km; corrections 0.902, 1.1469 and 1.39.
    # Brakes: 3.13 × (1 + 0.79 × 0.6) × 0.0075 = 0.03460215 g/km; corrections 0.1985, 0.995 and 1.67.
    found = calculate("road_wear", [2020], lorries())
    tyres, brakes = 0.0598665 * (6000 * 0.902 + 3000 * 1.1469 + 1000 * 1.39), 0.03460215 * 5846
    assert found.term("tyre_wear", "heavy_duty").emission_t == pytest.approx(tyres, rel=1e-12)
    assert found.term("brake_wear", "heavy_duty").emission_t == pytest.approx(brakes, rel=1e-12)
    assert found.term("brake_wear", "heavy_duty", "Cu").emission_t == pytest.approx(brakes * 0.39 * 0.051112)
    assert found.term("road_abrasion", "heavy_duty").emission_t == pytest.approx(760)
    assert found.term("tyre_wear", "heavy_duty").quality == "reported"


def test_a_class_that_is_not_listed_takes_its_segments_mean_and_says_so(calculate):
    # Every class of this segment has load 0.5 and 5 axles: 2.5 × 2.1 × 0.0107 = 0.056175 g/km.
    term = calculate("road_wear", [2020], lorries("articulado 34-40 t", "electric", "unknown")).term(
        "tyre_wear", "heavy_duty"
    )
    assert term.emission_t == pytest.approx(0.056175 * 10_242.7)
    assert term.quality == "assumed"


def test_a_filled_year_keeps_the_breakdown_of_the_year_it_comes_from(calculate):
    found = calculate(
        "road_wear", [2020, 2021], lorries() | {"inventory.toml": '[gaps.mileage]\nmethod = "carry_forward"'}
    )
    observed, filled = (found.term("tyre_wear", "heavy_duty", year=year) for year in (2020, 2021))
    assert (filled.emission_t, filled.quality) == (pytest.approx(observed.emission_t), "filled+held")


def test_an_unknown_segment_is_an_error(calculate):
    with pytest.raises(MethodError, match="Did you mean rigido >32 t"):
        calculate("road_wear", [2020], lorries("Rigdo >32 t"))


def test_wallonia_2019(sheet_tables):
    """An independent submission: its own tyre and brake TSP give its reported Cu and BC."""

    def of(pollutant):
        tsp = {"tyre_wear": 593.851, "brake_wear": 280.677}
        total = 0
        for name, tonnes in tsp.items():
            factors = Factors(sheet_tables, name, (*VEHICLE_CATEGORIES, HEAVY_BASE), Ledger())
            (fraction,) = fractions_of_roots(factors, periods(["bus"], [2019])).where(pollutant=pollutant).rows.value
            total += tonnes * fraction
        return total

    assert of("Cu") == pytest.approx(5.638319, rel=2e-6)
    assert of("BC") == pytest.approx(41.017885, rel=2e-6)


def test_mileage_by_province_stays_in_its_province(calculate):
    rows = [[2020, "bus", code, 1e9 if code == "42" else 5e7] for code in CODES]
    found = calculate("road_wear", [2020], {"mileage/bus.csv": text([["year", "category", "province", "km"], *rows])})
    assert found.term("road_abrasion", "bus", province_code="42").emission_t == pytest.approx(76)
    shares = found["provincial_shares"].query("source == 'road_abrasion' and province_code == '42'")
    others = sum(found.term("road_abrasion", row.category).emission_t * row.share for row in shares.itertuples())
    assert "bus" not in set(shares.category)
    assert found.province("42", "road_abrasion", "TSP", 2020).emission_t == pytest.approx(76 + others)


def test_national_mileage_follows_each_categorys_own_fleet(calculate, sheet_tables):
    fleet = sheet_tables["fleet"].query("year == 2021")
    found = calculate("road_wear", [2020])
    for category, fleet_class in {
        "light_duty": "van",
        "heavy_duty": "lorry",
        "bus": "all_vehicles",
        "moped": "moped",
    }.items():
        counts = fleet[fleet.category == fleet_class].set_index("province_code").value
        share = found.row("provincial_shares", source="tyre_wear", category=category, province_code="28")
        assert (share.share, share.proxy_year) == (pytest.approx(counts["28"] / counts.sum()), 2021)


def test_fleet_times_mean_mileage(calculate):
    found = calculate(
        "road_wear", [2020], {"mileage/mean.csv": "year,category,mean_mileage_km\n2020,passenger_car,10000\n"}
    )
    assert found.term("road_abrasion", "passenger_car").emission_t == pytest.approx(25_755_872 * 10_000 * 0.015e-6)


def test_mean_mileage_by_class_must_cover_the_fleet(calculate):
    files = {"fleet/buses.csv": "year,category,fuel,vehicles\n2020,bus,diesel,60000\n2020,bus,cng,3000\n"}
    files["mileage/mean.csv"] = "year,category,fuel,mean_mileage_km\n2020,bus,diesel,50000\n"
    with pytest.raises(MethodError, match="lacks cng"):
        calculate("road_wear", [2020], files)
    files["mileage/mean.csv"] += "2020,bus,cng,40000\n"
    assert calculate("road_wear", [2020], files).term("tyre_wear", "bus").activity == 3.12e9


def test_dgt_lorries_never_multiply_a_mean_mileage(calculate):
    files = {"mileage/mean.csv": "year,category,mean_mileage_km\n2021,heavy_duty,80000\n2021,passenger_car,12000\n"}
    assert math.isnan(calculate("road_wear", [2021], files).term("tyre_wear", "heavy_duty").activity)


def test_a_year_with_some_categories_is_not_estimated(calculate):
    found = calculate("road_wear", [2021], {"mileage/new.csv": "year,passenger_car_km\n2021,300000000000\n"})
    total = found.national("tyre_wear", "TSP", 2021)
    assert (math.isnan(total.emission_t), total.notation_key) == (True, "NE")
    assert total.note.startswith("There is no figure for the mileage of buses, heavy-duty vehicles, ")
    assert found.term("tyre_wear", "passenger_car").quality == "fitted+held"


@pytest.mark.slow
def test_a_changed_base_factor_is_not_cancelled_by_the_fit(calculate):
    before = calculate("road_wear", [2020]).term("tyre_wear", "heavy_duty").emission_t
    files = {"factors/ours.csv": "source,category,pollutant,value,unit\ntyre_wear,passenger_car,TSP,21.4,mg/km\n"}
    assert calculate("road_wear", [2020], files).term("tyre_wear", "heavy_duty").emission_t == pytest.approx(2 * before)


def test_the_basis_of_a_fraction_is_data(calculate):
    files = {"factors/ours.csv": "source,pollutant,value,unit,basis\nbrake_wear,Cu,51112,ppm,TSP\n"}
    found = calculate("road_wear", [2020], files)
    assert found.national("brake_wear", "Cu", 2020).emission_t == pytest.approx(
        found.national("brake_wear", "TSP", 2020).emission_t * 0.051112
    )


def test_the_bundled_pattern_is_what_its_script_makes(bundled_tables):
    for name, table in fit(bundled_tables).items():
        assert table.to_csv(index=False, lineterminator="\n") == (CHECKOUT / "data_raw" / name).read_text()
