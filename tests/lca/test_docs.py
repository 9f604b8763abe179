"""The reference follows the declarations. After changing one, run `python -m tests.lca.test_docs`."""

import re
from pathlib import Path

from pytest import approx

from inventory_assets.lca.calculator import evaluate
from inventory_assets.lca.flows import FLOWS, INDICATOR_UNITS, PER_UNITS
from inventory_assets.lca.inputs import FORMS
from inventory_assets.lca.inputs.field import Choice
from inventory_assets.lca.scenario import parse_scenario
from tests.lca.helpers import bundled_background

DOCS = Path(__file__).parents[2] / "docs"
INTRODUCTION = """# Life-cycle calculator: reference

The keys of a [scenario](lca.md#scenarios) and the names in a [factor file](lca.md#your-own-factors).
A scenario may also have `format_version`, `name` and `description`, above its first section.
Defaults are the ECCO2 manual's unless marked assumed. A key with no default is worked out by the model.
"""


def code(names):
    return ", ".join(f"`{name}`" for name in names)


def table(header, rows):
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def input_row(group, field):
    if isinstance(field, Choice):
        allowed = code(field.options)
    else:
        allowed = f"{field.limits[0]:g} to {field.limits[1]:g} {field.unit}".strip()
    default = ("" if field.default is None else f"`{field.default}`") + " (assumed)" * field.assumed
    spanish = f" (*{field.spanish}*)" if field.spanish else ""
    return (f"`{field.key}`", default.strip(), allowed, f"{group.title}. {field.label}{spanish}. {field.help}".strip())


def flow_row(name, flow):
    lacking = [indicator for indicator in flow.indicators if (name, indicator) not in bundled_background()]
    pers = [per for per, (measure, _) in PER_UNITS.items() if measure in flow.measures]
    needs = code(flow.indicators)
    if "fossil_energy" in flow.indicators:
        needs = code(indicator for indicator in flow.indicators if "climate" in indicator) + " and the seven"
    gaps = "all" if len(lacking) == len(flow.indicators) else "the seven" if len(lacking) == 7 else code(lacking)
    return f"`{name}`", needs, code(pers), gaps


def reference():
    text = INTRODUCTION
    for form in FORMS:
        rows = [input_row(group, field) for group in form.groups for field in group.fields]
        text += f"\n## {form.title}\n\n" + table(("Key", "Default", "Allowed", "Meaning"), rows)
    text += (
        "\n## Flows\n\n"
        "A factor's unit is one of its indicator's, a slash, and one of its flow's: `kg CO2e/t`.\n"
        "`t binder` is a tonne of residual binder. A fuel's energy is its lower heating value, and\n"
        "an engine's is the work it delivers. The last five flows hold the characterisation factors.\n\n"
        f'"The seven" are {code(FLOWS["cement"].indicators[1:])}.\n\n'
    )
    text += table(("Flow", "Indicators", "Per", "Not bundled"), [flow_row(*item) for item in FLOWS.items()])
    units = [(f"`{indicator}`", code(units)) for indicator, units in INDICATOR_UNITS.items()]
    return text + "\n## Indicators\n\n" + table(("Indicator", "Units"), units)


def test_the_reference_is_current():
    assert (DOCS / "lca-reference.md").read_text(encoding="utf-8") == reference()


def test_the_example_scenario_runs():
    example = re.search(r"```toml\n(.*?)```", (DOCS / "lca.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    result = evaluate(parse_scenario(example.encode(), "example"), bundled_background())
    assert (result.job_t, result.warnings) == (approx(600), ())


if __name__ == "__main__":
    (DOCS / "lca-reference.md").write_text(reference(), encoding="utf-8")
