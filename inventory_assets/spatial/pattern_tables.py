"""The patterns of all provinces as the grid's tables, with what is not known of them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from inventory_assets.lineage.ledger import Ledger
from inventory_assets.lineage.traced import Traced
from inventory_assets.model.declarations import checks
from inventory_assets.model.declarations.grid_tables import GRID_NOTES, GRID_PATTERNS, GRID_PIECES, GRID_WEIGHTS
from inventory_assets.model.declarations.tables import CALCULATIONS
from inventory_assets.model.findings import Finding
from inventory_assets.model.names.provinces import listed, provinces
from inventory_assets.model.names.vocabulary import OWNERS
from inventory_assets.model.wording.messages import Figure, joined, packed, sentences
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import first_few, rounded
from inventory_assets.model.years import spans
from inventory_assets.spatial import bases
from inventory_assets.spatial.counts import counted_kilometres
from inventory_assets.spatial.grid import Weights, area_weights, centre
from inventory_assets.spatial.patterns import Pattern, Patterns, latest_counts, people_in_cells
from inventory_assets.spatial.places import lines_of, outlines_of, towns_of

TABLES = (GRID_WEIGHTS, GRID_PATTERNS, GRID_PIECES, GRID_NOTES, CALCULATIONS)
TOLERANCE = 1e-9

_PEOPLE_MAY_DIFFER_BY = 1.5
_NAMED = 5
_UNKNOWN_NETWORKS = pd.Series(np.inf, list(bases.OUTSIDE_STATE_NETWORK))
_UNIFORM = _(
    "Emissions are uniform within a province: a cell gets its share of the province's area, "
    "wherever the roads, plants and towns are."
)


def pattern_tables(tables: bases.Tables) -> tuple[dict[str, pd.DataFrame], list[Finding]]:
    """Without boundaries they are empty. Without towns and lines, every pattern is the province's area."""
    if tables["boundaries"].empty:
        return {table.name: pd.DataFrame(columns=table.column_names) for table in TABLES}, []
    ledger, outlines = Ledger(), outlines_of(tables["boundaries"])
    weights, counts = area_weights(outlines), latest_counts(tables["traffic_counts"])
    towns, lines = towns_of(tables["municipalities"]), lines_of(tables["road_lines"])
    located = towns.dropna(subset="lon")
    people = people_in_cells(weights, outlines, located)

    wholes = _wholes(tables, counts, ledger)
    placed = people.amount.groupby(located.province_code.to_numpy()[people["item"]]).sum()
    ratio = (placed.reindex(towns.province_code.unique(), fill_value=0) / wholes["people"].value).dropna()
    # A few towns of a province must not get all that goes with its population.
    wholes["people"] = wholes["people"].loc[ratio.index[ratio < 1 / _PEOPLE_MAY_DIFFER_BY]]
    # Without a table of all roads, lines stand for them only where the main roads are the State's.
    all_roads_km = wholes["all_roads"].value if len(wholes["all_roads"]) else _UNKNOWN_NETWORKS

    made = Patterns(weights, people, lines, wholes["people"].value)
    patterns = {
        "people": made.people,
        "light": made.traffic(counts, "light"),
        "heavy": made.traffic(counts, "heavy"),
        "state_roads": made.roads(["state", ""], wholes["state_roads"].value),
        "all_roads": made.roads([*OWNERS, ""], all_roads_km),
    }
    shares = {name: one.weights for name, one in patterns.items()} | {"country": made.country, "area": weights.share}
    cells = _cells(weights)
    rows = pd.concat([cells.assign(pattern=name, weight=one) for name, one in shares.items()], ignore_index=True)
    pieces = _pieces(cells, patterns, located, lines)
    notes: list[str] = [] if len(pieces) else [_UNIFORM]
    if len(towns) or len(lines):
        notes += [*_of_towns(towns, placed.sum()), *_of_lines(made.lines, patterns, counts)]
    else:
        notes.append(_("There are no files in data_raw/municipalities/ or data_raw/road_lines/ to place them by."))
    frames = {
        GRID_WEIGHTS.name: rows,
        GRID_PATTERNS.name: pd.concat([_totals(name, one, wholes[name]) for name, one in patterns.items()]),
        GRID_PIECES.name: pieces,
        GRID_NOTES.name: pd.DataFrame(
            [(at, str(note), packed(note)) for at, note in enumerate(notes, 1)], columns=GRID_NOTES.column_names
        ),
        CALCULATIONS.name: ledger.table(),
    }
    return frames, [*_off_one(rows), *_off_the_population(ratio)]


def _wholes(tables: bases.Tables, counts: pd.DataFrame, ledger: Ledger) -> dict[str, pd.DataFrame]:
    """For each pattern, the `value` and `value_id` that other tables give each province, in their latest year."""
    amounts = {"people": bases.population, "state_roads": bases.state_roads, "all_roads": bases.all_roads}
    found = {name: _latest(basis(tables, ledger).amounts) for name, basis in amounts.items()}
    networks = counts[["year", "province_code", "owner"]].drop_duplicates()
    counted = counted_kilometres(tables["traffic_counts"], ledger).look_up_all(networks)
    counted = counted.sum(["group", "province_code"], _("{group} traffic in the latest counts of {province}"))
    found |= {group: counted.where(group=group) for group in ("light", "heavy")}
    return {name: one.rows.astype({"province_code": "str"}).set_index("province_code") for name, one in found.items()}


def _latest(amounts: Traced) -> Traced:
    return amounts.where(amounts.rows.year == amounts.rows.year.max())


def _cells(weights: Weights) -> pd.DataFrame:
    codes = pd.Categorical.from_codes(weights.region, list(provinces()))
    return pd.DataFrame({"province_code": codes, "longitude": centre(weights.column), "latitude": centre(weights.row)})


def _totals(name: str, pattern: Pattern, whole: pd.DataFrame) -> pd.DataFrame:
    rows = pd.DataFrame({"total": pattern.totals, "rest": pattern.rest}, list(provinces()))
    is_given = np.isclose(rows.total, whole.value.reindex(rows.index), rtol=TOLERANCE, atol=0)
    return rows.assign(
        province_code=rows.index,
        pattern=name,
        total=rows.total.where(rows.total.between(0, np.inf, inclusive="neither")),
        total_id=whole.value_id.reindex(rows.index, fill_value=0).where(is_given, 0),
        rest_pattern="area" if name == "people" else "country",
    )


def _pieces(
    cells: pd.DataFrame, patterns: dict[str, Pattern], towns: pd.DataFrame, lines: pd.DataFrame
) -> pd.DataFrame:
    def placed(items: pd.DataFrame, *names: str) -> pd.DataFrame:
        pieces = patterns[names[0]].pieces
        amounts = {name: patterns[name].pieces.amount.to_numpy() for name in names}
        return cells.take(pieces.entry).assign(item_id=items.item_id.to_numpy()[pieces["item"]], **amounts)

    return pd.concat([placed(towns, "people"), placed(lines, "light", "heavy", "state_roads", "all_roads")])


def _of_towns(towns: pd.DataFrame, placed: float) -> Iterator[str]:
    if lacking := sorted(provinces().keys() - set(towns.province_code)):
        which = listed(lacking) if len(towns) else _("any province")
        yield _("No municipalities are given for %(places)s, so area stands in for population.", places=which)
    if unplaced := round(towns.population.sum() - placed):
        yield _(
            "%(count)s people have no point in their province, and follow its other towns.", count=rounded(unplaced)
        )


def _of_lines(lines: pd.DataFrame, patterns: dict[str, Pattern], counts: pd.DataFrame) -> Iterator[str]:
    if counted_km := counts.light.sum() + counts.heavy.sum():
        on_lines_km = sum(patterns[group].pieces.amount.sum() for group in ("light", "heavy"))
        share, years = Figure(100 * on_lines_km / counted_km, ".1f"), spans(counts.year)
        placed = _("%(percent)s % of the traffic counted in %(years)s has a line.", percent=share, years=years)
        yield sentences(placed, _("The rest, like roads without one, goes half with population and half with area."))
    else:
        yield _("There are no traffic counts, so no driving goes along the roads.")
    if len(strays := lines[~lines.in_province]):
        yield _(
            "Lines that lie outside their province are not used: %(count)s in %(files)s, for %(places)s.",
            count=len(strays),
            files=joined(strays.file.unique()),
            places=listed(list(strays.province_code.unique())),
        )


def _off_one(weights: pd.DataFrame) -> Iterator[Finding]:
    sums = weights.groupby(["province_code", "pattern"]).weight.sum(skipna=False)
    for (code, pattern), total in sums[~((sums - 1).abs() <= TOLERANCE)].items():
        yield Finding(checks.WEIGHTS_SUM, f"The weights of {pattern} in {listed([code])} add up to {total!r}.")


def _off_the_population(ratio: pd.Series) -> Iterator[Finding]:
    advice = _("Give each municipality of a province once, with its point, and check population/.")
    too_few, too_many = ratio[ratio < 1 / _PEOPLE_MAY_DIFFER_BY], ratio[ratio > _PEOPLE_MAY_DIFFER_BY]
    for off, subject in ((too_few, "too few people"), (too_many, "too many people")):
        names = [provinces()[code].name for code in off.index]
        shown = first_few([f"{name} ({part:.0%})" for name, part in zip(names, off, strict=True)], _NAMED)
        if off is too_few:
            message = _(
                "the towns hold only a part of the people of %(places)s, and the rest are spread by area", places=shown
            )
        else:
            message = _("the municipalities have more people than the province in %(places)s", places=shown)
        if names:
            yield Finding(checks.TOWNS_HOLD, message, advice=advice, subject=subject, extent=names)
