"""What a layout leaves unexplained: refuse what may change the figures, and name the rest."""

import re
from datetime import date
from difflib import get_close_matches

from inventory_assets.ingest.files import RawFile
from inventory_assets.ingest.findings import Findings
from inventory_assets.ingest.layout import annex, aspects, labels, titles
from inventory_assets.ingest.layout.header_rows import holds_amounts
from inventory_assets.ingest.layout.roles import Layout
from inventory_assets.ingest.opening.numbers import is_missing, readings
from inventory_assets.model.errors import suggest
from inventory_assets.model.names.units import find_unit, split_unit, unit_name
from inventory_assets.model.names.vocabulary import PROVINCE, YEAR, find_year, spoken
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import first_few, fold

_NAMES_SHOWN = 6
_USE_THE_WHOLE = "Use a table of the whole"
_OF_COPERT = {"mean activity", "lifetime cumulative activity", "cumulative activity", "activity", "stock"}


def quoted(texts: list[str]) -> str:
    return first_few([repr(" ".join(text.split())[:80]) for text in texts], _NAMES_SHOWN)


def account_for_titles(layout: Layout, findings: Findings) -> None:
    found = titles.qualifiers(layout, findings.raw.options.ignore_rows)
    for title, cause in found.stops:
        if title.row:
            findings.refuse_text(cause, title.row, title.text)
        else:
            findings.narrows = True
            findings.refuse(cause, "Use a table of the whole. If this is one, rename the sheet.", 0, value=title.text)
    ours = labels.measures_named_in(layout.table, layout.sheet.name)
    if fold(layout.sheet.name) in _OF_COPERT and not (ours or any(one.measures for one in layout.values.values())):
        findings.refuse(f"is COPERT's name for other figures than {layout.table.name}", "Use another sheet.", 0)
    if layout.titles:
        findings.how.append(f"Titles: {quoted([title.text for title in layout.titles])}.")
    for title in layout.titles:
        if title.over_values and not found.members and not titles.years_in([title.text]):
            findings.notices.append(_("Took %(text)s, over the values, for a title.", text=quoted([title.text])))
    _warn_of_another_year(layout, findings)
    if what := titles.narrowing(layout, layout.file_stem):
        notice = _("The file's name mentions one %(what)s, but its figures are read as covering all.", what=what)
        findings.notices.append(notice)


def _warn_of_another_year(layout: Layout, findings: Findings) -> None:
    year, named = layout.fixed.get(YEAR.name), titles.years_in(layout.context[:-2])
    if year and named and year not in named:
        notice = _("Read as %(year)s, though the title says %(others)s.", year=year, others=first_few(named, 3))
        findings.notices.append(notice)


def account_for_columns(layout: Layout, findings: Findings) -> None:
    """Refuse an unknown column that may hold data of this table; pass over the others, saying so."""
    for column, aspect in layout.breakdowns.items():
        if aspect is aspects.PLACE and PROVINCE.name not in layout.given:
            cause, fix = "gives places without their provinces", "Add a province column."
            findings.refuse(cause, fix, layout.header_row, layout.header[column])
    if layout.table.listed_by:
        return _account_for_a_list(layout, findings)
    passed_over, refused = [layout.header[column] for column in layout.ratios], {}
    for column in layout.unknown:
        name, cells = layout.header[column], [cell for cell in layout.sample(column) if not is_missing(cell)]
        is_row_count = column == 0 and not name and all(cell.isdigit() for cell in cells)
        numeric = _is_numeric(cells)
        if not is_row_count and (fault := _fault(layout, column, cells, numeric)):
            refused[column] = fault
        elif cells and not is_row_count:
            if not (fold(name) == "nombre" and aspects.PLACE.name in layout.given):
                passed_over.append(layout.name(column))
            if not numeric:
                layout.breakdowns[column] = aspects.REMARK
    # To pass over the column of one date would leave another date to stand for its year.
    harmless = [at for at in refused if layout.header[at] and not re.search(r"(19|20)\d\d", layout.header[at])]
    for column, (cause, fix) in refused.items():
        ignoring = findings.raw.setting("ignore_columns", list(map(layout.name, harmless)))
        fix += f", or {ignoring}." if column in harmless else "."
        findings.refuse_layout(cause, fix, layout.header_row, layout.name(column))
        findings.narrows |= fix.startswith(_USE_THE_WHOLE)
    findings.unclear_columns = list(refused)
    if passed_over:
        # DGT's municipal file always has dozens.
        told = findings.how if "municipality_code" in layout.roles else findings.notices
        told.append(_("Passed over column %(names)s.", names=quoted(passed_over)))
    return None


def _account_for_a_list(layout: Layout, findings: Findings) -> None:
    """No property changes what an outline means."""
    if others := [layout.name(column) for column in layout.unknown if layout.sample(column)]:
        told = findings.notices if layout.table.measures else findings.how
        told.append(_("Passed over column %(names)s.", names=quoted(others)))


def account_for_stated(layout: Layout, findings: Findings) -> None:
    """A stated recipe stands, so what speaks against it is a warning. Only a unit that it passes over is refused."""
    options, sheet = findings.raw.options, layout.sheet
    if not sheet.separator:  # In a text file, a cell beyond the header may be half of a number.
        layout.header = [*layout.header, *[""] * (len(layout.body) - len(layout.header))]
    layout.skipped += [title.row for title in layout.titles if holds_amounts(title.cells)]
    layout.titles = [title for title in layout.titles if not holds_amounts(title.cells)]
    ignored = set(map(fold, options.ignore_columns))
    left_out = [at for at, name in enumerate(layout.header) if at not in layout.used and layout.sample(at)]
    left_out = [at for at in left_out if not (layout.header[at] and fold(layout.header[at]) in ignored)]
    layout.unknown = [at for at in left_out if at not in layout.where]
    layout.telling_apart = [at for at in left_out if not _is_numeric(layout.sample(at))]
    found = titles.qualifiers(layout, options.ignore_rows)
    doubts = [(title.text, cause) for title, cause in found.stops]
    texts = [(name, text) for name, text in found.members.items() if name not in layout.fixed]
    for at in layout.telling_apart:
        if len(cells := set(layout.where.get(at) or layout.sample(at))) == 1:
            texts += [(what, text) for text in cells if (what := titles.narrowing(layout, text))]
    doubts += [(text, titles.narrows(spoken(name))) for name, text in texts]
    # Annex I names its country and its pollutants above the table, and its own recipe reads those.
    for text, cause in () if annex.NAME in findings.recipe else doubts:
        findings.notices.append(_("Check the recipe: %(text)s %(cause)s.", text=quoted([text]), cause=cause))
    _warn_of_another_year(layout, findings)
    for at in layout.values:
        _hold_unit_against_the_sheet(layout, at, findings)


def _hold_unit_against_the_sheet(layout: Layout, at: int, findings: Findings) -> None:
    measures = [layout.table.measure(name) for name in layout.values[at].measures] or layout.table.measures
    stated = layout.units.get(at) or layout.usual_unit or find_unit(findings.raw.options.unit or "")
    if stated is None:
        if "unit" not in layout.roles and (said := titles.unit_in(layout, measures)) and said[0].exponent:
            cause = f"has no unit in its recipe, though the sheet says {quoted([said[1]])}"
            findings.refuse(cause, "Give the column its unit in `units`.", layout.header_row, layout.name(at))
        return
    in_header = labels.units_in(layout.table, layout.header[at].split(" / "))
    named = [
        (in_header and in_header.unit, layout.header[at]),
        *((split_unit(one)[1], one) for one in layout.context[:-2]),
    ]
    unit, text = next((one for one in named if one[0] and one[0].base in ("", stated.base)), (None, ""))
    if unit and unit.exponent != stated.exponent:
        read = {"name": repr(layout.name(at)), "unit": unit_name(stated), "text": quoted([text])}
        findings.notices.append(_("Read column %(name)s in %(unit)s, though the sheet says %(text)s.", **read))


def undecided(layout: Layout, findings: Findings) -> list[int]:
    """The columns that a partial recipe leaves open."""
    unknown = [column for column in layout.unknown if layout.sample(column)]
    return unknown if layout.lacking else findings.unclear_columns


def _is_numeric(cells: list[str]) -> bool:
    cells = [cell for cell in cells if not is_missing(cell)]
    return sum(bool(readings(cell)) for cell in cells) > len(cells) / 2


def _fault(layout: Layout, column: int, cells: list[str], numeric: bool) -> tuple[str, str] | None:
    name = layout.header[column]
    foreign = any(labels.names(dimension, name) for dimension in labels.KNOWN_DIMENSIONS)
    foreign |= bool(labels.REGION_HEADER.fullmatch(fold(name)))
    foreign |= YEAR.name not in layout.given and all(map(find_year, cells))
    if foreign and cells and not any(labels.is_total(cell) or labels.is_nation(cell) for cell in layout.sample(column)):
        return f"gives a detail that {layout.table.name} does not take", "Give the figures without that detail"
    texts = [name] if not cells else [] if numeric else list(dict.fromkeys(cells))
    for text in texts if not any(map(labels.is_total, cells)) else ():
        if what := titles.narrowing(layout, text, loosely=not (name and cells)):
            return titles.narrows(f"{what} ({text!r})"), _USE_THE_WHOLE

    if cells and "municipality_code" not in layout.roles and (fix := _resembles_data(layout, name, numeric)):
        return "is not a column that the reader knows", fix
    return None


def _resembles_data(layout: Layout, name: str, numeric: bool) -> str:
    """The fix, if the column may be a misspelt one of this table."""
    table = layout.table
    absent = [d for d in (*table.details, *table.attributes) if d.name not in layout.given]
    spelt = {fold(header): d.name for d in absent for header in (d.name, *d.headers)}
    if near := get_close_matches(fold(name), spelt, n=1, cutoff=0.8):
        return f"Did you mean {spelt[near[0]]}? Rename it"
    core, unit = split_unit(name)
    if not numeric or core.removeprefix("total ") in _OF_COPERT:
        return ""
    if not name:
        return "Give it a header"
    across = [dimension for dimension in table.dimensions if dimension.name in layout.across]
    if across and fold(name) not in labels.CODE_HEADERS | {"id", "index"}:
        unread = [part for part in name.split(" / ") if not labels.read_label(table.name, part)]
        return f"{across[0].fix(unread[0])} Rename it" if unread and len(across) == 1 else "Label it like the others"
    if layout.across & aspects.BY_NAME.keys() and not any(
        label.says_total or label.measures for label in layout.values.values()
    ):
        return "It may be a part of the whole. Add a Total column"
    present = {measure for label in layout.values.values() for measure in label.measures}
    unread = [measure.name for measure in table.measures if measure.name not in present]
    known = [" ".join(words) for words, fits in labels.spellings(table.name).items() if not present & set(fits)]
    alike = get_close_matches(core, known, cutoff=0.7) or any(words in core for words in known if len(words) > 3)
    if alike or any(unit and unit.base == table.measure(one).unit for one in unread):
        return f"{suggest(name, unread)} If it is the whole of that, rename it"
    return ""


def describe_lack(layout: Layout, raw: RawFile) -> tuple[str, str]:
    """The cause and the fix."""
    fixes = [f"Its nearest header is {quoted([name for name in layout.header if name])}."]
    needed = layout.table.required or [measure.name for measure in layout.table.measures]
    expected = [*(dimension.name for dimension in layout.table.keys), *needed]
    for column in layout.unknown:
        if (nearest := suggest(layout.header[column], expected)).endswith("?"):
            fixes.append(f"{layout.header[column]!r}: {nearest}")
    if layout.lacking == [YEAR.name]:
        year = int(max(titles.years_in(layout.context), default=date.today().year - 1))
        fixes.append(
            f"Add a year column, or put the year in the file's name. For {year}, say, {raw.setting('year', year)}."
        )
    else:
        fixes.append(f"A header for {layout.table.name} is: {', '.join(expected)}.")
    return f"has no column for {', '.join(layout.lacking)}", " ".join(fixes)
