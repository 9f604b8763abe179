"""What a check found. One cause is one finding, known by its check, its subject and its years."""

import hashlib
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from typing import Any

from inventory_assets.model.declarations.checks import CHECKS, Check
from inventory_assets.model.wording.messages import as_data, from_data, phrases, sentences
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.years import spans

_NAMES = ("sources", "extent", "assets")
_SETS = ("years", "parts", *_NAMES)


@dataclass(frozen=True)
class Finding:
    check: Check
    message: str
    years: Collection[int] = ()
    advice: str = ""
    subject: str = ""
    """What it is about, in words that stay the same when its figures change. By default, the message."""
    size: float | None = None
    """How far off it is, with a sign where there are two directions."""
    sources: Collection[str] = ()
    extent: Collection[str] = ()
    """The pollutants, classes or provinces that it takes in."""
    assets: Collection[str] = ()
    """Those whose figures it judges."""
    parts: Collection[tuple[str, float]] = ()
    """Where it takes in several steps, each one's name and size, so that accepting one never hides another."""

    def __post_init__(self) -> None:
        """Plain and in order, whatever a table gave."""
        names = {name: tuple(sorted(set(map(str, getattr(self, name))))) for name in _NAMES}
        years, size = tuple(sorted(set(map(int, self.years)))), None if self.size is None else float(self.size)
        vars(self).update(names, years=years, size=size, subject=str(self.subject or self.message))
        vars(self).update(parts=_extremes(self.parts))

    @property
    def id(self) -> str:
        """It starts with a letter, so that neither YAML nor a spreadsheet takes it for a number."""
        identity = f"{self.check.name}\n{self.subject}\n{spans(self.years)}"
        return f"f{hashlib.sha256(identity.encode()).hexdigest()[:6]}"

    @property
    def statement(self) -> str:
        """The message with its sources and years."""
        said = (
            _("%(sources)s: %(text)s", sources=phrases(self.sources), text=self.message)
            if self.sources
            else self.message
        )
        return _("%(text)s (%(detail)s)", text=said, detail=spans(self.years)) if self.years else said

    @property
    def text(self) -> str:
        return sentences(_("%(text)s.", text=self.statement), self.advice) if self.advice else self.statement

    def as_data(self) -> dict[str, Any]:
        said = {"check": self.check.name, "message": as_data(self.message), "advice": as_data(self.advice)}
        return said | {"subject": self.subject, "size": self.size} | {name: list(getattr(self, name)) for name in _SETS}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Finding":
        fields = data | {name: from_data(data[name]) for name in ("message", "advice")}
        return cls(warning_named(fields.pop("check")), **fields)


def _extremes(parts: Iterable[tuple[str, float]]) -> tuple[tuple[str, float], ...]:
    """Of each name, the largest fall and the largest rise."""
    largest = {(name, size < 0): (str(name), float(size)) for name, size in sorted(parts, key=lambda one: abs(one[1]))}
    return tuple(sorted(largest.values()))


def warning_named(name: str) -> Check:
    """Whatever was stored did not block."""
    return replace(CHECKS.get(name) or Check(name, name, failure=name), blocking=False)


def merged(findings: Iterable[Finding]) -> list[Finding]:
    """What several years say alike becomes one finding, and then whatever has the same identity."""
    over_years = _joined(
        findings, lambda one: (one.check, one.subject, one.message, one.advice, one.sources, one.assets)
    )
    return _joined(over_years, lambda one: (one.check.name, one.subject, one.years))


def _joined(findings: Iterable[Finding], key: Callable[[Finding], tuple[Any, ...]]) -> list[Finding]:
    """The largest of each group speaks for it."""
    groups: dict[tuple[Any, ...], list[Finding]] = {}
    for finding in findings:
        groups.setdefault(key(finding), []).append(finding)
    return [
        replace(
            max(group, key=lambda one: abs(one.size or 0)),
            **{name: [each for one in group for each in getattr(one, name)] for name in _SETS},  # type: ignore[arg-type]
        )
        for group in groups.values()
    ]


def summarise(findings: Iterable[Finding]) -> str:
    """In English, a line for each."""
    return "\n".join(finding.text for finding in merged(findings))
