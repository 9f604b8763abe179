"""Hold the package to the reference on one seed. A trial returns its outcome, or raises `Disagreement`."""

import math

from inventory_assets.model.configuration.settings import load_config
from inventory_assets.model.declarations import tables
from inventory_assets.model.errors import InventoryError
from inventory_assets.model.project import Project
from inventory_assets.pipeline.direct import calculate
from tests.projects import build, query
from tests.second_implementation import reference
from tests.second_implementation.chance import Chance
from tests.second_implementation.corrections import corrected
from tests.second_implementation.generator import FILES, describe, write
from tests.second_implementation.places import DATA_SETS, counting
from tests.second_implementation.rules import Refused, grouped
from tests.second_implementation.variations import (
    can_move,
    lot_of,
    nudged,
    revised,
    with_whole_shares,
    without_checked_totals,
)

AGREED = "agreed"
RESULTS = {
    "emissions_national": "*",
    "emissions_provincial": "*",
    "emission_terms": "*",
    "input_values": "table_name, label, file, row_number, column_name, use",
}


class Disagreement(AssertionError):
    pass


def _same(one, other, tolerance):
    return one is other if one is None or other is None else math.isclose(one, other, rel_tol=tolerance)


def _calculated(project, folder):
    """The package's figures, in the form of the reference's."""
    config = load_config(Project.at(write(project, folder)))
    assets = calculate(config, [f"provinces/{sector}" for sector in config.sectors], lambda _: None)

    def tonnes(asset, table, *more):
        figures = {}
        for sector in config.sectors:
            frame = assets[f"{asset}/{sector}"].frame(table)
            for *key, value in frame[["year", "source", "pollutant", *more, "emission_t"]].to_numpy(object):
                figures[tuple(key)] = None if math.isnan(value) else value
        return figures

    national = tonnes("emissions", tables.EMISSIONS_NATIONAL)
    return national, tonnes("provinces", tables.EMISSIONS_PROVINCIAL, "province_code")


def _compare(expected, found):
    """The package also has rows for pollutants that a source does not estimate, but without a figure."""
    for ours, theirs in zip(expected, found, strict=True):
        for key in ours | theirs:
            if key not in theirs or not _same(ours.get(key), theirs[key], 1e-9):
                raise Disagreement(f"{key}: reference {ours.get(key)}, package {theirs.get(key, 'no row')}")


def _refusal(project):
    try:
        reference.emissions(project)
    except Refused as refusal:
        return refusal
    return None


def _refused(project, error):
    """The outcome where the package stopped, if it was right to."""
    if refusal := _refusal(project):
        return f"refused: {refusal.args[0]}"
    raise Disagreement(f"only the package refuses: {error}") from error


def agreement(seed, folder):
    project = describe(seed)
    try:
        found = _calculated(project, folder)
    except InventoryError as error:
        return _refused(project, error)
    try:
        # The package only warns of faulty shares that no factor tells apart, and then their amounts cannot matter.
        _compare(reference.emissions(with_whole_shares(project)), found)
    except Refused as refusal:
        raise Disagreement(f"only the reference refuses: {refusal}") from refusal
    return AGREED


def _lots_by_use(project, built):
    """{use: lots}, where a lot lists the (table, index, column) that change together."""
    names = {file: name for name, file in FILES.items()}
    uses = {
        (names[row["file"]], row["row_number"] - 2, row["column_name"]): row["use"]
        for row in query(built, "SELECT file, row_number, column_name, use FROM input_values ORDER BY ALL")
        if row["file"] in names
    }
    listed = {cell[:2] for cell in uses}
    for data_set in DATA_SETS:  # What a newer file replaces is not listed.
        counted = [row for rows in counting(project["tables"], data_set).values() for row in rows]
        listed |= {(data_set.older, i) for i, row in enumerate(project["tables"][data_set.older]) if row not in counted}
    for name, rows in project["tables"].items():
        if missing := [row for index, row in enumerate(rows) if (name, index) not in listed]:
            raise Disagreement(f"input_values lacks {name} {missing[0]}")
    lots = [lot for lot in grouped(uses, lambda cell: lot_of(project, *cell)).values() if can_move(project, lot)]
    return grouped(lots, lambda lot: "used" if any(uses[cell] == "used" for cell in lot) else uses[lot[0]])


def _moves(project, lots, before):
    try:
        for (_, old, olds), (_, new, news) in zip(before, reference.each_figure(nudged(project, lots)), strict=True):
            if not _same(old, new, 1e-13) or not all(_same(olds[p], news[p], 1e-13) for p in olds):
                return True
    except Refused:
        return True
    return False


def _one_province_each(project, lots):
    """The rows of a breakdown by place enter alike, so one of them stands for the rest."""

    def breakdown(lot):
        table, index, column = lot[0]
        row = project["tables"][table][index]
        if not row.keys() & {"province", "community"} or table.startswith("traffic"):
            return lot[0]
        return table, *(item for item in row.items() if item[0] not in ("province", "community", column))

    chance = Chance(0)
    return [chance.choice(alike) for alike in grouped(lots, breakdown).values()]


def misjudged(project, lots_by_use):
    """(use, lot) for each lot whose use says otherwise than a change to it does."""
    before = list(reference.each_figure(project))
    for use, lots in lots_by_use.items():
        if use == "used":
            yield from ((use, lot) for lot in _one_province_each(project, lots) if not _moves(project, [lot], before))
        elif _moves(project, lots, before):
            yield from ((use, lot) for lot in _one_province_each(project, lots) if _moves(project, [lot], before))


def use(seed, folder, most=math.inf):
    """Each used row costs a run of the reference, so `most` can limit how many of a table are tried."""
    # A small change to a misprint would end its correction, and so be a large one.
    project = without_checked_totals(corrected(describe(seed)))
    try:
        built = build(Project.at(write(project, folder / "built")))
    except InventoryError as error:
        return _refused(project, error)
    project = with_whole_shares(project)
    lots = _lots_by_use(project, built)
    by_table = grouped(lots["used"], lambda lot: lot[0][0]).values()
    lots["used"] = [lot for some in by_table for lot in Chance(seed).sample(some, min(most, len(some)))]
    wrong = [
        f"{use}, but {'moves nothing' if use == 'used' else 'moves a result'}: "
        f"{FILES[table]} row {index + 2}, {column}: {project['tables'][table][index]}"
        for use, ((table, index, column), *_) in misjudged(project, lots)
    ]
    if wrong:
        raise Disagreement("\n  ".join(wrong))
    # The package itself must follow the change of one used row, and none of the changes of all the others.
    idle = [lot for use, some in lots.items() if use != "used" for lot in some]
    changed = nudged(project, [Chance(seed).choice(lots["used"])])
    if not _refusal(changed):
        _compare(reference.emissions(changed), _calculated(nudged(changed, idle), folder / "changed"))
    return AGREED


def _results(project, folder):
    """The result tables after a build, or None if it stops."""
    try:
        built = build(Project.at(write(project, folder)))
    except InventoryError:
        return None
    return {name: query(built, f"SELECT {columns} FROM {name} ORDER BY ALL") for name, columns in RESULTS.items()}


def rebuild(seed, folder):
    project = describe(seed)
    changed, names = revised(project, seed)
    first = _results(project, folder / "twice")
    again, fresh = _results(changed, folder / "twice"), _results(changed, folder / "once")
    if (again is None) != (fresh is None):
        raise Disagreement(f"after changing {names}, only the {'rebuild' if again is None else 'fresh build'} stops")
    if fresh is None:
        return "refused after the change"
    for name in RESULTS:
        if again[name] != fresh[name]:
            rows = next((pair for pair in zip(again[name], fresh[name], strict=False) if pair[0] != pair[1]), "length")
            raise Disagreement(f"after changing {names}, {name} differs between rebuild and fresh build: {rows}")
    return AGREED if first else "agreed after a refusal"
