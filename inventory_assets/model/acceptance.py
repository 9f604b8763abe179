"""`accepted.toml`: findings that someone has looked into, each with a reason and at the size that it had."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import ROUND_UP, Context, Decimal
from typing import Any

from pydantic import RootModel, field_validator

from inventory_assets.model.checks import CHECKS, COUNTS_HELD
from inventory_assets.model.errors import InputError, Problem, suggest
from inventory_assets.model.findings import Finding, merged
from inventory_assets.model.project import Project
from inventory_assets.model.settings import ACCEPTED_FILE
from inventory_assets.model.toml_file import Strict, load_toml, validated
from inventory_assets.model.years import numbers_in, spans

FORMAT_VERSION = 1
NEVER_ACCEPTED = "is a blocking check, which cannot be accepted"
_ROUNDING = 1e-9


class Acceptance(Strict):
    """Where `years`, `size` or `concerns` is left out, any will do."""

    check: str
    subject: str
    years: str = ""
    size: float | None = None
    concerns: tuple[str, ...] = ()
    """Its sources, with its pollutants, classes or provinces."""
    reason: str
    date: str = ""
    bundled: bool = False
    """True for a known limit of the bundled data, which came with it."""

    @field_validator("check")
    @classmethod
    def _only_warns(cls, name: str) -> str:
        if name not in CHECKS:
            raise ValueError(f"{name!r} is not a check. {suggest(name, CHECKS).rstrip('.')}")
        if CHECKS[name].blocking and name != COUNTS_HELD.name:  # That one blocks under one proxy only.
            raise ValueError(f"{name} {NEVER_ACCEPTED}")
        return name

    @field_validator("reason")
    @classmethod
    def _says_something(cls, reason: str) -> str:
        if not reason.strip():
            raise ValueError("it is empty. Write why the finding is right as it is, or delete the entry")
        return reason

    @field_validator("years", mode="before")
    @classmethod
    def _as_spans(cls, years: object) -> str:
        text = ", ".join(map(str, years)) if isinstance(years, list) else str(years)
        text = re.sub(r"\s*,\s*", ", ", re.sub(r"\s*[-–]\s*", "-", text.strip()))
        parts = text.split(", ") if text else []
        if not all(re.fullmatch(r"\d{4}(-\d{4})?", part) and numbers_in(part) for part in parts):
            raise ValueError('write them as "2012" or "1990-2011, 2020"')
        return text

    @field_validator("date", mode="before")
    @classmethod
    def _as_text(cls, value: object) -> str:
        return str(value)

    @classmethod
    def of(cls, finding: Finding, reason: str = "-", date: str = "") -> "Acceptance":
        """The narrowest that covers it, with its size rounded up to four digits."""
        size = finding.size and float(Context(4, ROUND_UP).create_decimal(Decimal(f"{finding.size:.12g}")))
        about = {"check": finding.check.name, "subject": finding.subject, "years": spans(finding.years), "size": size}
        return cls.model_construct(
            None, **about, concerns=(*finding.sources, *finding.extent), reason=reason, date=date
        )

    def is_about(self, finding: Finding) -> bool:
        shares_a_year = not self.years or bool(set(finding.years) & set(numbers_in(self.years)))
        return (self.check, self.subject) == (finding.check.name, finding.subject) and shares_a_year

    def covers(self, finding: Finding) -> bool:
        return (
            self.is_about(finding)
            and not finding.check.blocking
            and (not self.years or set(finding.years) <= set(numbers_in(self.years)))
            and (not self.concerns or {*finding.sources, *finding.extent} <= set(self.concerns))
            and self._allows(finding.size or 0)
        )

    def _allows(self, size: float) -> bool:
        return self.size is None or (size * self.size >= 0 and abs(size) <= abs(self.size) * (1 + _ROUNDING))


def load_acceptances(project: Project) -> dict[str, Acceptance]:
    path = project.data_raw / ACCEPTED_FILE
    content = load_toml(path, ACCEPTED_FILE) if path.exists() else {}
    if (version := str(content.pop("format_version", FORMAT_VERSION))) != str(FORMAT_VERSION):
        if version.isdecimal() and int(version) > FORMAT_VERSION:
            raise InputError(
                Problem(ACCEPTED_FILE, "has a later release's `format_version`", "Upgrade inventory-assets.")
            )
        raise InputError(
            Problem(ACCEPTED_FILE, f"has no such `format_version` as {version!r}", f"Write {FORMAT_VERSION}.")
        )
    return validated(content, ACCEPTED_FILE, RootModel[dict[str, Acceptance]]).root


@dataclass(frozen=True)
class Reviewed:
    finding: Finding
    is_open: bool = True
    acceptance: Acceptance | None = None
    """The one that covers it. For an open finding, the one that it has outgrown."""

    def as_data(self) -> dict[str, Any]:
        acceptance = self.acceptance and self.acceptance.model_dump()
        return {"finding": self.finding.as_data(), "is_open": self.is_open, "acceptance": acceptance}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Reviewed":
        acceptance = data["acceptance"] and Acceptance.model_construct(**data["acceptance"])
        return cls(Finding.from_data(data["finding"]), data["is_open"], acceptance)


def reviewed(findings: Iterable[Finding], acceptances: Mapping[str, Acceptance]) -> list[Reviewed]:
    """Those that judge the figures themselves come first. A user's own acceptance speaks before a bundled one."""
    order, found = list(CHECKS), []

    def rank(one: Finding) -> tuple[Any, ...]:
        position = order.index(one.check.name) if one.check.name in order else len(order)
        return one.check.judges != "series", position, one.subject, one.years

    for finding in sorted(merged(findings), key=rank):
        about = sorted((one for one in acceptances.values() if one.is_about(finding)), key=lambda one: one.bundled)
        covering = [one for one in about if one.covers(finding)]
        found.append(Reviewed(finding, not covering, next(iter(covering or about), None)))
    return found
