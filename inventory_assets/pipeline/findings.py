"""Gather what the checks find in a set of assets, whether those are stored or only calculated."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from inventory_assets.methods.checks import unchecked_factors
from inventory_assets.model.configuration.settings import Config
from inventory_assets.model.findings import Finding, warning_named
from inventory_assets.pipeline.accounting.account import Account
from inventory_assets.pipeline.run import Upstream, frame_over
from inventory_assets.pipeline.steps import Step
from inventory_assets.storage.records import WHOLE, Record


def findings_of(key: str, steps: Mapping[str, Step], assets: Mapping[str, Upstream], config: Config) -> list[Finding]:
    """Of one asset: what its runs found, and what its whole series shows. `assets` has those that it needs, too."""
    step = steps[key]
    within = {name: assets[name] for name in (key, *step.upstream) if name in assets}
    of_series = step.judge(partial(frame_over, steps, within), config) if assets[key].record.parts else ()
    return [replace(one, assets=[key]) for one in (*recorded(assets[key].record, config), *of_series)]


def recorded(record: Record, config: Config) -> Iterator[Finding]:
    for year, part in sorted(record.parts.items()):
        if year != WHOLE and year not in config.settings.years():
            continue
        english = (
            Finding(warning_named(name), line) for name, text in part["warnings"].items() for line in text.splitlines()
        )
        for finding in map(Finding.from_data, part["findings"]) if "findings" in part else english:
            yield finding if year == WHOLE else replace(finding, years=[year])


def findings_of_factors(account: Account) -> Iterator[Finding]:
    return unchecked_factors(account.rows("emission_factors"), account.rows("usual_ranges"), account.tonnes_made_by)
