import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inventory_assets.ingest.census import source, tally
from inventory_assets.model.errors import InputError
from tests.ingest.census.files import WORKED, WORKED_ACCOUNTING, WORKED_COUNTS, counts, read, vehicle, write


def test_worked_census(tmp_path):
    reading = read(write(tmp_path, WORKED))
    assert counts(reading) == WORKED_COUNTS
    assert set(reading.accounting) == WORKED_ACCOUNTING
    fleet = reading.tables["fleet"]
    assert set(zip(fleet.year, fleet.quantity, fleet.unit, strict=True)) == {(2023, "vehicles", "count")}
    assumed = fleet[fleet.quality == "assumed"]
    assert list(zip(assumed.province_code, assumed.fuel, strict=True)) == [("02", "unknown")]


def test_zeros_only_in_provinces_that_occur(tmp_path):
    fleet = read(write(tmp_path, [vehicle(), vehicle("R0", provincia=51)])).tables["fleet"]
    assert fleet.groupby("province_code").category.nunique().to_dict() == {"28": 6, "51": 6}
    assert (len(fleet), fleet.value.sum()) == (12, 1)


def test_notices_point_at_rows_across_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "BLOCK_BYTES", 300)
    said = "\n".join(read(write(tmp_path, ["", *WORKED, vehicle("ZZ"), vehicle(), vehicle()])).notices)
    assert "'ZZ' (2, first in row 13)" in said
    assert "malformed rows (1, first in row 15)" in said
    assert "lacks 35.3% of the rows" in said  # 6 of 17
    assert "unclassified in 28 Madrid" in said
    assert "only a part" in said


def test_a_clean_census_is_only_said_to_be_small(tmp_path):
    (notice,) = read(write(tmp_path, [vehicle(), vehicle("R0")])).notices
    assert "only a part" in notice


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([vehicle("TURISMO"), vehicle("TURISMO"), vehicle()], r"(?s)mostly unclassified.*'TURISMO' \(2, first"),
        ([vehicle() + "|"], "mostly unclassified"),
        ([vehicle("R0")], "no vehicle of the inventory's categories"),
        ([], "no vehicles"),
        (["", " "], "no vehicles"),
    ],
)
def test_unusable_census(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path, lines))


def test_progress_is_spaced_out(tmp_path, monkeypatch):
    path, said = write(tmp_path, WORKED), []
    monkeypatch.setattr(tally, "PROGRESS_SECONDS", 1e9)
    read(path, progress=said.append)
    assert said == []
    monkeypatch.setattr(tally, "PROGRESS_SECONDS", 0)
    read(path, progress=said.append)
    assert said == [f"fleet/{path.name}: 14 rows, 100%"]


_NOISE = st.text('01G.,-" \t\r\0¡ÿ', max_size=4)
_NOISY = st.builds(vehicle, _NOISE, provincia=_NOISE, peso_max=_NOISE, plazas_pie=_NOISE, modelo=_NOISE)
_BROKEN = st.builds(lambda cells: "x" + "|" * cells, st.integers(0, 43) | st.integers(45, 90))


@pytest.mark.slow
@settings(derandomize=True, max_examples=20, deadline=None, database=None)
@given(st.lists(_NOISY | _BROKEN | st.just(""), max_size=12), st.integers(60, 3000))
def test_every_row_is_accounted_for(tmp_path_factory, noise, block_bytes):
    lines = [line for odd in ["", *noise] for line in (odd, vehicle(provincia=52))]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(source, "BLOCK_BYTES", block_bytes)
        patch.setattr(tally, "_BLOCKS_PER_FOLD", 2)
        reading = read(write(tmp_path_factory.mktemp("census"), lines))
    assert sum(rows for _, _, rows in reading.accounting) == sum(map(bool, lines))
    counted = sum(rows for outcome, _, rows in reading.accounting if outcome == "counted")
    assert reading.tables["fleet"].value.sum() == counted
    assert counts(reading)["52", "passenger_car", "diesel", "unknown", "unknown"] == len(noise) + 1
