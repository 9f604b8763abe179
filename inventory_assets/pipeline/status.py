"""Which assets and years are stale, and why. Judged by content, never by file dates."""

from dataclasses import dataclass

from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.wording.messages import Phrase, joined
from inventory_assets.model.wording.messages import message as _
from inventory_assets.model.wording.text import Progress, first_few
from inventory_assets.model.years import spans
from inventory_assets.pipeline.inputs import LAUNCHPAD, METHOD, RAW, inputs_of
from inventory_assets.pipeline.steps import Stale, Step
from inventory_assets.storage.records import WHOLE, Input, Record

NEVER_BUILT = _("never built")
_FILES_NAMED = 4
_ABSENT: Input = {"digest": ""}


@dataclass(frozen=True)
class Status:
    steps: dict[str, Step]
    records: dict[str, Record]
    stale: Stale

    def lines(self) -> list[tuple[str, str, str]]:
        """Asset, years and reason, with the years of one reason together."""
        lines = []
        for asset, reasons in self.stale.items():
            for reason in dict.fromkeys(reasons.values()):
                years = [year for year, its_reason in reasons.items() if its_reason == reason and year != WHOLE]
                lines.append((asset, spans(years), reason))
        return lines

    def summary(self, causes_only: bool = False) -> str:
        """With `causes_only`, an asset is left out when one that it needs is listed."""
        lines = (
            joined([f"  {asset} {years}".rstrip(), reason], ": ")
            for asset, years, reason in self.lines()
            if not (causes_only and any(need in self.stale for need in self.steps[asset].upstream))
        )
        return joined(lines, "\n")


def assess(
    steps: dict[str, Step], config: Config, look_inside: bool = True, progress: Progress = lambda text: None
) -> Status:
    """With `look_inside`, changed files are read, to tell which years they touch; otherwise all count."""
    years = config.settings.years()
    status = Status(steps, {key: step.record(config.project) for key, step in steps.items()}, {})
    look_inside &= any(status.records[key].parts for key, step in steps.items() if step.yearly)
    expected = dict(status.records)
    unsettled: Stale = {}
    for key, step in steps.items():
        record, reasons, further = status.records[key], {}, step.further_inputs(status.stale)
        for year, now in inputs_of(step, config, expected, years).items():
            if year not in record.parts:
                absent = _("its files were changed or lost outside a build") if record.damaged else NEVER_BUILT
                reasons[year] = step.overriding_reason(config.project, upstream_changed=False) or absent
                continue
            then, now = record.parts[year]["inputs"], now | further
            waiting, changed = _changes(step, year, then, now, unsettled)
            upstream_changed = bool(waiting) or any(label in (*step.upstream, *further) for label in changed)
            if reason := step.overriding_reason(config.project, upstream_changed) or _why(waiting, changed, then, now):
                reasons[year] = reason
        if not reasons:
            continue
        status.stale[key] = unsettled[key] = reasons
        if look_inside and step.is_sliced:
            from inventory_assets.pipeline.run import run_step  # Slow to import, and seldom needed.

            result = run_step(step, config, {}, years, progress)
            if result.failure:
                reasons[WHOLE] = _("cannot be read: %(error)s", error=result.failure.splitlines()[0])
            else:
                expected[key] = Record(slices=result.slices)
                del unsettled[key]
    return status


def _changes(
    step: Step, year: int, then: dict[str, Input], now: dict[str, Input], unsettled: Stale
) -> tuple[list[str], list[str]]:
    """The upstream assets that are themselves stale, and the other inputs that have changed."""
    waiting = [
        asset
        for asset in step.upstream
        if asset in unsettled and (year == WHOLE or year in unsettled[asset] or WHOLE in unsettled[asset])
    ]
    awaited = {*waiting, *(need.table.name for need in step.needs if need.table and need.asset in waiting)}
    changed = [
        label
        for label in {**now, **then}
        if label not in awaited and then.get(label, _ABSENT)["digest"] != now.get(label, _ABSENT)["digest"]
    ]
    return waiting, changed


def _why(waiting: list[str], changed: list[str], then: dict[str, Input], now: dict[str, Input]) -> str:
    # A changed setting may widen what is read, without any table having changed.
    changed = [label for label in changed if label.startswith(("setting gaps", "setting proxies"))] or changed
    reasons = [_describe(label, then.get(label), now.get(label)) for label in changed]
    if waiting:
        several = _("%(assets)s are stale", assets=joined(waiting))
        reasons.append(several if len(waiting) > 1 else _("%(asset)s is stale", asset=waiting[0]))
    return joined(reasons, "; ")


def _describe(label: str, then: Input | None, now: Input | None) -> str:
    if label == LAUNCHPAD:
        return _("it was run with %(what)s", what=LAUNCHPAD)
    before, after = (one.get("files", {}) if one else {} for one in (then, now))
    changed = _("%(what)s changed", what=Phrase(label))
    if label == METHOD or then is None or now is None or not (before or after):
        return changed
    if label == RAW:
        touched = [name for name in sorted({**before, **after}) if before.get(name) != after.get(name)]
        return first_few([_fate(name, name in before, name in after) for name in touched], _FILES_NAMED)
    # Values that a new file takes over leave the old file's list, though that file has not changed.
    touched = [name for name in after if before.get(name) != after[name]] or [n for n in before if n not in after]
    cause = first_few(touched, _FILES_NAMED) or _("a correction, a citation or a file setting")
    return _("%(text)s (%(detail)s)", text=changed, detail=cause)


def _fate(file: str, was_there: bool, is_there: bool) -> str:
    if not was_there:
        return _("%(file)s added", file=file)
    return _("%(what)s changed", what=file) if is_there else _("%(file)s removed", file=file)
