"""Traffic counts: any provinces, as totals or by section, never counted twice."""

import pytest

from tests.ingest.files import by_key, clean_refusal, cleaned
from tests.projects import put

TOTALS = "year,province,owner,traffic_km,heavy_traffic_km\n"
SECTIONS = "year,province,owner,section,length_km,daily_vehicles,daily_heavy\n"
BOTH = "year,province,owner,section,length_km,daily_vehicles,daily_heavy,traffic_km,heavy_traffic_km\n"


def counts_in(project, code):
    rows = cleaned(project, "traffic_counts")["traffic_counts"]
    return by_key(rows[rows.province_code == code], "traffic_counts")


def test_the_bundled_counts_are_the_published_totals(unbuilt):
    rows = cleaned(unbuilt, "traffic_counts")["traffic_counts"]
    totals = rows.groupby("quantity").value.sum()
    assert totals["traffic_km"] == pytest.approx(141_006e6 - 698.7e6, abs=1e6)  # Less Teruel's misprint.
    assert totals["heavy_traffic_km"] == pytest.approx(20_429e6 - 48.7e6, abs=1e6)
    assert counts_in(unbuilt, "09")[2024, "09", "state", "heavy_traffic_km"] == 709.2e6


def test_another_owner_s_sections_in_spanish_stand_beside_the_state_s_total(unbuilt):
    header = "Año;Provincia;Titular;Tramo;Longitud (km);IMD total;IMD pesados\n"
    put(unbuilt, "traffic_counts/junta.csv", f"{header}2024;Soria;Autonómica;CL-101 a;12,5;1.200;90\n")
    assert counts_in(unbuilt, "42") == {
        (2024, "42", "state", "traffic_km"): 933.3e6,
        (2024, "42", "state", "heavy_traffic_km"): 245.3e6,
        (2024, "42", "regional", "CL-101 a", "length_km"): 12.5,
        (2024, "42", "regional", "CL-101 a", "daily_vehicles"): 1200,
        (2024, "42", "regional", "CL-101 a", "daily_heavy"): 90,
    }


def test_the_newer_of_a_total_and_its_sections_counts(unbuilt):
    path = put(unbuilt, "traffic_counts/2025-06_ours.csv", f"{SECTIONS}2024,42,state,A-2,240,10000,2000\n")
    assert {key[3] for key in counts_in(unbuilt, "42")} == {"A-2"}
    files = cleaned(unbuilt, "traffic_counts")["input_files"].set_index("file")
    assert "in 2024 have 876,000,000 vehicle-km, against 933,300,000" in files.notices[f"traffic_counts/{path.name}"]
    path.rename(path.with_name("2020-01_ours.csv"))
    assert {key[3] for key in counts_in(unbuilt, "42")} == {"traffic_km", "heavy_traffic_km"}


@pytest.mark.parametrize(
    "rows",
    [
        "2024,42,state,A-2,10,10000,2000\n",
        "2023,42,state,A-2,10,10000,2000\n",
        "2023,42,state,,10,10000,2000\n",
        "2024,42,state,,10,10000,2000\n",
        "2023,42,regional,X-1,18,1000,100\n2022,42,regional,X-1,180,1000,100\n",
        "2023,42,regional,X-1,10,1000,100\n2023,42,regional,X-2,90,0,0\n2022,42,regional,X-3,100,1000,100\n",
        "2025,42,state,A-2,200,10000,2000\n",
        "2022,42,regional,X-1,10,1000,100\n2023,42,regional,X-1,10,1000,100\n2023,42,regional,X-2,10,10,1\n",
    ],
)
def test_a_part_of_a_network_is_refused_unless_its_citation_says_that_it_is_all(unbuilt, rows):
    put(unbuilt, "traffic_counts/2025-06_ours.csv", SECTIONS + rows)
    refusal = clean_refusal(unbuilt, "traffic_counts")
    assert "2025-06_ours.csv, row 2" in refusal
    assert "only a part of the" in refusal
    assert "`whole_network = true` in traffic_counts/2025-06_ours.citation.toml" in refusal
    put(unbuilt, "traffic_counts/2025-06_ours.citation.toml", "whole_network = true")
    assert "daily_heavy" in {key[-1] for key in counts_in(unbuilt, "42")}


@pytest.mark.parametrize(
    "older", [f"{SECTIONS}2023,42,regional,X-1,90,30000,3000\n", f"{TOTALS}2023,42,regional,985500000,98550000\n"]
)
def test_a_newer_total_is_held_against_what_it_replaces(unbuilt, older):
    put(unbuilt, "traffic_counts/2024-01_old.csv", older)
    put(unbuilt, "traffic_counts/2025-01_new.csv", f"{TOTALS}2023,42,regional,100000000,4000000\n")
    assert "100,000,000 vehicle-km, against 985,500,000" in clean_refusal(unbuilt, "traffic_counts")


def test_less_traffic_on_the_same_roads_is_no_part(unbuilt):
    rows = "2019,42,regional,X-1,10,1000,100\n2020,42,regional,X-1 a,4,600,90\n2020,42,regional,X-1 b,6,500,90\n"
    put(unbuilt, "traffic_counts/ours.csv", SECTIONS + rows)
    assert not cleaned(unbuilt, "traffic_counts")["input_files"].set_index("file").notices["traffic_counts/ours.csv"]


def test_counts_without_an_owner_serve_where_no_owner_has_any(unbuilt):
    put(unbuilt, "traffic_counts/ours.csv", f"{TOTALS}2022,01,,990000000,250000000\n")
    assert counts_in(unbuilt, "01")[2022, "01", "traffic_km"] == 990e6


def test_sections_of_two_vintages_add_up_with_a_warning(unbuilt):
    put(unbuilt, "traffic_counts/2025-01_a.csv", f"{SECTIONS}2024,01,provincial,N-1,10,1000,100\n")
    put(unbuilt, "traffic_counts/2025-06_b.csv", f"{SECTIONS}2024,01,provincial,N-I,10,1000,100\n")
    notices = cleaned(unbuilt, "traffic_counts")["input_files"].set_index("file").notices
    assert "Older sections count beside its own: Álava in 2024" in notices["traffic_counts/2025-06_b.csv"]
    assert not notices["traffic_counts/2025-01_a.csv"]


def test_a_count_given_both_ways_counts_once(unbuilt):
    put(unbuilt, "traffic_counts/ours.csv", f"{BOTH}2024,01,provincial,N-1,10,1000,100,3650000,365000\n")
    assert sorted(counts_in(unbuilt, "01").values()) == [365_000, 3_650_000]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"{TOTALS}2025,42,state,1000000,2000000\n", "more heavy traffic than traffic"),
        (f"{SECTIONS}2025,42,state,A-2,10,100,200\n", "more heavy traffic than traffic"),
        (f"{SECTIONS}2025,42,state,A-2,,100,20\n", "lacks length_km"),
        (f"{SECTIONS}2025,42,state,A-2,10,100,\n", "lacks daily_heavy"),
        (f"{SECTIONS}2025,42,state,A-2,10,,\n", "lacks daily_vehicles and daily_heavy"),
        (f"{TOTALS}2025,42,state,900000000,\n", "lacks heavy_traffic_km"),
        (f"{TOTALS}2025,42,state,933.3,245.3\n", "outside the plausible"),
        (f"{TOTALS}2024,42,,990000000,250000000\n", "names no owner"),
        (f"{TOTALS}2022,42,,990000000,250000000\n", "may include the state roads of Soria"),
        (f"{SECTIONS}2022,42,,X-1,10,4000,500\n", "Add an `owner` column"),
        (f"{BOTH}2025,42,state,A-2,10,1000,100,36500000,365000\n", "daily vehicles make 3,650,000"),
        (f"{BOTH}2025,42,state,A-2,10,1000,100,,\n2025,42,state,,,,,9000000,365000\n", "add up to 3,650,000 km"),
    ],
)
def test_a_count_that_cannot_be_added_up_is_refused(unbuilt, content, message):
    put(unbuilt, "traffic_counts/ours.csv", content)
    refusal = clean_refusal(unbuilt, "traffic_counts")
    assert message in refusal
    assert "traffic_counts/ours.csv, row" in refusal


def test_a_new_count_is_held_against_the_corrected_one_and_not_its_misprint(unbuilt):
    """Teruel's sections make 1,138.8 million km, beside 1,122.9 corrected and 1,821.6 printed."""
    sections = "".join(f"2025,44,state,{name},200,5200,1100\n" for name in "ABC")
    header = "year,province,owner,section,length_km,daily_vehicles,daily_heavy\n"
    put(unbuilt, "traffic_counts/2025-12_teruel.csv", header + sections)
    assert 2025 in set(cleaned(unbuilt, "traffic_counts")["traffic_counts"].year)
