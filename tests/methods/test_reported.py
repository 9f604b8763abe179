import pandas as pd
import pytest

from inventory_assets.methods.reported import compare
from tests.projects import inventory, put, query


def test_wear_is_near_what_spain_reported(built):
    rows = query(built, "FROM reported_comparison WHERE nfr LIKE '1A3b%'")
    assert len(rows) == 2 * 2 * 21
    assert max(abs(row["difference_pct"]) for row in rows) < 1.2
    (row,) = [row for row in rows if (row["nfr"], row["pollutant"], row["year"]) == ("1A3bvi", "PM2.5", 2000)]
    assert row["reported_t"] == 2900


def test_sources_add_up_and_an_unknown_one_leaves_the_sum_unknown():
    ours = [
        (2000, 60.0, ""),
        (2000, 45.0, ""),
        (2001, 60.0, ""),
        (2001, None, "NE"),
        (2002, 4.0, ""),
        (2002, None, "NA"),
    ]
    national = pd.DataFrame(ours, columns=["year", "emission_t", "notation_key"]).assign(nfr="2D3b", quality="filled")
    theirs = [("2d3B", 2000, 100.0), ("2D3b", 2001, 100.0), ("2D3b", 2002, 0.0), ("5A", 2000, 7.0)]
    reported = pd.DataFrame(theirs, columns=["nfr", "year", "value"])
    found = compare(national.assign(pollutant="CO"), reported.assign(pollutant="CO"), {"2D3b"})
    assert found.difference_t.tolist() == pytest.approx([5, float("nan"), 4], nan_ok=True)
    assert found.difference_pct.tolist() == pytest.approx([5, float("nan"), float("nan")], nan_ok=True)
    assert found.quality.tolist() == ["filled", "no_value", "filled"]
    assert found.note.str.contains("only a part").all()


@pytest.mark.slow
def test_validate_shows_a_difference_without_failing(unbuilt):
    put(unbuilt, "inventory.toml", "last_year = 1990")
    put(unbuilt, "published/later.csv", "Código NFR;Año;Contaminante;Emisiones (kt)\n2.D.3.b;1990;NMVOC;2\n")
    result = inventory(unbuilt, "validate")
    assert result.exit_code == 0
    assert "+19.8" in result.output  # The sheet prints 2,396 t.
    assert "multiple of 10 t" in result.output
