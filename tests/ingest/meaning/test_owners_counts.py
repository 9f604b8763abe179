"""Traffic counts as the owners of roads publish them."""

import re
import tomllib

import pytest

from tests.ingest.files import clean_refusal, cleaned, read, reading, refusal
from tests.projects import put

GIVEN = {"fixed": {"year": 2024, "province": "Soria", "owner": "regional"}}
BY_POSTS = "Vía;PK inicio;PK fin;Longitud;IMD;IMDp\nX-1;0;10,5;10,5;4000;500\nX-1;10,5;18,7;8,2;2500;227,5\n"
EXPECTED = {"length_km": [10.5, 8.2], "daily_vehicles": [4000, 2500], "daily_heavy": [500, 227.5]}


def counts(folder, content, **options):
    return reading(folder, "traffic_counts", content, **GIVEN | options).tables["traffic_counts"]


@pytest.mark.parametrize(
    "content",
    [
        "Tramo;Longitud;IMD;% Pesados\na;10,5;4000;12,5\nb;8,2;2500;9,1\n",
        "Tramo;Longitud;IMD;Pesados (%)\na;10,5;4000;12,5 %\nb;8,2;2500;9,1 %\n",
        "Tramo;Longitud;IMD;IMD ligeros\na;10,5;4000;3500\nb;8,2;2500;2272,5\n",
        "Tramo;Longitud;IMD pesados;IMD ligeros\na;10,5;500;3500\nb;8,2;227,5;2272,5\n",
        "Tramo;Longitud (m);IMD;IMD pesados\na;10500;4000;500\nb;8200;2500;227,5\n",
        "Tramo;Longitud;IMD;IMD pesados\n;m;veh/día;veh/día\na;10500;4000;500\nb;8200;2500;227,5\n",
        "Tramo;Longitud;IMD;% Pesados\n;km;veh/día;%\na;10,5;4000;12,5\nb;8,2;2500;9,1\n",
        "Carretera;PK inicio;PK fin;IMD;IMD pesados\nX-1;0+000;10+500;4000;500\nX-1;10,500;18,700;2500;227,5\n",
        "Carretera;PK inicio (m);PK fin (m);IMD;IMD pesados\nX-1;0;10500;4000;500\nX-1;18700;10500;2500;227,5\n",
        "Carretera;Tramo;Longitud;IMD;IMD pesados\nX-1;1;10,5;4000;500\nX-2;1;8,2;2500;227,5\n",
        "Tramo;Longitud;IMD;IMD pesados\nX-1 a;10,5;4000;500\nX-1 b;8,2;2500;227,5\nX-1 Total;18,7;3342;380\n",
        "Tramo;Longitud;IMD;IMD pesados\nTotal X-1;18,7;;\nX-1 a;10,5;4000;500\nX-1 b;8,2;2500;227,5\nTotal;18,7;;\n",
        "Tramo;Longitud;IMD;IMDp\nSoria;10,5;4000;500\nSubtotal;10,5;;\nAlmazán;8,2;2500;227,5\nSubtotal;8,2;;\n",
        "Tramo;Longitud;IMD;IMD pesados\nSoria;10,5;4000;500\nAlmazán;8,2;2500;227,5\nX-1 Total;18,7;3342;380\n",
        "Tramo;Longitud;IMD;IMD pesados\nX-1 a;10,5;4000;500\nX-1 Total;10,5;4000;500\nX-10 Total;8,2;2500;227,5\n",
        f"{BY_POSTS}X-1;Total;;18,7;;\n",
        f"{BY_POSTS}X-1;;;18,7;3342;380\n",
    ],
)
def test_each_way_to_publish_two_sections_gives_the_same_counts(tmp_path, content):
    rows = counts(tmp_path, content).sort_values("row_number")
    assert {name: list(some.value) for name, some in rows.groupby("quantity")} == EXPECTED
    assert rows.section.nunique() == 2


def test_a_figure_that_is_worked_out_says_so(tmp_path):
    rows = counts(tmp_path, "Carretera;PK inicio;PK fin;IMD;% Pesados\nX-1;0;10,5;4000;12,5\n").set_index("quantity")
    assert rows.quality.to_dict() == {"daily_vehicles": "reported", "length_km": "derived", "daily_heavy": "derived"}
    assert (rows.column_name["daily_heavy"], rows.section["length_km"]) == ("% Pesados", "X-1 0-10.5")
    assert "from '12,5'" in rows.note["daily_heavy"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "Tramo;Longitud;IMD;IMDp\nX-1 a;10,5;4000;500\nX-1 Total;18,7;3342;380\n",
            "is a subtotal that row 2 does not",
        ),
        (
            "Tramo;Longitud;IMD;IMDp\nSoria;10,5;4000;500\nX-1 Total;18,7;3342;380\n",
            "is a subtotal that row 2 does not",
        ),
        ("Tramo;Longitud;IMD;% Pesados\na;10,5;4000;0,125\n", "percentages that are all under 1 %"),
        ("Tramo;Longitud;IMD;% Pesados\na;10,5;4000;500\n", "more than all the traffic"),
        ("Tramo;Longitud;IMD;IMD ligeros\na;10,5;4000;4500\n", "more than all the vehicles"),
        ("Carretera;PK inicio;PK fin;IMD;IMDp\nX-1;0;fin;4000;500\n", "is not a kilometre post"),
        ("Carretera;PK inicio;PK fin;IMD;IMDp\nX-1;0;10500;4000;500\n", "longer than any road in Soria"),
    ],
)
def test_what_does_not_fit_together_is_refused(tmp_path, content, message):
    assert message in refusal(tmp_path, "traffic_counts", content, **GIVEN)


@pytest.mark.parametrize("metres", [950, 10_500, 25_000])
def test_the_advice_for_a_length_in_metres_gives_the_right_length(tmp_path, metres):
    content = f"Tramo;Longitud;IMD;IMDp\na;{metres};4000;500\n"
    (line,) = re.findall("`([^`]+)` under", refusal(tmp_path, "traffic_counts", content, **GIVEN))
    found = read(tmp_path, "traffic_counts", content, **GIVEN, **tomllib.loads(line))
    assert found[2024, "42", "regional", "a", "length_km"] == metres / 1000


@pytest.mark.parametrize(("daily", "warns"), [(123_222, True), (60_000, False)])
def test_a_section_far_above_its_neighbours_on_the_same_road_is_warned_of(tmp_path, daily, warns):
    rows = f"N-232 a;5;2069;90\nA-2 a;5;90000;90\nN-232 b;5;{daily};90\nN-232 c;5;1900;90\n"
    notices = reading(tmp_path, "traffic_counts", f"Tramo;Longitud;IMD;IMDp\n{rows}", **GIVEN).notices
    assert ["'N-232 b' in row 4 has 123,222 vehicles a day, beside 2,069" in one for one in notices] == [True] * warns


def test_the_ministrys_map_is_read_once_its_owner_is_given(unbuilt):
    header = "OBJECTID,provincia,nombre,year,pk_inicio,pk_fin,longitud,vh_km_total,imd_total,imd_ligeros,imd_pesados"
    put(unbuilt, "traffic_counts/mapa.csv", f"{header}\n1,Soria,X-1,2022,0,10,10,14600000,4000,3500,500\n")
    assert '`fixed.owner = "…"` under `[files."traffic_counts/mapa.csv"]`' in clean_refusal(unbuilt, "traffic_counts")
    put(unbuilt, "inventory.toml", '[files."traffic_counts/mapa.csv"]\nfixed.owner = "regional"')
    rows = cleaned(unbuilt, "traffic_counts")["traffic_counts"].query("section == 'X-1 0-10' and owner == 'regional'")
    assert sorted(rows.value) == [10, 500, 4000]


TWO_SECTIONS = "Tramo;Longitud;IMD;IMD pesados\nX-1 a;10;4000;400\nX-1 b;10;2000;200\n"


@pytest.mark.parametrize(
    ("last_row", "km"), [("Total X-2;20;9000;900", 40), ("X-2 Total;50;3000;300", 70), ("Suma X-1;20;3000;300", 20)]
)
def test_a_roads_total_counts_only_if_the_road_has_no_other_row(tmp_path, last_row, km):
    assert counts(tmp_path, TWO_SECTIONS + last_row).query("quantity == 'length_km'").value.sum() == km


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TWO_SECTIONS + "Zona Norte Total;25;3000;300", "is a subtotal that row 2-3 does not add up to"),
        (TWO_SECTIONS + "X-1 Total;20;9000;900", "is a subtotal that row 2-3 does not add up to"),
        ("Vía;PK inicio;PK fin;Longitud;IMD;IMDp\nX-1;0+000;0+250;250;4000;400", "a thousand times the distance"),
    ],
)
def test_a_row_that_contradicts_its_sections_or_its_posts_is_refused(tmp_path, content, message):
    assert message in refusal(tmp_path, "traffic_counts", content, **GIVEN)


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        (TWO_SECTIONS + "Red básica;20;3000;300", "row 4 equals rows 2-3"),
        (f"{BY_POSTS}X-1;5;15;10;3000;300", "row 3 lies within the posts of another, row 4 lies"),
        (TWO_SECTIONS + "X-1 c;20;3500;300", ""),
        (BY_POSTS, ""),
    ],
)
def test_a_section_that_may_count_twice_is_warned_of(tmp_path, content, notice):
    said = " ".join(reading(tmp_path, "traffic_counts", content, **GIVEN).notices)
    assert notice in said if notice else not said
