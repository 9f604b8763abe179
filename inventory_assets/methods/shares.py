"""Sets of shares, of technologies or of classes, that must make a whole in each of their years."""

import pandas as pd

from inventory_assets.methods.factor_scope import place_of
from inventory_assets.model.declarations.checks import HAS_FACTOR, MethodError
from inventory_assets.model.wording.text import figure

_SUM_TOLERANCE = 1e-3


def require_whole(rows: pd.DataFrame, members: list[str], name: str) -> None:
    """`rows` are one set. A member that a year leaves out could be zero or forgotten, so it must be written."""
    by_year = {year: list(group.itertuples()) for year, group in rows.groupby("year")}
    listed = {year: {tuple(getattr(row, one) for one in members) for row in group} for year, group in by_year.items()}
    named = {year: {at for one in listed[year] for at, cell in enumerate(one) if cell} for year in by_year}
    for year, group in by_year.items():
        about = f"{place_of(group[0])}: the shares of {name}{f' in {year}' * bool(year)}"
        if abs((total := sum(row.value for row in group)) - 1) > _SUM_TOLERANCE:
            others = sorted({row.file for row in group} - {group[0].file})
            where = f", with those in {' and '.join(others)}" if others else ""
            raise MethodError(HAS_FACTOR, f"{about} add up to {figure(total)}{where}. Make them add up to 1.")
        if not year and len(by_year) > 1:
            raise MethodError(HAS_FACTOR, f"{about} have no year, while others have one. Give each its year.")
        for other in by_year:
            if named[other] == named[year] and (missing := sorted(listed[other] - listed[year])):
                cause = f"lack {' '.join(filter(None, missing[0]))}, which another year has"
                raise MethodError(HAS_FACTOR, f"{about} {cause}. Write 0 if it has none.")
            if not (named[other] <= named[year] or named[year] <= named[other]):
                cause = f"name other details than those of {other}, in {place_of(by_year[other][0])}"
                raise MethodError(HAS_FACTOR, f"{about} {cause}. Name {' and '.join(members)} in both.")
