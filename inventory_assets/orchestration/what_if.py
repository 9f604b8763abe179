"""The job that calculates a what-if from the UI."""

import dagster as dg

from inventory_assets.model.names.provinces import region_called
from inventory_assets.model.project import Project
from inventory_assets.orchestration.downloads import links_to
from inventory_assets.orchestration.failures import plain_failures
from inventory_assets.orchestration.keys import launchpad
from inventory_assets.orchestration.metadata import markdown
from inventory_assets.orchestration.resources import RECORDER
from inventory_assets.reporting.exports.changes import export_what_if
from inventory_assets.trials.what_if import listing, variant_of

_SHOWN = ("year", "source", "pollutant", "old_t", "new_t", "difference_t", "percent", "activity_t", "factor_t")


class WhatIfConfig(dg.Config):
    name: str | None = None
    provinces: bool = False
    region: str | None = None


def what_if_job(project: Project) -> dg.JobDefinition:
    @dg.op(
        description="Without a `name`, it lists the what-ifs. With one, it writes the changes to warehouse/exports/.",
        required_resource_keys={RECORDER},
    )
    def compare_what_if(context: dg.OpExecutionContext, config: WhatIfConfig) -> None:
        with plain_failures("what_if"):
            if not config.name:
                rows = [(one["name"], one["problem"] or one["description"]) for one in listing(project)]
                context.add_output_metadata({"what-ifs": markdown(("name", "about"), rows)})
                return
            place = f"-region-{region_called(config.region)}" if config.region else ""
            out = project.exports / f"what-if-{variant_of(project, config.name).what_if}{place}.xlsx"
            found = export_what_if(project, config.name, out, context.log.info, config.provinces, config.region or None)
        for line in found["in_provinces"]:
            context.log.info(line)
        for warning in found["warnings"]:
            context.log.warning(warning)
        latest = {
            (row["source"], row["pollutant"]): row for row in sorted(found["changes"], key=lambda row: row["year"])
        }
        table = markdown(
            _SHOWN, (["" if row[name] is None else row[name] for name in _SHOWN] for row in latest.values())
        )
        rows_used = markdown(("what becomes of its rows",), ([row["message"]] for row in found["rows"]))
        context.add_output_metadata(
            links_to(project, out)
            | {"figures of": found["region"] or "Spain"}
            | {"figures changed": len(found["changes"]), "last year of each": table, "rows": rows_used}
        )

    @dg.job(
        name="what_if",
        description="Calculate a variant from data_raw/what_if/, leaving the warehouse alone.",
        config=launchpad(compare_what_if.name, {"name": None, "provinces": False, "region": None}),
    )
    def job() -> None:
        compare_what_if()

    return job
