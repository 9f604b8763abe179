"""Every input of the calculator, by the dotted key that a scenario file gives it."""

from collections.abc import Mapping
from typing import Any

from inventory_assets.lca.inputs.forms import assumptions, laying, materials, plant
from inventory_assets.model.language import ENGLISH, Language

Inputs = Mapping[str, Any]

FORMS = (materials.FORM, plant.FORM, laying.FORM, assumptions.FORM)
_PLACED = [(group, field) for form in FORMS for group in form.groups for field in group.fields]

FIELDS = {field.key: field for _, field in _PLACED}
_GROUPS = {field.key: group for group, field in _PLACED}
JOB_KEYS = tuple(field.key for field in laying.JOB)
DEFAULTS: Inputs = {key: field.parse(field.default) for key, field in FIELDS.items()}


def title(key: str, language: Language = ENGLISH) -> str:
    """An input's group and label, which name it away from its form."""
    label = language.text(FIELDS[key].label)
    return f"{language.text(_GROUPS[key].title)}: {label if label.isupper() else label[0].lower() + label[1:]}"
