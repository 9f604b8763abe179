"""The body of a sheet as one row per value cell, with its keys read and its number still text."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from inventory_assets.ingest.findings import MAX_PROBLEMS, Findings
from inventory_assets.ingest.layout.aspects import BY_NAME, PLACE, Aspect
from inventory_assets.ingest.layout.labels import TOTAL, TWO_WHEELERS, Label, is_total, read_member, subtotal_of
from inventory_assets.ingest.meaning.adding import total_rows
from inventory_assets.ingest.meaning.breakdowns import Breakdown, refuse_splits, wholes
from inventory_assets.ingest.meaning.flags import without_flags
from inventory_assets.ingest.meaning.rows import Rows, community_named
from inventory_assets.ingest.meaning.values import categorical
from inventory_assets.ingest.opening.columns import Column
from inventory_assets.model.declarations.geography import NAME
from inventory_assets.model.names.provinces import REGION, find_place, provinces
from inventory_assets.model.names.vocabulary import NOTE, PROVINCE, QUALITY, SECTION, YEAR, Dimension, spoken

_BY_SEGMENT = {"moped": "moped", "motorcycle": "motorcycle", "micro car": "moped", "quad": "motorcycle"}


def value_cells(rows: Rows, sections: pd.DataFrame | None) -> pd.DataFrame:
    """`part` tells apart the cells that add up to one value, and `text` is the number to read."""
    layout, findings = rows.layout, rows.findings
    table, count = layout.table, int(rows.keep.sum())
    kept = slice(None) if rows.keep.all() else np.flatnonzero(rows.keep)
    values = layout.values or {-1: Label()}

    def down(cells: Column) -> Column:
        """A column of labels, once for each column of values."""
        return Column(cells.texts, np.tile(cells.codes[kept], len(values)))

    def across(text: Callable[[int, Label], str]) -> Column:
        texts = np.array([text(at, label) for at, label in values.items()], dtype=object)
        return Column(texts, np.repeat(np.arange(len(values), dtype=np.int16), count))

    def labelled(name: str) -> Column:
        return across(lambda _, label: dict(label.members).get(name, layout.fixed.get(name, "")))

    columns, breakdowns = {}, []
    for dimension in (*table.dimensions, *table.attributes, QUALITY, NOTE):
        written = labelled(dimension.name)
        columns[dimension.name] = written.map(lambda text, one=dimension: read_member(table, one, text))  # type: ignore[misc]
        if dimension is SECTION and sections is not None:
            columns[dimension.name] = Column(sections.section.to_numpy(), np.tile(np.arange(count), len(values)))
        elif own := _from_columns(rows, dimension):
            given = ~down(own[0]).equals("")
            columns[dimension.name] = columns[dimension.name].replaced(given, down(own[0]))
            written = written.replaced(given, down(own[1]))
        if (dimension.parts and dimension in table.dimensions) or (dimension is YEAR and table.reference_day):
            breakdowns.append(Breakdown(dimension, spoken(dimension.name), written))
    blank = Column.constant("", len(rows.keep))
    for name, role in (("unit_cell", "unit"), ("quantity_cell", "quantity"), ("flag", "flag")):
        columns[name] = down(rows.columns[layout.roles[role]] if role in layout.roles else blank)
    columns["quantity"] = labelled("quantity")
    several_measures = len({label.measures for label in values.values()} - {()}) > 1
    columns["measure_named"] = across(lambda _, label: " ".join(label.measures) * several_measures)
    columns["column_name"] = across(lambda at, _: layout.name(at) if at >= 0 else "")

    def amounts(of: list[Column]) -> pd.Series:
        joined = Column.joined([(of[at] if at >= 0 else blank).take(kept) for at in values])
        return pd.Series(joined.texts[joined.codes], dtype=object)

    as_written = amounts(rows.written)
    is_total_row = total_rows(rows)
    part, remark = _numbered(rows, layout.add_up) * ~is_total_row, _numbered(rows, layout.telling_apart)
    by_column = np.repeat([(at + 1) * (at in layout.add_up) for at in values], count)
    cells = pd.DataFrame(
        {name: categorical(column, TOTAL) for name, column in columns.items()}
        | {
            "row_number": np.tile(rows.numbers[kept], len(values)),
            "position": np.repeat(np.array(list(values), dtype=np.int16), count),
            "as_written": as_written,
            "text": amounts(rows.columns) if layout.words.keys() & values.keys() else as_written,
            "part": (part := np.tile(part[kept], len(values)) * (len(layout.header) + 1) + by_column),
            "added": part != 0,
            "of_total_row": np.tile(is_total_row[kept], len(values)),
            "remark": np.tile(remark[kept], len(values)),
        },
        copy=False,
    )
    if "flag" in layout.roles or layout.sheet.has_flags:
        cells = without_flags(cells, findings)
    aspects: dict[int, Aspect] = layout.breakdowns
    if (codes := layout.roles.get("municipality_code")) is not None:
        aspects = {at: aspect for at, aspect in aspects.items() if aspect is not PLACE} | {codes: PLACE}
    breakdowns += [Breakdown(one, layout.name(at), down(rows.columns[at])) for at, one in aspects.items()]
    breakdowns += [Breakdown(one, "", labelled(name)) for name, one in BY_NAME.items() if name in layout.across]
    if table.listed_by:
        refuse_splits(breakdowns, cells, findings)
        return cells
    return wholes(_with_two_wheelers(cells, findings), breakdowns, layout, findings)


def _numbered(rows: Rows, columns: list[int]) -> np.ndarray:
    """A number for each combination of labels in those columns. A total has 0, as has every row without them."""
    numbers = np.zeros(len(rows.keep), dtype=np.int64)
    for at in (at for at in columns if at not in rows.layout.values):
        cells = rows.written[at]
        codes = pd.factorize(cells.texts)[0][cells.codes] + 1
        sums = rows.columns[at].where(lambda cell: is_total(cell) or subtotal_of(cell))
        numbers = numbers * (len(cells.texts) + 1) + codes * ~sums
    return numbers


def _from_columns(rows: Rows, dimension: Dimension) -> tuple[Column, Column] | None:
    """Each row's member, and how it is written. Two columns for one dimension, a code and a name, must agree."""
    layout = rows.layout
    own = [column for column, one in layout.keys.items() if one is dimension]
    if not own:
        return None
    members, written = rows.members[own[0]], rows.columns[own[0]]
    for column in own[1:]:
        other, first = rows.members[column], members.texts[members.codes]
        clash = rows.keep & ~members.equals("") & ~other.equals("") & (first != other.texts[other.codes])
        for index in np.flatnonzero(clash & (dimension not in (NOTE, NAME))).tolist():
            cause = f"contradicts the other {dimension.name} column, which gives {first[index]}"
            place = rows.numbers[index], layout.header[column], rows.columns[column][index]
            rows.findings.refuse(cause, "Correct one of them.", *place)
        # The code of an island says more than a name beside it.
        written = written.replaced(
            ~written.where(lambda text: text.lower() in dimension.parts) & ~other.equals(""), rows.columns[column]
        )
        members = members.replaced(~other.equals(""), other)
    if stated := read_member(layout.table, dimension, layout.fixed.get(dimension.name, "")):
        for index in np.flatnonzero(rows.keep & members.where(lambda one: one not in ("", TOTAL, stated)))[
            :MAX_PROBLEMS
        ]:
            cause = f"contradicts the {spoken(dimension.name)} that is given for every row, {stated}"
            rows.findings.refuse(
                cause, "Correct one of them.", rows.numbers[index], layout.name(own[0]), written[index]
            )
    elif dimension is PROVINCE:
        members = _with_aggregates(rows, members)
    return members, written


def _with_aggregates(rows: Rows, places: Column) -> Column:
    """In INE's hierarchy, a blank province means its community or, without one, the nation."""

    def community(cell: str) -> str:
        place = find_place(community_named(cell)) if cell else None
        if place in provinces():
            return REGION + provinces()[str(place)].region_code
        return place or TOTAL

    if (column := rows.layout.roles.get("community")) is not None:
        return places.replaced(places.equals(""), rows.columns[column].map(community))
    return places.map(lambda place: place or TOTAL) if PROVINCE in rows.layout.table.keys else places


def _with_two_wheelers(cells: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    if "category" not in cells or not (mixed := cells.category == TWO_WHEELERS).any():
        return cells
    kind = cells.segment[mixed].astype("str").str.extract(f"({'|'.join(_BY_SEGMENT)})")[0]
    cause = "is for the L-Category, which holds both mopeds and motorcycles"
    findings.refuse_cells(
        cells.loc[kind.index[kind.isna()]], cause, "Add COPERT's Segment column, or name the category."
    )
    cells = cells.assign(category=cells.category.astype("str").mask(mixed, kind.map(_BY_SEGMENT)))
    assumed = cells.index.isin(kind.index[kind.isin(["micro car", "quad"])])
    quality = cells.quality.astype("str")
    cells = cells.assign(quality=quality.mask(assumed, (quality + "+assumed").str.lstrip("+")))
    return cells.assign(category=cells.category.fillna(TWO_WHEELERS))
