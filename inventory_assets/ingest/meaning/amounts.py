"""Turn value cells into numbers: which measure, which unit, and which decimal mark."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from inventory_assets.ingest.findings import MAX_PROBLEMS, Findings
from inventory_assets.ingest.layout import labels
from inventory_assets.ingest.layout.roles import Layout
from inventory_assets.ingest.meaning.digits import MARKS, both_readings
from inventory_assets.ingest.meaning.plausibility import implausible
from inventory_assets.ingest.meaning.values import categorical
from inventory_assets.ingest.opening.columns import Column
from inventory_assets.ingest.opening.numbers import is_missing
from inventory_assets.model.declarations.datasets import DATASETS, PARAMETERS
from inventory_assets.model.declarations.geography import DEGREES, MUNICIPALITIES
from inventory_assets.model.declarations.raw_table import Measure
from inventory_assets.model.errors import suggest
from inventory_assets.model.names.pollutants import NOTATION_KEYS
from inventory_assets.model.names.units import Unit, find_unit
from inventory_assets.model.wording.messages import message as _

_HIDING_MOST_FIRST = ("C", "NE", "IE", "NR", "NO", "NA")


class _UnitError(Exception):
    def __init__(self, cause: str, fix: str, value: str = "") -> None:
        self.cause, self.fix, self.value = cause, fix, value


def read_amounts(cells: pd.DataFrame, layout: Layout, findings: Findings) -> pd.DataFrame:
    """Add `quantity`, `value`, `unit`, `scale` and `last_digit`. A missing value is NaN."""
    if not layout.values:
        return cells.assign(value=np.nan, unit="", scale=1.0, last_digit=np.nan)
    cells = _with_units(cells, layout, findings)
    if layout.table.takes_notation_keys:
        cells = _with_notation_keys(cells)
    values, digits, exponents = both_readings(cells, findings)
    cells = cells.assign(scale=10.0**exponents)
    use_comma = _choose_marks(cells, values, layout, findings)
    cells = cells.assign(
        value=np.where(use_comma, values[","], values["."]), last_digit=np.where(use_comma, digits[","], digits["."])
    )
    if layout.table.additive:  # Programs write a rounded 12 as 12.0, which says nothing of its precision.
        cells["last_digit"] = cells.last_digit.mask(cells.value / cells.scale % 1 == 0, cells.scale)
    is_negative = (cells.value < 0) & (cells.unit != DEGREES)
    findings.refuse_cells(cells[is_negative], "is negative", "A quantity cannot be below zero.", True)
    counts = cells.quantity.isin([measure.name for measure in layout.table.measures if measure.whole])
    fractional = counts & (cells.value % 1 > 0) & (cells.scale == 1)
    findings.refuse_cells(cells[fractional], "is not a whole number", "Check its decimal mark and its unit.")
    return cells


def _with_notation_keys(cells: pd.DataFrame) -> pd.DataFrame:
    """Of several keys in one cell, as in `NO/IE`, the one that hides the most is kept."""

    def key_in(text: str) -> str:
        keys = set(re.split(r"\s*[,/;]\s*", text.upper().replace("N/A", "NA")))
        return min(keys, key=_HIDING_MOST_FIRST.index) if keys <= NOTATION_KEYS.keys() else ""

    keys = cells.text.map(key_in).astype("str")
    return cells.assign(notation_key=keys.mask(keys == "", cells.notation_key), text=cells.text.mask(keys != "", ""))


def _with_units(cells: pd.DataFrame, layout: Layout, findings: Findings) -> pd.DataFrame:
    named = cells[["position", "quantity_cell", "unit_cell"]]
    group = named.groupby(list(named), sort=False).ngroup().to_numpy()
    firsts = np.flatnonzero(~pd.Index(group).duplicated())
    found: list[tuple[str, Unit, bool]] = []
    columns = (cells[name].array.take(firsts).tolist() for name in (*named, "quantity"))
    for position, quantity_cell, unit_cell, quantity in zip(*columns, strict=True):
        try:
            measure, unit = _measure_and_unit(layout, position, quantity_cell, unit_cell, findings)
            found.append((quantity or measure.name, unit, measure.whole and unit.exponent == 0))
        except _UnitError as error:
            filled = cells[group == len(found)].head(1000)
            for row in filled.row_number[~filled.text.map(is_missing).astype(bool)].head(1):
                row = row if quantity_cell or unit_cell else layout.header_row
                findings.refuse_layout(error.cause, error.fix, row, layout.name(position), error.value)
            found.append(("", Unit(""), False))

    def each(texts: list[str]) -> pd.Categorical:
        return categorical(Column(np.array(texts, dtype=object), group), labels.TOTAL)

    cells = cells.assign(
        quantity=each([quantity for quantity, _, _ in found]),
        unit=each([unit.base for _, unit, _ in found]),
        exponent=np.array([unit.exponent for _, unit, _ in found], dtype=np.int16)[group],
        whole=np.array([whole for _, _, whole in found], dtype=bool)[group],
    )
    if any(unit.basis for _, unit, _ in found):
        cells = _with_basis(cells, pd.Series(each([unit.basis for _, unit, _ in found]), cells.index, "str"), findings)
    return cells if all(unit.base for _, unit, _ in found) else cells[cells.unit != ""].reset_index(drop=True)


def _with_basis(cells: pd.DataFrame, named: pd.Series, findings: Findings) -> pd.DataFrame:
    """`% of PM2.5` is a unit and a basis in one."""
    if "basis" not in cells:
        return cells
    stated = cells.basis.astype("str")
    clash = (named != "") & (stated != "") & (named != stated)
    findings.refuse_cells(
        cells[clash], "has one pollutant in its unit and another as its basis", "Correct one of them."
    )
    return cells.assign(basis=stated.mask(named != "", named))


def _measure_and_unit(
    layout: Layout, position: int, quantity_cell: str, unit_cell: str, findings: Findings
) -> tuple[Measure, Unit]:
    table, column = layout.table, layout.values[position]
    named = (label for label in labels.read_label(table.name, quantity_cell) if label.measures and not label.members)
    row = next(named, None) if quantity_cell else labels.Label()
    if row is None:
        known = suggest(quantity_cell, [measure.name for measure in table.measures])
        raise _UnitError("is not a known quantity", known, quantity_cell)
    if "quantity" in column.names:
        neighbour = next(at for at, label in layout.values.items() if label.measures)
        measure, unit = _measure_and_unit(layout, neighbour, "", unit_cell, findings)
        return measure, layout.units.get(position) or unit
    fitting = [table.measure(name) for name in row.measures or column.measures] or list(table.measures)
    stated = _stated_unit(layout, fitting, [layout.units.get(position), row.unit], unit_cell, findings)
    if (usual := layout.usual_unit) and not stated:
        # Where rows differ in their quantity, it is the unit of those that it fits.
        stated = (
            usual
            if not quantity_cell or usual.base in ("", *(one.unit for one in fitting)) or not row.measures
            else None
        )
    if table is PARAMETERS and stated is not None and stated.base == "g/m2":  # A density, and not a factor.
        stated = Unit("kg/m2", stated.exponent - 3)
    if table is MUNICIPALITIES and stated is not None and stated.base == "m2":
        stated = Unit("km2", stated.exponent - 6)
    if stated is not None and stated.base:
        expected = " or ".join(dict.fromkeys(measure.unit for measure in fitting))
        fitting = [measure for measure in fitting if measure.unit in (stated.base, "")]
        if not fitting:
            raise _UnitError(
                f"is in {stated.base}, where {expected} is needed", "Convert it, or give its unit in `units`."
            )
    if len(fitting) > 1 and not (table.levels_compete and len({measure.unit for measure in fitting}) == 1):
        choices = " or ".join(measure.name for measure in fitting)
        raise _UnitError(f"could be {choices}", "Use one of those names as its header.")
    base = fitting[0].unit or (stated.base if stated else "")
    if not base:
        raise _UnitError("has no unit", "Add a `unit` column, with values such as g/t, g/km, fraction or ppm.")
    return fitting[0], replace(stated or Unit(base), base=base)


def _stated_unit(
    layout: Layout, fitting: list[Measure], named: list[Unit | None], unit_cell: str, findings: Findings
) -> Unit | None:
    """The unit that the row, its column or the `unit` setting gives."""
    stated = {unit for unit in named if unit is not None}
    setting = find_unit(findings.raw.options.unit or "")
    if of_row := _unit_of_row(layout, fitting[0], unit_cell, bool(stated)):
        stated.add(of_row)
    if len(stated) > 1:
        raise _UnitError("has two different units", "State the unit once, in the header or in the row.")
    if setting is not None and not any(unit.exponent for unit in stated):
        if of_row and setting != of_row:
            fix = "Give every row its right unit, and remove `unit` from the file's settings."
            raise _UnitError(f"is not the unit that the settings give, {findings.raw.options.unit}", fix, unit_cell)
        return setting
    return next(iter(stated), None)


def _unit_of_row(layout: Layout, measure: Measure, cell: str, is_in_header: bool) -> Unit | None:
    """Where a table has measures without a fixed unit, its unit column is theirs, unless the file has none of them."""
    if not cell:
        return None
    unit, open_ = find_unit(cell), {one.name for one in layout.table.measures if not one.unit}
    if measure.unit and open_:
        if is_in_header or not (unit and unit.base == measure.unit and unit.exponent and not unit.basis):
            return None
        if any(open_ & set(label.measures) for label in layout.values.values()):
            fix = f"Write its unit in its header, as `{measure.name} (%)` or `{measure.name} (fraction)`."
            raise _UnitError("may or may not be the unit of this column", fix, cell)
    if cell == "mg":
        raise _UnitError("could be milligrams or megagrams", "Write t for megagrams, or convert the value to g.", cell)
    if unit is None:
        raise _UnitError("is not a known unit", "Write it like t, kt, m2, miles km, g/t or ppm.", cell)
    return unit


def _choose_marks(cells: pd.DataFrame, values: dict[str, np.ndarray], layout: Layout, findings: Findings) -> np.ndarray:
    """True for each cell whose decimal mark is the comma."""
    has = {mark: ~np.isnan(values[mark]) for mark in MARKS}
    only = {".": has["."] & ~has[","], ",": has[","] & ~has["."]}
    if forced := findings.raw.options.decimal:
        other = only["," if forced == "." else "."]
        findings.refuse_cells(cells[other], f"is not a number with the decimal mark {forced!r}", "Correct it.")
        return np.full(len(cells), forced == ",")
    use_comma = only[","].copy()
    open_ = has["."] & has[","] & (values["."] != values[","])
    if not open_.any():
        return use_comma

    # Other cells are the best evidence: first those of the same column, then those of the sheet.
    positions = cells.position.to_numpy()
    for position in np.unique(positions[open_]):
        here = positions == position
        seen = [mark for mark in MARKS if only[mark][here].any()] or [m for m in MARKS if only[m].any()]
        if len(seen) == 1:
            use_comma[here & open_] = seen[0] == ","
            open_ &= ~here

    # Nobody writes a count with three decimals.
    counts = open_ & cells.whole.to_numpy()
    use_comma[counts] = (values[","] > values["."])[counts]
    open_ &= ~counts
    if open_.any():
        mark = _mark_by_range(cells, values, use_comma, open_, layout, findings)
        if mark is None and layout.table in DATASETS["factors"]:
            mark = _mark_by_separator(cells.text[open_], layout.sheet.separator, findings)
        use_comma[open_] = mark == ","
        if mark is None:
            both = cells.assign(with_point=values["."], with_comma=values[","])
            _refuse_ambiguous(both[open_], findings)
            values["."][open_] = np.nan
    return use_comma


def _mark_by_range(
    cells: pd.DataFrame,
    values: dict[str, np.ndarray],
    use_comma: np.ndarray,
    open_: np.ndarray,
    layout: Layout,
    findings: Findings,
) -> str | None:
    if not findings.raw.options.check_range:
        return None
    settled = np.where(use_comma, values[","], values["."])
    faults = {
        mark: len(implausible(cells.assign(value=np.where(open_, values[mark], settled)), layout.table))
        for mark in MARKS
    }
    # A value that the chosen mark leaves out of range is refused afterwards.
    return min(faults, key=faults.__getitem__) if faults["."] != faults[","] else None


def _mark_by_separator(texts: pd.Series, separator: str, findings: Findings) -> str | None:
    """A file split by commas usually has decimal points, and one split by semicolons decimal commas.

    That is weak evidence. It serves only tables where three decimals are usual, and not for `9.600`.
    """
    mark = {",": ".", ";": ","}.get(separator)
    if mark is None or not all(mark in text and not text.endswith("0") for text in texts):
        return None
    notice = _("Read %(text)s as having decimals, going by the file's separator.", text=repr(texts.iloc[0]))
    findings.notices.append(notice)
    return mark


def _refuse_ambiguous(cells: pd.DataFrame, findings: Findings) -> None:
    fix = findings.raw.setting("decimal", ",") + ' (or `decimal = "."`)'
    for cell in cells.head(MAX_PROBLEMS).itertuples():
        small, large = sorted((cell.with_point / cell.scale, cell.with_comma / cell.scale))
        cause = f"is ambiguous: it is either {small:g} or {large:.0f}"
        findings.refuse(cause, f"To say which, {fix}.", cell.row_number, cell.column_name, cell.as_written)
    findings.count_more(len(cells) - MAX_PROBLEMS)
