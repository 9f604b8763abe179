import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inventory_assets.ingest.census import cells
from inventory_assets.ingest.census.header import find_header

HEADER = find_header(b"MMTA|MODELO|PROVINCIA|SUBTIPO_DGT\n")
_CELL = st.text('01"\r ¡ÿ', max_size=8) | st.text("01", min_size=7, max_size=11)
_LINE = st.lists(_CELL, min_size=4, max_size=4) | st.lists(_CELL, max_size=6)


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.lists(_LINE, min_size=1, max_size=8), st.integers(1, 80))
def test_split_agrees_with_plain_python(rows, slice_bytes):
    lines = ["|".join(row).encode("latin-1") for row in rows]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cells, "SLICE_BYTES", slice_bytes)
        found = cells.split(b"\n".join(lines) + b"\n", HEADER)
    whole = [at for at, row in enumerate(rows) if len(row) == 4]
    assert (found.lines, found.row_lines.tolist()) == (len(rows), whole)
    assert found.malformed_lines == [at for at, line in enumerate(lines) if at not in whole and line.strip()]
    for name, position in {"MMTA": 0, "PROVINCIA": 2, "SUBTIPO_DGT": 3}.items():
        column = found.columns[name]
        assert [column.distinct[at] for at in column.which] == [lines[at].split(b"|")[position] for at in whole]
