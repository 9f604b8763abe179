"""Municipalities and road lines, from the tables in their folders of `data_raw/`."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from inventory_assets.ingest.files import is_citation, list_files, read_citation, relative_name, vintage_of
from inventory_assets.ingest.opening.formats import read_sheets
from inventory_assets.ingest.opening.numbers import is_ambiguous, is_missing, readings
from inventory_assets.model import vocabulary as words
from inventory_assets.model.errors import InputError, Problem
from inventory_assets.model.hashing import sha256_of
from inventory_assets.model.provinces import find_province
from inventory_assets.model.text import fold
from inventory_assets.reporting.boundaries import SPAIN, credit

_LINE_TYPES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.MULTILINESTRING)
_HEADER_WITHIN_ROWS = 20
_LABELS = {"name", "nombre", "municipio", "municipality", "municipality code", "road", "carretera", "note", "nota"}
"""Columns that are there for a person to read."""

Refuse = Callable[[pd.Series, str, str, str], None]
"""Takes which rows, the column, the cause and the fix."""


@dataclass(frozen=True)
class _Form:
    folder: str
    texts: Mapping[str, Sequence[str]]
    """Each column with its other headers."""
    numbers: Mapping[str, Sequence[str]]
    required: Sequence[str]
    finish: Callable[[pd.DataFrame, Refuse], pd.DataFrame]


@dataclass(frozen=True)
class Places:
    rows: pd.DataFrame
    digest: str
    remarks: list[str]
    """Credits, and what was passed over."""


def _towns(rows: pd.DataFrame, refuse: Refuse) -> pd.DataFrame:
    located = rows.lon.notna() | rows.lat.notna()
    refuse(rows.population.isna(), "population", "is missing", "Give it, or 0.")
    for column in ("lon", "lat", "area_km2"):
        refuse(located & rows[column].isna(), column, "is missing", "Give the point and the area, or leave out both.")
    outside = rows.lon.notna() & rows.lat.notna() & ~shapely.intersects_xy(SPAIN, rows.lon, rows.lat)
    refuse(outside, "lon", "with its `lat` is not in Spain", "Give longitude and latitude in degrees (WGS84).")
    return rows


def _lines(rows: pd.DataFrame, refuse: Refuse) -> pd.DataFrame:
    with np.errstate(invalid="ignore"):
        lines = shapely.from_wkt(rows.line.to_numpy(dtype=object), on_invalid="ignore")
        is_line = pd.Series(np.isin(shapely.get_type_id(lines), _LINE_TYPES) & ~shapely.is_empty(lines), rows.index)
        points, whose = shapely.get_coordinates(lines, return_index=True)
    refuse(~is_line, "line", "is not a line", "Write it as WKT, such as LINESTRING(-3.7 40.4, -3.6 40.5).")
    outside = pd.Series(np.bincount(whose, ~shapely.intersects_xy(SPAIN, points), len(rows)) > 0, rows.index)
    refuse(is_line & outside, "line", "is not in Spain", "Give longitude, then latitude, in degrees (WGS84).")
    owner = rows.owner.map({text: words.OWNER.find(text) if text else "" for text in set(rows.owner)})
    refuse(owner.isna(), "owner", "is not a known owner", f"Use one of: {', '.join(words.OWNERS)}.")
    rows = rows.assign(line=lines, owner=owner.fillna("").astype(str))
    repeated = (rows.section != "") & rows.duplicated(["province_code", "owner", "section"])
    refuse(repeated, "section", "has a line already", "Join its lines into one MULTILINESTRING.")
    half = rows.daily_vehicles.isna() != rows.daily_heavy.isna()
    refuse(half, "daily_heavy", "is half of a count", "Give both daily_vehicles and daily_heavy, or neither.")
    too_heavy = rows.daily_heavy > rows.daily_vehicles
    refuse(too_heavy, "daily_heavy", "exceeds daily_vehicles", "Heavy vehicles are a part of all vehicles.")
    return rows


_PROVINCE = {"province_code": words.PROVINCE.headers}
MUNICIPALITIES = _Form(
    "municipalities",
    _PROVINCE,
    {
        "population": ("población", "habitantes"),
        "lon": ("longitude", "longitud"),
        "lat": ("latitude", "latitud"),
        "area_km2": ("superficie km2",),
    },
    ("province_code", "population", "lon", "lat", "area_km2"),
    _towns,
)
ROAD_LINES = _Form(
    "road_lines",
    _PROVINCE | {"owner": words.OWNER.headers, "section": words.SECTION.headers, "line": ("wkt", "geometry")},
    {"length_km": ("longitud km",), "daily_vehicles": ("imd", "imd total"), "daily_heavy": ("imd pesados",)},
    ("province_code", "line"),
    _lines,
)


def load_places(data_raw: Path, form: _Form) -> Places:
    """For each province, and each owner of roads in it, the files of the newest vintage that has it."""
    paths = [path for path in list_files(data_raw / form.folder) if not is_citation(path)]
    tables, remarks, digest = [], [], hashlib.sha256()
    for path in paths:
        name, sha256 = relative_name(path, data_raw), sha256_of(path)
        digest.update(f"{name} {sha256}".encode())
        remarks.append(credit(form.folder, name, read_citation(path, name), sha256))
        tables.append(_read(path, name, form, remarks).assign(file=name, vintage=vintage_of(path)))
    if not tables:
        types = dict.fromkeys([*form.texts, "file"], object) | dict.fromkeys(form.numbers, float)
        return Places(pd.DataFrame(columns=list(types)).astype(types), "", [])
    rows = pd.concat(tables, ignore_index=True)
    newest = rows.groupby([name for name in ("province_code", "owner") if name in rows]).vintage.transform("max")
    return Places(rows[rows.vintage == newest].reset_index(drop=True), digest.hexdigest(), remarks)


def _read(path: Path, name: str, form: _Form, remarks: list[str]) -> pd.DataFrame:
    cells, headers = _cells(path, name, form, remarks)
    problems: list[Problem] = []

    def refuse(wrong: pd.Series, column: str, cause: str, fix: str) -> None:
        header = headers.get(column, column)
        problems.extend(
            Problem(name, cause, fix, "", row, header, text) for row, text in cells[column][wrong].head(200).items()
        )

    codes = cells.province_code.map({text: find_province(text) for text in set(cells.province_code)})
    refuse(codes.isna(), "province_code", "is not a province", "Use its name, or its INE code from 01 to 52.")
    rows = cells.assign(province_code=codes, **_numbers(cells[list(form.numbers)], refuse))
    rows = rows if problems else form.finish(rows.astype(dict.fromkeys(form.texts, str)), refuse)
    if problems:
        raise InputError(*sorted(problems, key=lambda problem: problem.row))
    return rows


def _cells(path: Path, name: str, form: _Form, remarks: list[str]) -> tuple[pd.DataFrame, dict[str, str]]:
    """The form's columns as text, by row number, and the header that the file gives each."""
    sheets = [sheet for sheet in read_sheets(path, name) if sheet.rows]
    if len(sheets) != 1 or len(sheets[0].rows) < 2:
        raise InputError(Problem(name, "does not hold exactly one table", "Keep one sheet, with a header and rows."))
    spellings = {**form.texts, **form.numbers}
    known = {fold(one): column for column, others in spellings.items() for one in (column, *others)}
    named = [sum(fold(text) in known for text in row) for row in sheets[0].rows[:-1][:_HEADER_WITHIN_ROWS]]
    top = named.index(max(named))
    (header, *body), (header_row, *row_numbers) = sheets[0].rows[top:], sheets[0].row_numbers[top:]
    found = [known.get(fold(text)) for text in header]
    wrong = [f"no column `{column}`" for column in form.required if column not in found]
    wrong += [f"two columns for `{column}`" for column in spellings if found.count(column) > 1]
    if wrong:
        fix = f"Its header names the columns, of: {', '.join(spellings)}."
        raise InputError(Problem(name, f"has {' and '.join(wrong)}", fix, row=header_row))
    for number, row in zip(row_numbers, body, strict=True):
        if any(row[len(header) :]):
            fix = "Put quotation marks around cells that hold the separator."
            raise InputError(Problem(name, "has more cells than the header", fix, row=number))
    if others := [repr(text) for text in header if text and fold(text) not in {*known, *_LABELS}]:
        remarks.append(f"{name}: passed over column {', '.join(others)}.")
    if top:
        remarks.append(f"{name}: passed over what is above row {header_row}.")
    position = {column: at for at, column in enumerate(found) if column}
    cells = {column: [row[at] if at < len(row) else "" for row in body] for column, at in position.items()}
    table = pd.DataFrame(cells, row_numbers, dtype=object).reindex(columns=list(spellings), fill_value="")
    return table, {column: header[at] for column, at in position.items()}


def _numbers(cells: pd.DataFrame, refuse: Refuse) -> dict[str, pd.Series]:
    """A number such as 1.234 takes the decimal mark that its column shows, or else the file."""
    found = {column: {text: readings(text) for text in set(cells[column])} for column in cells}
    shown = {column: {mark for one in found[column].values() if len(one) == 1 for mark in one} for column in cells}
    columns = {}
    for column, texts in cells.items():
        marks = shown[column] or set().union(*shown.values())
        mark = next(iter(marks)) if len(marks) == 1 else ""
        unclear = [text for text, one in found[column].items() if is_ambiguous(one) and not mark]
        values = {text: one.get(mark, max(one.values())).scaled() for text, one in found[column].items() if one}
        columns[column] = texts.map(values).astype(float)
        unread = [text for text in found[column] if not np.isfinite(values.get(text, np.nan)) and not is_missing(text)]
        refuse(texts.isin(unread), column, "is not a number", "Write the number alone.")
        refuse(texts.isin(unclear), column, "may have decimals or thousands", "Use one decimal mark and no grouping.")
        if column not in ("lon", "lat"):
            refuse(columns[column] < 0, column, "is negative", "A quantity cannot be below zero.")
    return columns
