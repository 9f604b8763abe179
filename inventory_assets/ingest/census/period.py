"""Which inventory year a census stands for."""

import re
from dataclasses import dataclass
from datetime import date
from pathlib import PurePosixPath

from inventory_assets.ingest.files import RawFile
from inventory_assets.model.errors import InputError, Problem
from inventory_assets.model.names.vocabulary import YEAR
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.messages import sentences

_YEARLY_NAME = re.compile(r"parque[ _-]consolidado[ _-](\d{4})(?!\d)", re.IGNORECASE)
_MONTHLY_NAME = re.compile(r"parque[ _-]veh\w{1,2}culos[ _-](\d{4})[_-]?(0[1-9]|1[0-2])(?!\d)", re.IGNORECASE)


@dataclass(frozen=True)
class Period:
    year: int
    origin: str
    notice: str = ""


def find_period(raw: RawFile, member: str) -> Period:
    period = Period(raw.options.year, "the settings") if raw.options.year is not None else _named(raw, member)
    if YEAR.find(str(period.year)) is None:
        cause = f"is of {period.year} by {period.origin}, which is not a possible year"
        raise InputError(Problem(raw.name, cause, YEAR.fix("")))
    return period


def _named(raw: RawFile, member: str) -> Period:
    names = (raw.path.name, PurePosixPath(member).name)
    found = {(int(year), int(month)) for name in names for year, month in _MONTHLY_NAME.findall(name)}
    months = sorted(found | {(int(year), 12) for name in names for year in _YEARLY_NAME.findall(name)})
    if len(months) != 1:
        both = " and ".join(f"{year}-{month:02}" for year, month in months)
        cause = f"is named for both {both}" if months else "does not say which year it is of"
        year = months[-1][0] if months else date.today().year - 1
        fix = (
            f"Name it parque_consolidado_YYYY or parque_vehiculos_YYYYMM. For {year}, say, {raw.setting('year', year)}."
        )
        raise InputError(Problem(raw.name, cause, fix))
    ((year, month),) = months
    if month == 12:
        return Period(year, "its name")
    named = f"{year}-{month:02}"
    notice = _(
        "The census of %(month)s stands for the fleet of %(year)s, which December's would give.", month=named, year=year
    )
    if month == 1:
        fix = raw.setting("year", year - 1)
        nearer = _("It is nearer the close of %(year)s; for that year, %(fix)s.", year=year - 1, fix=fix)
        notice = sentences(notice, nearer)
    return Period(year, "its name", notice)
