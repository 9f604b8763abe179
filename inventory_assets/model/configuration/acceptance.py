"""`accepted.toml`: findings that someone has looked into, each with a reason and at the size that it had."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_UP, Context, Decimal
from typing import Any

from pydantic import RootModel, field_validator

from inventory_assets.model.configuration.settings import ACCEPTED_FILE
from inventory_assets.model.configuration.toml_file import Strict, load_toml, validated
from inventory_assets.model.declarations.checks import CHECKS, COUNTS_HELD
from inventory_assets.model.errors import InputError, Problem, suggest
from inventory_assets.model.findings import Finding, merged
from inventory_assets.model.project import Project
from inventory_assets.model.wording.messages import Phrase, phrases
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.years import numbers_in, spans

FORMAT_VERSION = 1
NEVER_ACCEPTED = "is a blocking check, which cannot be accepted"
_ROUNDING = 1e-9


class Acceptance(Strict):
    """Where `years`, `size` or `concerns` is left out, any will do."""

    check: str
    subject: str
    years: str = ""
    size: float | dict[str, float | tuple[float, float]] | None = None
    """One for all of its parts, or one for each. A part that both falls and rises has two."""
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
        parts = text.split(", ")
        if not all(re.fullmatch(r"\d{4}(-\d{4})?", part) and numbers_in(part) for part in parts):
            raise ValueError('write them as "2012" or "1990-2011, 2020"')
        return text

    @field_validator("size", mode="wrap")
    @classmethod
    def _one_message(cls, size: object, validate: Callable[[object], object]) -> object:
        try:
            return validate(size)
        except ValueError:
            raise ValueError('write a number, or a table such as { "bus 2010" = 200, "moped 2010" = -40 }') from None

    @field_validator("date", mode="before")
    @classmethod
    def _as_text(cls, value: object) -> str:
        return str(value)

    @classmethod
    def of(cls, finding: Finding, reason: str = "-", date: str = "") -> "Acceptance":
        """The narrowest that covers it, with its size rounded up to four digits."""
        size: Any = finding.size and _rounded_up(finding.size)
        if len(finding.parts) > 1:
            size = {}
            for name, one in finding.parts:
                size[name] = (size[name], _rounded_up(one)) if name in size else _rounded_up(one)
        about = {"check": finding.check.name, "subject": finding.subject, "years": spans(finding.years), "size": size}
        return cls.model_construct(
            None, **about, concerns=(*finding.sources, *finding.extent), reason=reason, date=date
        )

    def is_about(self, finding: Finding) -> bool:
        shares_a_year = not self.years or bool(set(finding.years) & set(numbers_in(self.years)))
        return (self.check, self.subject) == (finding.check.name, finding.subject) and shares_a_year

    def covers(self, finding: Finding) -> bool:
        return self.is_about(finding) and not finding.check.blocking and not self.outgrown_in(finding)

    def outgrown_in(self, finding: Finding) -> list[str]:
        """The years, names and parts of the finding that lie beyond it."""
        years = set(finding.years) - set(numbers_in(self.years)) if self.years else set()
        names = [name for name in (*finding.sources, *finding.extent) if self.concerns and name not in self.concerns]
        parts = [name for name, size in finding.parts or [("", finding.size or 0)] if not self._allows(name, size)]
        sizes = [phrases(name.split(), " ") or _("its size") for name in dict.fromkeys(parts)]
        return sizes or [*filter(None, [spans(years)]), *map(Phrase, names)]

    def _allows(self, part: str, size: float) -> bool:
        if self.size is None:
            return True
        limits = self.size.get(part, ()) if isinstance(self.size, dict) else self.size
        return any(
            size * limit >= 0 and abs(size) <= abs(limit) * (1 + _ROUNDING)
            for limit in (limits if isinstance(limits, Sequence) else [limits])
        )


def _rounded_up(size: float) -> float:
    return float(Context(4, ROUND_UP).create_decimal(Decimal(f"{size:.12g}")))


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
