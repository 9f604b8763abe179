"""The digits of every value cell, under each decimal mark."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute

from inventory_assets.ingest.findings import Findings
from inventory_assets.ingest.layout.labels import without_mark
from inventory_assets.ingest.opening.grid import TypedNumber
from inventory_assets.ingest.opening.numbers import LONGEST, Number, is_missing, readings
from inventory_assets.model.names.units import FRACTION, Unit, find_unit

MARKS = (".", ",")
_UNIT_BESIDE = re.compile(r"([\d.,]+) *([a-zA-Z].*)")
_AT_ONCE_FROM_CELLS = 5_000

ByMark = dict[str, np.ndarray]


def both_readings(cells: pd.DataFrame, findings: Findings) -> tuple[ByMark, ByMark, np.ndarray]:
    """Each cell's value and last digit under each mark, NaN where it has no such reading, and its unit's exponent."""
    texts, exponents = cells.text.to_numpy(), cells.exponent.to_numpy(copy=True)
    values, places = ({mark: np.full(len(cells), np.nan) for mark in MARKS} for _ in range(2))
    if len(cells) >= _AT_ONCE_FROM_CELLS:
        _read_plain_numbers(texts, exponents, values, places)
    others, unreadable = np.flatnonzero(np.isnan(values["."]) & np.isnan(values[","])), []
    for index, unit in zip(others.tolist(), cells.unit.take(others).tolist(), strict=True):
        text, exponent = texts[index], int(exponents[index])
        if text.endswith("%") and unit == FRACTION:
            text, exponent = type(text)(text.rstrip("%").strip()), -2
            exponents[index] = exponent
        if is_missing(text):
            continue
        if not (found := _readings(text, Unit(unit, exponent))):
            unreadable.append(index)
        for mark, number in found.items():
            values[mark][index], places[mark][index] = number.scaled(exponent), number.exponent
    unreadable += list(np.flatnonzero(np.isinf(values["."]) | np.isinf(values[","])))
    fix = "Write the number alone, with its unit in the header; leave the cell blank if it is unknown."
    findings.refuse_cells(cells.iloc[unreadable], "is not a number", fix)
    powers = exponents.astype(float)
    return values, {mark: 10 ** np.minimum(places[mark] + powers, 300) for mark in MARKS}, powers


def _readings(text: str, unit: Unit) -> dict[str, Number]:
    """A footnote's mark, or the column's own unit, may follow the number."""
    if found := readings(text) or readings(without_mark(text)):
        return found
    beside = _UNIT_BESIDE.fullmatch(text)
    return readings(beside[1]) if beside and find_unit(beside[2]) == unit else {}


def _read_plain_numbers(texts: np.ndarray, exponents: np.ndarray, values: ByMark, places: ByMark) -> None:
    """What `readings` gives for cells of digits and marks alone, for a whole column at once."""
    cells = pa.array(texts, pa.string())
    plain = compute.binary_length(cells).to_numpy() <= LONGEST
    whole = compute.ascii_is_decimal(cells).to_numpy(zero_copy_only=False) & plain

    def put(marks: str, at: np.ndarray, numbers: pa.Array) -> None:
        point = compute.find_substring(numbers, ".").to_numpy()
        place = np.where(point < 0, 0, point + 1 - compute.binary_length(numbers).to_numpy())
        if exponents.any():
            numbers = compute.binary_join_element_wise(numbers, pa.array(exponents[at]).cast(pa.string()), "e")
        found = numbers.cast(pa.float64()).to_numpy()
        for mark in marks:
            values[mark][at], places[mark][at] = found, place

    put(".,", np.flatnonzero(whole), cells.filter(whole))
    rest = np.flatnonzero(plain & ~whole)
    rest = rest[[type(text) is not TypedNumber for text in texts[rest]]] if len(rest) else rest
    cells = cells.take(rest)
    for mark, group in (".,", ",."):
        fits = compute.match_substring_regex(cells, rf"^([1-9]\d{{0,2}}([{group}]\d{{3}})+|\d+)([{mark}]\d+)?$")
        numbers = compute.replace_substring(compute.replace_substring(cells.filter(fits), group, ""), mark, ".")
        put(mark, rest[fits.to_numpy(zero_copy_only=False)], numbers)
