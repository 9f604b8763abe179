"""Which assets and years are stale, and why. Judged by content, never by file dates."""

from collections.abc import Callable
from dataclasses import dataclass

from inventory_assets.ingest.files import strays
from inventory_assets.model.errors import InputError
from inventory_assets.model.settings import Config
from inventory_assets.model.text import first_few
from inventory_assets.model.years import spans
from inventory_assets.pipeline.inputs import LAUNCHPAD, METHOD, RAW, inputs_of
from inventory_assets.pipeline.steps import WAREHOUSE, Step, steps_of
from inventory_assets.storage.disk import log_of
from inventory_assets.storage.records import WHOLE, Input, Record, digest, load_record

NEVER_BUILT = "never built"
STATE = "which years are stale"
_FILES_NAMED = 4


@dataclass(frozen=True)
class Status:
    steps: dict[str, Step]
    records: dict[str, Record]
    stale: dict[str, dict[int, str]]
    """By asset, the years that are not current (`WHOLE` if it is not yearly) and the reason for each."""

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
        return "\n".join(
            f"  {f'{asset} {years}'.strip()}: {reason}"
            for asset, years, reason in self.lines()
            if not (causes_only and any(need in self.stale for need in self.steps[asset].upstream))
        )

    def published_state(self) -> Input:
        """The warehouse records which years are stale, so it is itself stale when that changes."""
        return {"digest": digest({key: sorted(years) for key, years in self.stale.items() if key != WAREHOUSE})}


def assess(config: Config, look_inside: bool = True, progress: Callable[[str], None] = lambda _: None) -> Status:
    """With `look_inside`, changed files are read, to tell which years they touch; otherwise all count."""
    steps, years = steps_of(config), config.settings.years()
    status = Status(steps, {key: load_record(config.project, key) for key in steps}, {})
    if log_of(config.project.database).exists():
        status.records[WAREHOUSE] = Record(damaged=True)
    expected = dict(status.records)
    unsettled: dict[str, dict[int, str]] = {}
    stray_files = strays(config.project)
    for key, step in steps.items():
        record, reasons = status.records[key], {}
        for year, now in inputs_of(step, config, expected, years).items():
            if key == WAREHOUSE:
                now[STATE] = status.published_state()
            if year not in record.parts:
                reasons[year] = "its files were changed or lost outside a build" if record.damaged else NEVER_BUILT
            elif reason := _why(step, year, record.parts[year]["inputs"], now, unsettled):
                reasons[year] = reason
        if key == WAREHOUSE and stray_files:
            reasons[WHOLE] = str(stray_files[0])
        if not reasons:
            continue
        status.stale[key] = unsettled[key] = reasons
        if step.kind == "clean" and look_inside and any(status.records[k].parts for k in steps if steps[k].yearly):
            from inventory_assets.pipeline.run import preview  # Slow to import, and seldom needed.

            try:
                expected[key] = preview(step, config, progress)
                del unsettled[key]
            except InputError as error:
                reasons[WHOLE] = f"cannot be read: {error.problems[0]}"
    return status


def _why(
    step: Step, year: int, then: dict[str, Input], now: dict[str, Input], unsettled: dict[str, dict[int, str]]
) -> str:
    waiting = [
        asset
        for asset in step.upstream
        if asset in unsettled and (year == WHOLE or year in unsettled[asset] or WHOLE in unsettled[asset])
    ]
    changed = [
        label
        for label in {**now, **then}
        if then.get(label, {"digest": ""})["digest"] != now.get(label, {"digest": ""})["digest"]
        and not any(need.asset in waiting and label in (need.asset, need.table.name) for need in step.needs)
    ]
    if step.kind == "warehouse" and (waiting or any(label in step.upstream or label == STATE for label in changed)):
        return "its tables have changed or are stale"
    # A changed setting may widen what is read, without any table having changed.
    changed = [label for label in changed if label.startswith(("setting gaps", "setting proxies"))] or changed
    reasons = [_describe(label, then.get(label), now.get(label)) for label in changed]
    if waiting:
        reasons.append(f"{', '.join(waiting)} {'is' if len(waiting) == 1 else 'are'} stale")
    return "; ".join(reasons)


def _describe(label: str, then: Input | None, now: Input | None) -> str:
    if label == LAUNCHPAD:
        return f"it was run with {label}"
    before, after = (one.get("files", {}) if one else {} for one in (then, now))
    if label == METHOD or then is None or now is None or not (before or after):
        return f"{label} changed"
    if label == RAW:
        verbs = {
            name: "added" if name not in before else "removed" if name not in after else "changed"
            for name in {**before, **after}
        }
        touched = [f"{name} {verbs[name]}" for name in sorted(verbs) if before.get(name) != after.get(name)]
        return first_few(touched, _FILES_NAMED)
    # Values that a new file takes over leave the old file's list, though that file has not changed.
    touched = [name for name in after if before.get(name) != after[name]] or [n for n in before if n not in after]
    cause = first_few(touched, _FILES_NAMED) or "a correction, a citation or a file setting"
    return f"{label} changed ({cause})"
