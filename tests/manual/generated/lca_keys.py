"""The page of the life-cycle calculator's keys."""

from inventory_assets.lca.inputs.flows import A2_INDICATORS, FLOWS, INDICATORS
from inventory_assets.lca.inputs.forms import FORMS
from inventory_assets.lca.inputs.forms.field import Choice
from inventory_assets.model.language import Language
from tests.lca.helpers import bundled_background

SPANISH = Language("es", "lca")
INTRODUCTION = """# The life-cycle calculator's keys

These are the keys of a [scenario](lca.md#scenarios), and the names in a [factor file](lca.md#your-own-factors).
A scenario may also have `format_version`, `name` and `description`, above its first section, and
[suppliers' figures](lca.md#your-own-factors). Italics are the Spanish page's labels.
Defaults are the ECCO2 manual's unless marked assumed. A key with no default is worked out by the model.
The usual ranges are assumed. A value outside one gives [a warning](lca.md#scenarios), unless it is 0.
"""


def code(names):
    return ", ".join(f"`{name}`" for name in names)


def table(header, rows):
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def input_row(field):
    if isinstance(field, Choice):
        allowed = code(field.options)
    else:
        allowed = f"{field.limits[0]:g} to {field.limits[1]:g} {field.unit}".strip()
        allowed += " (usually {:g} to {:g})".format(*field.usual) if field.usual else ""
    default = ("" if field.default is None else f"`{field.default}`") + " (assumed)" * field.assumed
    spanish = "" if field.key.startswith("assumptions") else f" (*{SPANISH.text(field.label)}*)"
    return (f"`{field.key}`", default.strip(), allowed, f"{field.label}{spanish}. {field.help}".strip())


def flow_row(name, flow):
    usual = [indicator for indicator in flow.indicators if indicator not in A2_INDICATORS]
    lacking = [indicator for indicator in usual if (name, indicator) not in bundled_background()]
    needs = code(usual if "fossil_energy" in usual else flow.indicators)
    if "fossil_energy" in flow.indicators:
        needs = code(indicator for indicator in flow.indicators if "climate" in indicator) + " and the seven"
    gaps = "all" if len(lacking) == len(usual) else "the seven" if len(lacking) == 7 else code(lacking)
    return f"`{name}`", needs, code(flow.pers), gaps


def page():
    text = INTRODUCTION
    for form in FORMS:
        rows = [input_row(field) for group in form.groups for field in group.fields]
        text += f"\n## {form.title}\n\n" + table(("Key", "Default", "Allowed", "Meaning"), rows)
    text += (
        "\n## Flows\n\n"
        "A factor's unit is one of its indicator's, a slash, and one of its flow's: `kg CO2e/t`.\n"
        "`t binder` is a tonne of residual binder. A fuel's energy is its lower heating value, and\n"
        "an engine's is the work it delivers. The last five flows hold the characterisation factors.\n\n"
        f'"The seven" are {code(FLOWS["cement"].indicators[1:8])}.\n'
        "A flow that takes them also takes those marked +A2, of which none is bundled.\n\n"
    )
    text += table(("Flow", "Indicators", "Per", "Not bundled"), [flow_row(*item) for item in FLOWS.items()])
    units = [(f"`{name}`{' +A2' * (name in A2_INDICATORS)}", code(one.units)) for name, one in INDICATORS.items()]
    return text + "\n## Indicators\n\n" + table(("Indicator", "Units"), units)
