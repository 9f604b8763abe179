"""A table written in any supported dialect reads back equal, or is refused as ambiguous."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inventory_assets.model.errors import InputError
from inventory_assets.model.names.provinces import provinces
from tests.ingest.files import CODES, read, spanish, text, workbook

NUMBER_STYLES = {
    "plain": lambda number: f"{number:f}",
    "decimal comma": lambda number: f"{number:f}".replace(".", ","),
    "english": lambda number: f"{number:,f}",
    "spanish": spanish,
    "spaced": lambda number: spanish(number).replace(".", "\u00a0"),
}
PROVINCE_STYLES = {
    "code": str,
    "number": lambda code: str(int(code)),
    "both": lambda code: f"{code} {provinces()[code].spellings[1 % len(provinces()[code].spellings)]}",
    "name": lambda code: provinces()[code].name.upper(),
}

dialects = st.fixed_dictionaries(
    {
        "number": st.sampled_from(list(NUMBER_STYLES)),
        "province": st.sampled_from(list(PROVINCE_STYLES)),
        "separator": st.sampled_from([",", ";", "\t", "|", "xlsx"]),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
        "newline": st.sampled_from(["\n", "\r\n"]),
        **dict.fromkeys(("spanish", "wide", "title", "total"), st.booleans()),
    }
)


def written(values, headers, dialect):
    """`values` are by year and province."""
    number, province = NUMBER_STYLES[dialect["number"]], PROVINCE_STYLES[dialect["province"]]
    years, codes = sorted({year for year, _ in values}), sorted({code for _, code in values})
    totals = {year: number(sum(values[year, code] for code in codes)) for year in years}
    year_header, province_header = ("Año", "Provincia") if dialect["spanish"] else ("year", "province")
    if dialect["wide"]:
        rows = [[province_header, *years], *([province(c), *(number(values[y, c]) for y in years)] for c in codes)]
        rows += [["Total", *totals.values()]] * dialect["total"]
    else:
        rows = [[year_header, province_header, headers[dialect["spanish"]]]]
        rows += [[year, province(code), number(value)] for (year, code), value in values.items()]
        rows += [[year, "Total", total] for year, total in totals.items()] * dialect["total"]
    if dialect["title"]:
        rows = [["Anuario estadístico"], [], *rows, [], ["Fuente: elaboración propia"]]
    if dialect["separator"] == "xlsx":
        return workbook({"Datos": rows}), "table.xlsx"
    return text(rows, dialect["separator"], dialect["newline"]).encode(dialect["encoding"]), "table.csv"


def tables(amounts):
    keys = st.tuples(
        st.sets(st.integers(1990, 2024), min_size=1, max_size=2),
        st.sets(st.sampled_from(CODES), min_size=1, max_size=4),
    )
    return keys.flatmap(
        lambda k: st.fixed_dictionaries({(year, code): amounts for year in sorted(k[0]) for code in sorted(k[1])})
    )


@pytest.mark.slow
@settings(max_examples=50)
@given(tables(st.integers(50_000, 150_000).map(Decimal)), dialects)
def test_counts_always_read_back(tmp_path_factory, values, dialect):
    found = read(tmp_path_factory.getbasetemp(), "population", *written(values, ("population", "Población"), dialect))
    assert found == {(*key, "population"): value for key, value in values.items()}


@pytest.mark.slow
@settings(max_examples=100)
@given(st.integers(0, 3).flatmap(lambda places: tables(st.decimals(1, 9000, places=places))), dialects)
def test_lengths_read_back_or_are_called_ambiguous(tmp_path_factory, values, dialect):
    try:
        found = read(
            tmp_path_factory.getbasetemp(), "road_length", *written(values, ("length_km", "Longitud (km)"), dialect)
        )
    except InputError as error:
        assert all("is ambiguous" in problem.cause for problem in error.problems), str(error)
    else:
        assert found == {(*key, "length_km"): float(value) for key, value in values.items()}
